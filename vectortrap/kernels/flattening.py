"""Turn the lines and Bézier curves of a path into points.

A path is given as `Path` has it. *Rings* are points in which each ring ends on its first, and is followed by one NaN.
"""

import cython
import numpy as np
from cython.cimports.libc.math import NAN, sqrt
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Bool, Int

_MOST_STEPS = cython.declare(cython.double, 256)
_FARTHEST = cython.declare(cython.double, 1e12)


@cython.cfunc
def _within_reach(value: float) -> float:
    return min(max(value, -_FARTHEST), _FARTHEST) if value == value else 0.0


@cython.cfunc
def _point(numbers: list, at: Int) -> complex:
    if at + 1 >= len(numbers):
        raise ValueError("a path has too few numbers")
    return _within_reach(numbers[at]) + 1j * _within_reach(numbers[at + 1])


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
            bend = max(abs(p0 - p1 * 2 + p2), abs(p1 - p2 * 2 + p3))
            steps = 1 + cython.cast(Int, min(sqrt(0.75 * bend / tolerance), _MOST_STEPS - 1))
            for step in range(1, steps + 1):
                t = cython.cast(cython.double, step) / steps
                s = 1 - t
                points.append(p0 * (s * s * s) + p1 * (3 * t * s * s) + p2 * (3 * t * t * s) + p3 * (t * t * t))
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
