"""The sums behind `shapes/clearance.py`, which explains the measure. Each obstacle is paired with one strip."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import (
    FlagRows,
    Flags,
    FloatRowsOut,
    Floats,
    Int,
    IntRowsOut,
    Ints,
    Points,
)

_TINY = cython.declare(cython.double, 1e-6)
#: How far a ray is followed to see whether it leans over an edge that it starts on.
_LEAN = cython.declare(cython.double, 1e-3)
#: The cosine of the sharpest corner that is no tip. A side counts as a far one by degrees from there.
_SQUARE_CORNER = cython.declare(cython.double, 0.35)
#: Extra rays are no closer together than one depth divided by this.
_RAYS_PER_DEPTH = cython.declare(cython.double, 8)
#: In depths. A shorter edge has rays enough at its two ends.
_SHORT_EDGE = cython.declare(cython.double, 0.5)
#: In depths: how far beside the end of a far side the next rays stand.
_JUST_CLEAR = cython.declare(cython.double, 0.2)


@cython.cfunc
def _touch(point: complex, way: complex, length: float) -> complex:
    """Find the radius at which a circle through `point`, centred along `way`, first touches an edge.

    With the edge as the x axis, the centre is at point + r way. The circle touches the edge's line when the centre's
    height is r, so r = point.y / (1 - way.y); that counts if the centre's foot lies on the edge. It touches an end of
    the edge, at t from the origin, when |t - r way| = r, so r = |t|^2 / (2 t . way).

    Returns the radius as the real part. The imaginary part is the cosine between `way` and the radius that touches.
    """
    radius = max(point.imag, 0.0) / max(1 - way.imag, 1e-12)
    facing = -way.imag
    # A ray that starts on the edge's very end is stopped only if it leans over the edge.
    foot = point.real + way.real * (_LEAN if point.imag < _TINY else radius)
    slack = -_LEAN * _LEAN if point.imag < _TINY else _TINY
    if not (point.imag > -_TINY and -slack < foot < length + slack):
        radius = INFINITY
    for end in range(2):
        tip = end * length - point
        ahead = tip.real * way.real + tip.imag * way.imag
        if ahead > _TINY and (to_end := (tip.real * tip.real + tip.imag * tip.imag) / (2 * ahead)) < radius:
            radius = to_end
            facing = ahead / radius - 1
    touch = cython.declare(complex, 1j * facing)
    touch.real = radius
    return touch


@cython.final
@cython.cclass
class Clearance:
    """The obstacles of strip n are those from `first[n]` up to `first[n + 1]`. Each is an `edge` with a `scale`.

    A ray also stays its `berth` away from each. Of the way across to one that `is_far_side`, it takes its share.
    """

    start: Points
    heading: Points
    length: Floats
    first: Ints
    edge: Ints
    scale: Floats
    berth: Floats
    is_far_side: Flags

    def __init__(self, edges: Any, first: Ints, edge: Ints, scale: Floats, berth: Floats, is_far_side: Flags) -> None:
        self.start, self.heading, self.length = edges.start, edges.heading, edges.length
        self.first, self.edge, self.scale = first, edge, scale
        self.berth, self.is_far_side = berth, is_far_side

    def shorten(
        self, depths: FloatRowsOut, strip: Ints, origin: Points, direction: Points, inks: FlagRows, short_of_edge: float
    ) -> np.ndarray:
        """Cut each ray's `depths`, which are by ink, down to its clearance from the obstacles that stop that ink.

        Returns the obstacle that stops each, or -1.
        """
        found = np.full((depths.shape[0], depths.shape[1]), -1, np.int64)
        stops: IntRowsOut = found
        for ray in range(len(strip)):
            full = depths[ray, 0]
            spend(self.first[strip[ray] + 1] - self.first[strip[ray]])
            for pair in range(self.first[strip[ray]], self.first[strip[ray] + 1] if full > 0 else 0):
                edge, scale = self.edge[pair], self.scale[pair]
                frame = self.heading[edge].conjugate()
                way = direction[ray] * frame
                point = (origin[ray] - self.start[edge]) * frame
                touch = _touch(point, way, self.length[edge])
                radius = touch.real
                facing = touch.imag
                if scale <= 1:  # a side that runs away from the ray is no far side, and nor are the corners along it
                    facing = (min(facing, -way.imag) - _SQUARE_CORNER) / (1 - _SQUARE_CORNER)
                if not self.is_far_side[pair]:
                    short_of_berth = max(2 * radius - self.berth[pair], 0.0)
                    radius = max(radius, scale * radius - short_of_edge) if scale > 1 else scale * radius
                    radius = min(radius, short_of_berth)
                elif facing > _TINY:
                    across = radius * (1 + 1 / facing)
                    radius = max(min(scale * across, across - self.berth[pair]), 0.0) / 2
                else:
                    continue
                for ink in range(depths.shape[1] if radius < full else 0):
                    if inks[pair, ink] and radius < depths[ray, ink]:
                        depths[ray, ink] = radius
                        stops[ray, ink] = pair
        return found

    def turning_points(self, own: Ints, depths: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Find where strips need extra rays, because the clearance there starts or stops shrinking.

        With the strip's edge as the x axis, a full-depth circle has its centre at (x, depth). It touches an end
        (a, b) of an obstacle at x = a +- sqrt(b (2 depth - b)). Between those two the clearance is a parabola, which
        five rays follow. The circle touches the obstacle's line where its centre is one depth from that line.

        A far side that ends close to the edge stops its rays abruptly. Two more, clear of it, keep the notch short.
        """
        strips, places, taken = IntList(), PointList(), IntList()
        wanted = cython.declare(cython.double[15])
        for strip in range(len(own)):
            length, frame = self.length[own[strip]], self.heading[own[strip]].conjugate()
            clear = _JUST_CLEAR * depths[strip]
            taken.size = 0
            for pair in range(self.first[strip], self.first[strip + 1] if length > _SHORT_EDGE * depths[strip] else 0):
                edge, depth = self.edge[pair], depths[strip] / self.scale[pair]
                way, first = self.heading[edge] * frame, (self.start[edge] - self.start[own[strip]]) * frame
                full_depth = (depth * (1 - way.real) + first.imag * way.real - first.real * way.imag) / -way.imag
                along = (full_depth - first.real) * way.real + (depth - first.imag) * way.imag
                wanted[0] = full_depth if 0 <= along <= self.length[edge] else -1
                for end in range(2):
                    tip = first + way * (end * self.length[edge])
                    aside = sqrt(tip.imag * (2 * depth - tip.imag)) if 0 <= tip.imag <= 2 * depth else INFINITY
                    for step in range(5):
                        wanted[1 + 5 * end + step] = tip.real + aside * (step - 2) / 2.0
                    is_abrupt = self.is_far_side[pair] and abs(tip.imag) < clear
                    wanted[11 + 2 * end] = tip.real - clear if is_abrupt else -1
                    wanted[12 + 2 * end] = tip.real + clear if is_abrupt else -1
                for at in range(15):
                    if not _TINY < wanted[at] < length - _TINY:
                        continue
                    spend(taken.size)
                    slot = cython.cast(Int, wanted[at] * _RAYS_PER_DEPTH / min(depth, depths[strip]))
                    for earlier in range(taken.size):
                        if taken.items[earlier] == slot:
                            break
                    else:
                        taken.append(slot)
                        strips.append(strip)
                        places.append(wanted[at])
        return strips.array(), places.array().real
