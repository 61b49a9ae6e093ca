from parserstats._decoding.job cimport Job


cdef void expand_all(Job* job) noexcept nogil
