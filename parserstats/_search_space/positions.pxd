# A set of places in a sentence, from 0 to MAX_TOKENS, as bits. Few spans survive pruning, and these lead straight
# to them.

from libc.stdint cimport uint64_t

from parserstats._model.limits cimport MAX_TOKENS
from parserstats._storage.bits cimport highest_bit, lowest_bit


cdef enum:
    SET_WORDS = MAX_TOKENS // 64 + 1
    PAST_ALL = 64 * SET_WORDS


cdef struct Positions:
    uint64_t bits[SET_WORDS]


cdef inline void add_member(Positions* members, unsigned place) noexcept nogil:
    members.bits[place // 64] |= <uint64_t>1 << place % 64


cdef inline void add_members(Positions* members, const Positions* others) noexcept nogil:
    cdef int i
    for i in range(SET_WORDS):
        members.bits[i] |= others.bits[i]


cdef inline bint is_member(const Positions* members, unsigned place) noexcept nogil:
    return members.bits[place // 64] >> place % 64 & 1


cdef inline int first_from(const Positions* members, unsigned place) noexcept nogil:
    """The least member that is `place` or more; PAST_ALL if there is none."""
    cdef unsigned i = place // 64
    cdef uint64_t word = members.bits[i] >> place % 64 << place % 64
    while not word and i + 1 < SET_WORDS:
        i += 1
        word = members.bits[i]
    return 64 * i + lowest_bit(word) if word else PAST_ALL


cdef inline int last_before(const Positions* members, unsigned place) noexcept nogil:
    """The greatest member below `place`; -1 if there is none."""
    cdef unsigned i = place // 64
    cdef uint64_t word = members.bits[i] & ((<uint64_t>1 << place % 64) - 1)
    while not word and i:
        i -= 1
        word = members.bits[i]
    return <int>(64 * i + highest_bit(word)) if word else -1
