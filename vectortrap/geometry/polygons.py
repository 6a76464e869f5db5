"""Rings and fill rules to valid polygons. Clipper knows winding; Shapely does not."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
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


def clipper_with(subject: Sequence[IntRing], clip: Sequence[IntRing] = ()) -> Any:
    """Raises ClipperException if either has rings, but no area."""
    clipper = pyclipper.Pyclipper()
    for rings, role in ((subject, pyclipper.PT_SUBJECT), (clip, pyclipper.PT_CLIP)):
        if rings:
            clipper.AddPaths(rings, role, True)
    return clipper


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
        outers = list(clipper_with(rings).Execute2(pyclipper.CT_UNION, rule, rule).Childs)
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


def gathered(boxes: Sequence[Box]) -> list[Box]:
    """Join the boxes that touch into one place."""
    places = shapely.get_parts(shapely.union_all([shapely.box(*padded(box, TOUCHING)) for box in boxes]))
    place, own = shapely.STRtree(shapely.points([box[:2] for box in boxes])).query(places, "intersects")
    return [enclosing([boxes[index] for index in own[rows].tolist()]) for rows in groups(place)]
