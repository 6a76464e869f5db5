"""Small sums on points, which are x + iy, and on the coordinates of a path, which are a list of x and y in turn."""

import cython
from cython.cimports.libc.math import INFINITY, fabs


def squared(step: complex) -> float:
    return step.real * step.real + step.imag * step.imag


def step_to_segment(point: complex, start: complex, end: complex) -> complex:
    """Give the step from a point to the nearest point of a segment."""
    offset, along = point - start, end - start
    share = (offset * along.conjugate()).real / max(squared(along), 1e-30)
    return along * min(max(share, 0.0), 1.0) - offset


def transformed(numbers: list, a: float, b: float, c: float, d: float, e: float, f: float) -> list:
    moved = []
    for at in range(0, len(numbers) - 1, 2):
        x: float = numbers[at]
        y: float = numbers[at + 1]
        moved.append(a * x + c * y + e)
        moved.append(b * x + d * y + f)
    return moved


def bounds(numbers: list) -> tuple[float, float, float, float]:
    if not numbers:
        return (0.0, 0.0, 0.0, 0.0)
    left, bottom, right, top = INFINITY, INFINITY, -INFINITY, -INFINITY
    for at in range(0, len(numbers) - 1, 2):
        x: float = numbers[at]
        y: float = numbers[at + 1]
        left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
    return (left, bottom, right, top)


def is_moved_copy(numbers: list, other: list, slack: float) -> bool:
    """Tell whether two paths have the same coordinates within `slack`, when both are moved to start at one place."""
    if len(numbers) != len(other):
        return False
    for at in range(2, len(numbers)):
        own = cython.cast(cython.double, numbers[at]) - cython.cast(cython.double, numbers[at & 1])
        theirs = cython.cast(cython.double, other[at]) - cython.cast(cython.double, other[at & 1])
        if fabs(own - theirs) > slack:
            return False
    return True
