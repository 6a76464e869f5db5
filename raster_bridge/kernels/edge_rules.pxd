from raster_bridge.kernels.types cimport Bool, Int

cdef Int ones(Int bits) noexcept nogil
cdef Int turned_back(Int bits, Int steps) noexcept nogil
cpdef Bool is_edge(Int b_bits, Int o_bits) noexcept nogil
