"""Strips to closed outlines, one for each run of edges between the same two colours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vectortrap.geometry.arrays import expand, run_starts
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import on_grid
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT
from vectortrap.model.causes import Cause
from vectortrap.regions.edges import Edges
from vectortrap.rules.distances import LEAST_SHARE
from vectortrap.rules.edges.onward import inks_that_would_show, needs_held_inks
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.widths import Stretch
from vectortrap.shapes.clearance import TO_FAR_EDGE, Neighbourhood, Obstacles, clearance, turning_points
from vectortrap.shapes.rays import Rays, cast, continuing
from vectortrap.shapes.reaches import Reaches

#: The cosine below which two edges are the two sides of an object: they close in at less than 53 degrees.
_OPPOSITE = -0.6
_HAIR = FLATNESS / 3


@dataclass(frozen=True)
class RunOutlines:
    """A ring for each run of strips, or several if its inks stop at different depths. Every array is by ring."""

    first_strip: np.ndarray
    inks: np.ndarray
    #: They may cross themselves and overshoot their regions.
    rings: Outline
    #: The part of each that lies across its edge.
    underlaps: Outline
    #: No point in it lies farther from its ring than this.
    depth: np.ndarray
    #: How deep the strips have really come out, if they say which of their inks matter.
    reaches: Reaches | None


def trap_outlines(
    nearby: Neighbourhood,
    strips: Strips,
    walls: tuple[np.ndarray, np.ndarray],
    tints: np.ndarray,
    join_style: str,
    stretch: Stretch,
) -> RunOutlines:
    """Draw the outline of each run of strips.

    `walls` pairs strips, in order, with the edges that they may have to keep clear of.

    `tints` is the colour on each edge's own side, NaN if it is not known. The edges have been stretched until traps are
    equally wide all round, and the finished outlines are shrunk back.
    """
    edges = nearby.edges
    twins = edges.twin[strips.edge]
    ahead, behind = _obstacles_ahead(edges, strips, *walls, tints), _obstacles_behind(nearby, strips, tints)
    if strips.share is not None and (strips.share < 1).any():
        ahead = ahead.joined_with(_far_sides(edges, strips, strips.share, tints))
    strip, place = turning_points(edges, strips.edge, strips.width, ahead)
    back_strip, back_place = turning_points(edges, twins, strips.underlap, behind)
    back_place = (1 - back_place / edges.length[twins[back_strip]]) * edges.length[strips.edge[back_strip]]
    extra = np.concatenate((strip, back_strip)), np.concatenate((place, back_place))
    joined = continuing(edges, strips)
    rays = cast(edges, strips, joined, extra, join_style)
    length = np.abs(rays.reach)
    direction = rays.reach / np.maximum(length, 1e-30)
    depth, stops = clearance(edges, ahead, rays.strip, rays.origin, direction, length)
    reaches = None if strips.matters is None else Reaches.of(rays, joined, depth, stops, ahead, strips.matters)
    depth = depth * strips.band
    back_depth = clearance(edges, behind, rays.strip, rays.origin, -direction, rays.back)[0][:, 0]
    if (needed := _needed(rays, np.column_stack((depth * strips.inks[rays.strip], back_depth)))) is not None:
        rays, direction, depth, back_depth = rays.only(needed), direction[needed], depth[needed], back_depth[needed]

    def placed(points: np.ndarray) -> np.ndarray:
        return on_grid(points if stretch == (1, 1) else points.real / stretch[0] + 1j * points.imag / stretch[1])

    starts = run_starts(np.cumsum(~joined)[rays.strip])
    run, inks = _inks_by_depth(strips.inks[~joined], np.add.reduceat(depth, starts))
    counts = np.diff(starts, append=len(depth))[run]
    ring, rank = expand(counts)
    ray = starts[run][ring] + rank
    # An underlap starts a hair inside, so that it has the pixel on the edge however a RIP rounds.
    origins = placed(rays.origin + direction * np.minimum(back_depth, _HAIR))[ray]
    backs = placed(rays.origin - direction * back_depth)[ray]
    tips = placed(rays.origin[ray] + direction[ray] * depth[ray, inks.argmax(axis=1)[ring]])
    # Each ring goes along the backs of its rays, and returns along their tips.
    outward = 2 * (np.cumsum(counts) - counts)[ring] + rank
    homeward = outward + 2 * (counts[ring] - rank) - 1

    def rings_to(fronts: np.ndarray) -> Outline:
        points = np.empty((2 * len(ray), 2), np.int64)
        points[outward], points[homeward] = backs, fronts
        return Outline(points, 2 * counts, np.arange(len(run)))

    deepest = np.maximum.reduceat(np.abs(rays.reach) + rays.back, starts)[run] / min(stretch)
    return RunOutlines(np.flatnonzero(~joined)[run], inks, rings_to(tips), rings_to(origins), deepest / 2, reaches)


def _inks_by_depth(inks: np.ndarray, total_depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Group the inks of each run that stop at the same depths all along it. Returns each group's run and inks."""
    runs, sets = [np.zeros(0, int)], [inks[:0]]
    while (waiting := np.flatnonzero(inks.any(axis=1))).size:
        alike = inks & (total_depth == np.take_along_axis(total_depth, inks.argmax(axis=1)[:, None], 1))
        inks = inks & ~alike
        runs.append(waiting)
        sets.append(alike[waiting])
    return np.concatenate(runs), np.vstack(sets)


