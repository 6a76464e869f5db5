"""Edges at which a colour has two readings, and the trap that suits both may be too faint to close the gap.

RIPs read some artwork in two ways. So do we where a glyph whose outline is unknown perhaps covers a place: the first
reading is then without the glyph, and the second is with it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vectortrap.ink.tints import BARE, LEAST_STEP
from vectortrap.model.causes import Cause
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_data
from vectortrap.rules.contrast import ROUNDING, Contrast
from vectortrap.rules.decision import Change, Decision
from vectortrap.rules.limiting import printable
from vectortrap.rules.sides import certain_part

#: A trap still closes its gap if it lacks this share of its ink.
_MAY_BE_MISSING = 0.2
#: Where RIPs differ, an edge is listed if one ink steps up and another steps down by this much, and it gets no trap
#: since less than this share of the ink that it needs is certain.
_CLEAR_GAP = 0.2
_TOO_FAINT = 0.5
#: A gap cannot be seen if it keeps this share of the lighter colour's density.
_DARK_ENOUGH = 0.75


@plain_data
class TwoReadings:
    """The tints on the two sides of some edges, by reading, edge and plate."""

    near: np.ndarray
    far: np.ndarray
    #: Whether a spread lies in the near side of each edge, and whether one lies in the far side.
    has_spread: np.ndarray
    may_darken: bool
    darkness: Callable[[np.ndarray], np.ndarray]

    @property
    def shows_gap(self) -> np.ndarray:
        """Whether a slip leaves a light line in the first reading, in spite of the spread that is safe in both."""
        near = self._trapped(self.near, self.far, self.has_spread[0])
        far = self._trapped(self.far, self.near, self.has_spread[1])
        lighter = np.minimum(self.darkness(self.near[0]), self.darkness(self.far[0]))
        return np.asarray(self.darkness(np.minimum(near, far)) < _DARK_ENOUGH * lighter)

    def _trapped(self, own: np.ndarray, other: np.ndarray, has_spread: np.ndarray) -> np.ndarray:
        return np.where(has_spread[:, None], np.maximum(own[0], certain_part(own, other, self.may_darken)), own[0])

    @property
    def share_of_trap(self) -> np.ndarray:
        """The share of the first reading's trap that is safe in both. With no trap, the worse side counts."""
        shares = []
        for own, other in ((self.near, self.far), (self.far, self.near)):
            whole = np.maximum(other[0] - own[0], 0).sum(axis=1)
            safe = np.maximum(certain_part(own, other, self.may_darken) - own[0], 0).sum(axis=1)
            shares.append(safe / np.maximum(whole, ROUNDING))
        of_spread = np.where(self.has_spread, shares, 0).max(axis=0)
        return np.where(self.has_spread.any(axis=0), of_spread, np.min(shares, axis=0))


def kept_within_readings(wanted: Decision, edge: Contrast, certain: np.ndarray) -> Decision:
    """Cut a decision, which was made for the usual readings, down to the `certain` part of the far colour."""
    near = edge.near.tints
    if np.array_equal(certain, edge.far.tints):
        return wanted
    is_cut = certain != edge.far.tints
    spread = wanted.spread
    tints = np.where(is_cut, np.clip(wanted.tints, np.minimum(near, certain), np.maximum(near, certain)), wanted.tints)
    rises = ~is_cut | (printable(tints - near, edge.params) > 0)
    falls = ~is_cut | (near - tints >= edge.step)
    spread = Change.where(spread.width > 0, spread.width, spread.inks & rises, spread.share)
    lowerings = {
        kind: Change.where(change.width > 0, change.width, change.inks & falls, change.share)
        for kind, change in wanted.lowerings.items()
    }
    changed = np.logical_or.reduce([spread.inks, *(change.inks for change in lowerings.values())])
    return replace(wanted.weakened(np.where(changed, tints, near), spread, Cause.TWO_READINGS), lowerings=lowerings)


def above_both_readings(wanted: Decision, edge: Contrast, certain: np.ndarray) -> Decision:
    """Give a spread that overprints all of its `certain` tints. A fainter one may be below the near side's own."""
    is_raised = wanted.spread.inks & edge.near.has(Role.READ_TWO_WAYS)[:, None]
    return replace(wanted, tints=np.where(is_raised, certain, wanted.tints)) if is_raised.any() else wanted


def stays_open(edge: TwoReadings) -> np.ndarray:
    """Find the edges that have a clear gap as the standard reads them, and too little certain ink for any trap.

    One with a faint trap is a shortfall in the account.
    """
    step = edge.far[0] - edge.near[0]
    is_clear_gap = np.minimum(step.max(axis=1), -step.min(axis=1)) >= _CLEAR_GAP
    has_no_trap = ~edge.has_spread.any(axis=0) & (edge.share_of_trap < _TOO_FAINT)
    return np.asarray(is_clear_gap & has_no_trap & edge.shows_gap)


def stays_open_at_glyph(
    edge: TwoReadings, is_same_text: np.ndarray, has_trapped_outline: np.ndarray, is_trapped_through: np.ndarray
) -> np.ndarray:
    """Find the edges at which a glyph whose outline is not known may open a gap that no trap closes.

    A gap may open at the glyph's own outline too, unless that is trapped apart. A glyph that lies across the edge
    covers both sides or neither. Where it covers both, the edge may be trapped through a copy of the text.
    """
    near = edge.near
    far = edge.far
    doubt = np.maximum(np.abs(near[0] - near[1]), np.abs(far[0] - far[1]))

    def trade(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        up = second - first >= LEAST_STEP
        down = first - second >= LEAST_STEP
        in_doubt = doubt > _MAY_BE_MISSING * np.abs(second - first)
        return np.asarray(up.any(axis=1) & down.any(axis=1) & ((up | down) & in_doubt).any(axis=1))

    is_rim_of_box = (np.abs(near[0] - far[0]) < LEAST_STEP).all(axis=1)
    at_outline = trade(near[0], near[1]) & ~has_trapped_outline
    without_glyph = trade(near[0], far[0]) & (edge.share_of_trap < 1 - _MAY_BE_MISSING) & edge.shows_gap
    crosswise = (trade(near[0], far[1]) | trade(near[1], far[0])) & ~is_same_text
    with_glyph = (trade(near[1], far[1]) | crosswise) & ~is_trapped_through
    return np.asarray(at_outline | ((without_glyph | with_glyph) & ~is_rim_of_box))


@plain_data
class SpreadThroughText:
    """How to paint a spread along an edge that text crosses, so that it is safe wherever the letters lie."""

    tints: np.ndarray
    #: Whether the copy of the text is moved a step across the edge. It then shows where letters lie on the far side.
    is_moved: bool
    closes_gap: bool


def spread_through_text(near: np.ndarray, far: np.ndarray, wanted: np.ndarray) -> SpreadThroughText:
    """Choose how to paint a spread through a copy of the text.

    `near` and `far` have a row of tints for each reading. `wanted` is the trap's colour where letters cross.
    """
    # A letter may end just short of the edge, and then only the far side's own ground is near it.
    in_place = np.minimum(wanted, np.maximum(near[1], far[0]))
    if (wanted - in_place).sum() <= _MAY_BE_MISSING * (wanted - near[1]).sum():
        return SpreadThroughText(in_place, is_moved=False, closes_gap=True)
    # A moved copy also falls beside the letters, where it must neither lower an ink nor mark bare paper.
    if near[0].max() > BARE and (wanted >= near[0])[wanted > near[1]].all():
        return SpreadThroughText(wanted, is_moved=True, closes_gap=True)
    return SpreadThroughText(in_place, is_moved=False, closes_gap=False)
