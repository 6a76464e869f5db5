"""The second stage of a tile: from its areas to edges that know the colour on both sides."""

from __future__ import annotations

import numpy as np
import shapely

from vectortrap.geometry.arrays import (
    as_points,
    grouped,
)
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.ink.tints import BARE, LEAST_STEP
from vectortrap.plain_data import plain_data
from vectortrap.regions.areas import VisibleAreas
from vectortrap.regions.colours.palette import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.objects import object_widths
from vectortrap.regions.questions import RegionRules
from vectortrap.regions.readings import Readings, in_gentle_fade, readings_along, where_clear, where_opaque_rgb

#: Long edges are cut to this many points, so that their boxes stay tight. They stay longer than their traps are wide.
_LONGEST_EDGE = 24.0
#: Along a colour that varies, the rules are asked again this often, in points: at each pixel, within these bounds.
_FINEST_STEP = 0.24
_SMOOTH_STEP = 1.0
#: A fragment is flat if this share of its edge is within this tint of one colour. JPEG leaves noise, most at corners.
_MOSTLY = 0.9
FLAT_TINT = 0.02
#: Two colours are shades of one if no ink differs by this much.
_SLIGHT = 0.15


@plain_data
class ColouredEdges:
    """Edges in pieces that are short enough to have one colour on each side. Every array has a row for each piece."""

    edges: Edges
    readings: Readings
    #: Whether it might need a trap. The colours at the other edges have not been read.
    wanted: np.ndarray
    #: Whether the colour is the same on both sides, so that the edge cannot be seen.
    unseen: np.ndarray
    #: Whether it is nearly the same. A trap goes on across such an edge, which is no meeting of three colours.
    is_slight: np.ndarray
    #: The rest are about the edge's own side. This is the width of its object, or infinity unless that is thin.
    object_width: np.ndarray
    #: Whether it has more than one inked colour beside it.
    parts_colours: np.ndarray
    #: Whether it is a fragment of flattened artwork that has one colour all along this neighbour.
    is_flat_fragment: np.ndarray
    #: Whether it is a cut-out picture whose mask is wholly clear here.
    is_clear: np.ndarray
    #: Whether it is a soft-edged RGB picture that is opaque here.
    is_opaque_rgb: np.ndarray


def read_edges(
    areas: VisibleAreas, rules: RegionRules, only: int | None = None, may_split: bool = False
) -> ColouredEdges:
    """Read the colours on both sides of every edge that might need a trap, or just those of the colour `only`.

    If the caller `may_split` the box, this raises TooIntricate where that would save much memory.
    """
    edges = _in_pieces(areas, rules, only, may_split)
    wanted = _might_be_trapped(edges, areas.colours, only, rules)
    readings = readings_along(edges, areas.regions, areas.colours, wanted, rules)
    colours = readings.colours
    gentle = in_gentle_fade(edges, readings, rules.plates)
    wanted = _might_be_trapped(edges, colours, only, rules) & ~gentle  # a colour may have become unknown
    change = _change_across(edges, readings)
    unseen = (change < LEAST_STEP) | gentle
    widths = np.full(len(wanted), np.inf)
    if rules.minds_thin_objects:
        widths = object_widths(areas.regions, edges, unseen, rules.thin_width)[edges.region]
    return ColouredEdges(
        edges,
        readings,
        wanted,
        unseen,
        is_slight=(change < _SLIGHT) | gentle,
        object_width=widths,
        parts_colours=_parts_colours(edges, unseen),
        is_flat_fragment=_at_flat_fragments(edges, readings, wanted),
        is_clear=where_clear(edges, colours, wanted),
        is_opaque_rgb=where_opaque_rgb(edges, colours, readings.probes, wanted),
    )


