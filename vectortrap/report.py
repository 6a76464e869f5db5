"""What a run did, and what it left."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from vectortrap.ink.inks import Ink

REPORT_VERSION = 1
_Pair = tuple[str, str, str]


@dataclass(frozen=True)
class Untrapped:
    """`box` is left, bottom, right and top in points, before the page's Rotate."""

    page: int
    box: tuple[float, ...]
    reason: str


@dataclass(frozen=True)
class Example:
    """One place at which a colour that varies is trapped, in points, and the tints of the two colours there."""

    page: int
    x: float
    y: float
    colour: str
    into: str


@dataclass(frozen=True)
class ColourPair:
    """`count` traps lie in the colour `into`, beside `colour`.

    `kind` is spread, keepaway, choke, reverse or overprint.
    """

    kind: str
    colour: str
    into: str
    count: int
    #: Only where one of the two is an image, a gradient or a soft effect.
    example: Example | None = None
    #: The inks that the traps change, with the tints that a spread gives them; at the example, if there is one.
    inks: str | None = None


@dataclass(frozen=True)
class Barcode:
    """`kind` is linear, stacked, QR, Data Matrix or matrix. `box` is as that of an untrapped place."""

    page: int
    kind: str
    box: tuple[float, ...]
    #: How much narrower its bars or modules were made, in points. Below 0 they were made wider.
    reduction: float = 0.0
    #: Both are None for a code that is unread. The content is the job's own text, and may hold any character.
    symbology: str | None = None
    content: str | None = None
    #: The width of its narrowest bars as they are meant to print. None if its font is not embedded.
    module_pt: float | None = None


@dataclass(frozen=True)
class Shortfall:
    """The edges between two `colours` on a page that a slip can still open, for one `cause`.

    `needed_pt` is the slip, and `got_pt` the mean width that hides it. `cure` is an option to add, if there is one.
    `boxes` are as that of an untrapped place, no more than an inch to a side, and the worst first.
    """

    page: int
    cause: str
    description: str
    colours: tuple[str, str]
    length_pt: float
    needed_pt: float
    got_pt: float
    cure: str | None
    boxes: list[tuple[float, ...]]

    @property
    def gap_area(self) -> float:
        """In square points: how much a slip opens."""
        return self.length_pt * (self.needed_pt - self.got_pt)


@dataclass(frozen=True)
class TotalInk:
    """The highest total in a trap, and in the artwork's flat colours and at its edges, in per cent."""

    traps: int
    artwork: int


@dataclass
class Report:
    """`trapped` is whether the output is marked Trapped, which takes every page trapped in full."""

    source: str
    target: str
    page_count: int = 0
    #: The number of traps on each page that was processed, by page number.
    pages: dict[int, int] = field(default_factory=dict)
    inks: list[Ink] = field(default_factory=list)
    pairs: list[ColourPair] = field(default_factory=list)
    untrapped: list[Untrapped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    trapped: bool = False
    #: Whether the plates were separated and found unharmed.
    verified: bool = False
    #: How many edges each key leaves open, although their colours call for a trap.
    left_open: dict[str, int] = field(default_factory=dict)
    #: None unless a trap has more ink than the artwork.
    total_ink: TotalInk | None = None
    barcodes: list[Barcode] = field(default_factory=list)
    added_plates: list[str] = field(default_factory=list)
    #: The parameters that were used, as a JSON parameter file has them. For a PostScript job, those of its first page.
    params: dict[str, Any] = field(default_factory=dict)
    #: The names of the hot folder's tickets for the job.
    tickets: list[str] = field(default_factory=list)
    #: The press that RGB was converted for, if neither the file nor the options name one.
    assumed_press: str | None = None
    #: Why the output is not marked as trapped, if it is not.
    unmarked_because: str | None = None
    #: The places that verifying had to pass over, because Ghostscript cannot judge them.
    unjudged: list[Untrapped] = field(default_factory=list)
    #: Of the length of edge that needs a trap, the share that has a full one, from 0 to 1.
    protected: float = 1.0
    #: The rest, with the largest gaps first. Places that are `untrapped` are not among them.
    shortfalls: list[Shortfall] = field(default_factory=list)
    #: The names of the `inks` that print nothing on the chosen pages.
    idle_inks: list[str] = field(default_factory=list)
    #: The crop box of each page that has one, by page number.
    crop_boxes: dict[int, tuple[float, ...]] = field(default_factory=dict)
    #: The steps that really changed the artwork, as the Preparation dictionary of a ticket has them.
    prepared: dict[str, Any] = field(default_factory=dict)

    @property
    def traps(self) -> int:
        return sum(self.pages.values())

    def as_dict(self) -> dict[str, Any]:
        """The JSON report."""
        pages = [{"page": page, "traps": traps} for page, traps in self.pages.items()]
        return {"version": REPORT_VERSION, **asdict(self), "pages": pages, "traps": self.traps}


def rounded(box: Sequence[float]) -> tuple[float, ...]:
    return tuple(round(value, 2) for value in box)


def ranked_pairs(
    counts: Counter[_Pair], examples: Mapping[_Pair, Example], inks: Mapping[_Pair, str]
) -> list[ColourPair]:
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return [ColourPair(*pair, count, examples.get(pair), inks.get(pair)) for pair, count in ranked]
