cdef double squared(double complex step) noexcept
cdef double complex step_to_segment(double complex point, double complex start, double complex end) noexcept
