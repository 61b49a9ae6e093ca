# A bag of complements as the bits of one number, so that a single test tells whether a frame can still be filled.
# Each slot of a frame has BAG_BITS bits, and a count of n sets the lowest n of them. A higher count sets them all.

from libc.stdint cimport uint32_t

ctypedef uint32_t Bag


cdef enum:
    BAG_BITS = 4
    ONE_OF_EACH = 0x11111   # for each of the COMPLEMENT_SLOTS


cdef inline Bag bag_of(int slot, int count) noexcept nogil:
    return ((1 << min(count, <int>BAG_BITS)) - 1) << BAG_BITS * slot


cdef inline Bag with_one_more(Bag bag, Bag full_slots) noexcept nogil:
    """Add one to each slot that is full in the second bag."""
    return bag | (bag << 1 | ONE_OF_EACH) & full_slots
