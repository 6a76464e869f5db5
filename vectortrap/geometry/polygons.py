"""Rings and fill rules to valid polygons. Clipper knows winding; Shapely does not."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pyclipper
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Box, enclosing, padded
from vectortrap.geometry.arrays import as_complex, as_points, groups
from vectortrap.geometry.tolerances import TOUCHING

#: Clipper's integer grid: steps to the point.
GRID = 1000
EMPTY = shapely.Polygon()
#: In points: no outline reaches farther from the origin.
FARTHEST = 1e12
_END_OF_RING = complex(np.nan, np.nan)
IntRing = list[list[int]]


def on_grid(points: np.ndarray) -> np.ndarray:
    """Points, given as x + iy, as pairs of grid integers."""
    return np.rint(np.clip(as_points(points), -FARTHEST, FARTHEST) * GRID).astype(np.int64)


def _clipper(subject: Sequence[IntRing], clip: Sequence[IntRing] = ()) -> Any:
    clipper = pyclipper.Pyclipper()
    for rings, role in ((subject, pyclipper.PT_SUBJECT), (clip, pyclipper.PT_CLIP)):
        if rings:
            clipper.AddPaths(rings, role, True)
    return clipper


def intersect_rings(subject: Sequence[IntRing], clip: Sequence[IntRing]) -> list[IntRing]:
    """What two sets of rings have in common, each filled by the non-zero rule."""
    with suppress(pyclipper.ClipperException):  # its way of saying that the rings have no area
        return list(_clipper(subject, clip).Execute(pyclipper.CT_INTERSECTION, *[pyclipper.PFT_NONZERO] * 2))
    return []


def subtract_rings(subject: Sequence[IntRing], cut: Sequence[IntRing]) -> list[IntRing]:
    with suppress(pyclipper.ClipperException):
        return list(_clipper(subject, cut).Execute(pyclipper.CT_DIFFERENCE, *[pyclipper.PFT_NONZERO] * 2))
    return []


def grown_rings(rings: Sequence[IntRing], points: float) -> list[IntRing]:
    """Move the outline of an area outward by so many points, with mitred corners. Below 0 it moves inward."""
    offset = pyclipper.PyclipperOffset()
    offset.AddPaths(rings, pyclipper.JT_MITER, pyclipper.ET_CLOSEDPOLYGON)
    return list(offset.Execute(points * GRID))


def with_slits_closed(rings: Sequence[IntRing], widest: float) -> list[IntRing]:
    """Fill in the slits that are narrower than `widest` points, and the holes up to twice that across."""
    rings = grown_rings(grown_rings(rings, widest / 2), -widest / 2)
    return [ring for ring in rings if not -((2 * widest * GRID) ** 2) < pyclipper.Area(ring) < 0]


def filled(rings: Sequence[Sequence[complex] | np.ndarray], even_odd: bool = False) -> Geometry:
    """The area that a fill rule gives these rings."""
    arrays = [np.asarray(ring, complex) for ring in rings if len(ring) > 2]
    if len(arrays) == 1 and len(arrays[0]) > 3 and shapely.is_valid(simple := shapely.polygons(as_points(arrays[0]))):
        return simple
    return filled_on_grid([on_grid(ring).tolist() for ring in arrays], even_odd)


def area_of_rings(rings: np.ndarray, even_odd: bool = False) -> Geometry:
    """Fill rings that are given as the kernels have them: each ends on its first point, and is followed by a NaN."""
    ends = np.flatnonzero(np.isnan(rings.real)).tolist()
    return filled([rings[start + 1 : end - 1] for start, end in pairwise([-1, *ends])], even_odd)


def rings_of_area(area: Geometry) -> np.ndarray:
    """Give an area's rings as the kernels take them."""
    rings = shapely.get_rings(shapely.orient_polygons(polygon_parts(area)[0]))
    return np.insert(
        as_complex(shapely.get_coordinates(rings)), np.cumsum(shapely.get_num_coordinates(rings)), _END_OF_RING
    )


def filled_on_grid(rings: Sequence[IntRing], even_odd: bool = False) -> Geometry:
    rule = pyclipper.PFT_EVENODD if even_odd else pyclipper.PFT_NONZERO
    try:
        outers = list(_clipper(rings).Execute2(pyclipper.CT_UNION, rule, rule).Childs)
    except pyclipper.ClipperException:
        return EMPTY
    parts = []
    for outer in outers:
        shell, *holes = (shapely.linearrings(np.array(node.Contour) / GRID) for node in (outer, *outer.Childs))
        parts.append(shapely.polygons(shell, holes or None))
        outers += [island for hole in outer.Childs for island in hole.Childs]
    return valid(parts[0] if len(parts) == 1 else shapely.multipolygons(parts)) if parts else EMPTY


def valid(area: Geometry) -> Geometry:
    return area if shapely.is_valid(area) else shapely.make_valid(area, method="structure", keep_collapsed=False)


def polygon_parts(geometries: Any) -> tuple[np.ndarray, np.ndarray]:
    """Every polygon, without the lines and points that an overlay leaves, and the geometry each is from."""
    parts, owner = shapely.get_parts(geometries, return_index=True)
    if (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, inner = shapely.get_parts(parts, return_index=True)
        owner = owner[inner]
    keep = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)
    return parts[keep], owner[keep]


def only_polygons(geometry: Geometry) -> Geometry:
    return side_by_side(polygon_parts(geometry)[0])


def side_by_side(polygons: np.ndarray) -> Geometry:
    """Make one area of polygons that touch only at points, as the regions of one colour do. That takes no union."""
    return shapely.multipolygons(polygons) if len(polygons) else EMPTY


def ring_vertices(polygons: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Vertices as x + iy, with the inside on the left and none repeated; each one's ring; each ring's polygon."""
    rings, polygon = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    coordinates, ring = shapely.get_coordinates(rings, return_index=True)
    points = as_complex(coordinates)
    keep = np.append((ring[1:] == ring[:-1]) & (points[1:] != points[:-1]), False)[: len(ring)]
    return points[keep], ring[keep], polygon


def grid_rings(area: Geometry) -> list[IntRing]:
    points, ring, _ = ring_vertices(polygon_parts(area)[0])
    return [part.tolist() for part in np.split(on_grid(points), np.flatnonzero(np.diff(ring)) + 1) if len(part)]


def box_ring(box: Box) -> IntRing:
    x0, y0, x1, y1 = (round(value * GRID) for value in box)
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def rings_bounds(rings: Sequence[IntRing]) -> Box:
    xs, ys = zip(*chain.from_iterable(rings), strict=True)
    return (min(xs) / GRID, min(ys) / GRID, max(xs) / GRID, max(ys) / GRID)


def gathered(boxes: Sequence[Box]) -> list[Box]:
    """Join the boxes that touch into one place."""
    places = shapely.get_parts(shapely.union_all([shapely.box(*padded(box, TOUCHING)) for box in boxes]))
    place, own = shapely.STRtree(shapely.points([box[:2] for box in boxes])).query(places, "intersects")
    return [enclosing([boxes[index] for index in own[rows].tolist()]) for rows in groups(place)]
