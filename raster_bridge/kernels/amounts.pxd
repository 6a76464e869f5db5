from raster_bridge.kernels.types cimport Int, PageRef, Word

cdef enum:
    MEMORY_BITS = 10

# Pairs of colours that were met, and what each came to. All zero means white against white.
cdef struct Memory:
    Word pairs[1 << MEMORY_BITS]
    Word results[1 << MEMORY_BITS]

ctypedef Memory* MemoryRef

cdef void trap_pixel(PageRef page, Int own, Int other) noexcept nogil
cdef void trap_from_memory(PageRef page, Int own, Int other, MemoryRef memory) noexcept nogil
