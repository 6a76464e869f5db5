"""Strips to closed outlines, one for each run of edges between the same two colours."""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.arrays import expand, run_starts
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import on_grid
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.widths import Aspect
from vectortrap.shapes.clearance import Neighbourhood, Obstacles, clearance, turning_points
from vectortrap.shapes.narrowing import evenly_narrowed
from vectortrap.shapes.obstacles import far_sides, obstacles_behind, tips_behind, walls_ahead
from vectortrap.shapes.rays import Rays, cast, continuing
from vectortrap.shapes.reaches import Reaches

_HAIR = FLATNESS / 3


@plain_data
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
    aspect: Aspect,
) -> RunOutlines:
    """Draw the outline of each run of strips.

    `walls` pairs strips, in order, with the edges that they may have to keep clear of.

    `tints` is the colour on each edge's own side, NaN if it is not known. The edges have been scaled until traps are
    equally wide all round, and the finished outlines are shrunk back.
    """
    edges = nearby.edges
    ahead = walls_ahead(edges, strips, *walls, tints)
    behind = obstacles_behind(nearby, strips, tints)
    across = far_sides(nearby, strips, tints)
    tips = tips_behind(nearby, strips)
    extra = [turning_points(edges, strips.edge, strips.width, ahead)]
    extra.append(_from_behind(edges, strips, strips.underlap, behind))
    if across is not None:
        extra.append(turning_points(edges, strips.edge, strips.width, across))
    if tips is not None:
        extra.append(_from_behind(edges, strips, strips.width, tips))
    joined = continuing(edges, strips)
    strip, place = (np.concatenate(column) for column in zip(*extra, strict=True))
    rays = cast(edges, strips, joined, (strip, place), join_style)
    direction = rays.reach / np.maximum(np.abs(rays.reach), 1e-30)
    length = np.abs(rays.reach)
    reached = clearance(edges, ahead, rays.strip, rays.origin, direction, length)
    if across is not None:
        narrowed = clearance(edges, across, rays.strip, rays.origin, direction, length)
        reached = reached.or_sooner(evenly_narrowed(narrowed, rays, joined, strips.width))
    if tips is not None:
        tapered = clearance(edges, tips, rays.strip, rays.origin, -direction, length)
        reached = reached.or_sooner(evenly_narrowed(tapered, rays, joined, strips.width))
    reaches = None if strips.matters is None else Reaches.of(rays, joined, reached, strips.matters)
    depth = reached.depth * strips.band
    back_depth = clearance(edges, behind, rays.strip, rays.origin, -direction, rays.back).depth[:, 0]
    if (needed := _needed(rays, np.column_stack((depth * strips.inks[rays.strip], back_depth)))) is not None:
        rays, direction, depth, back_depth = rays.only(needed), direction[needed], depth[needed], back_depth[needed]

    def placed(points: np.ndarray) -> np.ndarray:
        return on_grid(points if aspect == (1, 1) else points.real / aspect[0] + 1j * points.imag / aspect[1])

    starts = run_starts(np.cumsum(~joined)[rays.strip])
    run, inks = _inks_by_depth(strips.inks[~joined], np.add.reduceat(depth, starts))
    counts = np.diff(starts, append=len(depth))[run]
    ring, rank = expand(counts)
    ray = starts[run][ring] + rank
    # An underlap starts a hair inside, so that it has the pixel on the edge however a RIP rounds.
    origins = placed(rays.origin + direction * np.minimum(back_depth, _HAIR))[ray]
    backs = placed(rays.origin - direction * back_depth)[ray]
    ends = placed(rays.origin[ray] + direction[ray] * depth[ray, inks.argmax(axis=1)[ring]])
    # Each ring goes along the backs of its rays, and returns along their tips.
    outward = 2 * (np.cumsum(counts) - counts)[ring] + rank
    homeward = outward + 2 * (counts[ring] - rank) - 1

    def rings_to(fronts: np.ndarray) -> Outline:
        points = np.empty((2 * len(ray), 2), np.int64)
        points[outward], points[homeward] = backs, fronts
        return Outline(points, 2 * counts, np.arange(len(run)))

    deepest = np.maximum.reduceat(np.abs(rays.reach) + rays.back, starts)[run] / min(aspect)
    return RunOutlines(np.flatnonzero(~joined)[run], inks, rings_to(ends), rings_to(origins), deepest / 2, reaches)


def _from_behind(edges: Edges, strips: Strips, depth: np.ndarray, behind: Obstacles) -> tuple[np.ndarray, np.ndarray]:
    """Find where obstacles in the region across call for extra rays: a strip for each, and a distance along it."""
    twins = edges.twin[strips.edge]
    strip, place = turning_points(edges, twins, depth, behind)
    return strip, (1 - place / edges.length[twins[strip]]) * edges.length[strips.edge[strip]]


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
