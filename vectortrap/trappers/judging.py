"""Ask the rules about each distinct pair of colours that meet at an edge."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_points, groups, row_numbers
from vectortrap.regions.colours import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import Regions
from vectortrap.regions.objects import object_widths
from vectortrap.rules.contrast import BARE, LEAST_STEP
from vectortrap.rules.decision import Decision
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import CLEAR, FLAT_TILE, OPAQUE_RGB, SAME_TINT, certain_part, unsure_plates
from vectortrap.rules.two_readings import stays_open, stays_open_at_glyph
from vectortrap.trappers.readings import in_gentle_fade, readings_along, where_clear, where_opaque_rgb

#: Long edges are cut to this many points, so that their boxes stay tight. They stay longer than their traps are wide.
_LONGEST_EDGE = 24.0
#: Along a colour that varies, the rules are asked again this often, in points: at each pixel, within these bounds.
_FINEST_STEP, _SMOOTH_STEP = 0.24, 1.0
#: A tile is flat if this share of its edge is within this tint of one colour. JPEG leaves noise, most at corners.
_MOSTLY, FLAT_TINT = 0.9, 0.02
#: Two colours are shades of one if no ink differs by this much.
_SLIGHT = 0.15


@dataclass(frozen=True)
class Judged:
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

    @cached_property
    def in_doubt(self) -> np.ndarray:
        return np.asarray(self.plates_in_doubt.any(axis=1))

    def varies(self) -> np.ndarray:
        """Whether the colour varies on either side of each edge."""
        varies = np.array([bool(colour.stack) for colour in self.colours])
        return varies[self.edges.near] | varies[self.edges.far]


def judge(edges: Edges, regions: Regions, colours: list[Colour], rules: Rulebook, only: int | None = None) -> Judged:
    """Decide the traps along the edges of these regions. With `only`, just the edges of that colour are judged."""
    longest = max(_LONGEST_EDGE, 2 * rules.reach)
    step = np.array([_step(colour, rules) if colour.stack else longest for colour in colours])
    wanted = _might_be_trapped(edges, colours, only, rules)
    edges = edges.divided(np.where(wanted, np.minimum(step[edges.near], step[edges.far]), longest))
    read = readings_along(edges, regions.polygons, colours, _might_be_trapped(edges, colours, only, rules), rules)
    colours, readings, row = read.colours, read.tints, read.row
    wanted, tints = _might_be_trapped(edges, colours, only, rules), readings[0]
    gentle = in_gentle_fade(edges, colours, tints, row, rules.plates)
    change = _change_across(edges, colours, tints, row)
    unseen, is_slight = (change < LEAST_STEP) | gentle, (change < _SLIGHT) | gentle
    wanted &= ~gentle
    widths = np.full(len(row), np.inf)
    if rules.minds_thin_objects:
        widths = object_widths(regions, edges, unseen, rules.thinnest_untouched)[edges.region]
    roles = rules.roles_by_width(widths, _parts_colours(edges, unseen))
    roles |= FLAT_TILE * _at_flat_tiles(edges, colours, tints, row, wanted)
    roles |= CLEAR * where_clear(edges, colours, wanted)
    roles |= OPAQUE_RGB * where_opaque_rgb(edges, colours, read.probes, wanted)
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
    certain = certain_part(readings[:, row[first]], readings[:, row[twin]], rules.may_darken) * inked
    both_tints = tints[row[first]] * inked, tints[row[twin]] * inked
    steadier = rules.steadier_along(edges, case, wanted & (np.maximum(row, row[edges.twin]) >= len(colours)))
    sides, along = (edges.near[first], edges.near[twin]), None if along is None else along[first]
    decision = rules.decide(colours, *sides, both_tints, along, (roles[first], roles[twin]), steadier, certain)
    is_unsettled = decision.is_unsettled[case]
    has_doubt = np.array([colour.doubt is not None for colour in colours])[edges.near]
    plates_in_doubt = (np.abs(readings[0] - readings[1]) > SAME_TINT)[row] | has_doubt[:, None]
    if len(doubted := np.flatnonzero(wanted & plates_in_doubt.any(axis=1))):
        on_both_sides, has_spread = readings[:, row[[doubted, edges.twin[doubted]]]], decision.spread.width[case] > 0
        is_unsettled[doubted] |= _open_between_readings(edges, colours, on_both_sides, has_spread, doubted, rules)
    known = np.array([colour.unknown is None for colour in colours])
    own_tints = np.where(known[edges.near, None], tints[row], np.nan)
    sure = (
        np.where(unsure_plates(colours, edges.near, rules.plates), np.nan, own_tints) if has_doubt.any() else own_tints
    )
    return Judged(
        edges,
        colours,
        own_tints,
        sure,
        read.probes,
        plates_in_doubt,
        is_unsettled,
        decision,
        case,
        unseen,
        is_slight,
        widths,
        roles,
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


def _parts_colours(edges: Edges, unseen: np.ndarray) -> np.ndarray:
    """Whether each edge's region has more than one inked colour beside it."""
    inked, count = (edges.far > PAPER) & ~unseen, edges.region.max() + 1
    lowest, highest = np.full(count, np.iinfo(int).max), np.zeros(count, int)
    np.minimum.at(lowest, edges.region[inked], edges.far[inked])
    np.maximum.at(highest, edges.region[inked], edges.far[inked])
    return np.asarray((lowest < highest)[edges.region])


def _change_across(edges: Edges, colours: list[Colour], tints: np.ndarray, row: np.ndarray) -> np.ndarray:
    """Give the most that any ink changes across each edge. It is infinite unless both sides are known and inked."""
    is_known = np.array([not (colour.unknown or colour.doubt) for colour in colours])
    is_inked = is_known[edges.near] & (tints.max(axis=1) > BARE)[row]
    chosen = np.flatnonzero(is_inked & is_inked[edges.twin] & (edges.twin != OUTSIDE))
    change = np.full(len(row), np.inf)
    change[chosen] = np.abs(tints[row[chosen]] - tints[row[edges.twin[chosen]]]).max(axis=1, initial=0)
    return change


def _at_flat_tiles(
    edges: Edges, colours: list[Colour], tints: np.ndarray, row: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """Whether each edge's own side is a tile of flattened artwork with one colour all along that neighbour."""
    flat = np.zeros(len(row), bool)
    chosen = np.flatnonzero(wanted & np.array([colour.is_tiles for colour in colours])[edges.near])
    for members in (chosen[rows] for rows in groups(edges.stretch[chosen])):
        along = tints[row[members]]
        flat[members] = (np.abs(along - np.median(along, axis=0)).max(axis=1) <= FLAT_TINT).mean() >= _MOSTLY
    return flat


def _might_be_trapped(edges: Edges, colours: list[Colour], only: int | None, rules: Rulebook) -> np.ndarray:
    """The other edges are not worth decoding an image for."""
    known = np.array([colour.unknown is None for colour in colours])
    near, far, idle = edges.near, edges.far, np.zeros(len(colours), bool)
    for number in np.unique(near[far == PAPER]).tolist():
        idle[number] = bool(colours[number].stack) and not rules.may_change_beside_paper(colours[number])
    wanted = (far != OUTSIDE) & ~edges.on_sliver[edges.twin] & known[near] & known[far]
    if only is not None:
        wanted &= (near == only) | (far == only)
    return wanted & ~(idle[near] & (far == PAPER)) & ~(idle[far] & (near == PAPER))


def _step(colour: Colour, rules: Rulebook) -> float:
    return max(min(colour.pixel or _SMOOTH_STEP, _SMOOTH_STEP), rules.analysis_pixel or _FINEST_STEP)
