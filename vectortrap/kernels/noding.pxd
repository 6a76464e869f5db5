cimport cython

from vectortrap.kernels.lists cimport IntList
from vectortrap.kernels.types cimport Int

# Its ends are in order: by x, and then by y.
cdef struct Segment:
    Int x0, y0, x1, y1
    Int source, weight, last_cut


@cython.final
cdef class Noder:
    cdef Segment* segments
    cdef Int count, capacity, bottom, strip_height, strip_count
    cdef IntList cuts, strip_starts, entries, scratch, hot, hot_strips, hot_starts, hot_order
    cdef Int add(self, Int x0, Int y0, Int x1, Int y1, Int source, Int weight) except -1
    cdef bint node(self, Int most_cuts) except -1
    cdef Int fill_strips(self) except -1
    cdef Int _drop_repeats(self) except -1
    cdef Int _right_end(self, Int number, Int strip) noexcept
    cdef Int _heat(self, Int x, Int y) except -1
    cdef bint _heat_crossings(self, Int strip, Int most) except -1
    cdef Int _heat_crossing(self, Segment* a, Segment* b) except -1
    cdef bint _cut_at_hot_squares(self, Int strip, Int most_cuts) except -1
    cdef Int _apply_cuts(self) except -1
