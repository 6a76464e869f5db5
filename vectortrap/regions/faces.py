"""Cut a box of the page along every outline, and find the colour that shows in each piece."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, as_points, groups, inverse, ring_successors, run_starts
from vectortrap.geometry.polygons import EMPTY, GRID, only_polygons, polygon_parts, ring_vertices
from vectortrap.geometry.scanlines import Segments
from vectortrap.geometry.shape import Shape, work_out_areas
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.limits import check_crossings
from vectortrap.model.marks import Mark
from vectortrap.regions.colours.masks import without_idle_masks
from vectortrap.regions.colours.palette import PAPER
from vectortrap.regions.hidden import Floors, likely_crossings, unbroken

_CORNER_TURN = 0.35
#: Looking for hidden outlines pays from this many segments, in marks that lie more than this deep.
_FEW_SEGMENTS, _SHALLOW = 2000, 1.2
_FEW_LINES = 100
#: An outline of more vertices than this is quicker to use once it is cut to the box.
_LONG_OUTLINE = 5000


class Numbering(Protocol):
    """Gives stacks of marks that look alike the same number, as a palette does. Bare paper is 0."""

    def number(self, stack: Sequence[Mark]) -> int: ...


@dataclass(frozen=True)
class Stacking:
    """For each face: the topmost mark, the topmost that hides all beneath, and how many lie on that. No mark is -1.

    `is_stroke` is by mark, with a last entry for the paper.
    """

    faces: np.ndarray
    tops: np.ndarray
    is_stroke: np.ndarray
    marks: Sequence[Mark]

    def tops_at(self, points: np.ndarray) -> np.ndarray:
        face, point = _containing(self.faces, as_points(points))
        tops = np.full((len(points), 3), -1)
        tops[point] = self.tops[face]
        return tops


@dataclass(frozen=True)
class Regions:
    """Polygons that tile the box, and each one's number in the palette. Neighbours differ in colour."""

    polygons: np.ndarray
    colour: np.ndarray
    stacking: Stacking

    @cached_property
    def thickness(self) -> np.ndarray:
        """The width of each polygon if it is a strip, and its inner radius if it is compact."""
        return np.asarray(2 * shapely.area(self.polygons) / shapely.length(self.polygons))

    def areas_by_colour(self) -> Iterator[tuple[int, Geometry]]:
        """Give the number of each colour, and all the area in which it shows."""
        for number in np.unique(self.colour).tolist():
            yield number, shapely.union_all(self.polygons[self.colour == number])


def visible_regions(marks: Sequence[Mark], box: Box, palette: Numbering, may_split: bool = False) -> Regions:
    """Cut a box into regions of one colour.

    Raises TooIntricate beyond the limits, and sooner if the caller `may_split` the box.
    """
    marks = without_idle_masks(_not_buried(marks, box))
    areas = clipped_areas(marks, box, trimmed=False)
    segments, rank = Segments.of(areas), _ranks(marks)
    kept, floors = _in_box(segments, box), None
    if kept.sum() > _FEW_SEGMENTS and _depth(marks, box) > _SHALLOW:
        floors = Floors(segments, rank, np.array([mark.hides for mark in marks], bool), box)
        kept &= floors.shows
    lines = _distinct(*unbroken(segments, kept))
    if len(lines) > _FEW_LINES or kept.sum() > _FEW_SEGMENTS:
        drawn = Segments.of_lines(lines)
        check_crossings(len(drawn.start), likely_crossings(drawn, box), may_split)
    faces = shapely.get_parts(shapely.polygonize([_noded(np.concatenate((lines, _bridges(lines), _frame(box))))]))
    points = shapely.get_coordinates(shapely.point_on_surface(faces))
    inside = ((points > box[:2]) & (points < box[2:])).all(axis=1)
    faces, points = faces[inside], points[inside]
    mark, face = shapely.STRtree(shapely.points(points)).query(areas)
    if floors:
        possible = rank[mark] >= floors.at(points)[face]
        mark, face = mark[possible], face[possible]
    colour, tops = _colours(len(faces), marks, *_really_inside(areas, points, mark, face), palette)
    stacking = Stacking(faces, tops, np.array([*(mark.kind == "stroke" for mark in marks), False]), marks)
    return merged(faces, _without_slivers(faces, colour), stacking)


