"""Decide whether a narrow rim between two colours is a trap or a keepaway that the designer has drawn.

Each rim has two sides, and may be a trap in either. So most arrays here are by rim and side.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from vectortrap.ink.inks import Plates
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.decision import Decision
from vectortrap.rules.question import Question

#: A designer's tints are round numbers, and match those of the two sides only this closely.
_SAME_TINT = 0.02


def rims_as_traps(
    colours: list[Colour],
    rim: np.ndarray,
    sides: np.ndarray,
    decide: Callable[[Question], Decision],
    plates: Plates,
    trap_width: float,
) -> tuple[np.ndarray, np.ndarray, frozenset[int]]:
    """`rim` and `sides` are numbers in `colours`.

    Returns the side that each rim is a trap in; the width that it should have, or 0; and the edits that match any.
    """
    unknown = np.full(len(plates), np.nan)
    tints = np.array([unknown if each.tints is None or each.is_doubtful else each.tints for each in colours])
    is_overlap = _is_overlap(tints[rim], tints[sides])
    is_lessened = _is_lessened(tints[rim], tints[sides])
    width = np.zeros(sides.shape)
    rows = np.flatnonzero(is_overlap | is_lessened.any(axis=1))
    if not len(rows):
        return sides[:, 0], width[:, 0], frozenset()

    near = sides[rows].ravel()
    far = sides[rows, ::-1].ravel()
    question = Question(colours, near, far, tints[near], tints[far])
    decision = decide(question)
    as_keepaway = np.where(is_lessened[rows], _keepaway_widths(tints[rim[rows]], question, decision), 0)
    as_spread = _spread_widths(decision, plates.darkness(tints[sides[rows]]), trap_width)
    width[rows] = np.where(is_overlap[rows, None], as_spread, as_keepaway)
    host = sides[np.arange(len(sides)), width.argmax(axis=1)]
    return host, width.max(axis=1), decision.edits_met


def _is_overlap(rim: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Find the rims that have the stronger tint of each ink, from two sides whose inks trade places."""
    step = sides[:, 0] - sides[:, 1]
    inks_trade = np.minimum(step.max(axis=1), -step.min(axis=1)) > _SAME_TINT
    return np.asarray(inks_trade & (np.abs(sides.max(axis=1) - rim).max(axis=1) <= _SAME_TINT))


def _is_lessened(rim: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Tell whether each rim is the colour of each of its sides, with some ink taken out."""
    has_lost = (sides - rim[:, None] > _SAME_TINT).any(axis=2)
    has_no_more = (rim[:, None] <= sides + _SAME_TINT).all(axis=2)
    are_both_known = ~np.isnan(sides).any(axis=(1, 2))
    return np.asarray(has_lost & has_no_more & are_both_known[:, None])


def _keepaway_widths(rim: np.ndarray, question: Question, decision: Decision) -> np.ndarray:
    """A keepaway has lost all that the rules would take away, and still has the ink that carries the outline."""
    is_lost = question.near_tints - np.repeat(rim, 2, axis=0) > _SAME_TINT
    ends_here = question.near_tints > question.far_tints
    width = np.zeros(len(is_lost))
    for change in decision.lowerings.values():
        has_lost_all = (is_lost | ~change.inks).all(axis=1)
        has_lost_more = (is_lost & ends_here & ~change.inks).any(axis=1)
        width = np.maximum(width, np.where(has_lost_all & ~has_lost_more, change.width, 0))
    return width.reshape(-1, 2)


def _spread_widths(decision: Decision, darkness: np.ndarray, trap_width: float) -> np.ndarray:
    """The whole width goes to the side that would get more of it, or else to the darker."""
    spread = decision.spread.width.reshape(-1, 2)
    receiving = np.where(spread[:, 0] == spread[:, 1], darkness.argmax(axis=1), spread.argmax(axis=1))
    whole = np.maximum(spread.sum(axis=1), trap_width)
    return np.where(receiving[:, None] == np.arange(2), whole[:, None], 0)