def _needed(rays: Rays, depths: np.ndarray) -> np.ndarray | None:
    """Pick the rays that shape the outline.

    Along an obstacle that runs parallel, extra rays all stop at one depth and add nothing but vertices.
    """
    if not rays.is_extra.any():
        return None
    starts = run_starts(rays.strip)
    # A strip's outline runs on to the first ray of the next.
    depths = np.vstack((depths, depths[-1:]))
    following = depths[np.append(starts[1:], len(rays.strip))]
    most, least = (extreme(extreme.reduceat(depths[:-1], starts), following) for extreme in (np.maximum, np.minimum))
    return ~rays.is_extra | ((most - least).max(axis=1) > FLATNESS)[rays.strip]


def _obstacles_ahead(edges: Edges, strips: Strips, strip: np.ndarray, edge: np.ndarray, tints: np.ndarray) -> Obstacles:
    """Pick the walls beyond which the trap's ink would show."""
    beyond, is_opposite = tints[edges.twin[edge]], _are_opposite(edges, strips.edge[strip], edge)
    inks = inks_that_would_show(strips, strip, beyond)
    # The inks that are held back are all the spread that another neighbour has, if it has them too.
    is_needed = needs_held_inks(strips, strip, beyond)
    if strips.raises:
        inks |= strips.inks[strip] & is_needed[:, None]
    matters = inks.any(axis=1)
    if strips.together is not None:
        inks |= strips.together[strip, None]
    scale = np.where(strips.to_far_edge & is_opposite, TO_FAR_EDGE, 1)
    berth = np.where(is_needed, strips.slip, 0.0)
    cause = np.where(is_opposite, Cause.HAIRLINE, Cause.THIRD_COLOUR)
    return Obstacles(*(column[matters] for column in (strip, edge, inks, scale, berth, cause)))


def _far_sides(edges: Edges, strips: Strips, share: np.ndarray, tints: np.ndarray) -> Obstacles:
    """Find the other side of each thin object, whatever lies beyond it. An edge round a plain corner does not count."""
    depth = strips.width / np.maximum(share, LEAST_SHARE) * (share < 1)
    strip, edge = Neighbourhood(edges, any_colour=True).pairs(strips.edge, depth)
    opposite = _are_opposite(edges, strips.edge[strip], edge)
    if strips.hidden:
        opposite &= ~(tints[edges.twin[edge]] * strips.inks[strip] > LEAST_STEP).any(axis=1)
    strip, edge = strip[opposite], edge[opposite]
    all_inks = np.ones((len(strip), strips.inks.shape[1]), bool)
    return Obstacles(strip, edge, all_inks, share[strip], np.zeros(len(strip)), np.full(len(strip), Cause.THIN_SHARE))


def _are_opposite(edges: Edges, own: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (edges.heading[own] * edges.heading[other].conj()).real < _OPPOSITE


def _obstacles_behind(nearby: Neighbourhood, strips: Strips, tints: np.ndarray) -> Obstacles:
    """Find the edges of the region across, beyond which an underlap would change something."""
    edges = nearby.edges
    strip, edge = nearby.pairs(edges.twin[strips.edge], strips.underlap)
    same = np.abs(tints[edges.twin[edge]] - strips.tints_behind[strip]) <= SAME_TINT
    matters = (~same & strips.inks[strip]).any(axis=1)
    ones = np.ones(matters.sum())
    return Obstacles(strip[matters], edge[matters], ones[:, None] > 0, ones, 0 * ones, np.full(len(ones), Cause.NONE))
