"""The account of the edges that have outlines.

Each edge is there once from either side, and each side answers for half of its length.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from vectortrap.geometry.arrays import (
    firsts_of,
    numbered,
    row_numbers,
)
from vectortrap.geometry.polygons import GRID
from vectortrap.geometry.tolerances import PAST_SLIVERS, THINNEST_LINE
from vectortrap.model.account import SQUARE, Stretches, is_slight
from vectortrap.model.causes import Cause
from vectortrap.model.traps import TrapResult
from vectortrap.regions.slivers import thin_places
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.gaps import opens_between
from vectortrap.trappers.account.drawn import DrawnWidths
from vectortrap.trappers.account.outcomes import Outcome, outcome_of
from vectortrap.trappers.account.pieces import as_pieces
from vectortrap.trappers.protocol import Tile
from vectortrap.trappers.scene import Scene

#: In squares of the slip. A smaller gap in a square of the page is a speck, and no shortfall.
_SPECK = 1.0
#: The same for a whole stretch, whose trap is mitred at both ends where a third colour meets it.
_MITRES = 6.0
#: In a colour of less density than this, the gap beside a hairline hardly shows, and counts half.
_PALE = 0.16


def account_along(tile: Tile, wanted: np.ndarray, drawn: Mapping[str, DrawnWidths]) -> TrapResult:
    """Account for the `wanted` edges. `drawn` has the widths of each kind of trap, by its name in the report."""
    decided = tile.decided
    wanted = wanted & decided.is_read & decided.decision.is_in_pass[decided.case]
    on_slivers = np.flatnonzero(wanted & decided.edges.on_sliver)
    wanted &= ~decided.edges.on_sliver
    outcome = outcome_of(decided, wanted, drawn, tile.scene.rules)
    outcome.open(_open_slivers(tile, on_slivers, drawn["spread"]), 1, 0, Cause.HAIRLINE)
    result = TrapResult(stretches=list(_as_stretches(outcome, decided, tile.scene)))
    if tile.scene.keeps_pieces:
        result.pieces += as_pieces(tile, wanted, outcome, drawn)
    return result


def _open_slivers(tile: Tile, on_slivers: np.ndarray, spreads: DrawnWidths) -> np.ndarray:
    """Find the slivers that a slip would open, since they reach the plates after all.

    A hairline always does. So does a strip of two pixels, unless a neighbour's trap fills it.
    """
    edges = tile.decided.edges
    sides = tile.scene.rules.plates.densities(tile.decided.tints[[on_slivers, edges.twin[on_slivers]]])
    own = on_slivers[opens_between(*sides)]
    if not len(own):
        return own
    inside = edges.middle[own] + edges.inward[own] * THINNEST_LINE / 2
    measured, _, thickness = thin_places(edges, on_slivers, tile.scene.rules.usual_width)
    is_strip = (spreads.width[own] == 0) & np.isin(own, measured[thickness >= PAST_SLIVERS])
    return own[is_strip | tile.areas.regions.stacking.has_hairline_at(inside)]


def _as_stretches(outcome: Outcome, decided: DecidedEdges, scene: Scene) -> Iterator[Stretches]:
    """Join the edges between two colours that lie in one square and have fared alike."""
    if not outcome.is_needed.any():
        return
    edge, parts = _parts_of_edges(outcome, decided, scene)
    if not len(edge):
        return
    square = np.floor((parts.boxes[:, :2] + parts.boxes[:, 2:]) / 2 / SQUARE).astype(int)
    cause = _without_specks(parts, decided.edges.stretch[edge], square, scene.rules.usual_width)
    gap_after = np.where(cause == Cause.NONE, 0, parts.gap_after)
    if scene.uses is None:  # nothing asks where the protected ones lie, but for the glyphs on a sheet
        square[cause == Cause.NONE] = 0
    alike = _alike(parts.colours, *square.T, cause, is_slight(parts.gap_before, gap_after).astype(int))
    yield replace(parts, cause=cause, gap_after=gap_after).summed(alike)


def _parts_of_edges(outcome: Outcome, decided: DecidedEdges, scene: Scene) -> tuple[np.ndarray, Stretches]:
    """Part each edge that needs a trap into what is open and what is protected. Returns the parts with their edges."""
    edges = decided.edges
    slip = scene.rules.usual_width
    needed = np.flatnonzero(outcome.is_needed)
    near, far = scene.rules.plates.darkness(decided.tints[[needed, edges.twin[needed]]])
    # An edge on the border of a zone or a tile counts on its darker side, where its trap would lie.
    aside = edges.inward[needed] * np.where(near > far, 1, -1) / GRID
    length, boxes = scene.own_parts(edges.start[needed] + aside, edges.end[needed] + aside)
    shares = np.array([outcome.open_share[needed], 1 - outcome.open_share[needed]])
    is_protected, row = np.nonzero(shares * length)
    edge = needed[row]
    length = shares[is_protected, row] * length[row] / 2

    sides = np.sort(np.column_stack((edges.near[edge], edges.far[edge])), axis=1)
    colours = row_numbers(sides)
    pairs = sides[firsts_of(colours)].tolist()
    name_of = cache(lambda number: decided.colours[number].describe(scene.rules.plates))
    names = tuple((name_of(one), name_of(other)) for one, other in pairs)

    open_width = np.where(is_protected, 0, np.minimum(slip - outcome.got[edge], outcome.core[edge]))
    lighter = np.minimum(near, far)[row]
    open_width[(outcome.cause[edge] == Cause.HAIRLINE) & (lighter < _PALE)] /= 2
    return edge, Stretches(
        names,
        colours,
        boxes[row],
        length,
        needed=np.full(len(edge), slip),
        got=outcome.got[edge],
        cause=np.where(is_protected, Cause.NONE, outcome.cause[edge]),
        gap_before=outcome.ways[edge] * length * (slip - outcome.had[edge]),
        gap_after=outcome.ways[edge] * length * open_width,
    )


def _without_specks(parts: Stretches, stretch: np.ndarray, square: np.ndarray, slip: float) -> np.ndarray:
    """Give the cause of each part, or none where too little opens to be seen."""
    is_mitre = parts.cause == Cause.THIRD_COLOUR
    in_mitres = np.bincount(stretch, np.where(is_mitre, 2 * parts.gap_after, 0))[stretch]
    cause = np.where(is_mitre & (in_mitres < _MITRES * slip**2), Cause.NONE, parts.cause)
    alike = _alike(*square.T, cause)
    return np.where(np.bincount(alike, parts.gap_after)[alike] < _SPECK * slip**2, Cause.NONE, cause)


def _alike(*columns: np.ndarray) -> np.ndarray:
    """Give the rows that are equal in all these columns of small whole numbers the same number."""
    number = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        number = number * (np.ptp(column) + 1) + (column - column.min())
    return numbered(number)
