"""LeastVisible: the faintest trap on each side of an edge, weighed against the other."""

from __future__ import annotations

import numpy as np

from vectortrap.ink.tints import BARE, SAME_TINT
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_data
from vectortrap.rules.contrast import ROUNDING, Contrast
from vectortrap.rules.keepaway import keepaway
from vectortrap.rules.least_visible.faintest import faintest_trap

#: The darker colour draws the outline, and a trap in the lighter one moves that. So such a trap counts as many times
#: more as the other colour is darker, up to this.
_MOST_IN_LIGHTER = 3.0
#: What a trap counts for if TrapInkLimit would cut it down, and so leave a gap.
_OVER_THE_LIMIT = 1000.0
#: A colour that varies is known only right at its edge, or on a coarse grid of pixels, so its traps are made stronger.
_SLACK_IF_VARYING = 0.5
_SLACK_IN_PIXELS = 0.2
_NEAR, _FAR = range(2)


@plain_data
class Weighing:
    """Arrays have a row for each edge. All are 0 for an edge that is not weighed."""

    #: The tints that a trap on the near side would add.
    gain: np.ndarray
    #: Two rows: the colour difference that a trap would make on the near side, and on the far side.
    differences: np.ndarray
    #: Up to 0.5 if the trap is better on the near side, and down to -0.5 if on the far side.
    leaning: np.ndarray
    gap_shows: np.ndarray
    #: Whether TrapInkLimit would cut down a trap on the far side.
    far_is_too_wet: np.ndarray


def can_be_weighed(edge: Contrast) -> np.ndarray:
    """Find the edges that LeastVisible decides.

    Whites and opaque inks keep the classic rules, since no colour model knows how they hide. So does a colour whose
    tints are in doubt.
    """
    if not edge.params.least_visible or edge.params.trap_direction == "Order":
        return np.zeros(len(edge.change), bool)
    opaque_ends = (np.abs(edge.change[:, edge.plates.opaque]) > BARE).any(axis=1)
    return (
        ~opaque_ends & ~edge.near_bare & ~edge.far_bare & ~edge.near.has(Role.IN_DOUBT) & ~edge.far.has(Role.IN_DOUBT)
    )


def keeps_outline_anyway(edge: Contrast) -> np.ndarray:
    """Find where the darker side keeps its outline, however little a trap on the lighter side would show.

    Such a trap would fatten a thin dark object or recolour a thin light one, and a picture's would be blotchy.
    """
    darker_is_picture = np.where(edge.near_is_darker, edge.near.has(Role.PICTURE), edge.far.has(Role.PICTURE))
    return edge.near.has(Role.THIN) | edge.far.has(Role.THIN | Role.INSIDE_ONE_OBJECT) | darker_is_picture


def weighed(edge: Contrast, wanted: np.ndarray) -> Weighing:
    """Weigh the two directions at the `wanted` edges."""
    count = len(wanted)
    result = Weighing(np.zeros_like(edge.change), np.zeros((2, count)), np.zeros(count), wanted.copy(), wanted.copy())
    rows = np.flatnonzero(wanted)
    if not len(rows):
        return result
    gain, differences, is_too_wet = _on_each_side(edge, rows)
    result.gain[rows] = gain[_NEAR]
    result.differences[:, rows] = differences
    result.far_is_too_wet[rows] = is_too_wet[_FAR]
    result.leaning[rows] = _leaning(edge, rows, differences, is_too_wet)
    result.gap_shows[rows] = (gain > 2 * SAME_TINT).any(axis=(0, 2))

    # A slip can span a keyline, so what lies beyond it has a say. The full trap is right whatever that is.
    at_keyline = wanted & (edge.near.has(Role.KEYLINE) | edge.far.has(Role.KEYLINE))
    # Under small dark type the ground runs on as it is, so that its plates show no trace of the letters.
    is_filled = edge.is_run_under | (edge.near_black & edge.near.has(Role.FILLED))
    is_full = (at_keyline & edge.near_is_darker) | (is_filled & result.gap_shows)
    result.gain[is_full] = np.maximum(edge.rise[is_full], 0)
    result.gap_shows[at_keyline] = True
    return result


def _on_each_side(edge: Contrast, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find the faintest trap on each side of some edges.

    Returns, by side and edge: the tints that it adds, the difference that it makes, and whether it passes TrapInkLimit.
    """
    sides = (edge, edge.mirrored())
    # A trap is painted on what a keepaway leaves.
    under = np.vstack([np.where(keepaway(side).inks, side.far_shown, side.near_shown)[rows] for side in sides])
    spreading = np.vstack([side.far_shown[rows] for side in sides])
    slack = np.where(edge.near.has(Role.VARIES) | edge.far.has(Role.VARIES), _SLACK_IF_VARYING, 1)
    slack = np.where(edge.near.has(Role.INSIDE_ONE_OBJECT), _SLACK_IN_PIXELS, slack)
    solid = edge.stay_solid(spreading)
    trap = faintest_trap(under, spreading, np.tile(slack[rows], 2), solid, edge.plates, edge.params.minimum_dot)

    total = edge.plates.total
    limit = np.maximum(np.maximum(total(under), total(spreading)), (edge.params.trap_ink_limit or np.inf) / 100)
    is_too_wet = total(under + trap.gain) > limit + SAME_TINT
    return trap.gain.reshape(2, len(rows), -1), trap.difference.reshape(2, -1), is_too_wet.reshape(2, -1)


def _leaning(edge: Contrast, rows: np.ndarray, differences: np.ndarray, is_too_wet: np.ndarray) -> np.ndarray:
    density = np.array([edge.near_density[rows], edge.far_density[rows]])
    handicap = np.clip(density[::-1] / np.maximum(density, ROUNDING), 1, _MOST_IN_LIGHTER)
    here, there = differences * handicap + np.where(is_too_wet, _OVER_THE_LIMIT, 0)
    darker_side = np.where(edge.near_is_darker[rows], 0.5, -0.5)
    by_cost = (there - here) / np.maximum(2 * (here + there), ROUNDING) + ROUNDING * darker_side
    return np.where(keeps_outline_anyway(edge)[rows], darker_side, by_cost)
