"""Decide whether a narrow rim between two colours is a trap or a keepaway that the designer has drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vectortrap.regions.colours.palette import Colour

if TYPE_CHECKING:
    from vectortrap.rules.rulebook import Rulebook

#: A designer's tints are round numbers, and match those of the two sides only this closely.
_SAME_TINT = 0.02


def rims_as_traps(
    colours: list[Colour], rim: np.ndarray, sides: np.ndarray, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray, frozenset[int]]:
    """Decide which of its two sides each rim is a trap in, and the width that it should have.

    That is 0 if it is no trap.
    """
    blank = np.full(len(rules.plates), np.nan)
    table = np.array([blank if colour.tints is None or colour.is_doubtful else colour.tints for colour in colours])
    tints, own = table[sides], table[rim][:, None]
    step, lost = tints[:, 0] - tints[:, 1], tints - own > _SAME_TINT
    trades = np.minimum(step.max(axis=1), -step.min(axis=1)) > _SAME_TINT
    overlaps = trades & (np.abs(tints.max(axis=1) - own[:, 0]).max(axis=1) <= _SAME_TINT)
    lessened = lost.any(axis=2) & (own <= tints + _SAME_TINT).all(axis=2) & ~np.isnan(step).any(axis=1, keepdims=True)
    width, rows = np.zeros(sides.shape), np.flatnonzero(overlaps | lessened.any(axis=1))
    edits_met = frozenset[int]()
    if len(rows):
        near, far = sides[rows].ravel(), sides[rows, ::-1].ravel()
        decision = rules.decide(colours, near, far, (table[near], table[far]))
        edits_met = decision.edits_met
        lost, beyond = lost[rows].reshape(len(near), -1), table[near] > table[far]
        for change in decision.lowerings.values():
            # It has lost all that the rules would take away, and still has the ink that carries the outline.
            fits = (lost >= change.inks).all(axis=1) & ~(lost & beyond & ~change.inks).any(axis=1)
            width[rows] = np.maximum(width[rows], (change.width * fits).reshape(-1, 2) * lessened[rows])
        spread, darkness = decision.spread.width.reshape(-1, 2), rules.plates.darkness(tints[rows])
        receives = np.where(spread[:, 0] == spread[:, 1], darkness.argmax(axis=1), spread.argmax(axis=1))
        full = np.maximum(spread.sum(axis=1), rules.usual_width)[:, None] * (receives[:, None] == (0, 1))
        width[rows] = np.where(overlaps[rows, None], full, width[rows])
    return np.take_along_axis(sides, width.argmax(axis=1)[:, None], 1)[:, 0], width.max(axis=1), edits_met
