# Arrays of numbers packed to the bit, read in place. Every read checks its index, so a damaged file can
# give wrong numbers but never a read out of bounds.

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy


cdef extern from "parserstats/_storage/bits.h" nogil:
    int lowest_bit(uint64_t word)   # the word must not be 0
    int highest_bit(uint64_t word)  # likewise
    int count_bits(uint64_t word)
    int select_bit(uint64_t word, uint64_t rank)    # the place of the set bit with `rank` set bits below it
    void prefetch(const void* address)


cdef enum:
    WIDEST_PACKED = 57      # bits. A wider entry could straddle nine bytes, so it takes a whole word.


cdef struct Packed:
    const uint8_t* data     # followed by a spare word, so that any entry can be read with one load
    uint64_t size           # in entries
    uint64_t width          # the bits of an entry: at most WIDEST_PACKED, or else 64
    uint64_t mask           # that many ones


cdef class Cursor:
    cdef const uint8_t[::1] buffer
    cdef size_t place       # the next byte to read
    cdef uint64_t number(self) except? 0
    cdef Packed packed(self) except *
    cdef Packed packed_as(self, uint64_t width) except *


cdef inline uint64_t load(const uint8_t* address) noexcept nogil:
    """Eight bytes from any address, aligned or not."""
    cdef uint64_t word
    memcpy(&word, address, 8)
    return word


cdef inline uint64_t unchecked(const Packed* array, uint64_t index) noexcept nogil:
    """An entry whose index the caller has already checked."""
    cdef uint64_t bit = index * array.width
    return load(array.data + (bit >> 3)) >> (bit & 7) & array.mask


cdef inline uint64_t entry(const Packed* array, uint64_t index) noexcept nogil:
    """An entry, or 0 past the end."""
    return unchecked(array, index) if index < array.size else 0


cdef inline uint64_t word_at(const Packed* bits, uint64_t index) noexcept nogil:
    """Sixty-four entries of an array of single bits."""
    return load(bits.data + 8 * index) if index <= bits.size >> 6 else 0


cdef inline uint64_t lower_bound(
    const Packed* array, uint64_t start, uint64_t end, uint64_t value
) noexcept nogil:
    """The first place from `start` to `end` whose entry is `value` or more; `end` if there is none."""
    if not start < end <= array.size:
        return end
    cdef uint64_t size = end - start, half, quarter
    while size > 3:  # three probes at once, since each step has to wait for the one before
        quarter = size >> 2
        start += quarter * (
            <uint64_t>(unchecked(array, start + quarter - 1) < value)
            + (unchecked(array, start + 2 * quarter - 1) < value)
            + (unchecked(array, start + 3 * quarter - 1) < value)
        )
        size -= 3 * quarter
    while size > 1:
        half = size >> 1
        start += half & -<uint64_t>(unchecked(array, start + half - 1) < value)
        size -= half
    return start + (unchecked(array, start) < value)
