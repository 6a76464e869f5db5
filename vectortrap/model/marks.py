"""What a page is read into: marks, each a clipped shape, a paint, and how it combines with what is beneath."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.shape import Clip, Placed, Shape


@dataclass(frozen=True, slots=True)
class Flat:
    """One colour: a tint for each of the plates that it names."""

    inks: tuple[str, ...]
    tints: tuple[float, ...]
    estimated: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Varying:
    """An image or a shading. `sample` maps rows of points to rows of tints, and to their opacity."""

    inks: tuple[str, ...]
    sample: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray | float]]
    estimated: bool = False
    opaque: bool = True
    #: The size of an image's pixel in points; None for a shading.
    pixel: float | None = None
    #: How far, in points, its visible edge is blurred to each side.
    fade: float = 0.0
    #: For a shading: the polygons in which one ink rises and another falls by more than so much per point.
    steep: Callable[[float], Iterable[Geometry]] | None = None
    #: Whether it is an image that is clipped, as those are that flattening makes of objects.
    is_tile: bool = False
    #: The highest tint of each ink anywhere in it, if that is known without decoding it.
    most: tuple[float, ...] | None = None


@dataclass(frozen=True, slots=True)
class Unknown:
    """A paint that could not be read. Nothing under it or against it is trapped."""

    reason: str
    inks: tuple[str, ...] = ()
    estimated: bool = False


#: Why the RIP, and not the file, decides a paint's plates.
IN_RGB, IN_BLENDING_SPACE, UNDER_TRANSFER = "in RGB or Lab", "blended in RGB or grey", "under a transfer function"


@dataclass(frozen=True, slots=True)
class Guess(Unknown):
    """A paint whose plates only the RIP knows, for one of the three reasons above. `roughly` is our idea of it."""

    roughly: Paint | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Tiled:
    """A repeating pattern of flat marks. `cell` is the one at the lattice's origin."""

    inks: tuple[str, ...]
    cell: tuple[Mark, ...]
    lattice: Lattice
    estimated: bool = False
    opaque: bool = False


Paint = Flat | Varying | Tiled | Unknown


def inks_laid(paint: Paint) -> Sequence[str]:
    """The plates that it may put ink on."""
    return [ink for ink, tint in zip(paint.inks, highest_tints(paint), strict=True) if tint]


def highest_tints(paint: Paint) -> Sequence[float]:
    """For each of its inks, a tint that it nowhere passes."""
    if isinstance(paint, Flat):
        return paint.tints
    return (isinstance(paint, Varying) and paint.most) or (1.0,) * len(paint.inks)


def has_ink(paint: Paint) -> bool:
    """False for white, however it is stated."""
    rough = paint.roughly if isinstance(paint, Guess) else paint
    return not isinstance(rough, Flat) or any(rough.tints)


@dataclass(frozen=True, slots=True, eq=False)
class SoftMask:
    """The marks that make the mask stand among the page's own, with this as their `part_of`."""

    luminosity: bool
    #: Its BC entry, if it has one, as a row of CMYK.
    backdrop: np.ndarray | None
    transfer: Callable[[np.ndarray], np.ndarray] | None = None


@dataclass(frozen=True, slots=True)
class Blend:
    alpha: float = 1.0
    mode: str = "Normal"
    mask: SoftMask | None = None
    #: Whether an `alpha` below 1 counts as shape. That matters only in a knockout group.
    is_shape: bool = False


NORMAL = Blend()
BLEND_MODES = {
    "Normal", "Multiply", "Screen", "Overlay", "Darken", "Lighten", "ColorDodge", "ColorBurn", "HardLight",
    "SoftLight", "Difference", "Exclusion", "Hue", "Saturation", "Color", "Luminosity",
}  # fmt: skip


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    blend: Blend
    isolated: bool = False
    knockout: bool = False


@dataclass(frozen=True, slots=True)
class LiveGlyph:
    """A glyph whose font is not embedded: `font` identifies the font object, `matrix` maps its em to the page."""

    font: Any
    font_name: str
    code: bytes
    matrix: Matrix
    #: The width of its stroke on the page, if it is stroked and not filled.
    stroke: float | None = None


#: A layer, by the number and generation of its object.
Layer = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Version:
    """One way to set a job's layers. It is `offered` by the file, or else is how some RIPs misread one that is."""

    off: frozenset[Layer]
    offered: bool = True


@dataclass(frozen=True, slots=True)
class Showing:
    """The versions, by number, in which something is hidden, and the layers that switch it."""

    hidden_in: frozenset[int] = frozenset()
    layers: frozenset[Layer] = frozenset()

    def within(self, outer: Showing) -> Showing:
        return Showing(self.hidden_in | outer.hidden_in, self.layers | outer.layers) if self.hidden_in else outer


ALWAYS = Showing()


@dataclass(slots=True, eq=False)
class Mark:
    shape: Shape
    clip: Clip
    bounds: Box
    paint: Paint
    overprint: bool = False
    blend: Blend = NORMAL
    groups: tuple[Group, ...] = ()
    part_of: SoftMask | None = None
    #: fill, stroke, text, stencil, image, shading, pattern, rim for the faint part of a soft-masked image,
    #: box for a glyph whose outline and plates are both unknown,
    #: or overprinted for black that the parameters make overprint.
    kind: str = "fill"
    #: The size of text or the width of a stroke, in points.
    size: float = 0.0
    live: LiveGlyph | None = None
    showing: Showing = ALWAYS
    #: Whether it was painted in a transparency group, even one that changes nothing and is not among `groups`.
    in_group: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it is painted with no transparency."""
        return not self.groups and self.part_of is None and (self.blend is NORMAL or self.blend == NORMAL)

    @property
    def blends(self) -> tuple[Blend, ...]:
        """Its own, and those of the groups that it is in."""
        return (self.blend, *(group.blend for group in self.groups))

    @property
    def is_opaque(self) -> bool:
        return self.is_plain and getattr(self.paint, "opaque", True)

    @property
    def hides(self) -> bool:
        """Whether nothing beneath it shows."""
        return not self.overprint and self.is_opaque

    def placed(
        self, dx: float, dy: float, clip: Clip, blend: Blend, groups: tuple[Group, ...], part_of: SoftMask | None
    ) -> Mark | None:
        """A copy of a plain, flat mark somewhere else. None if it falls outside `clip`."""
        bounds = affine.overlap(affine.shifted(self.bounds, dx, dy), clip.box)
        if affine.is_empty(bounds):
            return None
        if self.clip.shapes or not affine.holds(self.clip.box, self.shape.bounds):
            clip = Clip(bounds, (*clip.shapes, *(Placed(shape, dx, dy) for shape in self.clip.shapes)))
        shape = Placed(self.shape, dx, dy)
        return Mark(shape, clip, bounds, self.paint, self.overprint, blend, groups, part_of, self.kind, self.size)


@dataclass(frozen=True)
class Skipped:
    """Something left untrapped: where, in points, and why."""

    box: Box
    reason: str