def merged(faces: np.ndarray, colour: np.ndarray, stacking: Stacking) -> Regions:
    members = groups(colour)
    polygons, owner = polygon_parts([_joined(faces[group]) for group in members])
    return Regions(polygons, colour[[group[0] for group in members]][owner], stacking)


def _not_buried(marks: Sequence[Mark], box: Box) -> Sequence[Mark]:
    for index in reversed(range(len(marks))):
        mark = marks[index]
        if mark.shape.is_box and not mark.clip.shapes and affine.holds(mark.bounds, box) and mark.hides:
            return [below for below in marks[:index] if below.part_of] + list(marks[index:])
    return marks


def _ranks(marks: Sequence[Mark]) -> np.ndarray:
    """Number the marks in painting order.

    Marks that follow each other and paint alike share a number, and hide each other's outlines. Nothing hides those of
    a soft mask.
    """
    styles = [(mark.paint, mark.kind, mark.size) if mark.hides else index for index, mark in enumerate(marks)]
    rank = np.cumsum([first != second for first, second in pairwise([None, *styles])])
    return np.where([mark.part_of is None for mark in marks], rank, len(marks) + 1)


def _depth(marks: Sequence[Mark], box: Box) -> float:
    """Estimate how many opaque marks lie at a place on average, judged by their boxes. The lowest can hide nothing."""
    bounds = np.array([mark.bounds for mark in marks[1:] if mark.hides]).reshape(-1, 4)
    inside = np.maximum(np.minimum(bounds[:, 2:], box[2:]) - np.maximum(bounds[:, :2], box[:2]), 0)
    return float(inside.prod(axis=1).sum() / ((box[2] - box[0]) * (box[3] - box[1])))


def _in_box(segments: Segments, box: Box) -> np.ndarray:
    start, end = as_points(segments.start), as_points(segments.end)
    low, high = np.minimum(start, end), np.maximum(start, end)
    return (high[:, 0] > box[0]) & (high[:, 1] > box[1]) & (low[:, 0] < box[2]) & (low[:, 1] < box[3])


def clipped_areas(marks: Sequence[Mark], box: Box, trimmed: bool = True) -> np.ndarray:
    """Find what each mark covers inside `box`. Unless they are `trimmed`, the areas may go on beyond it."""
    areas = np.empty(len(marks), object)
    clipped: dict[Shape, list[int]] = {}
    work_out_areas([mark.shape for mark in marks])
    for index, mark in enumerate(marks):
        bounds = affine.overlap(mark.bounds, box)
        if affine.is_empty(bounds):
            areas[index] = EMPTY
        elif mark.shape.is_box:
            areas[index] = shapely.box(*bounds)
        else:
            areas[index], whole = mark.shape.area, mark.shape.bounds
            needed = whole if trimmed or mark.shape.weight > _LONG_OUTLINE else affine.overlap(whole, box)
            if bounds != needed:
                areas[index] = _inside(areas[index], bounds)
        for shape in mark.clip.shapes:
            clipped.setdefault(shape, []).append(index)
    for shape, members in clipped.items():
        clip, rows = _inside(shape.area, affine.padded(box, 1)), np.array(members)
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


def _distinct(points: np.ndarray, line: np.ndarray) -> np.ndarray:
    if not len(line):
        return np.zeros(0, object)
    lines = shapely.linestrings(np.rint(as_points(points) * GRID) / GRID, indices=line)
    return lines[sorted({shape: index for index, shape in enumerate(shapely.to_wkb(lines))}.values())]


def _frame(box: Box) -> list[Geometry]:
    return [shapely.box(*np.rint(np.multiply(box, GRID)) / GRID).exterior]


