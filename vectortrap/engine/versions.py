"""A job in several versions, such as languages. Where they differ, each gets its own traps, switched by its layers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import shapely
from shapely import Geometry

from vectortrap.engine.job import ZoneJob
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import groups
from vectortrap.geometry.polygons import only_polygons, polygon_parts
from vectortrap.marks import Layer, Mark, Version
from vectortrap.traps import Condition, Found


def trap_versions(
    marks: Sequence[Mark],
    versions: Sequence[Version],
    page: Box,
    job: ZoneJob,
    trap: Callable[[Sequence[Mark], ZoneJob], Found],
) -> Found:
    switched = [mark for mark in marks if mark.showing.layers]
    if not switched:
        return trap(marks, job)
    found, common = Found(), shapely.box(*page) if job.area is None else job.area
    for layers, area in _areas_by_layers(switched, page, job.margin):
        area, common = only_polygons(area.intersection(common)), only_polygons(common.difference(area))
        seen = set()
        for number, version in enumerate(versions if not area.is_empty else ()):
            if (off := version.off & layers) in seen:
                continue
            seen.add(off)
            own = trap([mark for mark in marks if number not in mark.showing.hidden_in], replace(job, area=area))
            if version.offered:
                found.extend(Found(pairs=own.pairs, skipped=own.skipped))
            if own.has_traps:
                condition = Condition(tuple(sorted(layers - off)), tuple(sorted(off)), number == 0)
                found.switched.append((condition, replace(own, pairs=Counter(), skipped=[])))
    if not common.is_empty:
        found.extend(trap([mark for mark in marks if not mark.showing.layers], replace(job, area=common)))
    return found


def _areas_by_layers(marks: list[Mark], page: Box, margin: float) -> Iterator[tuple[frozenset[Layer], Geometry]]:
    """Areas that do not overlap, each with the layers that can change its traps."""
    boxes = [shapely.box(*_in_whole_points(affine.padded(mark.bounds, margin))) for mark in marks]
    clusters = polygon_parts(shapely.union_all(boxes))[0]
    mark, cluster = shapely.STRtree(clusters).query(boxes, "intersects")
    alike: dict[frozenset[Layer], list[Geometry]] = {}
    for rows in groups(cluster):
        layers = frozenset().union(*(marks[index].showing.layers for index in mark[rows]))
        alike.setdefault(layers, []).append(clusters[cluster[rows[0]]])
    return ((layers, shapely.multipolygons(parts).intersection(shapely.box(*page))) for layers, parts in alike.items())


def _in_whole_points(box: Box) -> Box:
    """A line of glyphs then makes one simple shape."""
    return (box[0] // 1, box[1] // 1, -(-box[2] // 1), -(-box[3] // 1))
