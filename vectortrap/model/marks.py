"""What a page is read into: marks, each a clipped shape, a paint, and how it combines with what is beneath."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.shape import Clip, Placed, Shape
from vectortrap.ink.rgb import Intent
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.model.steps import Step
from vectortrap.plain_data import plain_data, plain_value


@plain_value
class Flat:
    """One colour: a tint for each of the plates that it names."""

    inks: tuple[str, ...]
    tints: tuple[float, ...]
    estimated: bool = False


@plain_data
class PixelGrid:
    """An image's pixels, or those of its mask if they are finer. `matrix` maps its unit square to the page."""

    matrix: Matrix
    columns: int
    rows: int
    components: int
    #: Maps columns' x and rows' y in the unit square to a small number for each place, the same where they look alike.
    shades: Callable[[np.ndarray, np.ndarray], np.ndarray]


@plain_data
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
    is_mesh: bool = False
    #: Whether it is an image that is clipped, as those are that flattening makes of objects.
    is_fragment: bool = False
    #: The highest tint of each ink anywhere in it, if that is known without decoding it.
    most: tuple[float, ...] | None = None
    #: For RGB or Lab: maps rows of points to the colours that the file gives there, as `OwnColour.at` does.
    own_values: Callable[[np.ndarray], np.ndarray] | None = None
    #: For a pile of see-through steps that has become one mark: the mean opacity of a step.
    step_alpha: float | None = None
    #: None for a shading.
    grid: PixelGrid | None = None


@plain_value
class Unknown:
    """A paint whose tints are not known. It may put ink on its `inks`, or on any plate if none are given."""

    reason: str
    inks: tuple[str, ...] = ()
    estimated: bool = False


#: Why the RIP, and not the file, decides a paint's plates.
IN_RGB, IN_BLENDING_SPACE, UNDER_TRANSFER = "in RGB or Lab", "blended in RGB or grey", "under a transfer function"


@plain_value
class GlyphBox(Unknown):
    """The box round a glyph whose outline is not known. Any point of it may have the `colour`, or may not."""

    colour: Flat | None = None
    opaque: bool = False
    #: Whether the glyph's own outline is trapped apart.
    is_trapped: bool = False


@plain_value
class OwnColour:
    """An RGB or Lab colour as the file gives it. A trap that is painted so gets the same plates from any RIP."""

    space: StatedSpace
    intent: Intent
    #: Each component from 0 to 1 of its range; for a colour that varies, a function from rows of points to those.
    values: tuple[float, ...] | Callable[[np.ndarray], np.ndarray]
    #: Tints that are good enough to tell which of two colours is the lighter.
    estimate: Flat | Varying

    def at(self, points: np.ndarray) -> np.ndarray:
        return self.values(points) if callable(self.values) else np.tile(self.values, (len(points), 1))


@plain_value
class Guess(Unknown):
    """A paint whose plates only the RIP knows, for one of the three reasons above. `roughly` is our idea of it."""

    roughly: Paint | None = None
    #: Only where the colour itself is all that is in doubt, so that the spot plates are known.
    own: OwnColour | None = None


@plain_data
class Patterned:
    """A repeating pattern of flat marks. `cell` is the one at the lattice's origin."""

    inks: tuple[str, ...]
    cell: tuple[Mark, ...]
    lattice: Lattice
    estimated: bool = False
    opaque: bool = False


Paint = Flat | Varying | Patterned | Unknown


def inks_laid(paint: Paint) -> Sequence[str]:
    """List the plates that a paint may put ink on."""
    return [ink for ink, tint in zip(paint.inks, highest_tints(paint), strict=True) if tint]


def highest_tints(paint: Paint) -> Sequence[float]:
    """Give the tint that a paint nowhere passes, for each of its inks."""
    if isinstance(paint, Flat):
        return paint.tints
    return (isinstance(paint, Varying) and paint.most) or (1.0,) * len(paint.inks)


def has_ink(paint: Paint) -> bool:
    """Tell whether a paint has any ink. White has none, however it is stated."""
    rough = paint.roughly if isinstance(paint, Guess) else paint
    return not isinstance(rough, Flat) or any(rough.tints)


@plain_data
class SoftMask:
    """The marks that make the mask stand among the page's own, with this as their `part_of`."""

    luminosity: bool
    #: Its BC entry, if it has one, as a row of CMYK.
    backdrop: np.ndarray | None
    transfer: Callable[[np.ndarray], np.ndarray] | None = None


@plain_value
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
#: These can put ink on a plate where neither colour has any.
INK_MAKING_MODES = {"Difference", "Exclusion", "Hue", "Saturation", "Color", "Luminosity"}


@plain_data
class Group:
    blend: Blend
    isolated: bool = False
    knockout: bool = False
    #: All that it may paint on, if that is stated.
    box: Box | None = None
    #: Whether it is a page's own group; and that of a page that has no transparency.
    is_page: bool = False
    is_opaque_page: bool = False


