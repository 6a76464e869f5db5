"""LeastVisible: one smooth trap along each stretch at which a colour varies.

Each place gets as much ink as any place near it needs, and from there the ink changes gradually. So a spread goes on
over short parts that need none, and fades out where it ends.
"""

from __future__ import annotations

from copy import deepcopy
from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import run_numbers, run_starts
from vectortrap.ink.tints import SAME_TINT
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import Edges
from vectortrap.rules.decision import Change
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.rulebook import Rulebook

#: In trap widths: how far to each side a place has a say in the ink.
_REACH = 1.5


@plain_data
class AtEdges:
    """One kind of trap. Every array has a row for each edge."""

    change: Change
    #: The near colour right at the edge: with the trap, and as the trap was decided for it.
    tints: np.ndarray
    under: np.ndarray

    @classmethod
    def as_decided(cls, decided: DecidedEdges, kind: str) -> AtEdges:
        change = decided.decision.change_of(kind)
        case = decided.case
        at_edges = Change(change.width[case], change.inks[case], change.share[case])
        return cls(at_edges, decided.decision.tints[case], decided.tints)


class _Lines:
    """The `rows` of the edges along which a spread is evened out, and the neighbours of each within `reach` points."""

    def __init__(self, edges: Edges, line: np.ndarray, rows: np.ndarray, reach: float) -> None:
        self.line = line[rows]
        self._length = edges.length[rows, None]
        #: Two columns: the first neighbour of each row, and the one after its last.
        self._spans = rows.searchsorted(edges.spans_along(line, reach, rows))

    def most_nearby(self, values: np.ndarray) -> np.ndarray:
        # Every other result is for the gap between two spans. A span may end one beyond the last row.
        return np.maximum.reduceat(np.append(values, values[:1], axis=0), self._spans.ravel())[::2]

    def mean_nearby(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(self._sum_nearby(values * self._length) / self._sum_nearby(self._length))

    def _sum_nearby(self, values: np.ndarray) -> np.ndarray:
        totals = np.cumsum(np.insert(values, 0, 0, axis=0), axis=0)
        return np.asarray(totals[self._spans[:, 1]] - totals[self._spans[:, 0]])


def evened(own: AtEdges, decided: DecidedEdges, wanted: np.ndarray, rules: Rulebook) -> AtEdges:
    """Even out the spreads along the `wanted` edges."""
    change = own.change
    takes_part = wanted & _may_be_evened(change, decided, rules)
    line = run_numbers(decided.edges.stretch, takes_part)
    rows = np.flatnonzero(takes_part & (np.bincount(line, change.width)[line] > 0))
    if not len(rows):
        return own
    lines = _Lines(decided.edges, line, rows, _REACH * rules.usual_width)

    near = decided.tints[rows]
    far = np.minimum(decided.tints, decided.other_tints)[decided.edges.twin[rows]]
    target = _smooth_tints(np.where(change.inks[rows], own.tints[rows], 0), far, lines, rules)
    nearby_total = np.maximum(rules.plates.total(near), rules.plates.total(far))
    tints = rules.within_limits(near, np.maximum(near, target), nearby_total)
    is_raised = tints > near + SAME_TINT

    is_bridged = change.width[rows] == 0
    width = np.where(is_bridged, lines.most_nearby(change.width[rows]), change.width[rows])
    has_ink = lines.most_nearby(is_raised).any(axis=1) & (target > 0).any(axis=1)
    width[~has_ink] = 0
    # Each unbroken run of the trap names the same inks, so that it gets one outline.
    run = np.cumsum((np.diff(lines.line, prepend=-1) != 0) | (width == 0)) - 1
    inks = np.logical_or.reduceat(is_raised, run_starts(run))[run]

    result = deepcopy(own)
    result.tints[rows] = tints
    result.change.width[rows] = width
    result.change.inks[rows] = inks
    result.change.share[rows] = 1 - lines.most_nearby(np.where(is_bridged, 0, 1 - change.share[rows]))
    result.under[rows[is_bridged]] = lines.most_nearby(np.where(is_bridged[:, None], 0, near))[is_bridged]
    return replace(result, change=result.change.only_at(np.ones(len(line), bool)))


def on_even_ground(own: AtEdges, decided: DecidedEdges, rules: Rulebook) -> AtEdges:
    """Make the colour that keepaways are decided for change gradually.

    In a picture a keepaway ends where its key ink falls below that, and would otherwise get a tooth at every pixel.
    """
    takes_part = decided.varies & (own.change.width > 0)
    rows = np.flatnonzero(takes_part)
    if not len(rows):
        return own
    lines = _Lines(decided.edges, run_numbers(decided.edges.stretch, takes_part), rows, _REACH * rules.usual_width)
    under = own.under.copy()
    under[rows] = lines.mean_nearby(-lines.most_nearby(-under[rows]))
    return replace(own, under=under)


def _may_be_evened(change: Change, decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    twin = decided.edges.twin
    is_sure = decided.is_sure(rules.may_darken)
    may_be = decided.varies & decided.is_read & is_sure & is_sure[twin] & decided.decision.may_be_bridged[decided.case]
    # Only the side that has the trap goes on, and a keepaway is made for the spread as it was decided.
    may_be &= (change.width > 0) | (change.width[twin] == 0)
    return np.asarray(may_be & ~decided.decision.takes_ink_away[decided.case])


def _smooth_tints(decided: np.ndarray, far: np.ndarray, lines: _Lines, rules: Rulebook) -> np.ndarray:
    """Make the `decided` tints of the spreading inks change gradually, with no more than the `far` side has nearby."""
    strongest = lines.most_nearby(decided)
    gradual = np.minimum(lines.mean_nearby(strongest), lines.most_nearby(far))
    return np.maximum(np.where(rules.stay_solid(strongest), strongest, gradual), decided)
