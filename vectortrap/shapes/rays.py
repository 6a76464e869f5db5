"""The rays of a set of strips, in the order that their tips make the outline."""

from __future__ import annotations

import numpy as np

from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.strips import Strips
from vectortrap.shapes.joins import curve_steps, half_join, wrapped_end

#: A turn of less than this many radians is a flattened curve, not a corner.
_SMOOTH = 0.4
_STRAIGHT = 1e-3
#: Strips join if their widths differ by no more than this share.
_SAME_WIDTH = 0.25


@plain_data
class Rays:
    """`reach` is the ray itself, and `back` the length of its underlap, which goes the opposite way."""

    strip: np.ndarray
    origin: np.ndarray
    reach: np.ndarray
    back: np.ndarray
    #: Whether it was asked for, and stands at neither end of its edge.
    is_extra: np.ndarray

    def only(self, chosen: np.ndarray) -> Rays:
        return Rays(*(column[chosen] for column in vars(self).values()))


def continuing(edges: Edges, strips: Strips) -> np.ndarray:
    """Tell whether each strip carries on the one before it."""
    edge, width = strips.edge, strips.width
    joined = (edges.following[edge[:-1]] == edge[1:]) & (edges.far[edge[:-1]] == edges.far[edge[1:]])
    joined &= (strips.inks[:-1] == strips.inks[1:]).all(axis=1) & (np.abs(np.diff(width)) <= _SAME_WIDTH * width[1:])
    joined &= strips.varies[1:] | (strips.tints[:-1] == strips.tints[1:]).all(axis=1)
    return np.concatenate(([False], joined & (np.diff(edges.region[strips.host]) == 0)))


def cast(edges: Edges, strips: Strips, joined: np.ndarray, extra: tuple[np.ndarray, np.ndarray], style: str) -> Rays:
    """Send rays from the strips' edges. `extra` asks for more rays: a strip, and a distance along its edge."""
    edge = strips.edge
    heading, length = edges.heading[edge], edges.length[edge]
    normal = 1j * heading * strips.width
    before, after = edges.preceding[edge], edges.following[edge]
    # Positive where the boundary turns away from the trap and leaves a wedge for a join to fill.
    turn_in, turn_out = (
        np.angle(edges.heading[before] * heading.conj()),
        np.angle(heading * edges.heading[after].conj()),
    )
    # At an inner corner the two strips overlap by width x tan(turn / 2), which may be more than a short edge holds.
    crossing = 2 * strips.width * np.tan(-turn_in / 2) > np.minimum(length, edges.length[before])
    smooth = joined & (np.abs(turn_in) < _SMOOTH) & ~crossing
    parts: list[tuple[np.ndarray, ...]] = []

    def add(strip: np.ndarray, place: np.ndarray, order: np.ndarray | int, reach: np.ndarray, back: bool) -> None:
        columns = np.broadcast_arrays(strip, place, order, reach, strips.underlap[strip] * back)
        parts.append(tuple(column.ravel() for column in columns))

    start = np.zeros(len(edge))
    steps = curve_steps(strips.slip or strips.width.max())
    every = np.arange(len(edge))
    # On a smooth curve one ray serves both edges: it leans onto the bisector, where their strips meet.
    add(every, start, 0, np.where(smooth, normal * (1 + 1j * np.tan(turn_in / 2)), normal), True)
    ends = np.flatnonzero(~np.append(smooth[1:], False))
    add(ends, length[ends], 1, normal[ends], True)
    add(extra[0], extra[1], 0, normal[extra[0]], True)
    # Going by way of an inner corner itself keeps the outline a plain sum of its strips, however they overlap.
    inner = np.flatnonzero(joined & ~smooth & (turn_in < 0))
    add(inner, start[inner], -1, 0 * normal[inner], False)
    for side, (cornered, turn, place) in enumerate(((every[~smooth], turn_in, start), (ends, turn_out, length))):
        wrapped = cornered[strips.wraps[cornered, side]]
        outer = cornered[(turn[cornered] > _STRAIGHT) & ~strips.wraps[cornered, side]]
        fans = half_join(style, turn[outer] / 2, steps), wrapped_end(len(wrapped), steps)
        for chosen, fan in zip((outer, wrapped), fans, strict=True):
            order = 2 + np.arange(fan.shape[1])
            reach = normal[chosen, None] * (fan.conj() if side else fan)
            add(chosen[:, None], place[chosen, None], order if side else -order, reach, False)

    strip, place, order, reach, back = map(np.concatenate, zip(*parts, strict=True))
    along = np.lexsort((order, place, strip))
    strip = strip[along]
    origin, is_extra = edges.start[edge[strip]] + heading[strip] * place[along], (order == 0) & (place > 0)
    return Rays(strip, origin, reach[along], back[along], is_extra[along])
