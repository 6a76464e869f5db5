"""Steps 1 and 2 for a whole row. Neighbouring windows share their work, in loops that compile to vector instructions.

It gives exactly what `window.categorise` gives pixel by pixel.
"""

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.raster_bridge.kernels.edge_rules import ones
from cython.cimports.raster_bridge.kernels.prescreen import Prescreen
from cython.cimports.raster_bridge.kernels.scan import ROWS, SPAN
from cython.cimports.raster_bridge.kernels.types import (
    A_TOLERANCE,
    BLACK,
    FIVE_BITS,
    INNER_BITS,
    YELLOW,
    Bool,
    Byte,
    ByteArrayOut,
    Bytes,
    BytesOut,
    Int,
    PageRef,
    Window,
)
from cython.cimports.raster_bridge.kernels.window import (
    b_tolerance,
    categorise,
    columns_across,
    is_white,
    neighbour,
    rows_down,
)

#: With fewer busy pixels than one in this many, taking them one by one is quicker.
_SPARSE = cython.declare(Int, 24)
#: Spans are a whole number of these, or the compiled loops finish them byte by byte.
_VECTOR = cython.declare(Int, 32)


class Scanner:
    def __init__(self, width: Int, planes: Int) -> None:
        self.prescreen, self.stride = Prescreen(width, planes), width + 4 + _VECTOR
        windows: Int = width * cython.sizeof(Window)
        store: ByteArrayOut = np.zeros(windows + ROWS * planes * self.stride, np.uint8)
        self.store, self.split = store, cython.address(store[windows])
        self.found = cython.cast(cython.pointer[Window], self.split - windows)
        memset(self.fixed, A_TOLERANCE, SPAN)
        for slot in range(ROWS):
            self.held[slot] = -1
        for black in range(32):
            self.tolerances[black] = b_tolerance(black << 3)

    def scan_row(self, page: PageRef, y: Int, count: Int) -> Int:
        """List in `found` each pixel of a row that is not white, sees a B and has no inner O. Returns how many."""
        busy, columns = self.prescreen.busy_columns(page, y), self.prescreen.columns
        kept: Int = 0
        first: Int = 0
        while first < busy:
            left, last = columns[first], first
            while last < busy and columns[last] < left + SPAN:
                last += 1
            size = ((columns[last - 1] - left) // _VECTOR + 1) * _VECTOR
            is_crowded: Bool = (last - first) * _SPARSE > size
            if is_crowded:
                self._split_rows(page, y)
                self._sort_span(page, left, size, count)
            for at in range(first, last):
                x = columns[at]
                window = (
                    self._window_in_span(page, y, x, x - left) if is_crowded else categorise(page, y, x, count, True)
                )
                if window.b_bits and not window.o_bits & INNER_BITS:
                    self.found[kept] = window
                    kept += not is_white(page, (y * page.width + x) * page.planes)
            first = last
        return kept

    def _split_rows(self, page: PageRef, y: Int) -> cython.void:
        width, planes = page.width, page.planes
        offset: Int
        for offset in range(ROWS):
            row = min(max(y + offset - 2, 0), page.height - 1)
            self.slots[offset] = slot = row % ROWS
            if self.held[slot] != row:
                self.held[slot] = row
                for plane in range(planes):
                    if plane != YELLOW:
                        target = self.split + (slot * planes + plane) * self.stride + 2
                        _take_plane(page.bytes + row * width * planes + plane, target, width, planes)

    def _plane(self, page: PageRef, plane: Int, down: Int, column: Int) -> Bytes:
        return self.split + (self.slots[2 + down] * page.planes + plane) * self.stride + 2 + column

    def _four_from(self, page: PageRef, first: Int, plane: Int, left: Int, four: cython.pointer[Bytes]) -> cython.void:
        """Point at one plane of four neighbours. Taking them in one loop saves most of the loads and stores."""
        for n in range(4):
            four[n] = self._plane(page, plane, rows_down(first + n), left + columns_across(first + n))

    def _sort_span(self, page: PageRef, left: Int, size: Int, count: Int) -> cython.void:
        """Leave for each pixel the pattern of neighbours that are not A, and that of those that are not B."""
        four = cython.declare(Bytes[4])
        black = self._plane(page, BLACK, 0, left)
        for x in range(size):
            self.tolerance[x] = self.tolerances[black[x] >> 3]
        for part in range(3):
            memset(self.not_a[part], 0, size)
            memset(self.not_b[part], 0, size)
        for plane in range(page.planes):
            if plane != YELLOW:
                half = cython.address(self.fixed[0]) if plane == BLACK else cython.address(self.tolerance[0])
                _lower_bounds(self.low, self._plane(page, plane, 0, left), half, size)
                for first in range(0, count, 4):
                    self._four_from(page, first, plane, left, four)
                    _mark_outside(self.not_a[first >> 3], 1 << (first & 7), four, self.low, half, size)
        for plane in range(page.planes):
            if plane != YELLOW:
                for first in range(count - 4, -1, -4):
                    self._four_from(page, first, plane, left, four)
                    _take_first(self.first_b, 1 << (first & 7), four, self.not_a[first >> 3], size)
                _lower_bounds(self.low, self.first_b, self.tolerance, size)
                for first in range(0, count, 4):
                    self._four_from(page, first, plane, left, four)
                    _mark_outside(self.not_b[first >> 3], 1 << (first & 7), four, self.low, self.tolerance, size)

    def _window_in_span(self, page: PageRef, y: Int, x: Int, at: Int) -> Window:
        not_a: Int = self.not_a[0][at] | self.not_a[1][at] << 8 | self.not_a[2][at] << 16
        o_bits: Int = not_a & (self.not_b[0][at] | self.not_b[1][at] << 8 | self.not_b[2][at] << 16)
        window = Window(x=x, b_bits=not_a & ~o_bits, o_bits=o_bits, first_b=-1)
        if not_a and not o_bits & INNER_BITS:
            window.first_b = neighbour(page, y, x, ones((not_a & -not_a) - 1))
        return window


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _take_plane(source: Bytes, target: BytesOut, width: Int, planes: Int) -> cython.void:
    """Copy the top five bits of one plane of a row, and repeat its ends twice."""
    if planes == 4:  # a constant step compiles to vector instructions
        for x in range(width):
            target[x] = source[4 * x] & FIVE_BITS
    else:
        for x in range(width):
            target[x] = source[planes * x] & FIVE_BITS
    memset(target - 2, target[0], 2)
    memset(target + width, target[width - 1], 2)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _lower_bounds(low: BytesOut, values: Bytes, half: Bytes, size: Int) -> cython.void:
    for x in range(size):
        below: Byte = max(values[x], half[x]) - half[x]
        highest: Byte = 255 - 2 * half[x]
        low[x] = min(below, highest)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _if_outside(bit: Byte, value: Byte, low: Byte, span: Byte) -> Byte:
    above: Byte = value - low
    return bit if above > span else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _mark_outside(
    bits: BytesOut, bit: Byte, four: cython.pointer[Bytes], low: Bytes, half: Bytes, size: Int
) -> cython.void:
    """Set the bits, from `bit` up, of those of four neighbours that are outside a tolerance."""
    a, b, c, d = four[0], four[1], four[2], four[3]
    for x in range(size):
        span: Byte = 2 * half[x]
        some: Byte = _if_outside(bit, a[x], low[x], span) | _if_outside(2 * bit, b[x], low[x], span)
        bits[x] |= some | _if_outside(4 * bit, c[x], low[x], span) | _if_outside(8 * bit, d[x], low[x], span)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _if_set(bits: Byte, bit: Byte, value: Byte, otherwise: Byte) -> Byte:
    return value if bits & bit else otherwise


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _take_first(target: BytesOut, bit: Byte, four: cython.pointer[Bytes], bits: Bytes, size: Int) -> cython.void:
    """Take the first of four neighbours whose bit is set, if any is."""
    a, b, c, d = four[0], four[1], four[2], four[3]
    for x in range(size):
        later = _if_set(bits[x], 4 * bit, c[x], _if_set(bits[x], 8 * bit, d[x], target[x]))
        target[x] = _if_set(bits[x], bit, a[x], _if_set(bits[x], 2 * bit, b[x], later))
