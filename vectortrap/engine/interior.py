"""Edges that have no outline, inside an image or a steep gradient. They are sampled tile by tile."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.engine.job import ZoneJob
from vectortrap.errors import cause
from vectortrap.geometry.arrays import as_complex
from vectortrap.geometry.bitmap import runs_of
from vectortrap.geometry.polygons import IntRing, grid_rings, intersect_rings, on_grid
from vectortrap.marks import Skipped, Varying
from vectortrap.regions.colours import Colour
from vectortrap.regions.composite import composite
from vectortrap.regions.faces import Regions
from vectortrap.rules import LEAST_STEP
from vectortrap.traps import Found, Outline, Pixels, Trap

_TRAPPER_REACH = 2
_FINEST_PIXEL = 0.03
_IMAGE_TILE, _RAMP_TILE = 256, 64
#: A gradient is steep where two inks trade this much of a tint within one trap width.
_STEEP, _STEEP_IN_IMAGE = 0.12, 0.2
#: A blend of two colours is a little lighter than either, but by no more than this share of the density.
_SHALLOW_DIP = 0.8
#: Pixels and the job to trapped pixels.
_Trapper = Callable[[np.ndarray, ZoneJob], np.ndarray]


def interior_traps(regions: Regions, colours: list[Colour], window: Geometry, job: ZoneJob) -> Found:
    found = Found()
    for number, colour in enumerate(colours if job.params.trap_width > 0 else []):
        whole = job.params.image_internal_trapping and bool(colour.images or colour.unknown)
        if not whole and (colour.images or not colour.stack):
            continue
        area = regions.polygons[regions.colour == number]
        try:
            steep: Any = [] if whole else _steep_parts(colour, area, job)
            if not whole and not len(steep):
                continue
            visible = shapely.union_all(area)
            area = shapely.intersection(visible, window)
            shapely.prepare(visible)
            if colour.unknown and area.area:
                raise ValueError(colour.unknown)
            tiles = _tiles(area, [area], _IMAGE_TILE, job) if whole else _tiles(area, steep, _RAMP_TILE, job)
            traps = [
                trap
                for tile in tiles
                for trap in _trapped(*tile, visible, colour, _hybrid if whole else _spread_ramps, job)
            ]
        except (ValueError, ArithmeticError, IndexError) as fault:
            found.skipped.append(Skipped(tuple(shapely.total_bounds(area).tolist()), cause(fault)))
            continue
        found.traps += traps
        found.pairs.update([("spread", colour.describe(job.plates), "itself")] * len(traps))
    return found


def _steep_parts(colour: Colour, polygons: np.ndarray, job: ZoneJob) -> np.ndarray:
    finders = [mark.paint.steep for mark in colour.stack if isinstance(mark.paint, Varying) and not mark.part_of]
    parts = np.array(
        [part for steep in filter(None, finders) for part in steep(_STEEP / job.params.trap_width)], object
    )
    return parts[np.unique(shapely.STRtree(parts).query(polygons)[1])] if len(parts) else parts


def _pixel_size(job: ZoneJob) -> float:
    return max(job.analysis_pixel or job.params.trap_width / _TRAPPER_REACH, _FINEST_PIXEL)


def _tiles(area: Geometry, wanted: Any, pixels: int, job: ZoneJob) -> Iterator[tuple[list[IntRing], np.ndarray, int]]:
    """The grid is anchored at the page's origin, so the result does not depend on how the page is split."""
    if not area.area:
        return
    side, tree = pixels * _pixel_size(job), shapely.STRtree(wanted)
    x0, y0, x1, y1 = (int(np.floor(value / side)) for value in area.bounds)
    corners = np.mgrid[x0 : x1 + 1, y0 : y1 + 1].reshape(2, -1).T * side
    boxes = shapely.box(*corners.T, *(corners + side).T)
    for index in np.unique(tree.query(boxes, "dwithin", job.params.trap_width)[0]):
        if clip := grid_rings(shapely.intersection(area, boxes[index])):
            yield clip, corners[index], pixels


def _hybrid(pixels: np.ndarray, job: ZoneJob) -> np.ndarray:
    from raster_bridge import trap_pixels

    # An anti-aliased edge has a third colour all along it, which the hybrid trapper takes for a picture.
    soft_edges = _spread_ramps(pixels, job, _STEEP_IN_IMAGE)
    return np.maximum(trap_pixels(pixels, densities=job.plates.density.tolist()), soft_edges)


