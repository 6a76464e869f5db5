"""Turn the lines and Bézier curves of a path into points.

A path is given as `Path` has it. *Rings* are points in which each ring ends on its first, and is followed by one NaN.
"""

import cython
import numpy as np
from cython.cimports.libc.float import DBL_MAX
from cython.cimports.libc.math import NAN, fabs, sqrt
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Bool, Int

_MOST_STEPS = cython.declare(cython.double, 256)
_FARTHEST = cython.declare(cython.double, 1e12)
_SMALL = cython.declare(cython.double, 1e6)
#: A curve that wants more steps is so large that rounding alone passes the tolerance.
_HOPELESS = cython.declare(cython.double, 1e8)
#: In tolerances: no page reaches farther from the origin, so a curve beyond this need not be followed closely.
_NEAR = cython.declare(cython.double, 4e7)


def within_reach(x: float, y: float) -> complex:
    """Bring a far point closer, straight towards the origin, so that a line to it crosses the page where it did."""
    if fabs(x) <= _FARTHEST and fabs(y) <= _FARTHEST:
        return x + 1j * y
    x, y = _finite(x), _finite(y)
    shrink = _FARTHEST / max(fabs(x), fabs(y), _FARTHEST)
    return _shrunk(x, shrink) + 1j * _shrunk(y, shrink)


@cython.cfunc
def _shrunk(value: float, shrink: float) -> float:
    """A small coordinate hardly bears on the direction. It stays as it is, so that a long bar keeps its width."""
    return value if fabs(value) < _SMALL else value * shrink


@cython.cfunc
def _finite(value: float) -> float:
    return min(max(value, -DBL_MAX), DBL_MAX) if value == value else 0.0


@cython.cfunc
def _point(numbers: list, at: Int) -> complex:
    if at + 1 >= len(numbers):
        raise ValueError("a path has too few numbers")
    return within_reach(numbers[at], numbers[at + 1])


@cython.cfunc
def _add_curve(points: PointList, p0: complex, p1: complex, p2: complex, p3: complex, tolerance: float) -> Int:
    """Add the points of a curve, but for its first. A vast one is halved, so that only its near parts take many."""
    bend = max(abs(p0 - p1 * 2 + p2), abs(p1 - p2 * 2 + p3))
    wanted = sqrt(0.75 * bend / tolerance)
    if _MOST_STEPS < wanted < _HOPELESS and _distance_of_box(p0, p1, p2, p3) < _NEAR * tolerance:
        before, between, after = (p0 + p1) * 0.5, (p1 + p2) * 0.5, (p2 + p3) * 0.5
        arriving, leaving = (before + between) * 0.5, (between + after) * 0.5
        middle = (arriving + leaving) * 0.5
        _add_curve(points, p0, before, arriving, middle, tolerance)
        return _add_curve(points, middle, leaving, after, p3, tolerance)
    steps = 1 + cython.cast(Int, min(wanted, _MOST_STEPS - 1))
    spend(steps)
    for step in range(1, steps + 1):
        t = cython.cast(cython.double, step) / steps
        s = 1 - t
        points.append(p0 * (s * s * s) + p1 * (3 * t * s * s) + p2 * (3 * t * t * s) + p3 * (t * t * t))
    return 0


@cython.cfunc
def _distance_of_box(p0: complex, p1: complex, p2: complex, p3: complex) -> float:
    """Measure how far the box round four points is from the origin, across or up."""
    left, right = min(p0.real, p1.real, p2.real, p3.real), max(p0.real, p1.real, p2.real, p3.real)
    bottom, top = min(p0.imag, p1.imag, p2.imag, p3.imag), max(p0.imag, p1.imag, p2.imag, p3.imag)
    return max(left, -right, bottom, -top, 0.0)


def flatten(verbs: list, numbers: list, tolerance: float, points: PointList, ends: IntList, closed: IntList) -> Int:
    """Add each subpath's points to `points`, where it ends to `ends`, and whether it is closed to `closed`."""
    at: Int = 0
    first = points.size
    is_open: Bool = False
    for name in verbs:
        verb: cython.Py_UCS4 = name
        if verb == "h":
            if is_open:
                closed.items[closed.size - 1], is_open = True, False
            continue
        if verb == "m" or not is_open:
            # After a closed subpath, a line goes on from where that began.
            start = _point(numbers, at) if verb == "m" or not ends.size else points.items[first]
            at += 2 * (verb == "m" or not ends.size)
            first, is_open = points.append(start), True
            ends.append(0)
            closed.append(False)
        if verb == "l":
            points.append(_point(numbers, at))
            at += 2
        elif verb == "c":
            p0, p1, p2, p3 = (
                points.items[points.size - 1],
                _point(numbers, at),
                _point(numbers, at + 2),
                _point(numbers, at + 4),
            )
            _add_curve(points, p0, p1, p2, p3, tolerance)
            at += 6
        ends.items[ends.size - 1] = points.size
    return ends.size


def end_ring(rings: PointList, first: Int) -> Int:
    """Close the ring that starts at `first`. One that has no area, with fewer than three points, is dropped."""
    if rings.size - first < 3:
        rings.size = first
        return 0
    rings.append(rings.items[first])
    return rings.append(NAN + 1j * NAN)


def subpaths(verbs: list, numbers: list, tolerance: float) -> list[tuple[list[complex], bool]]:
    """Give each subpath's points, and whether it is closed."""
    points, ends, closed = PointList(), IntList(), IntList()
    count, listed = flatten(verbs, numbers, tolerance, points, ends, closed), points.array().tolist()
    return [(listed[ends.items[n - 1] if n else 0 : ends.items[n]], closed.items[n] != 0) for n in range(count)]


def filled_rings(verbs: list, numbers: list, tolerance: float) -> np.ndarray:
    """Give the rings of a path that is to be filled."""
    points, ends, closed, rings = PointList(), IntList(), IntList(), PointList()
    for number in range(flatten(verbs, numbers, tolerance, points, ends, closed)):
        first = rings.size
        for at in range(ends.items[number - 1] if number else 0, ends.items[number]):
            rings.append(points.items[at])
        end_ring(rings, first)
    return rings.array()
