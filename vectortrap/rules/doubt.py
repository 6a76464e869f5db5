"""Edges at which the tints of some plates are not certain. A trap there changes only the other plates.

RGB is the exception. It can be spread under a spot or under solid black by painting its own colour.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.inks import PROCESS
from vectortrap.rules.contrast import BARE, LEAST_STEP, Contrast
from vectortrap.rules.decision import Change, Decision
from vectortrap.rules.sides import ESTIMATED, IN_DOUBT, OPAQUE_RGB, SAME_DOUBT, SAME_TINT, SHEER_RGB, certain_part

#: A trap still closes its gap if it lacks this share of an ink's step.
_MAY_BE_MISSING = 0.2
#: Where one ink steps up and another steps down by this much, a slip shows to the naked eye.
_CLEAR_GAP = 0.2


def kept_within_doubt(wanted: Decision, edge: Contrast) -> Decision:
    """Cut a decision, which was made as if every tint were certain, down to what is sure to be right."""
    near_unsure, far_unsure = edge.near.unsure, edge.far.unsure
    if near_unsure is None or far_unsure is None:
        return wanted
    unsure, near_is_sure = near_unsure | far_unsure, ~edge.near.has(IN_DOUBT)
    is_process = np.arange(len(edge.plates)) < len(PROCESS)
    keepaway = wanted.lowerings["keepaway"]
    held_back = keepaway.inks & is_process & near_is_sure[:, None]
    carries = _may_carry_rgb(wanted, edge) & (near_is_sure | edge.near.has(SHEER_RGB))
    carries &= ((wanted.spread.inks & is_process) | held_back).any(axis=1)
    carried = carries[:, None] & is_process

    width = np.maximum(wanted.spread.width, keepaway.width * (carries & held_back.any(axis=1)))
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
        wanted,
        tints=np.where(changed, tints, edge.near.tints),
        spread=spread,
        lowerings=lowerings,
        carries_rgb=carries,
        is_unsettled=may_open & (is_blocked | ~_is_rgb_beside_solid(edge)),
    )


def _hides_rgb(tints: np.ndarray, is_black: np.ndarray) -> np.ndarray:
    """Whether a colour has no process ink that RGB could take away, or is black, which is then painted again."""
    return np.asarray((tints[:, : len(PROCESS)] <= BARE).all(axis=1) | is_black)


def _may_carry_rgb(wanted: Decision, edge: Contrast) -> np.ndarray:
    """RGB can be painted only at full strength, so not where the parameters ask for less."""
    process = np.s_[:, : len(PROCESS)]
    is_lightened = wanted.spread.inks[process] & (wanted.tints[process] < edge.far.tints[process] - 2 * SAME_TINT)
    return edge.far.has(OPAQUE_RGB) & _hides_rgb(edge.near.tints, edge.near_black) & ~is_lightened.any(axis=1)


def _is_rgb_beside_solid(edge: Contrast) -> np.ndarray:
    """Whether the only doubt is RGB, beside a spot or black. Our estimate is then enough to decide the trap."""
    found = np.zeros(len(edge.change), bool)
    for rgb, other, is_black in ((edge.near, edge.far, edge.far_black), (edge.far, edge.near, edge.near_black)):
        is_known_enough = ~other.has(IN_DOUBT) | other.has(SHEER_RGB)
        found |= rgb.has(ESTIMATED) & is_known_enough & _hides_rgb(other.tints, is_black)
    return found


def _may_open_unseen(edge: Contrast, near_unsure: np.ndarray, far_unsure: np.ndarray) -> np.ndarray:
    """Whether one ink may step up and another step down, with one of them on a plate that is in doubt."""
    unsure = (near_unsure | far_unsure) & edge.plates.trapped
    may_differ = unsure & ~(near_unsure & far_unsure & edge.near.has(SAME_DOUBT)[:, None])

    def may_exceed(
        first: np.ndarray, first_unsure: np.ndarray, second: np.ndarray, second_unsure: np.ndarray
    ) -> np.ndarray:
        return np.asarray(may_differ & (np.where(first_unsure, 1, first) - second * ~second_unsure >= LEAST_STEP))

    up = may_exceed(edge.far.tints, far_unsure, edge.near.tints, near_unsure) | (edge.up & ~unsure)
    down = may_exceed(edge.near.tints, near_unsure, edge.far.tints, far_unsure) | (edge.down & ~unsure)
    return up.any(axis=1) & down.any(axis=1) & ((up | down).sum(axis=1) > 1) & ((up | down) & unsure).any(axis=1)


def is_open_between_readings(near: np.ndarray, far: np.ndarray, may_darken: bool) -> np.ndarray:
    """Find the edges that have a clear gap as the standard reads them, and too little certain ink to close it.

    Each side has a set of tints for each of the two ways that RIPs read it, with the standard's first.
    """

    def gap(step: np.ndarray) -> np.ndarray:
        return np.asarray(np.minimum(step.max(axis=1), -step.min(axis=1)))

    whole = gap(far[0] - near[0])
    into_near, into_far = (
        gap(certain_part(own, other, may_darken) - own[0]) for own, other in ((near, far), (far, near))
    )
    certain = np.maximum(into_near, into_far)
    return np.asarray((whole >= _CLEAR_GAP) & (certain < whole / 2))


def may_leave_gap(
    near: np.ndarray, far: np.ndarray, is_same_text: np.ndarray, has_trapped_outline: np.ndarray
) -> np.ndarray:
    """Find the edges at which a glyph whose outline is not known may open a gap that no trap closes.

    Each side has two sets of tints: without its glyph, if it has one, and with it. A gap may open at the glyph's own
    outline too, unless that is trapped apart. A glyph that lies across the edge covers both sides or neither.
    """
    doubt = np.maximum(np.abs(near[0] - near[1]), np.abs(far[0] - far[1]))

    def trade(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        up, down = second - first >= LEAST_STEP, first - second >= LEAST_STEP
        in_doubt = doubt > _MAY_BE_MISSING * np.abs(second - first)
        return np.asarray(up.any(axis=1) & down.any(axis=1) & ((up | down) & in_doubt).any(axis=1))

    is_rim_of_box = (np.abs(near[0] - far[0]) < LEAST_STEP).all(axis=1)
    at_outline = trade(near[0], near[1]) & ~has_trapped_outline
    crosswise = (trade(near[0], far[1]) | trade(near[1], far[0])) & ~is_same_text
    return at_outline | ((trade(near[0], far[0]) | trade(near[1], far[1]) | crosswise) & ~is_rim_of_box)
