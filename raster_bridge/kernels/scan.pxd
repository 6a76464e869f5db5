cimport cython

from raster_bridge.kernels.prescreen cimport Prescreen
from raster_bridge.kernels.types cimport Byte, Bytes, BytesOut, Int, PageRef, Window

cdef enum:
    # Pixels are sorted this many at a time, so that the scratch rows stay in the processor's nearest cache.
    SPAN = 1024
    ROWS = 5


@cython.final
cdef class Scanner:
    cdef object store
    cdef Prescreen prescreen
    # The five rows of the window, plane by plane, and which row of the page each slot holds.
    cdef BytesOut split
    cdef Int stride
    cdef Int held[ROWS]
    cdef Int slots[ROWS]
    # By a pixel's five bits of black.
    cdef Byte tolerances[32]
    # For each pixel of a span. A pattern is in three rows of bytes.
    cdef Byte tolerance[SPAN]
    cdef Byte fixed[SPAN]
    cdef Byte low[SPAN]
    cdef Byte first_b[SPAN]
    cdef Byte not_a[3][SPAN]
    cdef Byte not_b[3][SPAN]
    cdef Window* found
    cdef Int scan_row(self, PageRef page, Int y, Int count) noexcept nogil
    cdef void _split_rows(self, PageRef page, Int y) noexcept nogil
    cdef Bytes _plane(self, PageRef page, Int plane, Int down, Int column) noexcept nogil
    cdef void _four_from(self, PageRef page, Int first, Int plane, Int left, Bytes* four) noexcept nogil
    cdef void _sort_span(self, PageRef page, Int left, Int size, Int count) noexcept nogil
    cdef Window _window_in_span(self, PageRef page, Int y, Int x, Int at) noexcept nogil
