"""Cut segments on an integer grid at each other, until they meet only at their ends.

This is snap rounding. Every end and every crossing makes the square of the grid that it lies in *hot*, and each
segment is bent to the centres of all the hot squares that it passes through. That makes no new crossing, and moves
nothing by more than half a square. A square holds its left and bottom sides, and not the other two.

All tests are exact, as long as no two coordinates are more than 2 ** 30 apart.
"""

from typing import Any

import cython
from cython.cimports.cpython.mem import PyMem_Free, PyMem_Realloc
from cython.cimports.libc.math import floor
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, group_by, sort_range
from cython.cimports.vectortrap.kernels.noding import Segment
from cython.cimports.vectortrap.kernels.types import Bool, Int

#: In steps of the grid: a crossing is worked out in floating point, and is no farther off than this.
_CROSSING_ERROR = cython.declare(cython.double, 1e-5)
_LOW_BITS = cython.declare(Int, 0xFFFFFFFF)


@cython.cfunc
def _side(segment: cython.pointer[Segment], x: Int, y: Int) -> Int:
    """Give a number above 0 if the point lies left of the segment, and 0 if it lies on its line."""
    return (segment.x1 - segment.x0) * (y - segment.y0) - (segment.y1 - segment.y0) * (x - segment.x0)


@cython.cfunc
def _size(value: Int) -> Int:
    return value if value > 0 else -value


@cython.cfunc
def _x_within(segment: cython.pointer[Segment], bottom: Int, top: Int, wants_right: Bool) -> Int:
    """Give the least or the greatest x that a segment may have between two heights."""
    rises = segment.y1 > segment.y0
    y = top + 1 if rises == wants_right else bottom - 1
    if y <= min(segment.y0, segment.y1) or y >= max(segment.y0, segment.y1):
        return segment.x1 if wants_right else segment.x0
    x = segment.x0 + (y - segment.y0) * (segment.x1 - segment.x0) // (segment.y1 - segment.y0)
    return min(x + 2, segment.x1) if wants_right else max(x - 1, segment.x0)


@cython.cfunc
def _floor(value: float) -> Int:
    return cython.cast(Int, floor(value))


@cython.cfunc
def _parts_ends(line: cython.pointer[Segment], other: cython.pointer[Segment]) -> Bool:
    start, end = _side(line, other.x0, other.y0), _side(line, other.x1, other.y1)
    return (min(start, end) < 0) & (max(start, end) > 0)


@cython.cfunc
def _passes_through(own: cython.pointer[Segment], x: Int, y: Int) -> Bool:
    """Tell whether a segment passes through the square round a point, which is not one of its ends."""
    if y < min(own.y0, own.y1) or y > max(own.y0, own.y1):
        return False
    side, span = _side(own, x, y), own.x1 - own.x0 + _size(own.y1 - own.y0)
    touches_own_corner: Bool = 2 * side == span and own.y1 < own.y0
    if 2 * _size(side) >= span and not touches_own_corner:
        return False
    return not ((x == own.x0 and y == own.y0) or (x == own.x1 and y == own.y1))


@cython.cfunc
def _sorted_once_each(items: cython.pointer[Int], size: Int) -> Int:
    """Sort some numbers in place and drop those that repeat. Returns how many are left."""
    sort_range(items, size)
    kept: Int = min(size, 1)
    for at in range(1, size):
        items[kept] = items[at]
        kept += items[at] != items[kept - 1]
    return kept


