"""Edges at which the tints of some plates are not certain. A trap there changes only the other plates.

RGB is the exception. It can be spread under a spot or under solid black by painting its own colour.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.inks import PROCESS
from vectortrap.ink.tints import BARE, LEAST_STEP, SAME_TINT
from vectortrap.model.causes import Cause
from vectortrap.model.roles import Role
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.decision import Change, Decision


def kept_within_doubt(wanted: Decision, edge: Contrast) -> Decision:
    """Cut a decision, which was made as if every tint were certain, down to what is sure to be right."""
    near_unsure = edge.near.unsure
    far_unsure = edge.far.unsure
    if near_unsure is None or far_unsure is None:
        return wanted
    unsure = near_unsure | far_unsure
    near_is_sure = ~edge.near.has(Role.IN_DOUBT)
    is_process = np.arange(len(edge.plates)) < len(PROCESS)
    keepaway = wanted.lowerings["keepaway"]
    held_back = keepaway.inks & is_process & near_is_sure[:, None]
    carries = _may_carry_rgb(wanted, edge) & (near_is_sure | edge.near.has(Role.SEE_THROUGH_RGB))
    carries &= ((wanted.spread.inks & is_process) | held_back).any(axis=1)
    carried = carries[:, None] & is_process

    width = np.maximum(wanted.spread.width, np.where(carries & held_back.any(axis=1), keepaway.width, 0))
    spread = Change.where(width > 0, width, (wanted.spread.inks & ~unsure) | carried, wanted.spread.share)
    # Whether a colour is black, and so hides what a keepaway takes, must itself be certain.
    lowerings = {
        kind: Change.where(near_is_sure | (kind == "choke"), change.width, change.inks & ~unsure, change.share)
        for kind, change in wanted.lowerings.items()
    }
    changed = np.logical_or.reduce([spread.inks, *(change.inks for change in lowerings.values())])
    tints = np.where(carried & ~held_back, np.maximum(wanted.tints, edge.near.tints), wanted.tints)
    is_blocked = ((wanted.spread.inks | wanted.lowerings["reverse"].inks) & ~changed).any(axis=1)
    may_open = _may_open_unseen(edge, near_unsure, far_unsure) & ~edge.ignored
    return replace(
        wanted.weakened(np.where(changed, tints, edge.near.tints), spread, Cause.TWO_READINGS),
        lowerings=lowerings,
        carries_rgb=carries,
        is_unsettled=may_open & (is_blocked | ~_is_rgb_beside_solid(edge)),
    )


def _hides_rgb(tints: np.ndarray, is_black: np.ndarray) -> np.ndarray:
    """Tell whether a colour has no process ink that RGB could take away, or is black, which is then painted again."""
    return np.asarray((tints[:, : len(PROCESS)] <= BARE).all(axis=1) | is_black)


def _may_carry_rgb(wanted: Decision, edge: Contrast) -> np.ndarray:
    """Find where a spread may be painted in RGB.

    That can be done only at full strength, so not where the parameters ask for less. It replaces the process inks
    that it lies in, so those must have one reading.
    """
    process = np.s_[:, : len(PROCESS)]
    is_lightened = wanted.spread.inks[process] & (wanted.tints[process] < edge.far.tints[process] - 2 * SAME_TINT)
    is_hidden = _hides_rgb(edge.near.tints, edge.near_black) & ~edge.near.has(Role.READ_TWO_WAYS)
    return edge.far.has(Role.OPAQUE_RGB) & is_hidden & ~is_lightened.any(axis=1)


def _is_rgb_beside_solid(edge: Contrast) -> np.ndarray:
    """Tell whether the only doubt is RGB, beside a spot or black. Our estimate is then enough to decide the trap."""
    found = np.zeros(len(edge.change), bool)
    for rgb, other, is_black in ((edge.near, edge.far, edge.far_black), (edge.far, edge.near, edge.near_black)):
        is_known_enough = ~other.has(Role.IN_DOUBT) | other.has(Role.SEE_THROUGH_RGB)
        found |= rgb.has(Role.ESTIMATED) & is_known_enough & _hides_rgb(other.tints, is_black)
    return found


def _may_open_unseen(edge: Contrast, near_unsure: np.ndarray, far_unsure: np.ndarray) -> np.ndarray:
    """Tell whether one ink may step up and another step down, with one of them on a plate that is in doubt."""
    unsure = (near_unsure | far_unsure) & edge.plates.trapped
    may_differ = unsure & ~(near_unsure & far_unsure & edge.near.has(Role.SAME_DOUBT)[:, None])

    def may_exceed(
        first: np.ndarray, first_unsure: np.ndarray, second: np.ndarray, second_unsure: np.ndarray
    ) -> np.ndarray:
        most = np.where(first_unsure, 1, first)
        least = np.where(second_unsure, 0, second)
        return np.asarray(may_differ & (most - least >= LEAST_STEP))

    up = may_exceed(edge.far.tints, far_unsure, edge.near.tints, near_unsure) | (edge.up & ~unsure)
    down = may_exceed(edge.near.tints, near_unsure, edge.far.tints, far_unsure) | (edge.down & ~unsure)
    steps = up | down
    inks_trade = up.any(axis=1) & down.any(axis=1) & (np.count_nonzero(steps, axis=1) > 1)
    return np.asarray(inks_trade & (steps & unsure).any(axis=1))
