"""The third stage of a tile: ask the rules once about each distinct pair of colours that meet at an edge."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_points, row_numbers
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT, plate_by_plate
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.edges import Edges
from vectortrap.regions.sides import ColouredEdges
from vectortrap.rules.decision import Decision
from vectortrap.rules.doubt.two_readings import stays_open, stays_open_at_glyph
from vectortrap.rules.keyline import is_rim_of_stock
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import (
    AT_SLIVER,
    CLEAR,
    FLAT_TILE,
    HAIRLINE,
    MAY_BE_LIGHTER,
    OPAQUE_RGB,
    READ_TWO_WAYS,
    certain_part,
    unsure_plates,
)


@plain_data
class DecidedEdges:
    edges: Edges
    #: The palette, in which a colour that could not be sampled has become unknown.
    colours: list[Colour]
    #: The colour on each edge's own side; NaN if it is not known.
    tints: np.ndarray
    #: The same with NaN on every plate that is in doubt, and the point at which it was taken.
    sure_tints: np.ndarray
    probes: np.ndarray
    #: For each plate: whether RIPs differ on `tints`, or some plate is in doubt.
    plates_in_doubt: np.ndarray
    #: Whether such a doubt may leave a gap open at each edge.
    is_unsettled: np.ndarray
    #: It has a row for each distinct pair of colours, and `case` is each edge's row.
    decision: Decision
    case: np.ndarray
    #: Whether the colour is the same on both sides of each edge, so that it cannot be seen.
    unseen: np.ndarray
    #: Whether it is nearly the same. A trap goes on across such an edge, which is no meeting of three colours.
    is_slight: np.ndarray
    #: Of each edge's own side: the width of its object if that is thin, and its roles that depend on the place.
    object_width: np.ndarray
    roles: np.ndarray
    #: Whether the colours on both sides have been read and are known, and the own side's other reading.
    is_read: np.ndarray
    other_tints: np.ndarray
    #: Whether the own side's region has more than one inked colour beside it.
    parts_colours: np.ndarray

    @cached_property
    def in_doubt(self) -> np.ndarray:
        return np.asarray(self.plates_in_doubt.any(axis=1))

    def is_sure(self, is_blended: bool) -> np.ndarray:
        """Tell whether each edge's own colour is known well enough to paint on. A blended trap suits both readings."""
        is_known = ~np.isnan(self.sure_tints).any(axis=1)
        return np.asarray(is_known & (is_blended | ~self.in_doubt))

    @cached_property
    def varies(self) -> np.ndarray:
        """Whether the colour varies on either side of each edge."""
        varies = np.array([bool(colour.stack) for colour in self.colours])
        return varies[self.edges.near] | varies[self.edges.far]


def decide_edges(coloured: ColouredEdges, rules: Rulebook) -> DecidedEdges:
    """Decide the direction, the width and the colour of the trap at each edge."""
    edges, wanted, read = coloured.edges, coloured.wanted, coloured.readings
    colours, readings, row, tints = read.colours, read.tints, read.row, read.tints[0]
    roles = rules.roles_by_width(coloured.object_width, coloured.parts_colours)
    if rules.draws_keylines:
        roles &= ~(HAIRLINE * is_rim_of_stock(coloured, rules.plates))
    roles |= FLAT_TILE * coloured.is_flat_tile | CLEAR * coloured.is_clear | OPAQUE_RGB * coloured.is_opaque_rgb
    roles |= MAY_BE_LIGHTER * ~rules.keeps_key_ink(*readings)[row]
    roles |= AT_SLIVER * (edges.on_sliver | (edges.apart > TOUCHING))
    roles |= READ_TWO_WAYS * (np.abs(readings[0] - readings[1]) > LEAST_STEP).any(axis=1)[row]
    # Edges with the same colours and roles are one case. Those that are not wanted are one, of paper against paper.
    side = np.unique(row * (roles.max() + 1) + roles, return_inverse=True)[1]
    pair, along = np.where(wanted, side * len(side) + side[edges.twin], -1), None
    if rules.edits_single_edges:
        along = rules.edits_along(shapely.points(as_points((edges.start + edges.end) / 2)))
        along = (along | along[edges.twin]) & wanted[:, None]
        kind = row_numbers(along)
        pair = pair * (kind.max() + 1) + kind
    _, first, case = np.unique(pair, return_index=True, return_inverse=True)
    twin, inked = edges.twin[first], wanted[first, None]
    certain = certain_part(readings.take(row[first], 1), readings.take(row[twin], 1), rules.may_darken) * inked
    both_tints = tints[row[first]] * inked, tints[row[twin]] * inked
    steadier = rules.steadier_along(edges, case, wanted & (np.maximum(row, row[edges.twin]) >= len(colours)))
    sides, along = (edges.near[first], edges.near[twin]), None if along is None else along[first]
    decision = rules.decide(
        colours, *sides, both_tints, along, (roles[first], roles[twin]), steadier, plate_by_plate(certain)
    )
    is_unsettled = decision.is_unsettled[case]
    has_doubt = np.array([colour.doubt is not None for colour in colours])[edges.near]
    plates_in_doubt = (np.abs(readings[0] - readings[1]) > SAME_TINT)[row] | has_doubt[:, None]
    if len(doubted := np.flatnonzero(wanted & plates_in_doubt.any(axis=1))):
        on_both_sides, has_spread = (
            plate_by_plate(readings.take(row[[doubted, edges.twin[doubted]]], 1)),
            decision.spread.width[case] > 0,
        )
        is_unsettled[doubted] |= _open_between_readings(edges, colours, on_both_sides, has_spread, doubted, rules)
    known = np.array([colour.unknown is None for colour in colours])
    own_tints = np.where(known[edges.near, None], tints[row], np.nan)
    sure = (
        np.where(unsure_plates(colours, edges.near, rules.plates), np.nan, own_tints) if has_doubt.any() else own_tints
    )
    return DecidedEdges(
        edges,
        colours,
        own_tints,
        sure,
        read.probes,
        plates_in_doubt,
        is_unsettled,
        decision,
        case,
        coloured.unseen,
        coloured.is_slight,
        coloured.object_width,
        roles,
        wanted,
        readings[1][row] if plates_in_doubt.any() else own_tints,
        coloured.parts_colours,
    )


def _open_between_readings(
    edges: Edges,
    colours: list[Colour],
    readings: np.ndarray,
    has_spread: np.ndarray,
    chosen: np.ndarray,
    rules: Rulebook,
) -> np.ndarray:
    """Find which of the `chosen` edges may keep a gap. `readings` are the near and the far ones of those edges."""
    near, far = edges.near[chosen], edges.far[chosen]
    doubts, paints = [colour.doubt for colour in colours], dict[object, int]()
    glyph = np.array([paints.setdefault(each.glyph, len(paints) + 1) if each and each.glyph else 0 for each in doubts])
    has_doubt = np.array([each is not None for each in doubts])
    has_trapped_outline = np.array([bool(each and each.has_trapped_outline) for each in doubts])
    is_clear = np.array([colour.is_known_but_for_glyph and not rules.whole_colours for colour in colours])
    is_same_text = glyph[near] == glyph[far]
    is_trapped_through = is_clear[near] & is_clear[far] & (is_same_text | (glyph[far] == 0))
    edge = rules.two_readings(readings[:, 0], readings[:, 1], has_spread[[chosen, edges.twin[chosen]]])
    at_glyph = stays_open_at_glyph(edge, is_same_text, has_trapped_outline[near], is_trapped_through)
    return np.where(glyph[near] > 0, at_glyph, stays_open(edge) & ~has_doubt[near] & ~has_doubt[far])
