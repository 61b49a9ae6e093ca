cdef class Arena:
    cdef list blocks
    cdef void* allocate(self, size_t count, size_t size) except NULL
