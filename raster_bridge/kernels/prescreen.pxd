cimport cython

from raster_bridge.kernels.types cimport BytesOut, Int, PageRef


@cython.final
cdef class Prescreen:
    cdef object store
    cdef BytesOut lowest, highest, threshold, flags
    cdef Int* columns
    cdef Int busy_columns(self, PageRef page, Int y) noexcept nogil
