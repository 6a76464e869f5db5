"""A repeating pattern through which a gradient or an image shows.

A trap's shape is the same in every cell, and its colour changes from place to place with the ground. It cannot
overprint through a pattern. So it lies in one of the pattern's flat colours and carries the whole of that, unless the
page has transparency and it can be blended.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.tolerances import PAST_SLIVERS
from vectortrap.model.account import Stretches
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Trap, TrapResult
from vectortrap.regions.cells import Cell, CellColour
from vectortrap.rules.decision import Decision
from vectortrap.rules.gaps import left_by_a_slip
from vectortrap.rules.question import Question
from vectortrap.rules.sides import certain_part
from vectortrap.trappers.account.estimates import account_of_pair, squares_of
from vectortrap.trappers.borders.flat_pieces import flat_pieces
from vectortrap.trappers.scene import Scene

BOTH_VARY = "no trap can be painted through a repeating pattern into a colour that varies; expand the pattern first"
#: The ground is sampled this many points apart, or farther if that would take more than so many samples.
_SPACING = 0.5
_MOST_SAMPLES = 20_000


def traps_on_varying(scene: Scene, cell: Cell, area: Geometry) -> TrapResult:
    """Trap the edges in every cell at which one side varies. `area` is where the pattern shows."""
    result = TrapResult()
    plates = scene.rules.plates
    part = only_polygons(area.intersection(scene.window))
    if part.is_empty or all(each.colour.tints is not None for each in cell.colours):
        return result
    points, spacing = _samples_in(part, scene.rules.reach)
    for near, far in permutations(cell.colours, 2):
        if not (near.colour.stack or far.colour.stack) or not near.area.intersects(far.area):
            continue
        own, other = (side.colour.readings_at(points, plates) for side in (near, far))
        first = np.zeros(len(points), int)
        question = Question(
            [near.colour, far.colour], first, first + 1, own[0], other[0], certain=certain_part(own, other)
        )
        decision = scene.rules.decide(question)
        result.edits_met |= decision.edits_met
        if not near.colour.is_one_known_colour and (decision.takes_ink_away.any() or not scene.rules.may_darken):
            if decision.widest.any():
                result.skipped.append(Skipped(part.bounds, BOTH_VARY))
            continue
        result.stretches += _account(scene, cell, part, (near, far), (own[0], other[0]))
        if traps := list(_along_band(scene, cell, area, (near, far), decision, points, spacing)):
            kind = [kind for kind, change in decision.changes() if change.width.any()][-1]
            result.traps += traps
            result.pairs[kind, far.colour.describe(plates), near.colour.describe(plates)] += 1
            result.note_ink(np.where(decision.spread.width > 0, plates.total(decision.tints), 0))
    return result


def _account(
    scene: Scene,
    cell: Cell,
    area: Geometry,
    sides: tuple[CellColour, CellColour],
    tints: tuple[np.ndarray, np.ndarray],
) -> list[Stretches]:
    """Account for one side of an edge in every cell, at the sample where a slip would open the worst gap."""
    rules = scene.rules
    near, far = sides
    worst = int(left_by_a_slip(*map(rules.plates.densities, tints)).argmin())
    samples = np.array([each[worst] for each in tints])
    both = rules.decide(Question.on_both_sides((near.colour, far.colour), samples))
    in_cell = near.area.intersection(far.area).intersection(cell.period.area).length
    length = in_cell * area.area / cell.period.area.area / 2
    names = sorted(each.colour.describe(rules.plates) for each in sides)
    boxes = squares_of(area)
    return account_of_pair((names[0], names[1]), samples[:, None], both, both.spread.width, boxes, length, rules)


def _samples_in(area: Geometry, reach: float) -> tuple[np.ndarray, float]:
    left, bottom, right, top = affine.padded(area.bounds, reach)
    spacing = max(_SPACING, ((right - left) * (top - bottom) / _MOST_SAMPLES) ** 0.5)
    points = np.mgrid[left : right + spacing : spacing, bottom : top + spacing : spacing].reshape(2, -1).T
    return points[shapely.contains_xy(area.buffer(spacing + reach, quad_segs=2), points)], spacing


def _along_band(
    scene: Scene,
    cell: Cell,
    area: Geometry,
    sides: tuple[CellColour, CellColour],
    decision: Decision,
    points: np.ndarray,
    spacing: float,
) -> Iterator[Trap]:
    near, far = sides
    changes = [change for _, change in decision.changes() if change.width.any()]
    if not changes:
        return
    # One band serves for a keepaway and a spread together, since each piece is painted in its whole colour.
    width = float(min(change.width[change.width > 0].min() for change in changes))
    others = shapely.union_all([each.area for each in cell.colours if each not in sides])
    band = near.area.intersection(far.area.buffer(width, quad_segs=4)).difference(others.buffer(width, quad_segs=2))
    # Near the rim, the cells that go on unseen beyond the area must spread nothing.
    inside = scene.inside_window(Outline.of_area(area.buffer(-width - PAST_SLIVERS, join_style="mitre")))
    if not inside or (mask := cell.mask_of(band)) is None:
        return
    lowers = bool(decision.takes_ink_away.any())
    darkens = scene.rules.is_blended(near.colour, far.colour, raises=not lowers)
    # A blended trap carries only the inks that spread. A RIP may print the others lighter than we read them.
    carried = np.where(decision.spread.inks, decision.tints, 0) if darkens else decision.tints
    for piece, tints in flat_pieces(inside, points, carried, max(spacing, width)):
        inks = tints > 0 if darkens else tints != near.colour.tints
        if inks.any():
            yield Trap(piece, scene.overprint(tints, inks), mask, lowers=lowers, only_darkens=darkens)
