"""What a run did, and what it left."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from vectortrap.ink.inks import Ink

REPORT_VERSION = 1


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


@dataclass(frozen=True)
class Barcode:
    """`kind` is linear, QR or Data Matrix. `box` is as that of an untrapped place."""

    page: int
    kind: str
    box: tuple[float, ...]
    #: How much narrower its bars or modules were made, in points.
    reduction: float = 0.0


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
    counts: Counter[tuple[str, str, str]], examples: Mapping[tuple[str, str, str], Example]
) -> list[ColourPair]:
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return [ColourPair(*pair, count, examples.get(pair)) for pair, count in ranked]
