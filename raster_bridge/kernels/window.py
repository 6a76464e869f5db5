"""Steps 1 and 2 of Trask's method: the window round a pixel, sorted into the colours A, B and O."""

import cython
from cython.cimports.raster_bridge.kernels.types import (
    A_TOLERANCE,
    BLACK,
    FIVE_BITS,
    INNER,
    YELLOW,
    Bool,
    Int,
    PageRef,
    Window,
)

#: How far down and across each neighbour is.
INNER_RING = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
OUTER_RING = ((0, 2), (1, 2), (2, 1), (2, 0), (2, -1), (1, -2), (0, -2), (-1, -2), (-2, -1), (-2, 0), (-2, 1), (-1, 2))
_DOWN = cython.declare(cython.int[20], [step[0] for step in INNER_RING + OUTER_RING])
_ACROSS = cython.declare(cython.int[20], [step[1] for step in INNER_RING + OUTER_RING])


def rows_down(index: Int) -> Int:
    return _DOWN[index]


def columns_across(index: Int) -> Int:
    return _ACROSS[index]


def b_tolerance(black: Int) -> Int:
    """Give the paper's KTOL, which rises from 16 to 31 as the centre's five bits of black go from 22 to 30."""
    return min(max(16 + (((black >> 3) - 22) * 15 >> 3), A_TOLERANCE), 31)


def neighbour(page: PageRef, y: Int, x: Int, index: Int) -> Int:
    """Give the place of a neighbour. Beyond the page's rim, the rim's pixels go on."""
    row, column = min(max(y + _DOWN[index], 0), page.height - 1), min(max(x + _ACROSS[index], 0), page.width - 1)
    return (row * page.width + column) * page.planes


def is_white(page: PageRef, at: Int) -> Bool:
    ink: Int = 0
    for plane in range(page.planes):
        ink |= page.bytes[at + plane]
    return ink == 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_alike(page: PageRef, at: Int, model: Int, tolerance: Int, black_tolerance: Int) -> Bool:
    """Say whether a pixel lies in the tolerance volume of another. Yellow is too faint to count."""
    for plane in range(page.planes):
        if plane != YELLOW:
            half = black_tolerance if plane == BLACK else tolerance
            low: Int = min(max((page.bytes[model + plane] & FIVE_BITS) - half, 0), 255 - 2 * half)
            if not low <= page.bytes[at + plane] & FIVE_BITS <= low + 2 * half:
                return False
    return True


def categorise(page: PageRef, y: Int, x: Int, count: Int, early: Bool) -> Window:
    """Sort the first `count` neighbours. With `early`, stop at an O in the inner ring, which no trapper traps."""
    centre = (y * page.width + x) * page.planes
    tolerance = b_tolerance(page.bytes[centre + BLACK])
    window = Window(x=x, b_bits=0, o_bits=0, first_b=-1)
    for index in range(count):
        at = neighbour(page, y, x, index)
        if _is_alike(page, at, centre, tolerance, A_TOLERANCE):
            continue
        if window.first_b < 0:
            window.first_b = at
        if _is_alike(page, at, window.first_b, tolerance, tolerance):
            window.b_bits |= 1 << index
        else:
            window.o_bits |= 1 << index
            if early and index < INNER:
                break
    return window
