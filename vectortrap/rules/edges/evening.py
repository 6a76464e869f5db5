"""LeastVisible: one smooth spread along each stretch at which a colour varies.

Each place gets as much ink as any place near it needs, and from there the ink changes gradually. So a spread goes on
over short parts that need none, and fades out where it ends.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.tints import SAME_TINT
from vectortrap.plain_data import plain_data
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
        change, case = decided.decision.change_of(kind), decided.case
        at_edges = Change(change.width[case], change.inks[case], change.share[case])
        return cls(at_edges, decided.decision.tints[case], decided.tints)


def evened(own: AtEdges, decided: DecidedEdges, wanted: np.ndarray, rules: Rulebook) -> AtEdges:
    """Even out the spreads along the `wanted` edges."""
    edges, change, reach = decided.edges, own.change, _REACH * rules.usual_width
    is_sure = decided.is_sure(rules.may_darken)
    is_sure = decided.is_read & is_sure & is_sure[edges.twin]
    takes_part = wanted & decided.varies & is_sure & decided.decision.may_be_bridged[decided.case]
    # Only the side that has the trap goes on, and a keepaway is made for the spread as it was decided.
    takes_part &= (change.width > 0) | (change.width[edges.twin] == 0)
    takes_part &= ~decided.decision.takes_ink_away[decided.case]
    line = np.cumsum((np.diff(edges.stretch, prepend=-1) != 0) | ~takes_part | np.append(False, ~takes_part[:-1]))
    rows = np.flatnonzero(takes_part & (np.bincount(line, change.width)[line] > 0))
    if not len(rows):
        return own
    spans = rows.searchsorted(edges.spans_along(line, reach, rows))

    def most_nearby(values: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(np.append(values, values[:1], axis=0), spans.ravel())[::2]

    def mean_nearby(values: np.ndarray) -> np.ndarray:
        totals = np.cumsum(np.insert(values * edges.length[rows, None], 0, 0, axis=0), axis=0)
        lengths = np.cumsum(np.append(0, edges.length[rows]))[:, None]
        return np.asarray(np.diff(totals[spans], axis=1)[:, 0] / np.diff(lengths[spans], axis=1)[:, 0])

    near = decided.tints[rows]
    far = np.minimum(decided.tints, decided.other_tints)[edges.twin[rows]]
    strongest = most_nearby(own.tints[rows] * change.inks[rows])
    target = np.where(rules.stay_solid(strongest), strongest, np.minimum(mean_nearby(strongest), most_nearby(far)))
    target = np.maximum(target, own.tints[rows] * change.inks[rows])
    nearby_total = np.maximum(rules.plates.total(near), rules.plates.total(far))
    tints = rules.within_limits(near, np.maximum(near, target), nearby_total)

    is_bridged = change.width[rows] == 0
    width = np.where(is_bridged, most_nearby(change.width[rows]), change.width[rows])
    has_ink = most_nearby(tints > near + SAME_TINT)
    width *= has_ink.any(axis=1) & (target > 0).any(axis=1)
    run = np.cumsum((np.diff(line[rows], prepend=-1) != 0) | (width == 0)) - 1
    inks = np.logical_or.reduceat(tints > near + SAME_TINT, np.flatnonzero(np.diff(run, prepend=-1)))[run]

    result = AtEdges(Change(*(column.copy() for column in vars(change).values())), own.tints.copy(), own.under.copy())
    result.change.width[rows], result.change.inks[rows], result.tints[rows] = width, inks, tints
    result.change.share[rows] = 1 - most_nearby(np.where(is_bridged, 0, 1 - change.share[rows]))
    result.under[rows] = np.where(is_bridged[:, None], most_nearby(near * ~is_bridged[:, None]), near)
    return replace(result, change=result.change.only_at(np.ones(len(line), bool)))