def _spread_ramps(pixels: np.ndarray, job: ZoneJob, steep: float = _STEEP) -> np.ndarray:
    """Every lighter neighbour spreads, unless something still lighter lies between: then the two do not touch."""
    darkness, result = job.plates.darkness(pixels / 255), pixels
    planes = np.moveaxis(pixels, 2, 0).astype(np.int16, order="C")
    for shift in product(range(-_TRAPPER_REACH, _TRAPPER_REACH + 1), repeat=2):
        if 0 < np.hypot(shift[0], shift[1]) < _TRAPPER_REACH + 0.5:
            change = np.roll(planes, shift, (1, 2)) - planes
            spreads = np.minimum(change.max(axis=0), -change.min(axis=0)) >= 255 * steep
            theirs = np.roll(darkness, shift, (0, 1))
            for halfway in (np.floor_divide(shift, 2), -np.floor_divide(np.negative(shift), 2)):
                spreads &= np.roll(darkness, halfway, (0, 1)) >= _SHALLOW_DIP * theirs
            result = np.maximum(result, np.roll(pixels, shift, (0, 1)) * (spreads & (theirs < darkness))[..., None])
    return result


def _trapped(
    clip: list[IntRing],
    corner: np.ndarray,
    side: int,
    visible: Geometry,
    colour: Colour,
    trapper: _Trapper,
    job: ZoneJob,
) -> Iterator[Trap]:
    plates, pixel = job.plates, _pixel_size(job)
    core = np.s_[_TRAPPER_REACH:-_TRAPPER_REACH, _TRAPPER_REACH:-_TRAPPER_REACH]
    steps = (np.arange(-_TRAPPER_REACH, side + _TRAPPER_REACH) + 0.5) * pixel
    points = np.stack(np.meshgrid(steps, steps), axis=-1) + corner
    tints = composite(colour.stack, points.reshape(-1, 2), plates).reshape(len(steps), len(steps), -1)
    before = np.rint(tints * 255).astype(np.uint8)
    # The hybrid also pulls halos back, but a trap never lowers an ink that an image already has.
    after = np.maximum(before, trapper(before * plates.trapped * _shows(visible, points), job))
    after = np.where(before[..., plates.ignored].any(axis=2, keepdims=True), before, after)[core]
    changed = after > before[core]
    if colour.is_doubtful and changed.any():
        other = composite(colour.stack, points.reshape(-1, 2), plates, True).reshape(tints.shape)
        if np.abs(other - tints)[core][changed.any(axis=2)].max() > LEAST_STEP:
            raise ValueError("RIPs differ on the tints under this soft mask or blend mode; flatten it first")
    for plate in np.flatnonzero(changed.any(axis=(0, 1))).tolist():
        row, first, last = runs_of(changed[..., plate])
        boxes = np.column_stack((first + 1j * row, last + 1j * row, last + 1j * (row + 1), first + 1j * (row + 1)))
        if rings := intersect_rings(on_grid(boxes * pixel + as_complex(corner)).reshape(-1, 4, 2).tolist(), clip):
            yield Trap(Outline.of(rings), _pixels(after, changed[..., plate], plate, corner, pixel, job))


def _shows(visible: Geometry, points: np.ndarray) -> np.ndarray | bool:
    """Beyond its outline a colour goes on unseen, and must spread nothing."""
    if visible.contains(shapely.box(*points[0, 0], *points[-1, -1])):
        return True
    return shapely.contains_xy(visible, points[..., 0], points[..., 1])[..., None]


def _pixels(
    after: np.ndarray, changed: np.ndarray, plate: int, corner: np.ndarray, pixel: float, job: ZoneJob
) -> Pixels:
    """Only the changed pixels and their neighbours, which a RIP's rounding may show, carry data."""
    after, wanted = np.pad(after, ((1, 1), (1, 1), (0, 0)), "edge"), np.pad(changed, 1)
    for axis in (0, 1):
        wanted = wanted | np.roll(wanted, 1, axis) | np.roll(wanted, -1, axis)
    row, column = np.nonzero(wanted)
    low, high = np.array((column.min(), row.min())), np.array((column.max(), row.max())) + 1
    samples = np.zeros((*(high - low)[::-1], 5), np.uint8)
    colours = after[row, column]
    samples[row - low[1], column - low[0]] = np.column_stack(
        (colours[:, plate], np.rint(job.plates.look(colours / 255) * 255))
    )
    (x0, y0), (x1, y1) = (corner + (low - 1) * pixel).tolist(), (corner + (high - 1) * pixel).tolist()
    return Pixels((job.plates.names[plate],), (x0, y0, x1, y1), samples[::-1])
