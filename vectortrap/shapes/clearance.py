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

from vectortrap.geometry.arrays import flags, run_starts
from vectortrap.geometry.tolerances import SHORT_OF_FAR_EDGE
from vectortrap.kernels.clearance import Clearance
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.regions.edges import OUTSIDE, Edges

TO_FAR_EDGE = 2.0
#: A circle of a ray's full length reaches twice as far as the ray, and the search a little more.
_SEARCH_DEPTHS = 2.1


@dataclass(frozen=True)
class Obstacles:
    """Pairs, sorted by `strip`: an `edge` that the strip must keep clear of, and for which `inks`."""

    strip: np.ndarray
    edge: np.ndarray
    inks: np.ndarray
    #: How far the strip may go, with 1 for half way to the obstacle and `TO_FAR_EDGE` for all the way.
    scale: np.ndarray
    #: How many points it must stay away from the obstacle in any case.
    berth: np.ndarray
    #: The `Cause` of a shortfall that it leads to.
    cause: np.ndarray

    def joined_with(self, other: Obstacles) -> Obstacles:
        order = np.argsort(np.concatenate((self.strip, other.strip)), kind="stable")
        columns = zip(vars(self).values(), vars(other).values(), strict=True)
        return Obstacles(*(np.concatenate(both)[order] for both in columns))


class Neighbourhood:
    """Finds edges near each other. Those that face the same colour as the asking one count only if `any_colour`."""

    def __init__(self, edges: Edges, any_colour: bool = False) -> None:
        self.edges, inner, starts = edges, edges.far != OUTSIDE, run_starts(edges.region)
        lowest = np.minimum.reduceat(np.where(inner, edges.far, np.iinfo(int).max), starts)
        self._has_rivals = (lowest < np.maximum.reduceat(edges.far, starts))[edges.region] | any_colour
        self._kind = np.arange(len(inner)) if any_colour else edges.far
        self._nearby = NearbyEdges(edges.start, edges.end, edges.region, np.flatnonzero(inner & self._has_rivals))

    def pairs(
        self, own: np.ndarray, depth: np.ndarray, region: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Pair each of the `own` edges with those near it, in its own region or else in `region`.

        Returns indices into `own`, in order, and the edges.
        """
        asking = np.flatnonzero(self._has_rivals[own] & (depth > 0))
        region = self.edges.region[own] if region is None else region
        strip, edge = self._nearby.within(own[asking], region[asking], _SEARCH_DEPTHS * depth[asking], self._kind)
        return asking[strip], edge


def _measure(edges: Edges, obstacles: Obstacles, strips: int) -> Clearance:
    first = np.append(0, np.cumsum(np.bincount(obstacles.strip, minlength=strips)))
    scale = obstacles.scale.astype(float)
    return Clearance(edges.start, edges.heading, edges.length, first, obstacles.edge, scale, obstacles.berth)


def turning_points(
    edges: Edges, own: np.ndarray, depth: np.ndarray, obstacles: Obstacles
) -> tuple[np.ndarray, np.ndarray]:
    """Find where strips need extra rays, because the clearance there starts or stops shrinking.

    Returns a strip for each, and the distance along its edge.
    """
    return _measure(edges, obstacles, len(own)).turning_points(own, depth)


def clearance(
    edges: Edges, obstacles: Obstacles, strip: np.ndarray, origin: np.ndarray, direction: np.ndarray, length: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Work out each ray's length for each ink, and the obstacle that stops it, or -1.

    `strip` says whose obstacles it heeds.
    """
    depths = np.repeat(length[:, None], obstacles.inks.shape[1], axis=1)
    measure = _measure(edges, obstacles, strip.max(initial=0) + 1)
    return depths, measure.shorten(depths, strip, origin, direction, flags(obstacles.inks), SHORT_OF_FAR_EDGE)