def _bridges(lines: np.ndarray) -> np.ndarray:
    """Draw short lines from corners to outlines that they nearly touch. They close hairline gaps into slivers."""
    coordinates, ring = shapely.get_coordinates(lines, return_index=True)
    inner = np.flatnonzero(ring[1:] == ring[:-1])
    points, ring = as_complex(coordinates)[inner], ring[inner]
    heading = as_complex(coordinates)[inner + 1] - points
    corner = np.abs(np.angle(heading * heading[inverse(ring_successors(ring))].conj())) > _CORNER_TURN
    places, first = np.unique(points[corner], return_index=True)
    corners, ring = shapely.points(as_points(places)), ring[corner][first]
    reach = shapely.bounds(lines) + np.repeat([-TOUCHING, TOUCHING], 2)
    line, near = shapely.STRtree(corners).query(shapely.box(*reach.T))
    line, near = line[line != ring[near]], near[line != ring[near]]
    shapely.prepare(lines)
    close = shapely.dwithin(lines[line], corners[near], TOUCHING)
    near = near[close]
    foot = as_complex(shapely.get_coordinates(shapely.shortest_line(lines[line[close]], corners[near])))[::2]
    # Of the bridges that leave one corner the same way, the longest crosses all the others' gaps.
    span = foot - places[near]
    near, span = near[span != 0], span[span != 0]
    order = np.argsort(-np.abs(span), kind="stable")
    way = near * 8 + np.rint(np.angle(span) / (np.pi / 2)).astype(int) % 4
    kept = order[np.unique(way[order], return_index=True)[1]]
    tip, span = places[near[kept]], span[kept]
    return shapely.linestrings(
        as_points(np.column_stack((tip, tip + span + span / np.abs(span) / GRID))).reshape(-1, 2, 2)
    )


def _noded(lines: np.ndarray) -> Geometry:
    try:
        return shapely.union_all(lines)
    except shapely.errors.GEOSException:  # snap rounding is slower, and cannot fail
        return shapely.union_all(lines, grid_size=1 / GRID)


def _containing(areas: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pair each area with the points that lie in it."""
    return _really_inside(areas, points, *shapely.STRtree(shapely.points(points)).query(areas))


def _really_inside(
    areas: np.ndarray, points: np.ndarray, area: np.ndarray, point: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    shapely.prepare(areas[(np.bincount(area, minlength=len(areas)) > 2) & (shapely.get_num_coordinates(areas) > 8)])
    inside = shapely.intersects_xy(areas[area], points[point])
    return area[inside], point[inside]


def _colours(
    count: int, marks: Sequence[Mark], mark: np.ndarray, face: np.ndarray, palette: Numbering
) -> tuple[np.ndarray, np.ndarray]:
    """Work out each face's colour and its `Stacking.tops`, from the pairs of a mark and a face that it covers."""
    hides = np.array([each.hides for each in marks], bool)
    in_mask = np.array([each.part_of is not None for each in marks], bool)
    floor, top = np.full((2, count), -1)
    np.maximum.at(floor, face[hides[mark]], mark[hides[mark]])
    np.maximum.at(top, face[~in_mask[mark]], mark[~in_mask[mark]])

    colour = np.full(count, PAPER)
    simple = (top == floor) & (top >= 0)
    tops, which = np.unique(top[simple], return_inverse=True)
    colour[simple] = np.array([palette.number([marks[index]]) for index in tops.tolist()], int)[which]

    shows = (top[face] > floor[face]) & ((mark >= floor[face]) | in_mask[mark])
    mark, face = mark[shows], face[shows]
    known: dict[bytes, int] = {}
    for rows in groups(face):
        stack = np.sort(mark[rows])
        if (key := stack.tobytes()) not in known:
            known[key] = palette.number([marks[index] for index in stack.tolist()])
        colour[face[rows[0]]] = known[key]
    return colour, np.column_stack((top, floor, np.bincount(face[mark > floor[face]], minlength=count)))


def _without_slivers(faces: np.ndarray, colour: np.ndarray) -> np.ndarray:
    """Give each face that is too thin to print the colour that lies beyond its longest side."""
    slivers = np.flatnonzero(2 * shapely.area(faces) < TOUCHING * shapely.length(faces))
    if not len(slivers):
        return colour
    points, ring, polygon = ring_vertices(faces[slivers])
    side, owner = points[ring_successors(ring)] - points, polygon[ring]
    order = np.lexsort((-np.abs(side), owner))
    longest = order[run_starts(owner[order])]
    beyond = points[longest] + side[longest] * (0.5 - 1j * TOUCHING / np.abs(side[longest]))
    neighbour, probe = _containing(faces, as_points(beyond))
    result = colour.copy()
    result[slivers[owner[longest[probe]]]] = colour[neighbour]
    return result


def _joined(faces: np.ndarray) -> Geometry:
    try:
        return shapely.coverage_union_all(faces)
    except shapely.errors.GEOSException:
        return shapely.union_all(faces)
