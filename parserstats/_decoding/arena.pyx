"""Memory that a decoder takes once and reuses for every sentence."""

from libc.stdlib cimport calloc, free


cdef class Block:
    cdef void* start

    def __dealloc__(self):
        free(self.start)


cdef class Arena:
    """The base of a class that owns zeroed blocks. A page costs nothing until it is first written."""

    def __cinit__(self, *args, **kwargs):
        self.blocks = []

    cdef void* take(self, size_t count, size_t size) except NULL:
        cdef Block block = Block.__new__(Block)
        block.start = calloc(count + 1, size)
        if block.start == NULL:
            raise MemoryError(f"no memory for {count * size >> 20} MB of the parser's working space")
        self.blocks.append(block)
        return block.start
