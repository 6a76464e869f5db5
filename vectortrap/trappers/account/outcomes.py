"""Work out, edge by edge, whether a slip would open a gap, and whether it still does with the traps as drawn."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from vectortrap.geometry.arrays import cases_of
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.ink.inks import tint_density
from vectortrap.ink.tints import plate_by_plate
from vectortrap.model.causes import Cause
from vectortrap.regions.colours.palette import PAPER
from vectortrap.regions.slivers import thin_places
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.gaps import opens_between, opens_in_spite_of, shows_as_gap, ways_of_opening
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.account.drawn import NEARLY_ALL, DrawnWidths


class Outcome:
    """Every array has a row for each edge of a tile."""

    def __init__(self, count: int) -> None:
        self.is_needed = np.zeros(count, bool)
        #: The share of its length that stays open, the width in points that hides a slip there, and the `Cause`.
        self.open_share = np.zeros(count)
        self.got = np.zeros(count)
        self.cause = np.zeros(count, int)
        #: On how many of its sides a gap would open without a trap, and the width that the artwork itself hides.
        self.ways = np.ones(count)
        self.had = np.zeros(count)
        #: The most that can open: the core of a thin object, between the traps from its two sides.
        self.core = np.full(count, np.inf)

    def open(
        self, edges: np.ndarray, share: np.ndarray | float, got: np.ndarray | float, cause: np.ndarray | int
    ) -> None:
        self.is_needed[edges] = True
        self.open_share[edges] = share
        self.got[edges] = got
        self.cause[edges] = cause


def outcome_of(decided: DecidedEdges, wanted: np.ndarray, drawn: Mapping[str, DrawnWidths], rules: Rulebook) -> Outcome:
    """Judge the `wanted` edges. `drawn` has the widths of each kind of trap, by its name in the report."""
    outcome = Outcome(len(wanted))
    chosen = np.flatnonzero(wanted)
    with_enough_ink = _note_ink(outcome, chosen, decided, rules)
    _note_width(outcome, with_enough_ink, decided, drawn["spread"], rules)
    _note_cores(outcome, decided, drawn["spread"], rules)
    _note_hairlines(outcome, wanted, decided, drawn["spread"], rules)
    _note_light_rims(outcome, chosen, decided, drawn["keepaway"], rules)
    _note_keylines(outcome, chosen[drawn["keyline"].width[chosen] > 0], decided, rules)
    return outcome


def _note_ink(outcome: Outcome, chosen: np.ndarray, decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    """Find the edges that need a trap, and open those whose trap is missing or too faint. Returns the others."""
    sides = np.array([chosen, decided.edges.twin[chosen]])
    cases = decided.case[sides]
    first, pair = cases_of(cases[0] * len(decided.decision.tints) + cases[1])
    untrapped = plate_by_plate(decided.tints[sides[:, first]])
    change = plate_by_plate(decided.decision.tints[cases[:, first]]) - untrapped
    ways = np.zeros(len(first), int)
    is_open = np.zeros(len(first), bool)
    readings = [untrapped]
    if decided.in_doubt.any():
        readings.append(plate_by_plate(decided.other_tints[sides[:, first]]))
    for reading in readings:
        colours = rules.plates.densities(reading)
        ways = np.maximum(ways, ways_of_opening(*colours))
        at_edge = np.where(change != 0, untrapped + change, reading)
        is_open |= (ways > 0) & opens_in_spite_of(colours, rules.plates.densities(at_edge))
    is_needed = ways > 0
    outcome.is_needed[chosen] = is_needed[pair]
    outcome.ways[chosen] = np.maximum(ways[pair], 1)
    cause = decided.decision.ink_cause[cases].max(axis=0)
    cause = np.where(cause == Cause.NONE, Cause.TWO_READINGS, cause)
    cause = np.where(decided.is_unsettled[sides].any(axis=0), Cause.LEFT_ALONE, cause)
    outcome.open(chosen[is_open[pair]], 1, 0, cause[is_open[pair]])
    return chosen[is_needed[pair] & ~is_open[pair]]


def _note_width(
    outcome: Outcome, chosen: np.ndarray, decided: DecidedEdges, drawn: DrawnWidths, rules: Rulebook
) -> None:
    """Open the edges whose spreads, on their two sides together, are narrower than a slip."""
    sides = np.array([chosen, decided.edges.twin[chosen]])
    least = NEARLY_ALL * rules.usual_width
    asked = drawn.asked[sides].sum(axis=0)
    whole = drawn.width[sides].sum(axis=0)
    outcome.got[chosen] = whole * rules.unfaded_share

    is_cut = drawn.short_share[sides] > 0
    in_part = np.where(is_cut, drawn.short_width[sides], drawn.width[sides]).sum(axis=0) * rules.unfaded_share
    rows = is_cut.any(axis=0) & (in_part < least)
    share = drawn.short_share[sides].max(axis=0)
    cause = drawn.short_cause[sides].max(axis=0)
    outcome.open(chosen[rows], share[rows], in_part[rows], cause[rows])

    by_rules = np.where(drawn.asked[sides] > 0, decided.decision.width_cause[decided.case[sides]], 0).max(axis=0)
    cause = np.where(whole < NEARLY_ALL * asked, drawn.cause[sides].max(axis=0), by_rules)
    cause = np.where(whole >= least, Cause.FEATHER, cause)
    got = whole * rules.unfaded_share
    outcome.open(chosen[got < least], 1, got[got < least], cause[got < least])


def _note_cores(outcome: Outcome, decided: DecidedEdges, drawn: DrawnWidths, rules: Rulebook) -> None:
    edges = decided.edges
    narrowed = np.flatnonzero(outcome.cause == Cause.THIN_SHARE)
    own, opposite, thickness = thin_places(edges, narrowed, rules.usual_width)
    on_one_ground = edges.far[own] == edges.far[opposite]
    own = own[on_one_ground]
    thickness = thickness[on_one_ground]
    # A thin object that spreads outward still leaves its whole width open in the ground.
    inside = np.minimum(outcome.got[own], drawn.width[own])
    for side in (own, edges.twin[own]):
        outcome.core[side] = np.maximum(thickness - 2 * inside, 0)


def _note_hairlines(
    outcome: Outcome, wanted: np.ndarray, decided: DecidedEdges, drawn: DrawnWidths, rules: Rulebook
) -> None:
    """Open the edges at which an ink goes on under a thin line, but ends beyond it, within a slip."""
    edges = decided.edges
    densities = rules.plates.densities
    least = NEARLY_ALL * rules.usual_width
    # Half of a line that overprints the end of a colour may be a sliver, and is then seen through.
    past_sliver = edges.apart > TOUCHING
    is_part_line = np.isin(edges.region, edges.region[past_sliver])
    is_between = ((edges.far > PAPER) & decided.parts_colours) | is_part_line
    in_lines = np.flatnonzero(decided.is_read & (edges.near != PAPER) & is_between)
    own, opposite, thickness = thin_places(edges, in_lines, least)
    rows = wanted[own] & (edges.far[own] != edges.far[opposite]) & decided.is_read[opposite]
    rows &= outcome.open_share[own] < 1
    own = own[rows]
    opposite = opposite[rows]
    thickness = thickness[rows]
    beyond = edges.twin[opposite]
    # The line's own spread may carry the ink on.
    reached = thickness + drawn.width[beyond]
    ahead = np.where((reached >= least)[:, None], decided.decision.tints[decided.case[beyond]], decided.tints[beyond])
    colour = densities(decided.tints[edges.twin[own]])
    band = colour.sum(axis=1) - (colour - densities(ahead)).max(axis=1)
    line, other = (rules.plates.darkness(decided.tints[each]) for each in (own, beyond))
    # With nothing beyond, there is a gap only if the line stays behind when the ink slips.
    slipped = (colour - densities(ahead)).argmax(axis=1)
    line_left = line - densities(decided.tints[own])[np.arange(len(own)), slipped]
    other = np.where(past_sliver[opposite], line_left, other)
    opens = shows_as_gap(band, np.min([colour.sum(axis=1), line, other], axis=0))
    for side in (own[opens], edges.twin[own[opens]]):
        is_ours = wanted[side]
        edge = side[is_ours]
        width = thickness[opens][is_ours]
        outcome.had[edge] = np.where(outcome.is_needed[edge], outcome.had[edge], width)
        outcome.open(edge, 1, width, Cause.HAIRLINE)


def _note_light_rims(
    outcome: Outcome, chosen: np.ndarray, decided: DecidedEdges, drawn: DrawnWidths, rules: Rulebook
) -> None:
    """Open the keepaways that reach farther than a slip into a black that is not dark enough on its own."""
    plates = rules.plates
    own = chosen[(drawn.width[chosen] > rules.usual_width) & (outcome.open_share[chosen] == 0)]
    # A neighbour's spread ends where the inks that are held back begin, so a slip leaves neither.
    rim = np.minimum(decided.decision.tints[decided.case[own]], decided.tints[own])
    weakest = np.where(plates.trapped, np.minimum(plates.density, plates.other_density), 0)
    own = own[shows_as_gap(tint_density(rim, weakest).sum(axis=1), plates.darkness(decided.tints[own]))]
    for side in (own, decided.edges.twin[own]):
        outcome.open(side, 1, 0, Cause.LIGHT_RIM)


def _note_keylines(outcome: Outcome, own: np.ndarray, decided: DecidedEdges, rules: Rulebook) -> None:
    """Open the keylines that share too little ink with the colour behind them."""
    keyline = decided.decision.tints[decided.case[own]]
    ground = decided.tints[own]
    own = own[opens_between(rules.plates.densities(keyline), rules.plates.densities(ground))]
    for side in (own, decided.edges.twin[own]):
        outcome.open(side, 1, 0, Cause.KEYLINE)
