"""What each strip has to keep clear of."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vectortrap.geometry.arrays import length_along
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT
from vectortrap.model.causes import Cause
from vectortrap.regions.edges import Edges
from vectortrap.rules.distances import LEAST_SHARE
from vectortrap.rules.edges.onward import inks_that_would_show, needs_held_inks
from vectortrap.rules.edges.strips import Strips
from vectortrap.shapes.clearance import TO_FAR_EDGE, Neighbourhood, Obstacles

#: The cosine below which two edges are the two sides of an object: they close in at less than 53 degrees.
_OPPOSITE = -0.6
#: The same for the two sides of a tip, which close in at less than 32 degrees.
_POINTED = -0.85
#: The cosine below which an edge may lie ahead of the rays that fan out round a corner.
_SIDEWAYS = 0.3
#: A trap that shows is at most this many times as wide as the detail that spreads, which it would otherwise blot out.
_TIMES_THE_DETAIL = 1.5
#: In trap widths: the longest outline of a speck.
_ROUND_A_SPECK = 4


def tips_behind(nearby: Neighbourhood, strips: Strips) -> Obstacles | None:
    """Find the other side of the colour that spreads, where that is so fine that its trap has to taper."""
    if not strips.tapers or strips.share is None or (strips.share == 1).all():
        return None
    edges = nearby.edges
    twins = nearby.edges.twin[strips.edge]
    widest_detail = np.where(strips.share < 1, strips.width / _TIMES_THE_DETAIL, 0)
    strip, edge = nearby.of_any_colour.pairs(twins, widest_detail / 2)
    is_tip = _cosine(edges, twins[strip], edge) < _POINTED
    # Between other colours it is only a part of something larger.
    is_tip &= edges.far[edge] == edges.near[strips.edge[strip]]
    return _for_all_inks(strip[is_tip], edge[is_tip], 2 * _TIMES_THE_DETAIL, -np.inf, Cause.THIN_SHARE)


def walls_ahead(edges: Edges, strips: Strips, strip: np.ndarray, edge: np.ndarray, tints: np.ndarray) -> Obstacles:
    """Of the `edge` near each `strip`, pick those beyond which the trap's ink would show.

    `tints` is the colour on each edge's own side.
    """
    beyond = tints[edges.twin[edge]]
    is_opposite = _cosine(edges, strips.edge[strip], edge) < _OPPOSITE
    inks = inks_that_would_show(strips, strip, beyond)
    # The inks that are held back are all the spread that another neighbour has, if it has them too.
    is_needed = needs_held_inks(strips, strip, beyond)
    if strips.raises:
        inks |= strips.inks[strip] & is_needed[:, None]
    matters = inks.any(axis=1)
    if strips.tapers:
        matters &= ~(_nibbles(edges, strips, strip, edge) & (beyond.max(axis=1) > LEAST_STEP))
    if strips.together is not None:
        inks |= strips.together[strip, None]
    scale = np.where(strips.to_far_edge & is_opposite, TO_FAR_EDGE, 1)
    berth = np.where(is_needed, strips.slip, 0.0)
    cause = np.where(is_opposite, Cause.HAIRLINE, Cause.THIRD_COLOUR)
    return Obstacles(*(column[matters] for column in (strip, edge, inks, scale, berth, cause)))


def far_sides(nearby: Neighbourhood, strips: Strips, tints: np.ndarray) -> Obstacles | None:
    """Find the other side of each narrow part, whatever lies beyond it, if traps may take only a share of that."""
    share = strips.share
    if share is None or (share == 1).all():
        return None
    depth = np.where(share < 1, strips.width / np.maximum(share, LEAST_SHARE), 0)
    strip, edge = nearby.of_any_colour.pairs(strips.edge, depth)
    faces = _cosine(nearby.edges, strips.edge[strip], edge) < _SIDEWAYS
    faces &= ~_nibbles(nearby.edges, strips, strip, edge)
    if strips.hidden:
        faces &= ~(strips.inks[strip] & (tints[nearby.edges.twin[edge]] > LEAST_STEP)).any(axis=1)
    return _for_all_inks(strip[faces], edge[faces], share[strip[faces]], strips.least_core, Cause.THIN_SHARE)


def _nibbles(edges: Edges, strips: Strips, strip: np.ndarray, edge: np.ndarray) -> np.ndarray:
    """Find the specks in the way of a larger object's trap. It passes round them, and so keeps its even outline."""
    at_speck = np.bincount(edges.region, edges.length)[edges.region[edges.twin]] < _ROUND_A_SPECK * strips.slip
    return np.asarray(at_speck[edge] & ~at_speck[strips.edge[strip]])


def _cosine(edges: Edges, own: np.ndarray, other: np.ndarray) -> np.ndarray:
    return length_along(edges.heading[own], edges.heading[other])


def _for_all_inks(strip: np.ndarray, edge: np.ndarray, scale: ArrayLike, berth: float, cause: Cause) -> Obstacles:
    count = len(strip)
    all_inks = np.ones((count, 1), bool)
    return Obstacles(strip, edge, all_inks, np.full(count, scale), np.full(count, berth, float), np.full(count, cause))


def obstacles_behind(nearby: Neighbourhood, strips: Strips, tints: np.ndarray) -> Obstacles:
    """Find the edges of the region across, beyond which an underlap would change something."""
    strip, edge = nearby.pairs(nearby.edges.twin[strips.edge], strips.underlap)
    same = np.abs(tints[nearby.edges.twin[edge]] - strips.tints_behind[strip]) <= SAME_TINT
    matters = (~same & strips.inks[strip]).any(axis=1)
    return _for_all_inks(strip[matters], edge[matters], 1.0, 0.0, Cause.NONE)
