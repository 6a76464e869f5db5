"""Glyphs that stand free on one colour. Those that repeat are set apart for `glyph_sheet`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.shape import Placed, Shape, box_shape
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.model.marks import Skipped
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import PAPER
from vectortrap.regions.survey import LoneMark
from vectortrap.rules.distances import LEAST_SHARE, underlap
from vectortrap.rules.gaps import opens_between
from vectortrap.rules.question import Question
from vectortrap.trappers.scene import Scene

#: A form is worth its overhead from this many uses.
_FEWEST_USES = 3
#: In trap widths: a trap's reach past a corner, and some to spare.
_CLEARANCE = 1.5
_MOST_ON_A_SHEET = 60
#: Marks the glyph's place in the stack of its ground.
GLYPH = box_shape(affine.UNIT_BOX)


@dataclass
class LoneMarkPlan:
    """What becomes of lone marks. Those that are in none of these need no trap."""

    #: For the glyphs that repeat.
    scenes: list[Scene] = field(default_factory=list)
    #: The indices of the marks that must be trapped in their tiles after all.
    ordinary: list[int] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)


@plain_data
class _Situation:
    """A paint on a ground. `clearance` is how far its traps reach outside it; None if they cannot be repeated."""

    needs_traps: bool
    clearance: float | None = None
    #: Why it is left alone, if its ground is not known.
    unknown: str | None = None


def sort_lone_marks(page: Scene, lone_marks: Sequence[LoneMark]) -> LoneMarkPlan:
    sorter, result = _Sorter(page), LoneMarkPlan()
    uses: dict[tuple[Shape, _Situation], list[LoneMark]] = {}
    for lone in lone_marks:
        situation, mark = sorter.situation(lone), page.marks[lone.mark]
        if situation.unknown:
            result.skipped.append(Skipped(mark.bounds, situation.unknown))
        if page.rules.has_edited_edge_in(affine.padded(mark.bounds, page.rules.margin)) and not situation.unknown:
            result.ordinary.append(lone.mark)
        elif not situation.needs_traps:
            continue
        elif isinstance(mark.shape, Placed) and not mark.live and sorter.stands_free(lone, mark.shape, situation):
            uses.setdefault((mark.shape.original, situation), []).append(lone)
        else:
            result.ordinary.append(lone.mark)
    often: dict[_Situation, list[list[LoneMark]]] = {}
    for (_, situation), members in uses.items():
        if len(members) >= _FEWEST_USES:
            often.setdefault(situation, []).append(members)
        else:
            result.ordinary += [lone.mark for lone in members]
    for glyphs in often.values():
        result.scenes += [
            _scene(page, glyphs[at : at + _MOST_ON_A_SHEET]) for at in range(0, len(glyphs), _MOST_ON_A_SHEET)
        ]
    return result


def _scene(page: Scene, glyphs: list[list[LoneMark]]) -> Scene:
    first = glyphs[0][0]
    stack = {index: page.marks[index] for index in first.ground}
    stack[first.mark] = replace(page.marks[first.mark], shape=GLYPH)
    subjects = [page.marks[use.mark] for uses in glyphs for use in uses]
    marks = [stack[index] for index in sorted(stack)]
    return replace(page, marks=marks, zone=None, subjects=subjects, rules=page.rules.anywhere())


class _Sorter:
    def __init__(self, page: Scene) -> None:
        self.marks, self.rules, self.zone = page.marks, page.rules, page.zone
        self.palette = self.rules.palette()
        self._by_stack: dict[Any, _Situation] = {}
        self._by_colours: dict[tuple[int, int], _Situation] = {}
        self._distances: dict[Any, float] = {}
        self._clips: dict[Shape, Any] = {}
        shapely.prepare(self.zone)

    def situation(self, lone: LoneMark) -> _Situation:
        mark = self.marks[lone.mark]
        above = tuple(index > lone.mark for index in lone.ground)
        key = (lone.ground, above, mark.paint, mark.overprint, mark.kind, mark.size, mark.treatment)
        if key not in self._by_stack:
            ground, own = (
                self.palette.number([self.marks[index] for index in sorted(stack)])
                for stack in (lone.ground, (*lone.ground, lone.mark))
            )
            if self.rules.can_open_no_gap(mark) and not any(above) and self.palette.colours[ground].tints is None:
                ground = own
            if (ground, own) not in self._by_colours:
                self._by_colours[ground, own] = self._judge(ground, own)
            self._by_stack[key] = self._by_colours[ground, own]
        return self._by_stack[key]

    def _judge(self, ground: int, own: int) -> _Situation:
        around, inside = self.palette.colours[ground].as_far_as_known, self.palette.colours[own].as_far_as_known
        if ground != own and around.doubt and around.doubt.glyph:
            return _Situation(True)
        if ground != own and around.unknown:
            return _Situation(False, unknown=None if own == PAPER else around.unknown)
        if ground == own or around.tints is None or inside.tints is None:
            return _Situation(ground != own)
        # A glyph may be thin or not, which can change its trap.
        roles = np.unique(self.rules.roles_by_width(np.array([0, self.rules.thin_width / 2, np.inf]))).tolist()
        cases = [(Role.NONE, each) for each in roles]
        if self.rules.draws_keylines:  # its holes may be small reverses
            cases.append((Role.HAIRLINE, Role.NONE))
        # Even rows are the ground's side, and odd rows the glyph's. The first two are for the thinnest glyph.
        decision = self.rules.decide(Question.on_both_sides((around, inside), roles=cases))
        outer, inner = decision.widest.reshape(-1, 2).max(axis=0)
        share = min((change.share[0] for change in decision.lowerings.values() if change.width[0]), default=1)
        # What takes ink away spares the narrow ground between two glyphs.
        clearance = outer * (_CLEARANCE if share == 1 else 2 / max(share, LEAST_SHARE))
        outward = max(clearance, underlap(np.array(inner)), 2 * TOUCHING) * self.rules.tallness
        is_unsettled = PAPER not in (ground, own) and decision.is_unsettled[:2].any()
        is_reported = (
            decision.left_open[:2].any() or decision.missed_black[:2].any() or decision.edits_met or is_unsettled
        )
        opens = opens_between(*self.rules.plates.densities(np.array([around.tints, inside.tints])))
        return _Situation(bool(opens or outer or inner or inside.overprinted or is_reported), float(outward))

    def stands_free(self, lone: LoneMark, shape: Placed, situation: _Situation) -> bool:
        """Tell whether it is whole, and clear of its peers."""
        clip = self.marks[lone.mark].clip
        if situation.clearance is None or not affine.holds(clip.box, shape.bounds):
            return False
        if clip.shapes and not all(self._clip(each).contains(shapely.box(*shape.bounds)) for each in clip.shapes):
            return False
        reach = affine.padded(shape.bounds, situation.clearance)
        if self.zone is not None and not self.zone.contains(shapely.box(*reach)):
            return False
        for peer in (self.marks[index] for index in lone.peers):
            if affine.is_empty(affine.overlap(reach, peer.bounds)):
                continue
            if not isinstance(peer.shape, Placed) or self._distance(shape, peer.shape) <= situation.clearance:
                return False
        return True

    def _clip(self, shape: Shape) -> Any:
        if shape not in self._clips:
            self._clips[shape] = shape.area
            shapely.prepare(self._clips[shape])
        return self._clips[shape]

    def _distance(self, first: Placed, second: Placed) -> float:
        dx, dy = round(second.dx - first.dx, 2), round(second.dy - first.dy, 2)
        key = (first.original, second.original, dx, dy)
        if key not in self._distances:
            self._distances[key] = shapely.distance(first.original.area, Placed(second.original, dx, dy).area)
        return self._distances[key]
