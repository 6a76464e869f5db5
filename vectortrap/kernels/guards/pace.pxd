from vectortrap.kernels.types cimport Int

cdef Int spend(Int steps) except -1
