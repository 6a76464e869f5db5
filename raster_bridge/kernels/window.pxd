from raster_bridge.kernels.types cimport Bool, Int, PageRef, Window

cdef Int rows_down(Int index) noexcept nogil
cdef Int columns_across(Int index) noexcept nogil
cdef Int b_tolerance(Int black) noexcept nogil
cdef Int neighbour(PageRef page, Int y, Int x, Int index) noexcept nogil
cdef Bool is_white(PageRef page, Int at) noexcept nogil
cdef Window categorise(PageRef page, Int y, Int x, Int count, Bool early) noexcept nogil
