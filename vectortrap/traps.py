"""What the engine hands to the writer. All of it can cross to another process."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.polygons import GRID, IntRing, filled_on_grid
from vectortrap.ink.inks import Ink, Spot
from vectortrap.marks import Layer, LiveGlyph, Skipped


@dataclass(frozen=True, eq=False)
class Outline:
    """Rings on the integer grid, to be filled by the non-zero rule."""

    points: np.ndarray
    sizes: tuple[int, ...]

    @classmethod
    def of(cls, rings: Sequence[IntRing]) -> Outline:
        points = np.fromiter(chain.from_iterable(chain.from_iterable(rings)), np.int64)
        return cls(points.reshape(-1, 2), tuple(map(len, rings)))

    @property
    def bounds(self) -> Box:
        (x0, y0), (x1, y1) = self.points.min(axis=0) / GRID, self.points.max(axis=0) / GRID
        return (float(x0), float(y0), float(x1), float(y1))

    def area(self) -> Geometry:
        return filled_on_grid([ring.tolist() for ring in np.split(self.points, np.cumsum(self.sizes)[:-1])])


@dataclass(frozen=True)
class Overprint:
    """The inks that a trap changes, their new tints, and the whole resulting colour in CMYK for viewers."""

    inks: tuple[str, ...]
    tints: tuple[float, ...]
    look: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Pixels:
    """An overprinting tile that fills `box`. Each pixel has a byte for each ink, then four for its CMYK look."""

    inks: tuple[str, ...]
    box: Box
    samples: np.ndarray


@dataclass(frozen=True, eq=False)
class Screen:
    """Outlines round the first cell of a lattice, which repeat with it."""

    lattice: Lattice
    outlines: tuple[Outline, ...]


@dataclass(frozen=True)
class Trap:
    """With a `screen`, it is painted only where that lets it through."""

    outline: Outline
    paint: Overprint | Pixels
    screen: Screen | None = None
    #: Whether it takes ink away, as a keepaway does.
    lowers: bool = False
    #: Whether any of the artwork beneath it is less than opaque, so that the paper shows through.
    on_sheer: bool = False


@dataclass(frozen=True)
class Stamp:
    """The traps of one glyph on one ground, and every place where that glyph stands."""

    traps: list[Trap]
    places: list[tuple[float, float]]


@dataclass(frozen=True)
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
    on_sheer: bool = False


#: "spread", "keepaway" or "overprint"; the colour across the edge; the colour that the trap lies in.
Pair = tuple[str, str, str]


@dataclass(frozen=True)
class Condition:
    """That all of the layers `on` are on, and all of `off` are off. It `holds_by_default` if the job prints so."""

    on: tuple[Layer, ...]
    off: tuple[Layer, ...]
    holds_by_default: bool


@dataclass
class Found:
    """The traps of some part of a page. Those in `switched` belong to one version of the job only."""

    traps: list[Trap] = field(default_factory=list)
    stamps: list[Stamp] = field(default_factory=list)
    live: list[LiveTrap] = field(default_factory=list)
    pairs: Counter[Pair] = field(default_factory=Counter)
    skipped: list[Skipped] = field(default_factory=list)
    switched: list[tuple[Condition, Found]] = field(default_factory=list)

    @property
    def has_traps(self) -> bool:
        return bool(self.traps or self.stamps or self.live or self.switched)

    def extend(self, other: Found) -> None:
        self.traps += other.traps
        self.stamps += other.stamps
        self.live += other.live
        self.pairs.update(other.pairs)
        self.skipped += other.skipped
        self.switched += other.switched


@dataclass(frozen=True)
class Framing:
    """What the writer must know of a page: what its content leaves open, and the group that traps are painted in."""

    user_unit: float
    open_saves: int
    extra_restores: int
    open_marked_content: int
    open_text: bool
    #: What closes the last word of damaged content.
    ending: bytes
    cmyk_group: bool
    #: Whether it has transparency already, so that traps may use blend modes.
    transparent: bool
    knockout: bool


@dataclass(frozen=True)
class PageTraps:
    number: int
    box: Box
    found: Found
    inks: tuple[Ink, ...] = ()
    spots: dict[str, Spot] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    framing: Framing | None = None
    #: False if the parameters switch trapping off on the whole page.
    enabled: bool = True
    #: No trap lies farther than this many points from its edge.
    reach: float = 0.0