class Circumstance(Flag):
    """How a mark came to be painted. By the standard none of these changes its tints, but in some RIPs they do."""

    #: In a transparency group, even one that changes nothing and so is not among the mark's `groups`.
    IN_GROUP = auto()
    #: By a tiling pattern; and by a coloured one whose page or form began with overprint on.
    IN_PATTERN = auto()
    IN_OVERPRINTING_PATTERN = auto()
    #: By a tiling pattern that is painted with a blend mode other than Normal, Multiply or Darken.
    IN_LIGHTENING_PATTERN = auto()
    #: As part of a path that is filled and stroked in unlike ways, on a page with transparency: with overprint on;
    #: or in a soft mask and in named inks.
    OUTLINED_WITH_OVERPRINT = auto()
    OUTLINED_IN_MASK = auto()
    #: While only strokes overprint, and after a wholly clear path that was filled and stroked with overprint.
    AFTER_CLEAR_OUTLINE = auto()
    #: Under a soft mask, after another has been used in its place.
    UNDER_REPLACED_MASK = auto()
    #: As a gradient whose only colorant is None.
    GRADIENT_WITHOUT_INK = auto()
    #: As a mesh gradient that overprints; and as an image in CMYK or named inks that makes a soft mask.
    OVERPRINTING_MESH = auto()
    INKED_IMAGE_IN_MASK = auto()
    #: As a mesh gradient that has a spot ink.
    SPOT_MESH = auto()


NO_CIRCUMSTANCE = Circumstance(0)


@plain_value
class LiveGlyph:
    """A glyph whose font is not embedded: `font` identifies the font object, `matrix` maps its em to the page."""

    font: Any
    font_name: str
    code: bytes
    matrix: Matrix
    #: The width of its stroke on the page, if it is stroked and not filled.
    stroke: float | None = None
    #: About how many points larger than the glyph itself its mark's box is, on each side.
    slack: float = 0.0


#: A layer, by the number and generation of its object.
Layer = tuple[int, int]


@plain_value
class Version:
    """One way to set a job's layers. It is `offered` by the file, or else is how some RIPs misread one that is."""

    off: frozenset[Layer]
    offered: bool = True


@plain_value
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
    #: box for a glyph whose outline and plates are both unknown, glyph box for one whose plates are known,
    #: overprinted for an object that the parameters make overprint, or keep-out for an area that an added plate spares.
    kind: str = "fill"
    #: The size of text or the width of a stroke, in points.
    size: float = 0.0
    live: LiveGlyph | None = None
    showing: Showing = ALWAYS
    circumstances: Circumstance = NO_CIRCUMSTANCE
    #: What the operator has said of this object: Spread, Choke or Untrapped.
    treatment: str | None = None
    step: Step | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it is painted with no transparency."""
        return not self.groups and self.part_of is None and (self.blend is NORMAL or self.blend == NORMAL)

    @property
    def blends(self) -> tuple[Blend, ...]:
        """Its own, and those of the groups that it is in."""
        return (self.blend, *[group.blend for group in self.groups])

    @property
    def is_opaque(self) -> bool:
        paint = self.paint.roughly if isinstance(self.paint, Guess) else self.paint
        return self.is_plain and getattr(paint, "opaque", True)

    @property
    def hides(self) -> bool:
        """Whether nothing beneath it shows."""
        return not self.overprint and self.is_opaque

    def placed(
        self, dx: float, dy: float, clip: Clip, blend: Blend, groups: tuple[Group, ...], part_of: SoftMask | None
    ) -> Mark | None:
        """Copy a plain, flat mark to another place. Returns None if it falls outside `clip`."""
        bounds = affine.overlap(affine.shifted(self.bounds, dx, dy), clip.box)
        if affine.is_empty(bounds):
            return None
        if self.clip.shapes or not affine.holds(self.clip.box, self.shape.bounds):
            clip = Clip(bounds, (*clip.shapes, *(Placed(shape, dx, dy) for shape in self.clip.shapes)))
        shape = Placed(self.shape, dx, dy)
        copy = Mark(shape, clip, bounds, self.paint, self.overprint, blend, groups, part_of, self.kind, self.size)
        copy.circumstances, copy.treatment = self.circumstances, self.treatment
        return copy


def bounds_of(marks: Iterable[Mark]) -> np.ndarray:
    """Give a row for each mark: left, bottom, right and top."""
    return np.array([mark.bounds for mark in marks]).reshape(-1, 4)


def boxes_of(marks: Iterable[Mark]) -> np.ndarray:
    """Give the bounds of each mark as a polygon."""
    return np.asarray(shapely.box(*bounds_of(marks).T))


def best_known(paint: Paint) -> Paint:
    """Take a paint whose plates only the RIP knows at our idea of it, if we have one."""
    return (paint.roughly or paint) if isinstance(paint, Guess) else paint


def cells_of(mark: Mark, box: Box, cell: Sequence[Mark] | None = None) -> list[Mark]:
    """Write out the part of a repeating pattern that lies in a box. `cell` may stand in for its own."""
    assert isinstance(mark.paint, Patterned)
    clip, parts = mark.clip.narrowed(mark.shape), mark.paint.cell if cell is None else cell
    places = mark.paint.lattice.places(affine.overlap(box, clip.box))
    copies = (each.placed(dx, dy, clip, mark.blend, mark.groups, mark.part_of) for dx, dy in places for each in parts)
    return [replace(copy, showing=mark.showing) for copy in copies if copy]


@plain_value
class Skipped:
    """Something left untrapped: where, in points, and why."""

    box: Box
    reason: str
