"""How far a ray may go before it is nearer to an obstacle than to its own edge.

This one measure stops a trap in the middle of a thin object, and cuts a Miter end along the bisector.

A point at depth r along a ray is nearer to its own edge while the circle round it of radius r, which touches that
edge at the ray's origin, stays clear of the obstacle:

    obstacle  ------.-.------
                   ( r )          the largest such circle gives the ray's length
    own edge  ------`o'------

The far side of a narrow part is measured along the ray, up to the tangent at which that circle touches. A share of
that distance runs parallel to the two sides, goes straight on past a corner, and tapers towards a tip.

Points are x + iy. Multiplying by the conjugate of an edge's heading turns that edge onto the x axis, with its
region above it.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from vectortrap.geometry.arrays import flags, run_starts
from vectortrap.geometry.tolerances import SHORT_OF_FAR_EDGE
from vectortrap.kernels.clearance import Clearance
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.model.causes import Cause
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import OUTSIDE, Edges

TO_FAR_EDGE = 2.0
#: A circle of a ray's full length reaches twice as far as the ray, and the search a little more.
_SEARCH_DEPTHS = 2.1


@plain_data
class Obstacles:
    """Pairs, sorted by `strip`: an `edge` that the strip must keep clear of, and for which `inks`."""

    strip: np.ndarray
    edge: np.ndarray
    inks: np.ndarray
    #: How far the strip may go, with 1 for half way to the obstacle and `TO_FAR_EDGE` for all the way.
    scale: np.ndarray
    #: How many points it must stay away from the obstacle in any case; for a far side, from the trap that comes across.
    berth: np.ndarray
    #: The `Cause` of a shortfall that it leads to. `THIN_SHARE` marks the far side of a narrow part.
    cause: np.ndarray


@plain_data
class Stops:
    """Where some rays end. Every array is by ray and ink: the `depth` in points, and the rest as of the obstacle."""

    depth: np.ndarray
    edge: np.ndarray
    #: `Cause.NONE` if the ray has its full length.
    cause: np.ndarray

    def or_sooner(self, other: Stops) -> Stops:
        is_sooner = other.depth < self.depth
        columns = zip(vars(other).values(), vars(self).values(), strict=True)
        return Stops(*(np.where(is_sooner, *both) for both in columns))


class Neighbourhood:
    """Finds edges near each other. Those that face the same colour as the asking one count only if `any_colour`."""

    def __init__(self, edges: Edges, any_colour: bool = False) -> None:
        self.edges = edges
        inner = edges.far != OUTSIDE
        starts = run_starts(edges.region)
        lowest = np.minimum.reduceat(np.where(inner, edges.far, np.iinfo(int).max), starts)
        self._has_rivals = (lowest < np.maximum.reduceat(edges.far, starts))[edges.region] | any_colour
        self._kind = np.arange(len(inner)) if any_colour else edges.far
        self._nearby = NearbyEdges(edges.start, edges.end, edges.region, np.flatnonzero(inner & self._has_rivals))

    @cached_property
    def of_any_colour(self) -> Neighbourhood:
        return Neighbourhood(self.edges, any_colour=True)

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
    is_far_side = flags(obstacles.cause == Cause.THIN_SHARE)
    return Clearance(edges, first, obstacles.edge, scale, obstacles.berth, is_far_side)


def turning_points(
    edges: Edges, own: np.ndarray, depth: np.ndarray, obstacles: Obstacles
) -> tuple[np.ndarray, np.ndarray]:
    """Find where strips need extra rays, because the clearance there starts or stops shrinking.

    Returns a strip for each, and the distance along its edge.
    """
    return _measure(edges, obstacles, len(own)).turning_points(own, depth)


def clearance(
    edges: Edges, obstacles: Obstacles, strip: np.ndarray, origin: np.ndarray, direction: np.ndarray, length: np.ndarray
) -> Stops:
    """Work out each ray's length for each ink. `strip` says whose obstacles it heeds."""
    depths = np.repeat(length[:, None], obstacles.inks.shape[1], axis=1)
    measure = _measure(edges, obstacles, strip.max(initial=0) + 1)
    stop = measure.shorten(depths, strip, origin, direction, flags(obstacles.inks), SHORT_OF_FAR_EDGE)
    edge = np.append(obstacles.edge, 0)[stop]
    cause = np.append(obstacles.cause, Cause.NONE)[stop]
    return Stops(depths, edge, cause)
