"""How far a ray may go before it is nearer to an obstacle than to its own edge.

This one measure stops a trap in the middle of a thin object, and cuts a Miter end along the bisector.

A point at depth r along a ray is nearer to its own edge while the circle round it of radius r, which touches that
edge at the ray's origin, stays clear of the obstacle:

    obstacle  ------.-.------
                   ( r )          the largest such circle gives the ray's length
    own edge  ------`o'------

Points are x + iy. Multiplying by the conjugate of an edge's heading turns that edge onto the x axis, with its
region above it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_points, expand
from vectortrap.geometry.tolerances import SHORT_OF_FAR_EDGE
from vectortrap.regions.edges import OUTSIDE, REGION_SPACING, Edges

TO_FAR_EDGE = 2.0
_TINY = 1e-6
#: How far a ray is followed to see whether it leans over an edge that it starts on.
_LEAN = 1e-3
#: A circle of a ray's full length reaches twice as far as the ray, and the search a little more.
_SEARCH_DEPTHS = 2.1
#: Extra rays are no closer together than one depth divided by this.
_RAYS_PER_DEPTH = 8
#: In depths.
_SHORT_EDGE = 0.5
_BUNDLE = 8
_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Obstacles:
    """Pairs, sorted by `strip`: an `edge` that the strip must keep clear of, and for which `inks`."""

    strip: np.ndarray
    edge: np.ndarray
    inks: np.ndarray
    #: How far the strip may go, with 1 for half way to the obstacle and `TO_FAR_EDGE` for all the way.
    scale: np.ndarray

    def only(self, chosen: np.ndarray) -> Obstacles:
        return Obstacles(*(column[chosen] for column in vars(self).values()))

    def joined_with(self, other: Obstacles) -> Obstacles:
        order = np.argsort(np.concatenate((self.strip, other.strip)), kind="stable")
        columns = zip(vars(self).values(), vars(other).values(), strict=True)
        return Obstacles(*(np.concatenate(both)[order] for both in columns))


class Neighbourhood:
    """Finds edges near each other. A few consecutive edges are searched for as one, since most meet nothing.

    Only edges that face another colour than the asking one are found, unless `any_colour`.
    """

    def __init__(self, edges: Edges, any_colour: bool = False) -> None:
        self.edges, self.any_colour = edges, any_colour
        shift = edges.region * REGION_SPACING
        start, end = as_points(edges.start + shift), as_points(edges.end + shift)
        self.boxes = np.hstack((np.minimum(start, end), np.maximum(start, end)))
        inner = edges.far != OUTSIDE
        lowest, highest = np.full(edges.region.max() + 1, np.iinfo(int).max), np.full(edges.region.max() + 1, OUTSIDE)
        np.minimum.at(lowest, edges.region[inner], edges.far[inner])
        np.maximum.at(highest, edges.region[inner], edges.far[inner])
        self.has_rivals = (lowest < highest)[edges.region] | any_colour
        self.members = np.flatnonzero(inner & self.has_rivals)
        self.starts, self.counts, boxes = self._bundles(
            self.members, self.boxes[self.members], edges.region[self.members]
        )
        self.tree = shapely.STRtree(boxes)

    def _bundles(
        self, chosen: np.ndarray, boxes: np.ndarray, region: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        edges = self.edges
        breaks = (np.abs(np.diff(chosen, prepend=-2)) != 1) | (np.arange(len(chosen)) % _BUNDLE == 0)
        for column in (edges.far[chosen], edges.ring[chosen], region):
            breaks |= np.diff(column, prepend=-2) != 0
        starts = np.flatnonzero(breaks)
        low, high = np.minimum.reduceat(boxes[:, :2], starts), np.maximum.reduceat(boxes[:, 2:], starts)
        return starts, np.diff(starts, append=len(chosen)), shapely.box(*low.T, *high.T)

    def pairs(
        self, own: np.ndarray, depth: np.ndarray, region: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Pair each of the `own` edges with those near it, in its own region or else in `region`.

        Returns indices into `own`, in order, and the edges.
        """
        far, asking = self.edges.far, np.flatnonzero(self.has_rivals[own] & (depth > 0))
        reach = self.boxes[own[asking]] + _SEARCH_DEPTHS * depth[asking, None] * (-1, -1, 1, 1)
        region = (self.edges.region[own] if region is None else region)[asking]
        reach[:, ::2] += (region - self.edges.region[own[asking]])[:, None] * REGION_SPACING
        starts, counts, boxes = self._bundles(own[asking], reach, region)
        mine, theirs = self.tree.query(boxes)
        differs = far[own[asking[starts[mine]]]] != far[self.members[self.starts[theirs]]]
        mine, theirs = mine[differs | self.any_colour], theirs[differs | self.any_colour]
        pair, rank = expand(counts[mine] * self.counts[theirs])
        row, column = np.divmod(rank, self.counts[theirs[pair]])
        strip, edge = starts[mine[pair]] + row, self.members[self.starts[theirs[pair]] + column]
        a, b = reach[strip], self.boxes[edge]
        near = np.flatnonzero((a[:, 0] <= b[:, 2]) & (a[:, 1] <= b[:, 3]) & (b[:, 0] <= a[:, 2]) & (b[:, 1] <= a[:, 3]))
        near = near[np.argsort(strip[near], kind="stable")]
        return asking[strip[near]], edge[near]


