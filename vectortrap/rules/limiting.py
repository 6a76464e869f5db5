"""The last step of a decision: the inks are held back and spread, and what results is held to the press's limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import Plates
from vectortrap.ink.tints import SAME_TINT, SOLID
from vectortrap.model.causes import Cause
from vectortrap.rules.contrast import ROUNDING, Contrast
from vectortrap.rules.decision import Change, Decision
from vectortrap.rules.gaps import shows_as_gap


def printable(gain: np.ndarray, params: TrapParams) -> np.ndarray:
    """Drop the added tints that a plate cannot hold."""
    return np.where((gain > 2 * SAME_TINT) & (gain >= params.minimum_dot - ROUNDING), gain, 0)


def within_ink_limit(
    under: np.ndarray, gain: np.ndarray, solid: np.ndarray, nearby: np.ndarray, plates: Plates, limit: float | None
) -> np.ndarray:
    """Cut `gain` down until the total is within `limit` per cent, or within the artwork's total `nearby`.

    Tints have the plates along their last axis, and totals count 1 for a solid.
    The inks that stay `solid` are kept whole as long as they fit, from the densest on. The others are scaled down.
    """
    if limit is None:
        return gain
    room = np.maximum(np.maximum(limit / 100, nearby) - plates.total(under), 0)
    gain = gain.copy()
    solid = solid & plates.trapped
    for ink in (ink for ink in np.argsort(-plates.density) if solid[..., ink].any()):
        is_too_much = solid[..., ink] & (gain[..., ink] > room + SAME_TINT)
        gain[..., ink] = np.where(is_too_much, 0, gain[..., ink])
        room = np.maximum(room - np.where(solid[..., ink], gain[..., ink], 0), 0)
    scale = np.minimum(room / np.maximum(plates.total(np.where(solid, 0, gain)), ROUNDING), 1)
    return gain * np.where(plates.trapped & ~solid, scale[..., None], 1)


def limited(decision: Decision, edge: Contrast) -> Decision:
    """Hold each spread to TrapInkLimit and MinimumDot. The inks that a keepaway takes out make room for it."""
    spread = decision.spread
    under = np.minimum(decision.tints, edge.near.tints)
    wanted = decision.tints - under
    solid = edge.solid_inks
    wanted = np.where(solid & (decision.tints < SOLID), 0, wanted)
    artwork = np.maximum(edge.plates.total(edge.near.tints), edge.plates.total(edge.far.tints))

    def gain_on(ground: np.ndarray) -> np.ndarray:
        gain = within_ink_limit(ground, wanted, solid, artwork, edge.plates, edge.params.trap_ink_limit)
        # RGB is painted whole or not at all.
        return np.where(decision.carries_rgb[:, None], wanted, printable(gain, edge.params))

    gain = gain_on(under)
    # The room ends where the keepaway does.
    needs_room = (gain > gain_on(edge.near.tints) + SAME_TINT).any(axis=1)
    room = np.maximum.reduce([change.width for change in decision.lowerings.values()])
    width = np.where(needs_room, np.minimum(spread.width, room), spread.width)
    inks = spread.inks & ((gain > 0) | decision.carries_rgb[:, None])
    spread = Change.where(width > 0, width, inks, spread.share)
    is_too_wet = (printable(wanted, edge.params) > gain + SAME_TINT).any(axis=1)
    decision = decision.weakened(under + gain, spread, np.where(is_too_wet, Cause.INK_LIMIT, Cause.MINIMUM_DOT))
    width_cause = np.where(needs_room & (room < edge.params.trap_width), Cause.INK_LIMIT, decision.width_cause)
    return replace(decision, needs_room=needs_room, width_cause=width_cause)


def without_bare_keepaways(decision: Decision, edge: Contrast, is_reversed: np.ndarray) -> Decision:
    """Leave the support inks where no spread takes their place, since they are then all that hides a gap.

    Where the trap `is_reversed`, the neighbour is cut back on purpose, and the keepaway faces paper.
    """
    keepaway = decision.lowerings["keepaway"]
    slip = np.minimum(keepaway.width, edge.params.trap_width * edge.text_scale)
    is_filled = decision.spread.width >= slip - ROUNDING
    at_edge = np.where(is_filled[:, None], decision.tints, np.minimum(decision.tints, edge.near.tints))
    # When the key ink slips, only what it shares with the neighbour is left.
    bared = np.minimum(at_edge, edge.far.tints)
    opens = (keepaway.width > 0) & ~is_reversed & shows_as_gap(edge.plates.darkness(bared), edge.far_density)
    if not opens.any():
        return decision
    lowerings = decision.lowerings | {"keepaway": keepaway.only_at(~opens)}
    still_lowered = np.logical_or.reduce([change.inks for change in lowerings.values()])
    tints = np.where(keepaway.inks & ~still_lowered, edge.near.tints, decision.tints)
    return limited(replace(decision, tints=tints, lowerings=lowerings), edge)
