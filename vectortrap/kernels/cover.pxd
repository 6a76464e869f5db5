cimport cython

from vectortrap.kernels.box_tree cimport BoxTree
from vectortrap.kernels.lists cimport IntList, PointList
from vectortrap.kernels.types cimport Flags, Int, Ints


@cython.final
cdef class Cover:
    cdef PointList points, shape_corners
    cdef IntList shape_starts, _first_row, _row_count, _row_starts, _in_rows, _stack, _asked_at, _answer
    cdef Int _points_seen
    cdef Flags even_odd, hides, in_mask
    cdef Ints mark_starts, shapes
    cdef BoxTree boxes
    cdef double bottom, top
    cdef bint _holds(self, Int shape, double x, double y) except -1
    cdef Int _row(self, Int shape, double y) noexcept
    cdef Int _sort_into_rows(self, Int shape) except -1
    cdef Int _find_stack(self, double complex point) except -1
