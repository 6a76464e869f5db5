"""The account of the edges that have outlines.

Each edge is there once from either side, and each side answers for half of its length.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from vectortrap.geometry.arrays import as_points, run_starts
from vectortrap.model.account import SQUARE, Pieces, Stretches, is_slight
from vectortrap.model.causes import Cause
from vectortrap.model.traps import TrapResult
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.account.drawn import DrawnWidths
from vectortrap.trappers.account.outcomes import Outcome, outcome_of
from vectortrap.trappers.protocol import Tile

#: In squares of the slip. A smaller gap in a square of the page is a speck, and no shortfall.
_SPECK = 1.0
#: The same for a whole stretch, whose trap is mitred at both ends where a third colour meets it.
_MITRES = 6.0


def account_along(tile: Tile, wanted: np.ndarray, drawn: Mapping[str, DrawnWidths]) -> TrapResult:
    """Account for the `wanted` edges. `drawn` has the widths of each kind of trap, by its name in the report."""
    scene, decided = tile.scene, tile.decided
    wanted = wanted & decided.is_read & decided.decision.is_in_pass[decided.case] & ~decided.edges.on_sliver
    outcome = outcome_of(decided, wanted, drawn, scene.rules)
    result = TrapResult()
    if outcome.is_needed.any():
        result.stretches.append(_as_stretches(outcome, decided, scene.rules, by_place=scene.uses is not None))
    if scene.keeps_pieces:
        result.pieces.append(_as_pieces(outcome, np.flatnonzero(wanted), decided, drawn))
    return result


def _as_stretches(outcome: Outcome, decided: DecidedEdges, rules: Rulebook, by_place: bool) -> Stretches:
    """Join the edges between two colours that lie in one square and have fared alike.

    Nothing asks where the protected ones lie, so they are joined across the squares, unless they are wanted `by_place`.
    """
    edges, slip = decided.edges, rules.usual_width
    needed = np.flatnonzero(outcome.is_needed)
    short = needed[outcome.open_share[needed] > 0]
    edge = np.append(short, needed)
    cause = np.append(outcome.cause[short], np.full(len(needed), Cause.NONE))
    length = np.append(outcome.open_share[short], 1 - outcome.open_share[needed]) * edges.length[edge] / 2
    got = outcome.got[edge]
    gap_before = outcome.ways[edge] * length * (slip - outcome.had[edge])
    gap_after = outcome.ways[edge] * length * np.minimum(slip - got, outcome.core[edge]) * (cause != Cause.NONE)
    at_corners = np.bincount(edges.stretch[edge], 2 * gap_after * (cause == Cause.THIRD_COLOUR))[edges.stretch[edge]]
    cause[(cause == Cause.THIRD_COLOUR) & (at_corners < _MITRES * slip**2)] = Cause.NONE

    pair = np.sort(np.column_stack((edges.near[edge], edges.far[edge])), axis=1)
    square = np.floor(as_points(edges.start[edge] + edges.end[edge]) / 2 / SQUARE).astype(int)
    in_square = np.unique(_numbered(*square.T, cause), return_inverse=True)[1]
    cause[np.bincount(in_square, gap_after)[in_square] < _SPECK * slip**2] = Cause.NONE
    if not by_place:
        square[cause == Cause.NONE] = 0
    gap_after[cause == Cause.NONE] = 0
    alike = _numbered(*pair.T, *square.T, cause, is_slight(gap_before, gap_after).astype(int))
    _, first, row = np.unique(alike, return_index=True, return_inverse=True)
    pairs, colours = np.unique(pair[first], axis=0, return_inverse=True)
    name_of = {number: decided.colours[number].describe(rules.plates) for number in np.unique(pairs).tolist()}
    names = tuple((name_of[one], name_of[other]) for one, other in pairs.tolist())
    total = np.bincount(row, length)
    return Stretches(
        names,
        colours.ravel(),
        _boxes(edges, edge, row),
        length=total,
        needed=np.full(len(first), slip),
        got=np.bincount(row, length * got) / np.maximum(total, 1e-12),
        cause=cause[first],
        gap_before=np.bincount(row, gap_before),
        gap_after=np.bincount(row, gap_after),
    )


def _numbered(*columns: np.ndarray) -> np.ndarray:
    """Give the rows that are equal in all these columns of small whole numbers the same number."""
    number = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        number = number * (np.ptp(column) + 1) + (column - column.min())
    return number


def _boxes(edges: Edges, edge: np.ndarray, row: np.ndarray) -> np.ndarray:
    """Give the box round the edges that share each `row`."""
    order = np.argsort(row, kind="stable")
    start, end = as_points(edges.start[edge[order]]), as_points(edges.end[edge[order]])
    firsts = run_starts(row[order])
    low, high = np.minimum(start, end), np.maximum(start, end)
    return np.hstack((np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)))


def _as_pieces(outcome: Outcome, chosen: np.ndarray, decided: DecidedEdges, drawn: Mapping[str, DrawnWidths]) -> Pieces:
    """Describe each edge by its spread, or else by the trap that takes ink from it."""
    kinds = ["spread", *decided.decision.lowerings]
    has_kind = np.array([drawn[kind].asked[chosen] > 0 for kind in kinds])
    main = has_kind.argmax(axis=0), np.arange(len(chosen))

    def of_main(column: str) -> np.ndarray:
        return np.array([getattr(drawn[kind], column)[chosen] for kind in kinds])[main]

    return Pieces(
        decided.edges.start[chosen],
        decided.edges.end[chosen],
        kind=np.where(has_kind.any(axis=0), np.array(kinds)[main[0]], ""),
        asked=of_main("asked"),
        drawn=of_main("width"),
        narrowed_by=of_main("cause"),
        object_width=of_main("object_width"),
        untrapped=decided.tints[chosen].astype(np.float32),
        trapped=decided.decision.tints[decided.case[chosen]].astype(np.float32),
        is_needed=outcome.is_needed[chosen],
        cause=np.where(outcome.open_share[chosen] > 0.5, outcome.cause[chosen], Cause.NONE),
    )
