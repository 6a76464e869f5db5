"""Ask the rules about each distinct pair of colours that meet at an edge."""

from __future__ import annotations

from dataclasses import dataclass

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
from vectortrap.rules.sides import CLEAR, FLAT_TILE, SAME_TINT, certain_part
from vectortrap.trappers.readings import in_gentle_fade, readings_along, where_clear

#: Long edges are cut to this many points, so that their boxes stay tight. They stay longer than their traps are wide.
_LONGEST_EDGE = 24.0
#: Along a colour that varies, the rules are asked again this often, in points: at each pixel, within these bounds.
_FINEST_STEP, _SMOOTH_STEP = 0.24, 1.0
#: A tile is flat if this share of its edge is within this tint of one colour. JPEG leaves noise, most at corners.
_MOSTLY, FLAT_TINT = 0.9, 0.02


@dataclass(frozen=True)
class Judged:
    edges: Edges
    #: The palette, in which a colour that could not be sampled has become unknown.
    colours: list[Colour]
    #: The colour on each edge's own side; NaN if it is not known.
    tints: np.ndarray
    #: Whether RIPs differ on `tints`.
    in_doubt: np.ndarray
    #: It has a row for each distinct pair of colours, and `case` is each edge's row.
    decision: Decision
    case: np.ndarray
    #: Whether the colour is the same on both sides of each edge, so that it cannot be seen.
    unseen: np.ndarray
    #: Of each edge's own side: the width of its object if that is thin, and its roles that depend on the place.
    object_width: np.ndarray
    roles: np.ndarray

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
    colours, readings, row = readings_along(
        edges, regions.polygons, colours, _might_be_trapped(edges, colours, only, rules), rules
    )
    wanted, tints = _might_be_trapped(edges, colours, only, rules), readings[0]
    gentle = in_gentle_fade(edges, colours, tints, row, rules.plates)
    unseen = _unseen(edges, colours, tints, row, gentle)
    wanted &= ~gentle
    widths = np.full(len(row), np.inf)
    if rules.minds_thin_objects:
        widths = object_widths(regions, edges, unseen, rules.thinnest_untouched)[edges.region]
    roles = rules.roles_by_width(widths, _parts_colours(edges, unseen))
    roles |= FLAT_TILE * _at_flat_tiles(edges, colours, tints, row, wanted) | CLEAR * where_clear(
        edges, colours, wanted
    )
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
    both_tints = tints[row[first]] * inked, certain_part(readings[:, row[first]], readings[:, row[twin]]) * inked
    steadier = rules.steadier_along(edges, case, wanted & (np.maximum(row, row[edges.twin]) >= len(colours)))
    sides, along = (edges.near[first], edges.near[twin]), None if along is None else along[first]
    decision = rules.decide(colours, *sides, both_tints, along, (roles[first], roles[twin]), steadier)
    in_doubt = np.abs(readings[0] - readings[1]).max(axis=1) > SAME_TINT
    known = np.array([colour.unknown is None for colour in colours])
    own_tints = np.where(known[edges.near, None], tints[row], np.nan)
    return Judged(edges, colours, own_tints, in_doubt[row], decision, case, unseen, widths, roles)


def _parts_colours(edges: Edges, unseen: np.ndarray) -> np.ndarray:
    """Whether each edge's region has more than one inked colour beside it."""
    inked, count = (edges.far > PAPER) & ~unseen, edges.region.max() + 1
    lowest, highest = np.full(count, np.iinfo(int).max), np.zeros(count, int)
    np.minimum.at(lowest, edges.region[inked], edges.far[inked])
    np.maximum.at(highest, edges.region[inked], edges.far[inked])
    return np.asarray((lowest < highest)[edges.region])


def _unseen(edges: Edges, colours: list[Colour], tints: np.ndarray, row: np.ndarray, gentle: np.ndarray) -> np.ndarray:
    """Find the edges between two inked colours across which no ink changes by a step."""
    known = np.array([colour.unknown is None for colour in colours])[edges.near] & (tints.max(axis=1) > BARE)[row]
    chosen = np.flatnonzero(known & known[edges.twin] & (edges.twin != OUTSIDE))
    unseen = np.zeros(len(row), bool)
    unseen[chosen] = np.abs(tints[row[chosen]] - tints[row[edges.twin[chosen]]]).max(axis=1, initial=0) < LEAST_STEP
    return unseen | gentle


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
