"""How deep some strips have really come out, and what has stopped them short."""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.tolerances import NEXT_TO_NOTHING
from vectortrap.model.causes import Cause
from vectortrap.plain_data import plain_data
from vectortrap.shapes.clearance import Stops
from vectortrap.shapes.rays import Rays


@plain_data
class Shortness:
    """For each strip: the `share` of its length that is too shallow, and the mean depth and chief cause there."""

    share: np.ndarray
    depth: np.ndarray
    cause: np.ndarray


@plain_data
class Reaches:
    """The parts of the outline from each ray to the next. Every array has a row for each, in points."""

    strip: np.ndarray
    length: np.ndarray
    depth: np.ndarray
    #: Of the obstacle at its shallower end.
    edge: np.ndarray
    cause: np.ndarray

    @classmethod
    def of(cls, rays: Rays, joined: np.ndarray, stops: Stops, matters: np.ndarray) -> Reaches:
        """Of the inks that `matters` gives a strip, the shallowest counts."""
        ink = np.where(matters[rays.strip], stops.depth, np.inf).argmin(axis=1)
        depth = stops.depth[np.arange(len(ink)), ink]
        is_same_run = (np.diff(rays.strip) == 0) | joined[rays.strip[1:]]
        length = np.abs(np.diff(rays.origin))
        first = np.flatnonzero(is_same_run & (length > 0))
        # A ray of no length only takes the outline by way of a corner.
        following = np.where(rays.reach[first + 1] == 0, first, first + 1)
        shallower = np.where(depth[first] < depth[following], first, following)
        stop = shallower, ink[shallower]
        mean_depth = (depth[first] + depth[following]) / 2
        return cls(rays.strip[first], length[first], mean_depth, stops.edge[stop], stops.cause[stop])

    def short_of(self, wanted: np.ndarray) -> Shortness:
        """Find where each strip is shallower than the depth that is `wanted` of it."""
        count = len(wanted)
        rows = np.flatnonzero((self.depth < wanted[self.strip]) & (self.cause != Cause.NONE))
        rows = rows[np.argsort(self.length[rows], kind="stable")]  # so that the longest part is written last
        strip = self.strip[rows]
        length = self.length[rows]
        short = np.bincount(strip, length, count)
        depth = np.bincount(strip, length * self.depth[rows], count) / np.maximum(short, NEXT_TO_NOTHING)
        cause = np.zeros(count, int)
        cause[strip] = self.cause[rows]
        whole = np.bincount(self.strip, self.length, count)
        return Shortness(short / np.maximum(whole, NEXT_TO_NOTHING), depth, cause)
