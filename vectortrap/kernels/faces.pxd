cimport cython

from vectortrap.kernels.lists cimport IntList
from vectortrap.kernels.noding cimport Noder
from vectortrap.kernels.types cimport Int


@cython.final
cdef class Faces:
    cdef Noder noder
    cdef Int count
    cdef double probe_x, probe_y
    cdef IntList x, y, tail, following, face, side_starts, sides, loop_starts, loop_sides, degree
    cdef IntList _starts, _members, _cycle, _leftmost, _outer, _scratch
    cdef Int build(self) except -1
    cdef Int _number_vertices(self) except -1
    cdef Int _link_sides(self) except -1
    cdef bint _turns_before(self, Int first, Int second) noexcept
    cdef Int _trace_cycles(self) except -1
    cdef Int _side_left_of(self, Int vertex) except -2
    cdef bint probe(self, Int face, double clearance) except -1
    cdef bint _is_clear(self, Int face, double x, double y, double clearance) noexcept
    cdef Int trace_loops(self, IntList label) except -1
    cdef Int _end_loop(self, Int first) except -1
    cdef Int wind(self, Int outside, IntList windings) except -1
    cdef Int _wind_across(self, Int side, Int winding, IntList windings) except -1
