"""A job in several versions, such as languages. Where they differ, each gets its own traps, switched by its layers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import TypeVar

import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import groups
from vectortrap.geometry.polygons import only_polygons, polygon_parts
from vectortrap.model.marks import Layer, Mark, Version, boxes_of
from vectortrap.model.traps import Condition, LiveTrap, Trap, TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.rules.page.overprint import can_share_plates, overprinted_plates
from vectortrap.trappers.scene import Scene

AnyTrap = TypeVar("AnyTrap", Trap, LiveTrap)


@plain_data
class InVersion:
    """A part of the page as it is in one version. With no `condition` it is the same in all."""

    scene: Scene
    condition: Condition | None = None
    offered: bool = True
    #: The plates on which the versions' artwork differs here, if that only overprints.
    own_plates: frozenset[str] = frozenset()
    #: Whether the traps on all other plates are made once, for the artwork that the versions share.
    shares_plates: bool = False

    def switched(self, own: TrapResult) -> TrapResult:
        """Make the scene's traps print only in this version."""
        if self.condition is None:
            return _on_plates(own, lambda ink: ink not in self.own_plates) if self.shares_plates else own
        is_reported = self.offered and not self.shares_plates
        result = own.without_traps() if is_reported else TrapResult(seconds=own.seconds, edits_met=own.edits_met)
        result.pieces = [replace(each, when=self.condition) for each in result.pieces]
        if self.offered and (warning := self._warning(own)):
            result.warnings = result.warnings | {warning: None}
        if self.shares_plates:
            own = _on_plates(own, self.own_plates.__contains__)
        if own.has_traps:
            result.switched = [(self.condition, TrapResult(own.traps, own.repeats, own.live))]
        return result

    def _warning(self, own: TrapResult) -> str | None:
        repeated = [trap for repeat in own.repeats for trap in repeat.once.traps]
        paints = [trap.paint for trap in (*own.traps, *repeated)] + [live.paint for live in own.live]
        others = {ink for paint in paints for ink in paint.inks} - self.own_plates
        if not (self.own_plates and others):
            return None
        start = f"the artwork of the versions differs only on {' and '.join(sorted(self.own_plates))}"
        if self.shares_plates:
            return f"{start}, so the other plates are kept the same in all, and get no traps for what differs"
        return f"{start}, but their traps may differ on {' and '.join(sorted(others))}; make those for each version"


def _on_plates(result: TrapResult, is_kept: Callable[[str], bool]) -> TrapResult:
    """Keep what the traps do to some plates."""

    def kept(traps: Sequence[AnyTrap]) -> list[AnyTrap]:
        paints = (trap.paint.only(is_kept) for trap in traps)  # type: ignore[union-attr]
        return [replace(trap, paint=paint) for trap, paint in zip(traps, paints, strict=True) if paint.inks]

    repeats = [replace(repeat, once=_on_plates(repeat.once, is_kept)) for repeat in result.repeats]
    repeats = [repeat for repeat in repeats if repeat.once.has_traps]
    return replace(result, traps=kept(result.traps), repeats=repeats, live=kept(result.live))


def in_versions(page: Scene, versions: Sequence[Version], margin: float, for_traps: bool) -> Iterator[InVersion]:
    """Cut a page into the part that all versions share, and the parts that differ.

    `margin` is how far a mark bears on traps. Only the scenes that are `for_traps` may share plates.
    """
    switched = [mark for mark in page.marks if mark.showing.layers]
    if not switched:
        yield InVersion(page)
        return
    shared = replace(page, marks=[mark for mark in page.marks if not mark.showing.layers])
    common = shapely.box(*page.core) if page.zone is None else page.zone
    for layers, area in _areas_by_layers(switched, page.page, margin):
        area, common = only_polygons(area.intersection(common)), only_polygons(common.difference(area))
        if area.is_empty:
            continue
        near = _touching(page.marks, area.buffer(margin, join_style="mitre"))
        own_plates = overprinted_plates([mark for mark in near if mark.showing.layers]) if for_traps else frozenset()
        shares = bool(own_plates) and can_share_plates(near, page.rules.plates) and not page.whole_colours
        if shares:
            yield InVersion(replace(shared, zone=area), own_plates=own_plates, shares_plates=True)
        seen = set()
        for number, version in enumerate(versions):
            if (off := version.off & layers) not in seen:
                seen.add(off)
                scene = replace(page, marks=[mark for mark in page.marks if number not in mark.showing.hidden_in])
                condition = Condition(tuple(sorted(layers - off)), tuple(sorted(off)), number == 0)
                yield InVersion(replace(scene, zone=area), condition, version.offered, own_plates, shares)
    if not common.is_empty:
        yield InVersion(replace(shared, zone=common))


def _touching(marks: Sequence[Mark], area: Geometry) -> list[Mark]:
    boxes = boxes_of(marks)
    shapely.prepare(area)
    return list(compress(marks, shapely.intersects(area, boxes)))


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
