"""The spelling features whose vectors add up to a token's, as hashes that are the same on every machine."""

import numpy as np


cdef inline uint32_t mixed(uint32_t state, uint32_t value) noexcept:
    state = (state ^ value) * 0x9E3779B1U
    return state ^ (state >> 15)


cdef uint32_t hash_letters(uint32_t kind, str word, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef uint32_t state = mixed(0x811C9DC5U, kind)
    cdef Py_UCS4 letter
    cdef Py_ssize_t i
    for i in range(max(start, 0), min(end, len(word))):
        letter = word[i]
        state = mixed(state, ord("0") if letter.isdigit() else <uint32_t>letter)
    return state


cdef uint32_t hash_shape(str word) noexcept:
    """The first runs of capitals, small letters and digits, with any other characters as themselves."""
    cdef uint32_t state = 0, kind, last = 0, runs = 0
    cdef Py_UCS4 letter
    for letter in word:
        kind = 1 if letter.isupper() else 2 if letter.isalpha() else 3 if letter.isdigit() else 4 + <uint32_t>letter
        if kind != last and runs < 4:
            state, last, runs = mixed(state, kind), kind, runs + 1
    return state


cdef int hash_features(str word, uint32_t* hashes) except -1:
    cdef str lower = word.lower()
    cdef Py_ssize_t length = len(lower), i
    hashes[0] = hash_letters(0, lower, 0, length)
    for i in range(1, 5):
        hashes[i] = hash_letters(i, lower, length - i, length)
    hashes[5] = hash_letters(5, lower, 0, 2)
    hashes[6] = hash_letters(6, lower, 0, 4)
    hashes[7] = hash_shape(word)
    return 0


def features_of(words):
    """A row of hashes for each word."""
    hashes = np.empty((len(words), FEATURES), np.uint32)
    cdef uint32_t[:, ::1] out = hashes
    cdef Py_ssize_t i
    for i, word in enumerate(words):
        hash_features(word, &out[i, 0])
    return hashes