def _in_pieces(areas: VisibleAreas, rules: RegionRules, only: int | None, may_split: bool) -> Edges:
    """Cut the edges short, and finely where a colour varies or an edit ends."""
    edges = areas.edges
    longest = max(_LONGEST_EDGE, 2 * rules.reach)
    by_colour = np.array([_step(colour, rules) if colour.stack else longest for colour in areas.colours])
    wanted = _might_be_trapped(edges, areas.colours, only, rules)
    steps = np.where(wanted, np.minimum(by_colour[edges.near], by_colour[edges.far]), longest)
    if may_split:
        edges.check_crowding(np.where(steps < longest, edges.piece_counts(steps), 0))
    edges = edges.divided(steps)
    if len(rules.edit_ends):
        edges = edges.divided(np.where(_passes(edges, rules.edit_ends), _FINEST_STEP, np.inf))
    return edges


def _passes(edges: Edges, points: np.ndarray) -> np.ndarray:
    """Tell which edges pass through any of these points. Both sides of a boundary get the same answer."""
    lines = shapely.linestrings(as_points(np.column_stack((edges.start, edges.end))).reshape(-1, 2, 2))
    passes = np.asarray(shapely.dwithin(lines, shapely.multipoints(points), SAME_PLACE))
    return np.asarray(passes | (passes[edges.twin] & (edges.twin != OUTSIDE)))


def _parts_colours(edges: Edges, unseen: np.ndarray) -> np.ndarray:
    """Tell whether each edge's region has more than one inked colour beside it."""
    inked = (edges.far > PAPER) & ~unseen
    count = edges.region.max() + 1
    lowest = np.full(count, np.iinfo(int).max)
    highest = np.zeros(count, int)
    np.minimum.at(lowest, edges.region[inked], edges.far[inked])
    np.maximum.at(highest, edges.region[inked], edges.far[inked])
    return np.asarray((lowest < highest)[edges.region])


def _change_across(edges: Edges, read: Readings) -> np.ndarray:
    """Give the most that any ink changes across each edge. It is infinite unless both sides are known and inked."""
    is_known = np.array([not (colour.unknown or colour.doubt) for colour in read.colours])
    is_inked = is_known[edges.near] & (read.usual.max(axis=1) > BARE)[read.row]
    chosen = np.flatnonzero(is_inked & is_inked[edges.twin] & (edges.twin != OUTSIDE))
    change = np.full(len(read.row), np.inf)
    change[chosen] = read.change_between(chosen, edges.twin[chosen])
    return change


def _at_flat_fragments(edges: Edges, read: Readings, wanted: np.ndarray) -> np.ndarray:
    """Tell whether each edge's own side is a fragment with one colour all along that neighbour."""
    is_fragment = np.array([colour.is_fragments for colour in read.colours])[edges.near]
    is_flat = np.zeros(len(wanted), bool)
    for members in grouped(np.flatnonzero(wanted & is_fragment), edges.stretch):
        tints = read.usual[read.row[members]]
        is_usual = np.abs(tints - np.median(tints, axis=0)).max(axis=1) <= FLAT_TINT
        is_flat[members] = np.count_nonzero(is_usual) / len(members) >= _MOSTLY
    return is_flat


def _might_be_trapped(edges: Edges, colours: list[Colour], only: int | None, rules: RegionRules) -> np.ndarray:
    """Find the edges that might need a trap. The other edges are not worth decoding an image for."""
    known = np.array([colour.unknown is None for colour in colours])
    near = edges.near
    far = edges.far
    idle = np.zeros(len(colours), bool)
    for number in np.unique(near[far == PAPER]).tolist():
        idle[number] = bool(colours[number].stack) and not rules.may_change_beside_paper(colours[number])
    wanted = (far != OUTSIDE) & ~edges.on_sliver[edges.twin] & known[near] & known[far]
    if only is not None:
        wanted &= (near == only) | (far == only)
    return wanted & ~(idle[near] & (far == PAPER)) & ~(idle[far] & (near == PAPER))


def _step(colour: Colour, rules: RegionRules) -> float:
    return max(min(colour.pixel or _SMOOTH_STEP, _SMOOTH_STEP), rules.analysis_pixel or _FINEST_STEP)
