"""A sheet of repeated forms. Each is trapped once for each scale and ground, and then where copies touch.

A copy's box, with a margin, is cut into five cells. Cells that show the same, give or take a quarter turn, share
their traps. The inside is alike in all copies, and the rims are of a few kinds:

    +---------------+
    |      rim      |
    +---+-------+---+
    |rim|inside |rim|
    +---+-------+---+
    |      rim      |
    +---------------+
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, MutableMapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import IDENTITY, Box, Matrix
from vectortrap.geometry.piles import in_one_place
from vectortrap.geometry.polygons import only_polygons
from vectortrap.model.copies import Copy, with_copies
from vectortrap.model.marks import Flat, Mark, boxes_of
from vectortrap.model.traps import TrapResult
from vectortrap.plain_data import plain_value
from vectortrap.trappers.scene import Scene

#: Traps several parts of a page at once. Each scene has the marks that bear on its core, just as they were read.
PartsTrapper = Callable[[list[Scene]], list[TrapResult]]
#: The traps of cells on earlier pages, by what the cells show and where.
TrapsByCell = MutableMapping[Hashable, TrapResult]
_MOST_REMEMBERED = 100
#: Copies stand alike if they do so to this many decimals of a point, and boxes that overlap by less only touch.
_PLACES, _SLACK = 2, 0.005
#: More copies than this in one place make a pile, whose cells would take longer to find than to trap.
_MOST_IN_ONE_PLACE = 16


@plain_value
class _Cell:
    copy: Copy
    core: Box
    #: What is left of it, if the cells of earlier copies take some.
    zone: Geometry | None
    copies: list[Copy]
    #: All that it shows, as seen from its own copy; None if it holds artwork that is not repeated.
    likeness: Hashable | None


def trap_sheet(
    page: Scene, copies: Sequence[Copy], margin: float, trap: PartsTrapper, memory: TrapsByCell | None
) -> TrapResult:
    """Trap a page that may have repeated forms, and each kind of cell only once.

    `page` has the marks that are no part of a copy. Nothing farther than `margin` bears on a trap.
    """
    is_piled = bool(copies) and in_one_place(np.array([copy.box for copy in copies])).max() > _MOST_IN_ONE_PLACE
    cells = list(_cells(page, copies, margin)) if copies and page.zone is None and not is_piled else []
    # Unless some inside is like another, here or perhaps on other pages, cutting the page up would gain nothing.
    insides = [cell.likeness for cell in cells if affine.holds(cell.copy.box, cell.core) and cell.likeness]
    if not insides or (memory is None and len(set(insides)) == len(insides)):
        return trap([replace(page, marks=with_copies(page.marks, copies))])[0]
    alike: dict[Hashable, list[_Cell]] = {}
    for number, cell in enumerate(cells):
        alike.setdefault(cell.likeness or number, []).append(cell)
    keys = {kind: own[0].likeness and (kind, own[0].copy.matrix, page.page) for kind, own in alike.items()}
    known = {kind: memory[key] for kind, key in keys.items() if memory and key in memory}
    wanted = [kind for kind in alike if kind not in known]
    rest = only_polygons(shapely.box(*page.page).difference(shapely.union_all(_boxes(copies, margin))))
    scenes = [_scene(page, alike[kind][0]) for kind in wanted]
    if not rest.is_empty:
        scenes.append(replace(page, zone=rest))
    results = trap(scenes)
    known |= zip(wanted, results, strict=False)
    result = TrapResult() if rest.is_empty else results[-1]
    for kind, own in alike.items():
        result.extend(_on_each(known[kind], own))
        if memory is not None and keys[kind] and len(memory) < _MOST_REMEMBERED:
            memory[keys[kind]] = replace(known[kind], seconds=TrapResult().seconds)
    return result


def _boxes(copies: Sequence[Copy], margin: float) -> np.ndarray:
    return np.array([shapely.box(*affine.padded(copy.box, margin)) for copy in copies])


def _cells(page: Scene, copies: Sequence[Copy], margin: float) -> Iterator[_Cell]:
    taken, tree = _boxes(copies, margin), shapely.STRtree(_boxes(copies, 0))
    own_marks = shapely.STRtree(boxes_of(page.marks))
    for number, copy in enumerate(copies):
        for core in _five_parts(copy.box, margin):
            core = affine.overlap(core, page.page)
            if affine.is_empty(core):
                continue
            reach = affine.padded(core, margin - _SLACK)
            near = np.sort(tree.query(shapely.box(*reach)))
            earlier, zone = near[near < number], None
            if len(earlier):
                zone = only_polygons(shapely.box(*core).difference(shapely.union_all(taken[earlier])))
                if zone.area < _SLACK * zone.length or zone.is_empty:
                    continue
            marks = np.sort(own_marks.query(shapely.box(*reach))).tolist()
            around = [copies[index] for index in near]
            yield _Cell(copy, core, zone, around, _likeness(page, copy, reach, around, marks))


def _five_parts(box: Box, margin: float) -> list[Box]:
    (left, bottom, right, top), inside = affine.padded(box, margin), affine.padded(box, -2 * margin)
    if affine.is_empty(inside):
        return [(left, bottom, right, top)]
    x0, y0, x1, y1 = inside
    return [inside, (left, bottom, right, y0), (left, y1, right, top), (left, y0, x0, y1), (x1, y0, right, y1)]


def _likeness(page: Scene, copy: Copy, reach: Box, copies: list[Copy], marks: list[int]) -> Hashable | None:
    """Describe all that a cell shows, as seen from its copy.

    Give None if the page's own marks there are more than a flat ground or veil.
    """
    if not all(_covers_evenly(page.marks[index], reach) for index in marks) or page.rules.has_edited_edge_in(reach):
        return None
    back, scale = affine.invert(copy.matrix), affine.magnification(copy.matrix)

    def as_seen(box: Box) -> tuple[float, ...]:
        return tuple(_rounded(scale * value) for value in affine.transformed_box(back, box))

    def placing(other: Copy) -> Hashable:
        *turn, x, y = affine.concat(other.matrix, back)
        place = (*(round(value, 6) for value in turn), _rounded(scale * x), _rounded(scale * y))
        return other.original, place, other is copy, sum(index < other.after for index in marks)

    stack = tuple((page.marks[index].paint, page.marks[index].overprint, page.marks[index].blend) for index in marks)
    turn = None if page.rules.is_alike_all_round else affine.linear(copy.matrix)
    return as_seen(reach), as_seen(affine.overlap(reach, page.page)), tuple(map(placing, copies)), stack, turn


def _rounded(points: float) -> float:
    """Round a distance.

    The dividing line lies off the middle, where round numbers would fall on either side by chance.
    """
    return round(points + 0.00137, _PLACES)


def _covers_evenly(mark: Mark, box: Box) -> bool:
    is_even = isinstance(mark.paint, Flat) and not (
        mark.groups or mark.part_of or mark.blend.mask or mark.showing.layers
    )
    return is_even and mark.shape.is_box and not mark.clip.shapes and affine.holds(mark.bounds, box)


def _scene(page: Scene, cell: _Cell) -> Scene:
    return replace(page, marks=with_copies(page.marks, cell.copies), core=cell.core, zone=cell.zone)


def _on_each(once: TrapResult, cells: list[_Cell]) -> TrapResult:
    if once.switched:  # the page's own layers switch them, so the cell is like no other
        return once
    back = affine.invert(cells[0].copy.matrix)
    matrices: list[Matrix] = [IDENTITY, *(affine.concat(back, cell.copy.matrix) for cell in cells[1:])]
    return once.repeated_at(matrices)
