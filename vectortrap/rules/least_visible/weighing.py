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
_SLACK_IF_VARYING, _SLACK_IN_PIXELS = 0.5, 0.2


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
    gain, differences, rows = np.zeros_like(edge.change), np.zeros((2, len(wanted))), np.flatnonzero(wanted)
    if not len(rows):
        return Weighing(gain, differences, np.zeros(len(wanted)), wanted, wanted)
    # A trap is painted on what a keepaway leaves.
    near, far = (
        np.where(keepaway(side).inks, side.far_shown, side.near_shown)[rows] for side in (edge, edge.mirrored())
    )
    under, spreading = np.vstack((near, far)), np.vstack((edge.far_shown[rows], edge.near_shown[rows]))
    slack = np.where(edge.near.has(Role.VARIES) | edge.far.has(Role.VARIES), _SLACK_IF_VARYING, 1)
    slack = np.where(edge.near.has(Role.INSIDE_ONE_OBJECT), _SLACK_IN_PIXELS, slack)
    solid = edge.stay_solid(spreading)
    trap = faintest_trap(under, spreading, np.tile(slack[rows], 2), solid, edge.plates, edge.params.minimum_dot)
    gain[rows], differences[:, rows] = trap.gain[: len(rows)], trap.difference.reshape(2, -1)

    total, limit = edge.plates.total, (edge.params.trap_ink_limit or np.inf) / 100
    too_wet = total(under + trap.gain) > np.maximum(np.maximum(total(under), total(spreading)), limit) + SAME_TINT
    darker = edge.near_is_darker[rows]
    densities = np.append(edge.near_density[rows], edge.far_density[rows])
    handicap = np.clip(np.roll(densities, len(rows)) / np.maximum(densities, ROUNDING), 1, _MOST_IN_LIGHTER)
    cost = trap.difference * handicap + _OVER_THE_LIMIT * too_wet
    here, there = cost.reshape(2, -1)
    darker_side = np.where(darker, 0.5, -0.5)
    by_cost = (there - here) / np.maximum(2 * (here + there), ROUNDING) + ROUNDING * darker_side
    leaning, gap_shows, far_is_too_wet = np.zeros(len(wanted)), wanted.copy(), wanted.copy()
    far_is_too_wet[rows] = too_wet[len(rows) :]
    leaning[rows] = np.where(keeps_outline_anyway(edge)[rows], darker_side, by_cost)
    gap_shows[rows] = (trap.gain > 2 * SAME_TINT).any(axis=1).reshape(2, -1).any(axis=0)
    # A slip can span a keyline, so what lies beyond it has a say. The full trap is right whatever that is.
    at_keyline = wanted & (edge.near.has(Role.KEYLINE) | edge.far.has(Role.KEYLINE))
    # Under small dark type the ground runs on as it is, so that its plates show no trace of the letters.
    is_filled = edge.is_run_under | (edge.near_black & edge.near.has(Role.FILLED))
    is_full = (at_keyline & edge.near_is_darker) | (is_filled & gap_shows)
    gain = np.where(is_full[:, None], np.maximum(edge.rise, 0), gain)
    gap_shows |= at_keyline
    return Weighing(gain, differences, leaning, gap_shows, far_is_too_wet)
