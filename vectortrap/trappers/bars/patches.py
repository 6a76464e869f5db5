"""The visible colours of a barcode's bars and spaces."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.code import Code
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Mark, OwnColour, Paint
from vectortrap.plain_data import plain_data, plain_value
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour, Palette, showing
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.rips.quirks import Rip

#: In modules: the real edge of a bar lies no farther outside its box, at its sides and at its ends.
_BEYOND_SIDES = 0.5
_BEYOND_ENDS = 0.3


@plain_value
class Patch:
    """Where one colour shows, and the marks that make it."""

    area: Geometry
    colour: Colour
    stack: tuple[Mark, ...]

    @property
    def is_known(self) -> bool:
        return not (self.colour.unknown or self.colour.is_patterned or self.colour.is_doubtful)

    @property
    def own_colour(self) -> OwnColour | None:
        """For one opaque RGB colour. Only the RIP knows its plates, but it can be painted again as it is."""
        doubt = self.colour.as_far_as_known.doubt
        own = doubt.own_colour if doubt and len(self.stack) == 1 and self.stack[0].hides else None
        return None if own is None or callable(own.values) else own

    def tints_at(self, points: np.ndarray, plates: Plates) -> np.ndarray:
        """For RGB they are our estimate."""
        colour = self.colour.as_far_as_known
        if colour.tints is None:
            return composite(colour.stack, points, plates)
        return np.tile(colour.tints, (len(points), 1))

    def usual_tints(self, plates: Plates) -> np.ndarray:
        inside = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(self.area)))
        return np.asarray(self.tints_at(inside, plates).mean(axis=0))


@plain_data
class CodePatches:
    """Each list has its largest patch first. Digits and a logo are in neither."""

    bars: list[Patch]
    spaces: list[Patch]
    #: The bars themselves, without a bearer bar or any artwork of their colour that joins them.
    bar_area: Geometry
    #: All that may change.
    window: Geometry


class _Numbering:
    """Gives a colour an odd number where the code's paint is part of it."""

    def __init__(self, paint: Paint, palette: Palette) -> None:
        self.paint = paint
        self.palette = palette
        self.stacks: dict[int, tuple[Mark, ...]] = {0: ()}

    def number(self, stack: Sequence[Mark]) -> int:
        shown = showing(stack)
        number = 2 * self.palette.number(stack)
        if any(mark.paint == self.paint for mark in shown):
            number += 1
        self.stacks.setdefault(number, shown)
        return number


def box_round(code: Code) -> Box:
    """Give the part of the page that bears on a code's colours."""
    margin = 2 * code.symbol.gauge.module
    return code.symbol.area(margin, margin).bounds


def patches_of(code: Code, marks: Sequence[Mark], plates: Plates, rip: Rip) -> CodePatches:
    """`marks` are those that reach into the `box_round` the code."""
    symbol = code.symbol
    module = code.symbol.gauge.module
    numbering = _Numbering(code.tones.figure if code.tones else code.paint, Palette(plates, lambda _: 0, rip))
    marks = list(code.tones.as_flat_marks(marks)) if code.tones else marks
    shown = [each for mark in marks if not mark.live for each in with_outlines(mark)]
    regions = visible_regions(shown, affine.padded(box_round(code), TOUCHING), numbering)
    body = symbol.area(-TOUCHING, -TOUCHING)

    is_like_bars = (regions.colour % 2 == 1) != code.draws_spaces
    cores = symbol.bar_areas(-min(symbol.gauge.bar, module) / 3, -_BEYOND_ENDS * module)
    is_on_bar = np.isin(np.arange(len(regions.colour)), shapely.STRtree(regions.polygons).query(cores, "intersects")[1])
    is_bar = is_like_bars & is_on_bar
    is_space = ~is_like_bars
    if code.draws_spaces:  # the quiet zones may be the page itself, of another colour than the bars
        is_space = ~np.isin(regions.colour, regions.colour[is_bar])
    if symbol.kind.has_bars:
        outline = shapely.union_all(symbol.bar_areas(_BEYOND_SIDES * module, _BEYOND_ENDS * module))
    else:
        outline = symbol.area(_BEYOND_ENDS * module, _BEYOND_ENDS * module)
        # A colour that is found only inside a matrix code is a logo on it, unless it fills the light modules.
        inside = np.bincount(
            regions.colour, np.where(is_space, shapely.area(shapely.intersection(regions.polygons, body)), 0)
        )
        outside = regions.colour[~shapely.covers(outline, regions.polygons)]
        is_space &= np.isin(regions.colour, [*outside, inside.argmax()])

    def patches(chosen: np.ndarray) -> list[Patch]:
        numbers = np.unique(regions.colour[chosen]).tolist()
        areas = [shapely.union_all(regions.polygons[chosen & (regions.colour == each)]) for each in numbers]
        own = zip(areas, numbers, strict=True)
        found = (Patch(area, numbering.palette.colours[each // 2], numbering.stacks[each]) for area, each in own)
        return sorted(found, key=lambda patch: -patch.area.intersection(body).area)

    bars = patches(is_bar)
    bar_area = shapely.union_all([patch.area for patch in bars]).intersection(outline)
    return CodePatches(bars, patches(is_space), bar_area, symbol.area(module, module))
