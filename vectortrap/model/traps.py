"""What the trappers hand to the writer. All of it can cross to another process."""

from __future__ import annotations

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from vectortrap.geometry.affine import Box, Matrix, enclosing, transformed_box
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.outline import Outline
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import Intent
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.model.account import Pieces, Stretches
from vectortrap.model.marks import Layer, LiveGlyph, Skipped
from vectortrap.plain_data import plain_data, plain_value


@plain_value
class Overprint:
    """The inks that a trap changes, their new tints, and the whole resulting colour in CMYK for viewers."""

    inks: tuple[str, ...]
    tints: tuple[float, ...]
    look: tuple[float, ...]

    def only(self, is_kept: Callable[[str], bool]) -> Overprint:
        kept = list(map(is_kept, self.inks))
        return replace(self, inks=tuple(compress(self.inks, kept)), tints=tuple(compress(self.tints, kept)))


@plain_data
class Pixels:
    """An overprinting inlay that fills `box`. Each pixel has a byte for each ink, then four for its CMYK look."""

    inks: tuple[str, ...]
    box: Box
    samples: np.ndarray

    def only(self, is_kept: Callable[[str], bool]) -> Pixels:
        kept = list(map(is_kept, self.inks))
        with_look = [*kept, *[True] * len(PROCESS)]
        return replace(self, inks=tuple(compress(self.inks, kept)), samples=self.samples[..., with_look])


@plain_data
class InOwnColour:
    """RGB or Lab that overprints, and so replaces the four process plates with whatever the RIP makes of it.

    `values` are by row, column and component, each from 0 to 1 of its range. They fill `box`; a flat colour has none.
    """

    space: StatedSpace
    intent: Intent
    values: np.ndarray
    box: Box | None = None
    inks: tuple[str, ...] = PROCESS


TrapPaint = Overprint | Pixels | InOwnColour


@plain_data
class CellMask:
    """Outlines round the first cell of a pattern, which repeat with it."""

    lattice: Lattice
    outlines: tuple[Outline, ...]


#: The stages in which a tile's traps are painted. Where a keepaway and a spread share a device pixel, ink must win.
INSIDE_COLOURS, KEEPAWAYS, OWN_COLOURS, SPREADS, ON_PATTERNS = range(5)


@plain_value
class Trap:
    """With a `cell_mask`, it is painted only where that lets it through."""

    outline: Outline
    paint: TrapPaint
    cell_mask: CellMask | None = None
    #: Whether it takes ink away, as a keepaway does.
    lowers: bool = False
    #: Whether any of the artwork beneath it is less than opaque, so that the paper shows through.
    on_see_through: bool = False
    #: Whether the tints beneath it or across its edge may be higher than its own, so that it should be blended.
    only_darkens: bool = False
    stage: int = INSIDE_COLOURS
    #: How far it changes its plates. Overprinting replaces a plate's value, so within a stage the strongest is last.
    strength: float = 0.0


def in_painting_order(traps: Iterable[Trap]) -> list[Trap]:
    return sorted(traps, key=lambda trap: (trap.stage, trap.strength))


@plain_value
class Repeat:
    """Artwork that was trapped `once`, such as a glyph or a part of a form, and the `places` where it stands."""

    once: TrapResult
    places: Sequence[Matrix]

    @property
    def boxes(self) -> list[Box]:
        """Round its traps, at each place."""
        own = self.once.bounds
        return [transformed_box(place, own) for place in self.places]


@plain_value
class LiveTrap:
    """Glyphs shown once more inside `clip`: filled, or with a `stroke` this wide, all of it or its inner half."""

    glyphs: tuple[LiveGlyph, ...]
    clip: Outline
    paint: Overprint
    stroke: float | None = None
    inside_only: bool = False
    #: Live traps are painted in the order of this number.
    stage: int = 0
    lowers: bool = False
    on_see_through: bool = False
    #: Where the stroke is wider one way, it is repeated up to this far along x and y, to each side.
    sweep: tuple[float, float] = (0.0, 0.0)
    #: Whether it is blended, so that it lowers no ink. That takes a page with transparency.
    only_darkens: bool = False


#: The kind of trap, as in the report; the colour across the edge; the colour that the trap lies in.
Pair = tuple[str, str, str]


@plain_value
class Condition:
    """That all of the layers `on` are on, and all of `off` are off. It `holds_by_default` if the job prints so."""

    on: tuple[Layer, ...]
    off: tuple[Layer, ...]
    holds_by_default: bool
    #: The part of the page to which its traps are clipped, if other conditions hold elsewhere.
    within: Outline | None = None


