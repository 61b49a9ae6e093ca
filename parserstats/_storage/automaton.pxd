from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t, uint8_t, uint64_t

from parserstats._storage.bits cimport Cursor, Packed


cdef enum:
    ZONES = 3


cdef struct Transitions:
    # A state is the place of its first transition; the state that has none is the place past the end.
    uint64_t words
    uint64_t root
    bint has_empty      # whether the empty string is a word
    Packed labels       # a byte of UTF-8 each, rising within a state
    Packed lasts        # whether a transition is its state's last
    Packed targets      # twice the next state, plus one if a word ends here
    Packed skips[ZONES]  # the words through earlier siblings; states with many come first, in wider zones


cdef class Automaton:
    cdef Transitions c
    cdef Cursor cursor
    cpdef int64_t number(self, str word) except -2


cdef int64_t number_of(const Transitions* automaton, const uint8_t* text, Py_ssize_t size) noexcept nogil


cdef inline bytes rare_utf8(str word, const char** text, Py_ssize_t* size):
    """Point at a word's UTF-8. With a lone surrogate that takes a copy, which is returned to be kept alive."""
    cdef bytes copy
    try:
        text[0] = PyUnicode_AsUTF8AndSize(word, size)
        return None
    except UnicodeEncodeError:
        copy = word.encode("utf-8", "surrogatepass")
        text[0], size[0] = copy, len(copy)
        return copy
