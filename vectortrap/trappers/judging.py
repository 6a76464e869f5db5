"""Ask the rules about each distinct pair of colours that meet at an edge."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_points, groups
from vectortrap.regions.colours import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.rules.decision import Decision
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import SAME_TINT, certain_part
from vectortrap.trappers.readings import in_gentle_fade, readings_along

#: Long edges are cut so that their boxes stay tight.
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

    def varies(self) -> np.ndarray:
        """Whether the colour varies on either side of each edge."""
        varies = np.array([bool(colour.stack) for colour in self.colours])
        return varies[self.edges.near] | varies[self.edges.far]


def judge(edges: Edges, areas: np.ndarray, colours: list[Colour], rules: Rulebook, only: int | None = None) -> Judged:
    """`areas` are the polygons of the edges' regions. With `only`, just the edges of that colour are judged."""
    step = np.array([_step(colour, rules) for colour in colours])
    wanted = _might_be_trapped(edges, colours, only, rules)
    edges = edges.divided(np.where(wanted, np.minimum(step[edges.near], step[edges.far]), _LONGEST_EDGE))
    colours, readings, row = readings_along(
        edges, areas, colours, _might_be_trapped(edges, colours, only, rules), rules
    )
    wanted, tints = _might_be_trapped(edges, colours, only, rules), readings[0]
    wanted &= ~in_gentle_fade(edges, colours, tints, row, rules.plates)
    pair = np.where(wanted, row * len(tints) + row[edges.twin], -1)
    along = None
    if rules.edits_single_edges:
        along = rules.edits_along(shapely.points(as_points((edges.start + edges.end) / 2)))
        along = (along | along[edges.twin]) & wanted[:, None]
        kinds, kind = np.unique(np.packbits(along, axis=1), axis=0, return_inverse=True)
        pair = pair * len(kinds) + kind.ravel()
    _, first, case = np.unique(pair, return_index=True, return_inverse=True)
    # The edges that are not wanted are one case, of paper against paper.
    twin, inked = edges.twin[first], wanted[first, None]
    far_tints = certain_part(readings[:, row[first]], readings[:, row[twin]])
    # The rules get a second palette, for the edges at which a colour is a flat tile.
    sides = edges.near + len(colours) * _at_flat_tiles(edges, colours, tints, row, wanted)
    both = colours + [replace(colour, is_flat_tile=True) if colour.images else colour for colour in colours]
    own_tints = tints[row[first]] * inked, far_tints * inked
    decision = rules.decide(both, sides[first], sides[twin], own_tints, None if along is None else along[first])
    in_doubt = np.abs(readings[0] - readings[1]).max(axis=1) > SAME_TINT
    known = np.array([colour.unknown is None for colour in colours])
    return Judged(edges, colours, np.where(known[edges.near, None], tints[row], np.nan), in_doubt[row], decision, case)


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
    if not colour.stack:
        return _LONGEST_EDGE
    return max(min(colour.pixel or _SMOOTH_STEP, _SMOOTH_STEP), rules.analysis_pixel or _FINEST_STEP)
