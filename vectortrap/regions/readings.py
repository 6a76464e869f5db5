"""The tints on each side of every edge. Colours that vary are sampled a little way in."""

from __future__ import annotations

import numpy as np
import shapely

from vectortrap.errors import contained
from vectortrap.geometry.arrays import (
    as_points,
    distinct_pairs,
    grouped,
)
from vectortrap.geometry.tolerances import JUST_INSIDE, MOST_UNDERLAP
from vectortrap.ink.inks import Plates
from vectortrap.ink.tints import LEAST_STEP, STEEP
from vectortrap.model.marks import Varying
from vectortrap.plain_data import plain_data
from vectortrap.regions.blends import is_blend
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import Regions
from vectortrap.regions.questions import RegionRules
from vectortrap.regions.slivers import widest_sliver

#: A change of tint within a sliver's width that is no longer part of a gradual blend.
_HARD_STEP = 0.25
#: A mask with less opacity is wholly clear, but for the noise that JPEG leaves.
_CLEAR = 0.01
#: With this much opacity, a picture is within a step of its own colour on every plate.
_OPAQUE = 1 - LEAST_STEP
#: A colour is smooth at an edge if its tints change by less than this, within so many points along the edge.
_SMOOTH = 0.04
_ALONG = 0.5


@plain_data
class Readings:
    #: The palette, in which a colour that could not be sampled has become unknown.
    colours: list[Colour]
    #: For each of the two ways that RIPs read them: a row of tints for each colour, and then one for each edge whose
    #: own colour varies.
    tints: np.ndarray
    #: Each edge's row in those, and the point at which its colour is taken.
    row: np.ndarray
    probes: np.ndarray

    @property
    def usual(self) -> np.ndarray:
        return np.asarray(self.tints[0])

    @property
    def other(self) -> np.ndarray:
        return np.asarray(self.tints[1])

    @property
    def is_sampled(self) -> np.ndarray:
        """Whether each edge has a row of its own."""
        return np.asarray(self.row >= len(self.colours))

    def change_between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Give the most that any ink differs between the own sides of these edges, pair by pair."""
        return np.asarray(np.abs(self.usual[self.row[first]] - self.usual[self.row[second]]).max(axis=1, initial=0))


def readings_along(
    edges: Edges, regions: Regions, colours: list[Colour], wanted: np.ndarray, rules: RegionRules
) -> Readings:
    """Read the tints on both sides of the `wanted` edges."""
    colours = list(colours)
    row = edges.near.copy()
    wanted = wanted.copy()
    probes = as_points(edges.middle).copy()
    table = [_flat_readings(colour, len(rules.plates))[:, None] for colour in colours]
    wanted[edges.twin[wanted]] = True
    sampled = np.flatnonzero(wanted & np.array([bool(colour.stack) for colour in colours])[edges.near])
    rows = len(table)
    for members in grouped(sampled, edges.near):
        areas = regions.polygons  # made on first use, which a tile of flat colours never comes to
        try:
            probes[members], tints = _sample(colours, edges, members, areas, rules)
        except Exception as fault:
            colours[edges.near[members[0]]] = Colour(unknown=contained(fault))
            continue
        table.append(tints)
        row[members] = rows + np.arange(len(members))
        rows += len(members)
    return Readings(colours, np.concatenate(table, axis=1), row, probes)


def _flat_readings(colour: Colour, plates: int) -> np.ndarray:
    return np.zeros((2, plates)) if colour.tints is None else colour.readings


def _sample(
    colours: list[Colour], edges: Edges, chosen: np.ndarray, areas: np.ndarray, rules: RegionRules
) -> tuple[np.ndarray, np.ndarray]:
    """Give a point just inside each of one colour's edges, or past a soft mask's fade, and both readings there."""
    colour = colours[edges.near[chosen[0]]]
    own = areas[edges.region[chosen]]
    fade = fades_along(edges, chosen, colours) if colour.pixel else 0.0
    middles = edges.middle[chosen]
    inward = edges.inward[chosen]
    points = as_points(middles + inward * rules.probe_depth(colour, fade))
    if colour.pixel:
        shapely.prepare(own)
        # Beyond a thin part, an image goes on unseen.
        through = ~shapely.contains_xy(own, points)
        points[through] = as_points(middles + inward * JUST_INSIDE)[through]
    both = colour.readings_at(points, rules.plates)
    if any(map(is_blend, colour.stack)):
        # A step may peep out along the edge of a blend as a sliver. The colour behind it is the one that prints.
        behind = points + as_points(inward) * widest_sliver(rules.usual_width)
        deeper = colour.readings_at(behind, rules.plates)
        past = np.flatnonzero(np.abs(deeper[0] - both[0]).max(axis=1) > _HARD_STEP)
        shapely.prepare(own[past])
        past = past[shapely.contains_xy(own[past], behind[past])]
        points[past] = behind[past]
        both[:, past] = deeper[:, past]
    if colour.doubt and not colour.doubt.is_estimate:
        both[..., colour.doubt.plates] = 0
    return points, both


def fades_along(edges: Edges, chosen: np.ndarray, colours: list[Colour]) -> np.ndarray:
    """Give how far each of the `chosen` edges is blurred to each side, in points."""
    pairs, pair_of_edge = distinct_pairs(edges.near[chosen], edges.far[chosen])
    return np.array([colours[near].fade_into(colours[far]) for near, far in pairs], float)[pair_of_edge]


def where_opaque_rgb(edges: Edges, colours: list[Colour], probes: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Find the `wanted` edges whose own side is a soft-edged RGB picture that is opaque where its colour is taken."""
    marks = [colour.doubt.rgb_mark if colour.doubt else None for colour in colours]
    is_soft = np.array([mark is not None and not mark.is_opaque for mark in marks])
    opaque = np.zeros(len(wanted), bool)
    for members in grouped(np.flatnonzero(wanted & is_soft[edges.near]), edges.near):
        doubt = colours[edges.near[members[0]]].doubt
        if doubt and doubt.own_colour and isinstance(doubt.own_colour.estimate, Varying):
            opaque[members] = doubt.own_colour.estimate.sample(probes[members])[1] >= _OPAQUE
    return opaque


