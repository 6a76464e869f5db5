from vectortrap.kernels.lists cimport IntList, PointList
from vectortrap.kernels.types cimport Int

cdef double complex within_reach(double x, double y) noexcept
cdef Int flatten(list verbs, list numbers, double tolerance, PointList points, IntList ends, IntList closed) except -1
cdef Int end_ring(PointList rings, Int first) except -1