@dataclass
class TrapResult:
    """The traps of some part of a page. Those in `switched` belong to one version of the job only."""

    traps: list[Trap] = field(default_factory=list)
    repeats: list[Repeat] = field(default_factory=list)
    live: list[LiveTrap] = field(default_factory=list)
    pairs: Counter[Pair] = field(default_factory=Counter)
    #: For each pair in which a colour varies: a place on its edge, as x + iy, and the two colours there.
    examples: dict[Pair, tuple[complex, str, str]] = field(default_factory=dict)
    #: For each pair: the inks that its traps change, with their tints if they spread.
    inks_changed: dict[Pair, str] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    switched: list[tuple[Condition, TrapResult]] = field(default_factory=list)
    #: The account of its edges. Only the editor asks for their `pieces`.
    stretches: list[Stretches] = field(default_factory=list)
    pieces: list[Pieces] = field(default_factory=list)
    #: How many edges each key leaves open.
    left_open: Counter[str] = field(default_factory=Counter)
    #: The identities of the ColorPairs that matched an edge, and of the ObjectEdits that found their objects.
    edits_met: frozenset[int] = frozenset()
    #: Rich blacks that only BlackColorLimit keeps from a keepaway, by name, each with its tint of black.
    missed_blacks: dict[str, float] = field(default_factory=dict)
    #: The highest total ink in a trap, and in the artwork that was looked at, with 1 for a solid.
    trap_ink: float = 0.0
    artwork_ink: float = 0.0
    #: What the operator should know of these traps, without repeats.
    warnings: dict[str, None] = field(default_factory=dict)
    #: The time that each stage of the work took, for the log.
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def has_traps(self) -> bool:
        return bool(self.traps or self.repeats or self.live or self.switched)

    @property
    def bounds(self) -> Box:
        """Of its own traps, repeats and live text."""
        boxes = [trap.outline.bounds for trap in self.traps] + [live.clip.bounds for live in self.live]
        return enclosing(boxes + [box for repeat in self.repeats for box in repeat.boxes])

    def without_traps(self, times: int = 1) -> TrapResult:
        """Keep only what the report needs, for artwork that stands so many `times` on the page."""
        pairs = Counter({pair: count * times for pair, count in self.pairs.items()})
        left_open = Counter({key: count * times for key, count in self.left_open.items()})
        return replace(self, traps=[], repeats=[], live=[], switched=[], pairs=pairs, left_open=left_open)

    def repeated_at(self, places: Sequence[Matrix]) -> TrapResult:
        """Give the traps and the account of artwork that was trapped once, at every place where it stands."""
        return replace(
            self.without_traps(len(places)),
            repeats=[Repeat(self, places)] if self.has_traps else [],
            skipped=[Skipped(transformed_box(at, each.box), each.reason) for at in places for each in self.skipped],
            stretches=[each.placed(places) for each in self.stretches],
            pieces=[each.placed(places) for each in self.pieces],
        )

    def put_in_painting_order(self) -> None:
        """Sort traps that were made apart, since they may overlap."""
        self.traps = in_painting_order(self.traps)
        self.live = sorted(self.live, key=lambda trap: trap.stage)

    def note_ink(self, in_traps: np.ndarray | float = 0.0, in_artwork: np.ndarray | float = 0.0) -> None:
        self.trap_ink = float(np.max(in_traps, initial=self.trap_ink))
        self.artwork_ink = float(np.max(in_artwork, initial=self.artwork_ink))

    @classmethod
    def joined(cls, parts: Iterable[TrapResult]) -> TrapResult:
        result = cls()
        for part in parts:
            result.extend(part)
        return result

    def extend(self, other: TrapResult) -> None:
        self.traps += other.traps
        self.repeats += other.repeats
        self.live += other.live
        self.pairs.update(other.pairs)
        self.examples = other.examples | self.examples
        self.inks_changed = other.inks_changed | self.inks_changed
        self.skipped += other.skipped
        self.switched += other.switched
        self.stretches += other.stretches
        self.pieces += other.pieces
        self.left_open.update(other.left_open)
        self.edits_met |= other.edits_met
        self.warnings = self.warnings | other.warnings
        self.missed_blacks = self.missed_blacks | other.missed_blacks
        self.note_ink(other.trap_ink, other.artwork_ink)
        for stage, seconds in other.seconds.items():
            self.seconds[stage] += seconds

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] += time.perf_counter() - start


def piece_by_piece(traps: Iterable[Trap]) -> list[Trap]:
    """Give a trap of its own for each piece of an outline. One that is painted as an image stays whole."""
    return [
        replace(trap, outline=piece)
        for trap in traps
        for piece in (trap.outline.pieces() if isinstance(trap.paint, Overprint) else [trap.outline])
    ]
