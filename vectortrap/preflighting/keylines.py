"""Try ReverseKeyline on small reverses, with the same rules that would draw it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import shapely

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import JUST_INSIDE
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.preflighting.detail import ONE_PLACE, Detail
from vectortrap.preflighting.probe import Probe, near_together
from vectortrap.regions.areas import find_areas
from vectortrap.regions.sides import read_edges
from vectortrap.rules.decision import Decision
from vectortrap.rules.edges.deciding import decide_edges
from vectortrap.rules.page.press_limits import PressLimits
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.widths import STEM

#: Gives the rules of a zone with some keys changed.
RulesWith = Callable[[dict[str, float]], Rulebook]


@dataclass(frozen=True)
class Reverses:
    """Reverses that have the same cure: the `keys` that give them a keyline. If there are none, nothing does."""

    details: list[Detail] = field(default_factory=list)
    keys: dict[str, float] = field(default_factory=dict)

    @property
    def cure(self) -> str:
        options = " ".join(f"--set {key}={value:g}" for key, value in self.keys.items())
        if "TrapWidth" in self.keys:
            return f"For a keyline in one ink, add {options}, or set the same in a zone round it"
        return options and f"For a keyline in one ink, add {options}"


def by_cure(reverses: list[Detail], probe: Probe, rules_with: RulesWith, limits: PressLimits) -> list[Reverses]:
    """Sort reverses by the keys that would give them a keyline. Those that get one as it is are left out."""
    rules = rules_with({})
    if not rules.traps_anything:
        return [Reverses(reverses)]
    trials = [Reverses(keys=keys) for keys in _keys_to_try(rules, limits)]
    trial_rules = [rules_with(each.keys) for each in trials]
    beyond_help = Reverses()
    for rows, box in near_together(np.array([each.box for each in reverses]), ONE_PLACE):
        place = [reverses[row] for row in rows]
        if rules.draws_keylines:
            place = list(compress(place, ~_get_keylines(place, box, probe, rules)))
        # The letters of one word should have one cure, so a place takes that which helps most of it.
        best, cured = beyond_help, np.zeros(len(place), bool)
        for trial, changed in zip(trials, trial_rules, strict=True):
            if not cured.all() and (own := _get_keylines(place, box, probe, changed)).sum() > cured.sum():
                best, cured = trial, own
        best.details.extend(compress(place, cured))
        beyond_help.details.extend(compress(place, ~cured))
    return [*trials, beyond_help]


def _keys_to_try(rules: Rulebook, limits: PressLimits) -> Iterator[dict[str, float]]:
    """A keyline should be as wide as a slip. It is drawn only round what is thinner than two trap widths."""
    keyline = {} if rules.draws_keylines else {"ReverseKeyline": limits.line_width / 2}
    if keyline:
        yield keyline
    if limits.stem_width > 2 * rules.usual_width:
        yield keyline | {"TrapWidth": math.ceil(round(100 * limits.stem_width / 2, 6)) / 100}


def _get_keylines(place: Sequence[Detail], box: Box, probe: Probe, rules: Rulebook) -> np.ndarray:
    """Tell for each reverse in a box whether one ink alone would draw most of its outline."""
    if not place:
        return np.zeros(0, bool)
    result = _colours_allow_it(place, probe, rules)
    outlined = [row for row in np.flatnonzero(result).tolist() if len(place[row].points)]
    if outlined:
        keylines = shapely.STRtree(_edges_in_one_ink(box, probe, rules))
        for row in outlined:
            points = shapely.points(as_points(place[row].points))
            on_keylines = np.unique(keylines.query(points, "dwithin", JUST_INSIDE)[0])
            result[row] = 2 * len(on_keylines) > len(points)
    return result


def _colours_allow_it(place: Sequence[Detail], probe: Probe, rules: Rulebook) -> np.ndarray:
    """Ask the rules as if each outline were thin enough. For a glyph that has none, this is all that they go by."""
    grounds, colours = np.array([(each.ground, each.colour) for each in place]).T
    tints = np.array([each.tints for each in place])
    stems = np.array([each.size * (STEM if each.is_type else 1) for each in place])
    widths = np.where([len(each.points) > 0 for each in place], 0, stems)
    roles = rules.roles_by_width(widths)
    question = Question(probe.palette.colours, grounds, colours, tints[:, 1], tints[:, 0], far_roles=roles)
    return _leaves_one_ink(rules.decide(question), rules)


def _edges_in_one_ink(box: Box, probe: Probe, rules: Rulebook) -> np.ndarray:
    """Decide the edges in a box as trapping does, and give those that one ink is left to draw, as lines."""
    # A reverse may be joined to a large one, of which enough must be in sight to tell that it is large.
    box = affine.overlap(affine.padded(box, rules.margin + 2 * rules.thin_width), probe.box)
    try:
        decided = decide_edges(read_edges(find_areas(probe.marks_in(box), box, rules), rules), rules)
    except Exception as fault:
        probe.unknown[f"a keyline cannot be tried: {contained(fault)}"] = None
        return np.zeros(0, object)
    chosen = _leaves_one_ink(decided.decision, rules)[decided.case]
    ends = as_points(decided.edges.start[chosen]), as_points(decided.edges.end[chosen])
    return np.asarray(shapely.linestrings(np.stack(ends, axis=1)))


def _leaves_one_ink(decision: Decision, rules: Rulebook) -> np.ndarray:
    inks = (decision.tints >= LEAST_STEP) & rules.plates.trapped
    return np.asarray((decision.lowerings["keepaway"].width > 0) & (inks.sum(axis=1) == 1))
