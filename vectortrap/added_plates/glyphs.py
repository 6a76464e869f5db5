"""Glyphs that stand by themselves on bare stock. The added plate under each is made once, and repeated."""

from __future__ import annotations

import numpy as np
import shapely

from vectortrap.added_plates.coverage import BARE_STOCK, COVERED, Coverage
from vectortrap.geometry import affine
from vectortrap.geometry.shape import Placed, Shape
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.model.marks import Flat, Mark, bounds_of
from vectortrap.rules.page.added_plates import AddedPlate
from vectortrap.trappers.scene import Scene


def free_glyphs(marks: list[Mark], page: Scene, plate: AddedPlate) -> tuple[list[Mark], dict[Shape, list[Mark]]]:
    """Set apart the glyphs that stand alone on bare stock. Returns the other marks, and the uses of each such glyph."""
    coverage, reach = Coverage(plate, page.rules.plates), max(-plate.choke, TOUCHING)
    is_flat = np.array([isinstance(mark.paint, Flat) and mark.is_plain for mark in marks], bool)
    kinds = {paint: coverage.of_paint(paint) for paint in {mark.paint for mark in marks}}
    kind = np.array([kinds[mark.paint] for mark in marks], int)
    free = is_flat & (kind == COVERED) & np.array([_is_whole_glyph(mark, page) for mark in marks], bool)
    bounds = bounds_of(marks)
    asking, tree = np.flatnonzero(free), shapely.STRtree(shapely.box(*bounds.T))
    own, other = tree.query(shapely.box(*affine.padded_rows(bounds[asking], reach).T))
    own = asking[own]
    # Spread glyphs simply overlap. Others that are near may touch, and are then choked as one.
    harmless = (
        (own == other)
        | (is_flat[other] & (kind[other] == BARE_STOCK) & (other < own))
        | (free[other] & (plate.choke <= 0))
    )
    own, other = own[~harmless], other[~harmless]
    peers = np.flatnonzero(free[other])
    apart = np.zeros(len(own), bool)
    apart[peers] = _are_apart(marks, own[peers], other[peers])
    free[own[~apart]] = False
    uses: dict[Shape, list[Mark]] = {}
    for index in np.flatnonzero(free).tolist():
        shape = marks[index].shape
        assert isinstance(shape, Placed)
        uses.setdefault(shape.original, []).append(marks[index])
    return [marks[index] for index in np.flatnonzero(~free).tolist()], uses


def _is_whole_glyph(mark: Mark, page: Scene) -> bool:
    if mark.kind != "text" or not isinstance(mark.shape, Placed) or mark.clip.shapes or page.zone is not None:
        return False
    return mark.bounds == mark.shape.bounds and affine.holds(page.core, mark.bounds)


def _are_apart(marks: list[Mark], first: np.ndarray, second: np.ndarray) -> np.ndarray:
    areas = ([marks[index].shape.area for index in indices.tolist()] for indices in (first, second))
    return ~np.asarray(shapely.dwithin(*areas, TOUCHING), bool)
