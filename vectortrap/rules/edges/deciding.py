"""The third stage of a tile: ask the rules once about each distinct pair of colours that meet at an edge."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_points, cases_of, numbered, row_numbers
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT, plate_by_plate
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.edges import Edges
from vectortrap.regions.sides import ColouredEdges
from vectortrap.rules.decision import Decision
from vectortrap.rules.doubt.two_readings import stays_open, stays_open_at_glyph
from vectortrap.rules.keyline import is_rim_of_stock
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import certain_part, unsure_plates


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
    edges = coloured.edges
    read = coloured.readings
    roles = _local_roles(coloured, rules)
    question, case = _question_about(coloured, roles, rules)
    decision = rules.decide(question)

    has_doubt = np.array([colour.doubt is not None for colour in read.colours])[edges.near]
    plates_in_doubt = (np.abs(read.usual - read.other) > SAME_TINT)[read.row] | has_doubt[:, None]
    is_unsettled = decision.is_unsettled[case]
    doubted = np.flatnonzero(coloured.wanted & plates_in_doubt.any(axis=1))
    if len(doubted):
        is_unsettled[doubted] |= _open_between_readings(coloured, doubted, decision.spread.width[case] > 0, rules)

    is_known = np.array([colour.unknown is None for colour in read.colours])
    tints = sure_tints = np.where(is_known[edges.near, None], read.usual[read.row], np.nan)
    if has_doubt.any():
        sure_tints = np.where(unsure_plates(read.colours, edges.near, rules.plates), np.nan, tints)
    return DecidedEdges(
        edges=edges,
        colours=read.colours,
        tints=tints,
        sure_tints=sure_tints,
        probes=read.probes,
        plates_in_doubt=plates_in_doubt,
        is_unsettled=is_unsettled,
        decision=decision,
        case=case,
        unseen=coloured.unseen,
        is_slight=coloured.is_slight,
        object_width=coloured.object_width,
        roles=roles,
        is_read=coloured.wanted,
        other_tints=read.other[read.row] if plates_in_doubt.any() else tints,
        parts_colours=coloured.parts_colours,
    )


def _local_roles(coloured: ColouredEdges, rules: Rulebook) -> np.ndarray:
    """Give the own side of each edge the roles that depend on the place."""
    edges = coloured.edges
    read = coloured.readings
    roles = rules.roles_by_width(coloured.object_width, coloured.parts_colours)
    if rules.draws_keylines:
        roles &= ~Role.HAIRLINE.where(is_rim_of_stock(coloured, rules.plates))
    roles |= Role.FLAT_FRAGMENT.where(coloured.is_flat_fragment)
    roles |= Role.CLEAR.where(coloured.is_clear)
    roles |= Role.OPAQUE_RGB.where(coloured.is_opaque_rgb)
    roles |= Role.AT_SLIVER.where(edges.on_sliver | (edges.apart > TOUCHING))
    roles |= Role.MAY_BE_LIGHTER.where(~rules.keeps_key_ink(read.usual, read.other))[read.row]
    roles |= Role.READ_TWO_WAYS.where((np.abs(read.usual - read.other) > LEAST_STEP).any(axis=1))[read.row]
    return roles


def _question_about(coloured: ColouredEdges, roles: np.ndarray, rules: Rulebook) -> tuple[Question, np.ndarray]:
    """Make one case of the edges that have the same colours, roles and edits. Returns each edge's case too.

    The edges that are not wanted are all one case, of paper against paper.
    """
    edges = coloured.edges
    read = coloured.readings
    kind_of_side = numbered(read.row * (roles.max() + 1) + roles)
    kind_of_edge = np.where(coloured.wanted, kind_of_side * len(roles) + kind_of_side[edges.twin], -1)
    edited = None
    if rules.edits_single_edges:
        edited = rules.edits_along(shapely.points(as_points(edges.middle)))
        edited = (edited | edited[edges.twin]) & coloured.wanted[:, None]
        kind_of_edit = row_numbers(edited)
        kind_of_edge = kind_of_edge * (kind_of_edit.max() + 1) + kind_of_edit
    own, case = cases_of(kind_of_edge)
    twin = edges.twin[own]

    # By reading, case and plate.
    near, far = (np.where(coloured.wanted[own, None], read.tints.take(read.row[side], 1), 0) for side in (own, twin))
    varies = coloured.wanted & (read.is_sampled | read.is_sampled[edges.twin])
    question = Question(
        read.colours,
        near=edges.near[own],
        far=edges.near[twin],
        near_tints=near[0],
        far_tints=far[0],
        near_roles=roles[own],
        far_roles=roles[twin],
        edited=None if edited is None else edited[own],
        certain=plate_by_plate(certain_part(near, far, rules.may_darken)),
        steadier=rules.steadier_along(edges, case, varies),
    )
    return question, case


def _open_between_readings(
    coloured: ColouredEdges, chosen: np.ndarray, has_spread: np.ndarray, rules: Rulebook
) -> np.ndarray:
    """Find which of the `chosen` edges may keep a gap. `has_spread` is by edge."""
    read = coloured.readings
    sides = np.array([chosen, coloured.edges.twin[chosen]])
    tints = plate_by_plate(read.tints.take(read.row[sides], 1))  # by reading, side, edge and plate
    edge = rules.two_readings(tints[:, 0], tints[:, 1], has_spread[sides])

    # These are by colour. The glyphs of one text have one number, and 0 is no glyph.
    doubts = [colour.doubt for colour in read.colours]
    texts: dict[object, int] = {None: 0}
    text = np.array([texts.setdefault(each and each.glyph, len(texts)) for each in doubts])
    has_doubt = np.array([each is not None for each in doubts])
    has_trapped_outline = np.array([each is not None and each.has_trapped_outline for each in doubts])
    is_known = np.array([colour.is_known_but_for_glyph and not rules.whole_colours for colour in read.colours])

    near = coloured.edges.near[chosen]
    far = coloured.edges.far[chosen]
    is_same_text = text[near] == text[far]
    is_trapped_through = is_known[near] & is_known[far] & (is_same_text | (text[far] == 0))
    at_glyph = stays_open_at_glyph(edge, is_same_text, has_trapped_outline[near], is_trapped_through)
    return np.where(text[near] > 0, at_glyph, stays_open(edge) & ~has_doubt[near] & ~has_doubt[far])
