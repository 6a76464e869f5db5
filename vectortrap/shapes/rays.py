"""The rays of a set of strips, in the order that their tips make the outline."""

from __future__ import annotations

from dataclasses import fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from vectortrap.geometry.tolerances import NEXT_TO_NOTHING
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.strips import Strips
from vectortrap.shapes.joins import curve_steps, half_join, wrapped_end

#: A turn of less than this many radians is a flattened curve, not a corner.
_SMOOTH = 0.4
_STRAIGHT = 1e-3
#: Strips join if their widths differ by no more than this share.
_SAME_WIDTH = 0.25
#: The order of the rays at one place. A fan counts on from its number, or at a strip's start back from minus that.
_AT_CORNER, _PLAIN, _LAST, _FAN = range(-1, 3)


@plain_data
class Rays:
    """`reach` is the ray itself, and `back` the length of its underlap, which goes the opposite way."""

    strip: np.ndarray
    origin: np.ndarray
    reach: np.ndarray
    back: np.ndarray
    #: Whether it was asked for, and stands at neither end of its edge.
    is_extra: np.ndarray

    @cached_property
    def direction(self) -> np.ndarray:
        return np.asarray(self.reach / np.maximum(np.abs(self.reach), NEXT_TO_NOTHING))

    def only(self, chosen: np.ndarray) -> Rays:
        return Rays(*(getattr(self, column.name)[chosen] for column in fields(self)))


def continuing(edges: Edges, strips: Strips) -> np.ndarray:
    """Tell whether each strip carries on the one before it."""
    edge = strips.edge
    width = strips.width
    joined = (edges.following[edge[:-1]] == edge[1:]) & (edges.far[edge[:-1]] == edges.far[edge[1:]])
    joined &= (strips.inks[:-1] == strips.inks[1:]).all(axis=1) & (np.abs(np.diff(width)) <= _SAME_WIDTH * width[1:])
    joined &= strips.varies[1:] | (strips.tints[:-1] == strips.tints[1:]).all(axis=1)
    return np.concatenate(([False], joined & (np.diff(edges.region[strips.host]) == 0)))


class _Casting:
    """Gathers rays. Each has its strip, its `place` along that edge, and its `order` among the rays at that place."""

    def __init__(self, edges: Edges, strips: Strips) -> None:
        self._edges = edges
        self._strips = strips
        self._parts: list[list[np.ndarray]] = []
        #: By strip: the ray that stands square on its edge.
        self.normal = edges.inward[strips.edge] * strips.width

    def add(self, strip: np.ndarray, place: ArrayLike, order: ArrayLike, reach: ArrayLike, laps: bool = True) -> None:
        back = self._strips.underlap[strip] if laps else 0.0
        self._parts.append([column.ravel() for column in np.broadcast_arrays(strip, place, order, reach, back)])

    def add_fans(self, strip: np.ndarray, turn: np.ndarray, style: str, at_end: bool) -> None:
        """Add the half of a join, or the Overlap end, that these strips have at one end. `turn` is by strip."""
        strips = self._strips
        steps = curve_steps(strips.slip or strips.width.max())
        wraps = strips.wraps[strip, int(at_end)]
        outer = strip[(turn[strip] > _STRAIGHT) & ~wraps]
        wrapped = strip[wraps]
        for own, fan in (
            (outer, half_join(style, turn[outer] / 2, steps)),
            (wrapped, wrapped_end(len(wrapped), steps)),
        ):
            column = own[:, None]
            order = _FAN + np.arange(fan.shape[1])
            if at_end:
                length = self._edges.length[strips.edge[column]]
                self.add(column, length, order, self.normal[column] * fan.conj(), laps=False)
            else:
                self.add(column, 0.0, -order, self.normal[column] * fan, laps=False)

    def in_order(self) -> Rays:
        strip, place, order, reach, back = map(np.concatenate, zip(*self._parts, strict=True))
        edge = self._strips.edge[strip]
        origin = self._edges.start[edge] + self._edges.heading[edge] * place
        is_extra = (order == _PLAIN) & (place > 0)
        return Rays(strip, origin, reach, back, is_extra).only(np.lexsort((order, place, strip)))


def cast(edges: Edges, strips: Strips, joined: np.ndarray, extra: tuple[np.ndarray, np.ndarray], style: str) -> Rays:
    """Send rays from the strips' edges. `extra` asks for more rays: a strip, and a distance along its edge."""
    edge = strips.edge
    length = edges.length[edge]
    # Positive where the boundary turns away from the trap and leaves a wedge for a join to fill.
    turn_in = np.angle(edges.heading[edges.preceding[edge]] * edges.heading[edge].conj())
    turn_out = np.angle(edges.heading[edge] * edges.heading[edges.following[edge]].conj())
    # At an inner corner the two strips overlap by width x tan(turn / 2), which may be more than a short edge holds.
    is_crossing = 2 * strips.width * np.tan(-turn_in / 2) > np.minimum(length, edges.length[edges.preceding[edge]])
    is_smooth = joined & (np.abs(turn_in) < _SMOOTH) & ~is_crossing
    starts = np.flatnonzero(~is_smooth)
    ends = np.flatnonzero(~np.append(is_smooth[1:], False))

    rays = _Casting(edges, strips)
    # On a smooth curve one ray serves both edges: it leans onto the bisector, where their strips meet.
    leaning = rays.normal * (1 + 1j * np.tan(turn_in / 2))
    rays.add(np.arange(len(edge)), 0.0, _PLAIN, np.where(is_smooth, leaning, rays.normal))
    rays.add(ends, length[ends], _LAST, rays.normal[ends])
    asking, place = extra
    rays.add(asking, place, _PLAIN, rays.normal[asking])
    # Going by way of an inner corner itself keeps the outline a plain sum of its strips, however they overlap.
    rays.add(np.flatnonzero(joined & ~is_smooth & (turn_in < 0)), 0.0, _AT_CORNER, 0j, laps=False)
    rays.add_fans(starts, turn_in, style, at_end=False)
    rays.add_fans(ends, turn_out, style, at_end=True)
    return rays.in_order()
