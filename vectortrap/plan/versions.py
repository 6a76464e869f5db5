"""A job in several versions, such as languages. Where they differ, each gets its own traps, switched by its layers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import groups
from vectortrap.geometry.polygons import only_polygons, polygon_parts
from vectortrap.model.marks import Layer, Mark, Version
from vectortrap.model.traps import Condition, TrapResult
from vectortrap.trappers.scene import Scene


@dataclass(frozen=True)
class InVersion:
    """A part of the page as it is in one version. With no `condition` it is the same in all."""

    scene: Scene
    condition: Condition | None = None
    offered: bool = True

    def switched(self, own: TrapResult) -> TrapResult:
        """Make the scene's traps print only in this version."""
        if self.condition is None:
            return own
        result = own.without_traps() if self.offered else TrapResult(seconds=own.seconds, edits_met=own.edits_met)
        return replace(
            result, switched=[(self.condition, TrapResult(own.traps, own.repeats, own.live))] * own.has_traps
        )


def in_versions(page: Scene, versions: Sequence[Version], margin: float) -> Iterator[InVersion]:
    """Cut a page into the part that all versions share, and the parts that differ.

    `margin` is how far a mark bears on traps.
    """
    switched = [mark for mark in page.marks if mark.showing.layers]
    if not switched:
        yield InVersion(page)
        return
    common = shapely.box(*page.core) if page.zone is None else page.zone
    for layers, area in _areas_by_layers(switched, page.page, margin):
        area, common = only_polygons(area.intersection(common)), only_polygons(common.difference(area))
        seen = set()
        for number, version in enumerate(versions if not area.is_empty else ()):
            if (off := version.off & layers) not in seen:
                seen.add(off)
                showing = [mark for mark in page.marks if number not in mark.showing.hidden_in]
                condition = Condition(tuple(sorted(layers - off)), tuple(sorted(off)), number == 0)
                yield InVersion(replace(page, marks=showing, zone=area), condition, version.offered)
    if not common.is_empty:
        yield InVersion(replace(page, marks=[mark for mark in page.marks if not mark.showing.layers], zone=common))


def _areas_by_layers(marks: list[Mark], page: Box, margin: float) -> Iterator[tuple[frozenset[Layer], Geometry]]:
    """Find areas that do not overlap, each with the layers that can change its traps."""
    boxes = [shapely.box(*_in_whole_points(affine.padded(mark.bounds, margin))) for mark in marks]
    clusters = polygon_parts(shapely.union_all(boxes))[0]
    mark, cluster = shapely.STRtree(clusters).query(boxes, "intersects")
    alike: dict[frozenset[Layer], list[Geometry]] = {}
    for rows in groups(cluster):
        layers = frozenset().union(*(marks[index].showing.layers for index in mark[rows]))
        alike.setdefault(layers, []).append(clusters[cluster[rows[0]]])
    return ((layers, shapely.multipolygons(parts).intersection(shapely.box(*page))) for layers, parts in alike.items())


def _in_whole_points(box: Box) -> Box:
    """Grow a box to whole points, so that a line of glyphs makes one simple shape."""
    return (math.floor(box[0]), math.floor(box[1]), math.ceil(box[2]), math.ceil(box[3]))
