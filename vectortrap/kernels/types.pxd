# The kinds of number and array that kernels take. An array is numpy's, with one dimension and no gaps.
from libc.stdint cimport int32_t, int64_t

ctypedef int64_t Int
ctypedef bint Bool
ctypedef const unsigned char* Bytes
ctypedef const int64_t[::1] Ints
ctypedef const double[::1] Floats
ctypedef const double complex[::1] Points
ctypedef const unsigned char[::1] Flags
ctypedef const int64_t[:, ::1] IntRows
ctypedef const int32_t[:, ::1] SmallIntRows
ctypedef const double[:, ::1] FloatRows
ctypedef const unsigned char[:, ::1] FlagRows
# This one may have gaps, as a slice of another has.
ctypedef const double[:, :] AnyFloatRows

# The same, to be written to.
ctypedef int64_t[::1] IntsOut
ctypedef double[::1] FloatsOut
ctypedef double complex[::1] PointsOut
ctypedef unsigned char[::1] FlagsOut
ctypedef int64_t[:, ::1] IntRowsOut
ctypedef double[:, ::1] FloatRowsOut
ctypedef double[:, :] AnyFloatRowsOut

cdef struct Box:
    Int left, bottom, right, top
