"""Share a page's traps out among the areas that its layers bear on, so that each is switched with its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import expand
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import GRID
from vectortrap.geometry.tolerances import PAST_SLIVERS
from vectortrap.model.page import LayerArea
from vectortrap.model.traps import Repeat, Trap, TrapResult

#: In corners of an outline.
_WORTH_CUTTING = 200


def switched_by_layers(result: TrapResult, areas: Sequence[LayerArea]) -> TrapResult:
    """Give the same traps, each under the condition of its area. One that crosses several is clipped to each."""
    if not areas:
        return result
    shares = _shared_out(result, [each.area for each in areas])
    used = [(each, share) for each, share in zip(areas, shares, strict=True) if share.has_traps]
    if len(used) == 1:
        return TrapResult(switched=[(used[0][0].condition, result)])
    clipped = ((replace(each.condition, within=Outline.of_area(each.area)), share) for each, share in used)
    return TrapResult(switched=list(clipped))


def _shared_out(result: TrapResult, areas: list[Geometry]) -> list[TrapResult]:
    """Give each area the traps that reach into it."""
    shares = [TrapResult() for _ in areas]
    for share, traps in zip(shares, _pieces_by_area(result.traps, areas), strict=True):
        share.traps = traps
    for share, touches in zip(shares, _touched(areas, [live.clip.bounds for live in result.live]), strict=True):
        share.live = list(compress(result.live, touches))
    for repeat in result.repeats:
        for share, touches in zip(shares, _touched(areas, repeat.boxes), strict=True):
            if touches.any():
                share.repeats.append(Repeat(repeat.once, list(compress(repeat.places, touches))))
    for condition, of_version in result.switched:
        for share, part in zip(shares, _shared_out(of_version, areas), strict=True):
            if part.has_traps:
                share.switched.append((condition, part))
    return shares


def _touched(areas: list[Geometry], boxes: list[Box]) -> np.ndarray:
    """Tell, by area and box, which meet."""
    return _meeting(areas, shapely.box(*np.array(boxes).reshape(-1, 4).T))


def _meeting(areas: list[Geometry], shapes: np.ndarray) -> np.ndarray:
    meets = np.zeros((len(areas), len(shapes)), bool)
    meets[tuple(shapely.STRtree(shapes).query(areas, "intersects"))] = True
    return meets


def _pieces_by_area(traps: list[Trap], areas: list[Geometry]) -> list[list[Trap]]:
    shares: list[list[Trap]] = [[] for _ in areas]
    if not traps:
        return shares
    sizes = np.concatenate([trap.outline.sizes for trap in traps])
    points = np.concatenate([trap.outline.points for trap in traps]) / GRID
    meets = _meeting(areas, shapely.polygons(shapely.linearrings(points, indices=expand(sizes)[0])))
    ends = np.cumsum([len(trap.outline.sizes) for trap in traps])
    # The area's clip makes the last cut, so that a RIP leaves no seam between two.
    clips = cache(lambda number: Outline.of_area(areas[number].buffer(PAST_SLIVERS, join_style="mitre")))
    for trap, own in zip(traps, np.split(meets, ends[:-1], axis=1), strict=True):
        for number in np.flatnonzero(own.any(axis=1)).tolist():
            if outline := _part_in_area(trap.outline, own, number, clips(number)):
                shares[number].append(replace(trap, outline=outline))
    return shares


def _part_in_area(outline: Outline, meets: np.ndarray, number: int, clip: Outline) -> Outline:
    """Cut an outline to the area `number`. `meets` tells, by area and ring, which meet."""
    if meets[number].all() and len(outline.points) <= _WORTH_CUTTING:
        return outline
    elsewhere = np.delete(meets, number, axis=0).any(axis=0)
    # A small piece costs less to draw twice than to cut.
    crossing = outline.piece[elsewhere & (np.bincount(outline.piece, outline.sizes)[outline.piece] > _WORTH_CUTTING)]
    own = outline.rings_at(np.flatnonzero(np.isin(outline.piece, outline.piece[meets[number]])))
    return own.with_each_piece(np.intersect1d(crossing, own.piece), lambda _, piece: piece.intersection(clip))
