"""Strips to closed outlines, one for each run of edges between the same two colours."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import expand, run_starts
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import on_grid
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.widths import Aspect
from vectortrap.shapes.clearance import Neighbourhood, Obstacles, Stops, clearance, turning_points
from vectortrap.shapes.narrowing import evenly_narrowed
from vectortrap.shapes.obstacles import far_sides, obstacles_behind, tips_behind, walls_ahead
from vectortrap.shapes.rays import Rays, cast, continuing
from vectortrap.shapes.reaches import Reaches

#: An underlap starts this far inside, so that it has the pixel on the edge however a RIP rounds.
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
    reaches: Reaches | None = None


@plain_data
class _Surroundings:
    """What can stop the traps of some strips. `obstacles` says what each is."""

    ahead: Obstacles
    behind: Obstacles
    across: Obstacles | None
    tips: Obstacles | None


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
    joined = continuing(edges, strips)
    around = _Surroundings(
        ahead=walls_ahead(edges, strips, *walls, tints),
        behind=obstacles_behind(nearby, strips, tints),
        across=far_sides(nearby, strips, tints),
        tips=tips_behind(nearby, strips),
    )
    rays = cast(edges, strips, joined, _extra_rays(edges, strips, around), join_style)
    reached = _stops(edges, strips, rays, joined, around)
    reaches = None if strips.matters is None else Reaches.of(rays, joined, reached, strips.matters)
    depth = reached.depth * strips.band
    back_depth = clearance(edges, around.behind, rays.strip, rays.origin, -rays.direction, rays.back).depth[:, 0]
    if rays.is_extra.any():
        needed = _needed(rays, np.column_stack((np.where(strips.inks[rays.strip], depth, 0), back_depth)))
        rays = rays.only(needed)
        depth = depth[needed]
        back_depth = back_depth[needed]
    return replace(_strung_together(strips, rays, joined, depth, back_depth, aspect), reaches=reaches)


def _extra_rays(edges: Edges, strips: Strips, around: _Surroundings) -> tuple[np.ndarray, np.ndarray]:
    """Find where an obstacle makes the outline turn: a strip for each place, and a distance along it."""
    extra = [
        turning_points(edges, strips.edge, strips.width, around.ahead),
        _from_behind(edges, strips, strips.underlap, around.behind),
    ]
    if around.across is not None:
        extra.append(turning_points(edges, strips.edge, strips.width, around.across))
    if around.tips is not None:
        extra.append(_from_behind(edges, strips, strips.width, around.tips))
    strip, place = zip(*extra, strict=True)
    return np.concatenate(strip), np.concatenate(place)


def _stops(edges: Edges, strips: Strips, rays: Rays, joined: np.ndarray, around: _Surroundings) -> Stops:
    """Find how far each ray gets, for each ink."""
    length = np.abs(rays.reach)
    reached = clearance(edges, around.ahead, rays.strip, rays.origin, rays.direction, length)
    for sides, direction in ((around.across, rays.direction), (around.tips, -rays.direction)):
        if sides is not None:
            narrowed = clearance(edges, sides, rays.strip, rays.origin, direction, length)
            reached = reached.or_sooner(evenly_narrowed(narrowed, rays, joined, strips.width))
    return reached


def _strung_together(
    strips: Strips, rays: Rays, joined: np.ndarray, depth: np.ndarray, back_depth: np.ndarray, aspect: Aspect
) -> RunOutlines:
    """Make the rings. `depth` is by ray and ink, and `back_depth` by ray."""
    starts = run_starts(np.cumsum(~joined)[rays.strip])
    run, inks = _inks_by_depth(strips.inks[~joined], np.add.reduceat(depth, starts))
    counts = np.diff(starts, append=len(depth))[run]
    ring, rank = expand(counts)
    ray = starts[run][ring] + rank

    def at_depth(distance: np.ndarray) -> np.ndarray:
        points = rays.origin[ray] + rays.direction[ray] * distance
        return on_grid(points if aspect == (1, 1) else points.real / aspect[0] + 1j * points.imag / aspect[1])

    # Each ring goes along the backs of its rays, and returns along their fronts.
    backs = at_depth(-back_depth[ray])
    outward = 2 * (np.cumsum(counts) - counts)[ring] + rank
    homeward = outward + 2 * (counts[ring] - rank) - 1

    def rings_to(fronts: np.ndarray) -> Outline:
        points = np.empty((2 * len(ray), 2), np.int64)
        points[outward] = backs
        points[homeward] = fronts
        return Outline(points, 2 * counts, np.arange(len(run)))

    thickest = np.maximum.reduceat(np.abs(rays.reach) + rays.back, starts)[run] / min(aspect)
    return RunOutlines(
        first_strip=np.flatnonzero(~joined)[run],
        inks=inks,
        rings=rings_to(at_depth(depth[ray, inks.argmax(axis=1)[ring]])),
        underlaps=rings_to(at_depth(np.minimum(back_depth[ray], _HAIR))),
        depth=thickest / 2,
    )


def _from_behind(edges: Edges, strips: Strips, depth: np.ndarray, behind: Obstacles) -> tuple[np.ndarray, np.ndarray]:
    """Find where obstacles in the region across call for extra rays: a strip for each, and a distance along it."""
    twins = edges.twin[strips.edge]
    strip, place = turning_points(edges, twins, depth, behind)
    return strip, (1 - place / edges.length[twins[strip]]) * edges.length[strips.edge[strip]]


def _inks_by_depth(inks: np.ndarray, total_depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Group the inks of each run that stop at the same depths all along it. Returns each group's run and inks."""
    runs = [np.zeros(0, int)]
    sets = [inks[:0]]
    while (waiting := np.flatnonzero(inks.any(axis=1))).size:
        alike = inks & (total_depth == np.take_along_axis(total_depth, inks.argmax(axis=1)[:, None], 1))
        inks = inks & ~alike
        runs.append(waiting)
        sets.append(alike[waiting])
    return np.concatenate(runs), np.vstack(sets)


def _needed(rays: Rays, depths: np.ndarray) -> np.ndarray:
    """Pick the rays that shape the outline.

    Along an obstacle that runs parallel, extra rays all stop at one depth and add nothing but vertices.
    """
    starts = run_starts(rays.strip)
    # A strip's outline runs on to the first ray of the next.
    depths = np.vstack((depths, depths[-1:]))
    following = depths[np.append(starts[1:], len(rays.strip))]
    most, least = (extreme(extreme.reduceat(depths[:-1], starts), following) for extreme in (np.maximum, np.minimum))
    return ~rays.is_extra | ((most - least).max(axis=1) > FLATNESS)[rays.strip]
