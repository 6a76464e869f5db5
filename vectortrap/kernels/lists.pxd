cimport cython

from vectortrap.kernels.types cimport Int


@cython.final
cdef class IntList:
    cdef Int* items
    cdef Int size, capacity
    cdef Int resize(self, Int size) except -1
    cdef Int fill(self, Int size, Int value) except -1
    cdef Int append(self, Int value) except -1
    cdef Int sort(self) except -1
    cdef object array(self)


@cython.final
cdef class PointList:
    cdef double complex* items
    cdef Int size, capacity
    cdef Int append(self, double complex point) except -1
    cdef object array(self)


cdef Int sort_range(Int* items, Int size) noexcept
cdef Int group_by(IntList labels, Int count, IntList starts, IntList members) except -1
cdef Int root_of(Int* parent, Int item) noexcept
