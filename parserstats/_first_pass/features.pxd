from libc.stdint cimport uint32_t


cdef enum:
    FEATURES = 8    # a token has so many; the first is the word itself


cdef int hash_features(str word, uint32_t* hashes) except -1