def turning_points(
    edges: Edges, own: np.ndarray, depth: np.ndarray, obstacles: Obstacles
) -> tuple[np.ndarray, np.ndarray]:
    """Find where strips need extra rays, because the clearance there starts or stops shrinking.

    With the strip's edge as the x axis, a full-depth circle has its centre at (x, depth). It touches an end (a, b) of
    an obstacle at x = a +- sqrt(b (2 depth - b)), and between those two the clearance is a parabola, which five rays
    follow. It touches the obstacle's line where its centre is one depth from that line.
    """
    # A short edge has rays enough at its two ends.
    obstacles = obstacles.only((edges.length[own] > _SHORT_EDGE * depth)[obstacles.strip])
    edge, depth = own[obstacles.strip], depth[obstacles.strip] / obstacles.scale
    frame = edges.heading[edge].conj()
    first, last = ((points[obstacles.edge] - edges.start[edge]) * frame for points in (edges.start, edges.end))
    normal = 1j * edges.heading[obstacles.edge] * frame
    places = []
    with np.errstate(all="ignore"):
        for tip in (first, last):
            aside = np.sqrt(tip.imag * (2 * depth - tip.imag))
            places += [tip.real + aside * share for share in (-1, -0.5, 0, 0.5, 1)]
        full_depth = (depth * (1 - normal.imag) + (first * normal.conj()).real) / normal.real
        along = ((full_depth + 1j * depth - first) * (last - first).conj()).real / edges.length[obstacles.edge]
        places.insert(0, np.where((along >= 0) & (along <= edges.length[obstacles.edge]), full_depth, np.nan))
    place, pair = np.concatenate(places), np.tile(np.arange(len(edge)), len(places))
    inside = (place > _TINY) & (place < edges.length[edge[pair]] - _TINY)
    place, pair = place[inside], pair[inside]
    strip = obstacles.strip[pair]
    distinct = np.unique((strip << 24) + (place * _RAYS_PER_DEPTH / depth[pair]).astype(np.int64), return_index=True)[1]
    return strip[distinct], place[distinct]


def clearance(
    edges: Edges, obstacles: Obstacles, strip: np.ndarray, origin: np.ndarray, direction: np.ndarray, length: np.ndarray
) -> np.ndarray:
    """Work out each ray's length for each ink. `strip` says whose obstacles it heeds."""
    result = np.repeat(length[:, None], obstacles.inks.shape[1], axis=1)
    first = np.searchsorted(obstacles.strip, strip)
    counts = (np.searchsorted(obstacles.strip, strip, side="right") - first) * (length > 0)
    for rays in np.array_split(np.arange(len(strip)), 1 + counts.sum() // _ROWS_AT_ONCE):
        ray, rank = expand(counts[rays])
        ray = rays[ray]
        pair = first[ray] + rank
        radius = _touching_radius(edges, obstacles.edge[pair], origin[ray], direction[ray])
        scale = obstacles.scale[pair]
        radius = np.where(scale > 1, np.maximum(radius, scale * radius - SHORT_OF_FAR_EDGE), scale * radius)
        close = np.flatnonzero(radius < length[ray])
        row, ink = np.nonzero(obstacles.inks[pair[close]])
        np.minimum.at(result, (ray[close[row]], ink), radius[close[row]])
    return result


def _touching_radius(edges: Edges, edge: np.ndarray, origin: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Find the radius at which a circle through `origin`, centred along `direction`, first touches the edge.

    With the edge as the x axis, the centre is at point + r way. The circle touches the edge's line when the centre's
    height is r, so r = point.y / (1 - way.y); that counts if the centre's foot lies on the edge. It touches an end of
    the edge, at t from the origin, when |t - r way| = r, so r = |t|^2 / (2 t . way).
    """
    frame, length = edges.heading[edge].conj(), edges.length[edge]
    point, way = (origin - edges.start[edge]) * frame, direction * frame
    radius = np.maximum(point.imag, 0) / np.maximum(1 - way.imag, 1e-12)
    # A ray that starts on the edge's very end is stopped only if it leans over the edge.
    on_line = point.imag < _TINY
    foot = point.real + way.real * np.where(on_line, _LEAN, radius)
    slack = np.where(on_line, -_LEAN * _LEAN, _TINY)
    radius = np.where((point.imag > -_TINY) & (foot > -slack) & (foot < length + slack), radius, np.inf)
    for tip in (-point, length - point):
        ahead = (tip * way.conj()).real
        radius = np.minimum(radius, np.where(ahead > _TINY, np.abs(tip) ** 2 / (2 * np.maximum(ahead, _TINY)), np.inf))
    return radius
