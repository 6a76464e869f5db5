"""Rule out uniform windows a whole row at a time, in loops that compile to vector instructions."""

import cython
import numpy as np
from cython.cimports.raster_bridge.kernels.types import (
    A_TOLERANCE,
    YELLOW,
    Byte,
    ByteArrayOut,
    Bytes,
    BytesOut,
    Int,
    PageRef,
    Word,
)


class Prescreen:
    def __init__(self, width: Int, planes: Int) -> None:
        row: Int = ((width + 4) * planes // 8 + 1) * 8
        store: ByteArrayOut = np.zeros(4 * row + 8 * width + 8, np.uint8)
        self.store, self.lowest = store, cython.address(store[0])
        self.highest, self.threshold, self.flags = self.lowest + row, self.lowest + 2 * row, self.lowest + 3 * row
        self.columns = cython.cast(cython.pointer[Int], self.lowest + 4 * row)
        for at in range(width * planes):
            self.threshold[at] = 255 if at % planes == YELLOW else A_TOLERANCE

    def busy_columns(self, page: PageRef, y: Int) -> Int:
        """List in `columns` the pixels of a row whose window may hold more than the colour A. Returns how many."""
        step, size = page.planes, page.width * page.planes
        low, high, rim = self.lowest + 2 * step, self.highest + 2 * step, 2 * step
        _range_down(page, y, low, high)
        for at in range(rim):
            low[at - rim], low[size + at] = low[at % step], low[size - step + at % step]
            high[at - rim], high[size + at] = high[at % step], high[size - step + at % step]
        _flag_range_across(page.bytes + y * size, low, high, self.threshold, self.flags, step, size)
        words = cython.cast(cython.pointer[Word], self.flags)
        count: Int = 0
        x: Int = 0
        for word in range(size // 8 + 1):
            if words[word]:
                if (x + 1) * step <= word * 8:
                    x = word * 8 // step
                while x < page.width and x * step < (word + 1) * 8:
                    is_flagged: Byte = 0
                    for plane in range(step):
                        is_flagged |= self.flags[x * step + plane]
                    self.columns[count] = x
                    count, x = count + is_flagged, x + 1
        return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _range_down(page: PageRef, y: Int, low: BytesOut, high: BytesOut) -> cython.void:
    """Find the least and the greatest of each byte in the five rows round a row."""
    size, last = page.width * page.planes, page.height - 1
    a, b, c = page.bytes + max(y - 2, 0) * size, page.bytes + max(y - 1, 0) * size, page.bytes + y * size
    d, e = page.bytes + min(y + 1, last) * size, page.bytes + min(y + 2, last) * size
    for at in range(size):
        low[at] = min(a[at], b[at], c[at], d[at], e[at])
    for at in range(size):
        high[at] = max(a[at], b[at], c[at], d[at], e[at])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _flag_range_across(
    row: Bytes, low: Bytes, high: Bytes, threshold: Bytes, flags: BytesOut, step: Int, size: Int
) -> cython.void:
    for at in range(size):
        flags[at] = row[at] - min(low[at - 2 * step], low[at - step], low[at], low[at + step], low[at + 2 * step])
    for at in range(size):
        most: Byte = max(high[at - 2 * step], high[at - step], high[at], high[at + step], high[at + 2 * step])
        above: Byte = most - row[at]
        flags[at] = max(above, flags[at]) > threshold[at]