def where_clear(edges: Edges, colours: list[Colour], wanted: np.ndarray) -> np.ndarray:
    """Find the `wanted` edges whose own side has a cut-out picture only where its mask is wholly clear."""
    in_margin = np.array([colour.is_picture and not colour.images for colour in colours])
    clear = np.zeros(len(wanted), bool)
    for members in grouped(np.flatnonzero(wanted & in_margin[edges.near]), edges.near):
        points = as_points(edges.middle[members])
        stack = colours[edges.near[members[0]]].stack
        rims = [mark.paint for mark in stack if mark.kind == "rim" and mark.part_of is None]
        opacity = [np.broadcast_to(rim.sample(points)[1], len(points)) for rim in rims if isinstance(rim, Varying)]
        clear[members] = bool(opacity) and np.max(opacity, axis=0) < _CLEAR
    return clear


def in_gentle_fade(edges: Edges, read: Readings, plates: Plates) -> np.ndarray:
    """Find where two colours that vary are the same right at their edge, and differ a little only farther in.

    That is an outline that does not show, or the line along which a glow's mask is cut. A trap there would show.
    """
    chosen = np.flatnonzero(read.is_sampled & read.is_sampled[edges.twin] & (edges.twin != OUTSIDE))
    change = read.change_between(chosen, edges.twin[chosen])
    chosen = chosen[(change < STEEP) & (change > LEAST_STEP / 2)]
    at_edge = np.zeros((len(read.row), len(plates)))
    for members in grouped(np.union1d(chosen, edges.twin[chosen]), edges.near):
        colour = read.colours[edges.near[members[0]]]
        at_edge[members] = composite(colour.stack, as_points(edges.middle[members]), plates)
    gentle = np.zeros(len(read.row), bool)
    same = chosen[np.abs(at_edge[chosen] - at_edge[edges.twin[chosen]]).max(axis=1) < LEAST_STEP / 2]
    gentle[same] = gentle[edges.twin[same]] = True
    return gentle


def in_smooth_colour(edges: Edges, chosen: np.ndarray, colours: list[Colour], plates: Plates) -> np.ndarray:
    """Find the `chosen` edges whose own gradient or picture hardly changes as far in as a trap reaches back."""
    is_sure = np.array(
        [bool(each.stack) and not (each.is_patterned or each.doubt or each.is_doubtful) for each in colours]
    )
    found = np.zeros(len(chosen), bool)
    rows = np.flatnonzero(is_sure[edges.near[chosen]])
    for members in grouped(rows, edges.near[chosen]):
        edge = chosen[members]
        colour = colours[edges.near[edge[0]]]
        heading = edges.heading[edge]
        beyond = min(_ALONG, colour.pixel or _ALONG) * heading
        along = (edges.start[edge] - beyond, edges.start[edge], edges.end[edge], edges.end[edge] + beyond)
        points = [place + 1j * heading * depth for place in along for depth in (JUST_INSIDE, 2 * MOST_UNDERLAP)]
        tints = composite(colour.stack, as_points(np.concatenate(points)), plates)
        found[members] = np.ptp(tints.reshape(len(points), len(edge), -1), axis=0).max(axis=1) < _SMOOTH
    return found
