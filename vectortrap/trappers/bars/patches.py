"""The visible colours of a barcode and of its ground."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.finding import Code
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Mark
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour, Palette, showing
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.rips.quirks import Rip

#: In modules: a code's outermost bar or space may lie this far beyond what was found, if the others are what is drawn.
_WIDEST_ELEMENT = 5.5


@dataclass(frozen=True)
class Patch:
    """Where one colour shows, and the marks that make it."""

    area: Geometry
    colour: Colour
    stack: tuple[Mark, ...]

    @property
    def is_known(self) -> bool:
        return not (self.colour.unknown or self.colour.tiled or self.colour.is_doubtful)

    def tints_at(self, points: np.ndarray, plates: Plates) -> np.ndarray:
        if self.colour.tints is None:
            return composite(self.colour.stack, points, plates)
        return np.tile(self.colour.tints, (len(points), 1))

    def usual_tints(self, plates: Plates) -> np.ndarray:
        inside = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(self.area)))
        return np.asarray(self.tints_at(inside, plates).mean(axis=0))


@dataclass(frozen=True)
class CodePatches:
    """Each list has its largest patch first. Digits are in neither."""

    drawn: list[Patch]
    ground: list[Patch]
    #: What is drawn in the code's colour just beyond its ends, as the quiet zones of a reversed code may be.
    beyond: list[Patch]
    #: All that may change.
    window: Geometry


class _Numbering:
    """Gives a colour an odd number where the code's paint is part of it."""

    def __init__(self, code: Code, palette: Palette) -> None:
        self.code, self.palette = code, palette
        self.stacks: dict[int, tuple[Mark, ...]] = {0: ()}

    def number(self, stack: Sequence[Mark]) -> int:
        shown = showing(stack)
        number = 2 * self.palette.number(stack) + any(mark.paint == self.code.bars for mark in shown)
        self.stacks.setdefault(number, shown)
        return number


def window_of(code: Code) -> Geometry:
    symbol = code.symbol
    return symbol.area(symbol.narrowest * (_WIDEST_ELEMENT if symbol.kind == "linear" else 1), symbol.narrowest)


def patches_of(code: Code, marks: Sequence[Mark], plates: Plates, rip: Rip) -> CodePatches:
    """`marks` are those near the code's window."""
    symbol, window, numbering = code.symbol, window_of(code), _Numbering(code, Palette(plates, lambda _: 0, rip))
    shown = [each for mark in marks if not mark.live for each in with_outlines(mark)]
    regions = visible_regions(shown, affine.padded(window.bounds, symbol.narrowest), numbering)
    body, is_drawn = symbol.area(-TOUCHING, -TOUCHING), regions.colour % 2 == 1
    is_in_body, is_ground = shapely.intersects(regions.polygons, body), ~is_drawn
    if symbol.kind == "linear":
        middle = symbol.corner + symbol.up / 2 + symbol.across * np.array([-1, 2])
        scan = shapely.intersection(shapely.linestrings(as_points(middle)), window)
        is_drawn &= shapely.intersects(regions.polygons, scan)
    else:
        is_drawn &= is_in_body
        # A colour that is found only inside a matrix code is a logo on it, unless it fills the light modules.
        inside = np.bincount(regions.colour, shapely.area(shapely.intersection(regions.polygons, body)) * is_ground)
        outside = regions.colour[~shapely.covers(symbol.area(TOUCHING, TOUCHING), regions.polygons)]
        is_ground &= np.isin(regions.colour, [*outside, inside.argmax()])

    def patches(chosen: np.ndarray) -> list[Patch]:
        numbers = np.unique(regions.colour[chosen]).tolist()
        areas = [shapely.union_all(regions.polygons[chosen & (regions.colour == each)]) for each in numbers]
        own = zip(areas, numbers, strict=True)
        found = (Patch(area, numbering.palette.colours[each // 2], numbering.stacks[each]) for area, each in own)
        return sorted(found, key=lambda patch: -patch.area.intersection(body).area)

    return CodePatches(patches(is_drawn & is_in_body), patches(is_ground), patches(is_drawn & ~is_in_body), window)
