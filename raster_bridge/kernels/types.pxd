# The kinds of number, array and record that the kernels share.
from libc.stdint cimport int64_t, uint16_t, uint64_t

ctypedef int64_t Int
ctypedef uint64_t Word
ctypedef bint Bool
ctypedef unsigned char Byte
ctypedef const unsigned char* Bytes
ctypedef unsigned char* BytesOut
ctypedef const int64_t[:, ::1] IntRows
ctypedef int64_t[:, ::1] IntRowsOut
ctypedef const uint16_t[:, ::1] PatternRows
ctypedef const unsigned char[::1] ByteArray
ctypedef unsigned char[::1] ByteArrayOut
ctypedef const unsigned char[:, :, ::1] ByteCube
ctypedef unsigned char[:, :, ::1] ByteCubeOut

# A pattern has a bit for each of a pixel's 20 neighbours: the inner ring in bits 0 to 7 and the outer in bits 8 to 19,
# both clockwise from the right.
cdef enum:
    INNER = 8
    OUTER = 12
    NEIGHBOURS = 20
    INNER_BITS = 0xFF
    FIVE_BITS = 0xF8
    YELLOW = 2
    BLACK = 3
    A_TOLERANCE = 24

# A place in a page is the number of bytes before it. `density` has 256 items for each plane.
cdef struct Page:
    Bytes bytes
    BytesOut out
    const Int* density
    Int height, width, planes

# What the pixel in column x sees: the patterns of B and of O, and the place of the first B.
cdef struct Window:
    Int x, b_bits, o_bits, first_b

ctypedef Page* PageRef