class Noder:
    """`add` the segments, then `node` them. Two that coincide become one, with the lower `source` of the two.

    A segment's `weight` is what the winding number on its left has more than that on its right. Weights add up.
    """

    def __init__(self) -> None:
        self.segments: Any = cython.NULL
        self.count = self.capacity = self.bottom = self.strip_height = self.strip_count = 0
        self.cuts, self.strip_starts, self.entries, self.scratch = IntList(), IntList(), IntList(), IntList()
        #: Each hot square as its x and y in one number, and its strip. Then the same, in the order of the strips.
        self.hot, self.hot_strips, self.hot_starts, self.hot_order = IntList(), IntList(), IntList(), IntList()

    def __dealloc__(self) -> None:
        PyMem_Free(self.segments)

    def add(self, x0: Int, y0: Int, x1: Int, y1: Int, source: Int, weight: Int) -> Int:
        if x0 == x1 and y0 == y1:
            return 0
        if x0 > x1 or (x0 == x1 and y0 > y1):
            x0, y0, x1, y1, weight = x1, y1, x0, y0, -weight
        if self.count == self.capacity:
            grown = PyMem_Realloc(self.segments, (2 * self.count + 64) * cython.sizeof(Segment))
            if not grown:
                raise MemoryError
            self.segments, self.capacity = cython.cast(cython.pointer[Segment], grown), 2 * self.count + 64
        self.segments[self.count] = Segment(x0=x0, y0=y0, x1=x1, y1=y1, source=source, weight=weight, last_cut=-1)
        self.count += 1
        return 0

    def node(self, most_cuts: Int) -> Bool:
        """Returns False, with the work left undone, if it would need more than `most_cuts`."""
        self._drop_repeats()
        self.fill_strips()
        self.hot.size = self.hot_strips.size = self.cuts.size = 0
        for strip in range(self.strip_count):
            if not self._heat_crossings(strip, most_cuts):
                return False
        for number in range(self.count):
            self._heat(self.segments[number].x0, self.segments[number].y0)
            self._heat(self.segments[number].x1, self.segments[number].y1)
        group_by(self.hot_strips, self.strip_count, self.hot_starts, self.hot_order)
        for strip in range(self.strip_count):
            if not self._cut_at_hot_squares(strip, most_cuts):
                return False
        if self.cuts.size:
            self._apply_cuts()
            self._drop_repeats()
        return True

    def _drop_repeats(self) -> Int:
        slots: Int = 16
        while slots < 2 * self.count:
            slots *= 2
        self.scratch.fill(slots, -1)
        table, segments = self.scratch.items, self.segments
        kept: Int = 0
        for number in range(self.count):
            own = segments[number]
            mixed = (own.x0 * 1103515245 + own.y0 * 1664525161 + own.x1 * 134775813 + own.y1 * 747796405) >> 8
            slot: Int = (mixed ^ mixed >> 19) & (slots - 1)
            while table[slot] >= 0:
                spend(1)
                other = segments + table[slot]
                if own.x0 == other.x0 and own.y0 == other.y0 and own.x1 == other.x1 and own.y1 == other.y1:
                    other.source, other.weight = min(other.source, own.source), other.weight + own.weight
                    break
                slot = (slot + 1) & (slots - 1)
            else:
                table[slot], segments[kept] = kept, own
                kept += 1
        self.count = kept
        return 0

    def fill_strips(self) -> Int:
        """Sort the segments into level strips.

        Each entry has a segment's least x within the strip in its upper half, and the segment's number in its lower.
        """
        self.strip_count = 0
        if not self.count:
            return 0
        segments = self.segments
        bottom, top, climb = segments[0].y0, segments[0].y0, 0.0
        for number in range(self.count):
            bottom = min(bottom, segments[number].y0, segments[number].y1)
            top = max(top, segments[number].y0, segments[number].y1)
            climb += _size(segments[number].y1 - segments[number].y0)
        height: Int = 1 + max(cython.cast(Int, 3 * climb / self.count), (top - bottom) // (1 + self.count // 24))
        self.bottom, self.strip_height, self.strip_count = bottom, height, (top - bottom) // height + 1
        self.strip_starts.fill(self.strip_count + 2, 0)
        starts = self.strip_starts.items
        for number in range(self.count):
            low, high = min(segments[number].y0, segments[number].y1), max(segments[number].y0, segments[number].y1)
            for strip in range((low - bottom) // height, (high - bottom) // height + 1):
                starts[strip + 2] += 1
        for strip in range(self.strip_count):
            starts[strip + 2] += starts[strip + 1]
        self.entries.resize(starts[self.strip_count + 1])
        for number in range(self.count):
            low, high = min(segments[number].y0, segments[number].y1), max(segments[number].y0, segments[number].y1)
            for strip in range((low - bottom) // height, (high - bottom) // height + 1):
                left = _x_within(segments + number, bottom + strip * height, bottom + (strip + 1) * height, False)
                self.entries.items[starts[strip + 1]] = left * (_LOW_BITS + 1) + number
                starts[strip + 1] += 1
        return 0

    def _right_end(self, number: Int, strip: Int) -> Int:
        bottom = self.bottom + strip * self.strip_height
        return _x_within(self.segments + number, bottom, bottom + self.strip_height, True)

    def _heat(self, x: Int, y: Int) -> Int:
        if 0 <= y - self.bottom < self.strip_count * self.strip_height:
            self.hot.append(x * (_LOW_BITS + 1) + y - self.bottom)
            self.hot_strips.append((y - self.bottom) // self.strip_height)
        return 0

    def _heat_crossings(self, strip: Int, most: Int) -> Bool:
        """Sweep from left to right, and compare each segment with those that start before it ends."""
        entries, segments = self.entries.items + self.strip_starts.items[strip], self.segments
        size = self.strip_starts.items[strip + 1] - self.strip_starts.items[strip]
        sort_range(entries, size)
        for at in range(size):
            a, right = segments + (entries[at] & _LOW_BITS), self._right_end(entries[at] & _LOW_BITS, strip)
            low, high = min(a.y0, a.y1), max(a.y0, a.y1)
            compared: Int = 1
            for later in range(at + 1, size):
                if entries[later] >> 32 > right:
                    break
                b = segments + (entries[later] & _LOW_BITS)
                if (min(b.y0, b.y1) < high) & (max(b.y0, b.y1) > low) and _parts_ends(a, b) and _parts_ends(b, a):
                    self._heat_crossing(a, b)
                compared += 1
            spend(compared)
            if self.hot.size > most:
                return False
        return True

    def _heat_crossing(self, a: cython.pointer[Segment], b: cython.pointer[Segment]) -> Int:
        """Heat every square in which the crossing of two segments may lie."""
        start = _side(b, a.x0, a.y0)
        share = cython.cast(cython.double, start) / (start - _side(b, a.x1, a.y1))
        across, up = share * (a.x1 - a.x0) + 0.5, share * (a.y1 - a.y0) + 0.5
        for x in range(_floor(across - _CROSSING_ERROR), _floor(across + _CROSSING_ERROR) + 1):
            for y in range(_floor(up - _CROSSING_ERROR), _floor(up + _CROSSING_ERROR) + 1):
                self._heat(a.x0 + x, a.y0 + y)
        return 0

    def _cut_at_hot_squares(self, strip: Int, most_cuts: Int) -> Bool:
        """Note each cut as its x, its y and the segment's cut before it."""
        hot = self.hot_order.items + self.hot_starts.items[strip]
        size = self.hot_starts.items[strip + 1] - self.hot_starts.items[strip]
        for at in range(size):
            hot[at] = self.hot.items[hot[at]]
        size = _sorted_once_each(hot, size)
        first: Int = 0
        for entry in range(self.strip_starts.items[strip], self.strip_starts.items[strip + 1]):
            left, number = self.entries.items[entry] >> 32, self.entries.items[entry] & _LOW_BITS
            own, right = self.segments + number, self._right_end(number, strip)
            while first < size and hot[first] >> 32 < left:
                first += 1
            compared: Int = 1
            for at in range(first, size):
                x, y = hot[at] >> 32, (hot[at] & _LOW_BITS) + self.bottom
                if x > right:
                    break
                if _passes_through(own, x, y):
                    cut = self.cuts.append(x)
                    self.cuts.append(y)
                    self.cuts.append(own.last_cut)
                    own.last_cut = cut
                compared += 1
            spend(compared)
            if self.cuts.size > 3 * most_cuts:
                return False
        return True

    def _apply_cuts(self) -> Int:
        """Put the pieces of each cut segment in its place."""
        for number in range(self.count):
            own = self.segments[number]
            if own.last_cut < 0:
                continue
            self.scratch.size, cut = 0, own.last_cut
            while cut >= 0:
                distance = self.cuts.items[cut] - own.x0 + _size(self.cuts.items[cut + 1] - own.y0)
                self.scratch.append(distance << 31 | cut)
                cut = self.cuts.items[cut + 2]
            self.scratch.sort()
            x, y = own.x0, own.y0
            for at in range(self.scratch.size):
                cut = self.scratch.items[at] & (_LOW_BITS >> 1)
                self.add(x, y, self.cuts.items[cut], self.cuts.items[cut + 1], own.source, own.weight)
                x, y = self.cuts.items[cut], self.cuts.items[cut + 1]
            self.add(x, y, own.x1, own.y1, own.source, own.weight)
        kept: Int = 0
        for number in range(self.count):
            if self.segments[number].last_cut < 0:
                self.segments[kept] = self.segments[number]
                kept += 1
        self.count = kept
        return 0
