cimport cython

from vectortrap.kernels.lists cimport IntList, PointList
from vectortrap.kernels.types cimport Int


@cython.final
cdef class BoxTree:
    cdef PointList corners, nodes
    cdef IntList order, level_starts, found
    cdef Int _visits
    cdef Int add(self, double complex first, double complex second) except -1
    cdef Int build(self) except -1
    cdef Int build_in_order(self) except -1
    cdef Int _pack(self) except -1
    cdef Int last_at(self, double complex point, Int before) except -2
    cdef bint _holds(self, Int level, Int node, double complex point) noexcept
    cdef Int search(self, double complex first, double complex second, double margin) except -1
    cdef Int _search_node(self, Int level, Int node, double left, double bottom, double right, double top) except -1
    cdef double complex _nearest
    cdef double _least_square
    cdef double complex nearest_point(self, double complex point) except *
    cdef Int _approach(self, Int level, Int node, double complex point) noexcept
