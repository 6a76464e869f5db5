"""The areas of single marks as Shapely geometry, for the work that needs no regions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.polygons import EMPTY, only_polygons
from vectortrap.geometry.shape import Shape
from vectortrap.model.marks import Mark


def clipped_areas(marks: Sequence[Mark], box: Box) -> np.ndarray:
    """Find what each mark covers inside `box`."""
    areas = np.empty(len(marks), object)
    clipped: dict[Shape, list[int]] = {}
    for index, mark in enumerate(marks):
        bounds = affine.overlap(mark.bounds, box)
        if affine.is_empty(bounds):
            areas[index] = EMPTY
        elif mark.shape.is_box:
            areas[index] = shapely.box(*bounds)
        else:
            areas[index] = mark.shape.area if bounds == mark.shape.bounds else _inside(mark.shape.area, bounds)
        for shape in mark.clip.shapes:
            clipped.setdefault(shape, []).append(index)
    for shape, members in clipped.items():
        clip = _inside(shape.area, affine.padded(box, 1))
        rows = np.array(members)
        shapely.prepare(clip)
        touched = shapely.intersects(clip, areas[rows])
        areas[rows[~touched]] = shapely.Polygon()
        rows = rows[touched]
        rows = rows[~shapely.contains_properly(clip, areas[rows])]
        areas[rows] = [_polygonal(area) for area in shapely.intersection(areas[rows], clip)]
    return areas


def _polygonal(area: Geometry) -> Geometry:
    return area if area.geom_type in ("Polygon", "MultiPolygon") else only_polygons(area)


def _inside(area: Geometry, box: Box) -> Geometry:
    if affine.is_empty(box):
        return shapely.Polygon()
    return area if affine.holds(box, area.bounds) else _polygonal(shapely.intersection(area, shapely.box(*box)))
