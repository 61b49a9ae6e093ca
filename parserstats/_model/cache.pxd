from libc.stdint cimport uint64_t


cdef extern from "parserstats/_model/pages.h" nogil:
    void* take_pages(size_t size, void** owner)


cdef struct CacheKey:
    uint64_t low    # never 0, which marks an empty slot
    uint64_t high


cdef struct Slot:
    CacheKey key
    double value


cdef struct Memory:
    # Direct-mapped, with whole keys: a collision costs a look-up, never a wrong answer.
    Slot* slots     # NULL if the cache is off
    int shift       # turns a 64-bit hash into an index
    uint64_t hits
    uint64_t misses


cdef class Cache:
    cdef Memory c
    cdef void* owner


cdef inline uint64_t mix(CacheKey key) noexcept nogil:
    """A hash whose high bits depend on the whole key."""
    cdef uint64_t first = key.low * 0x9E3779B97F4A7C15ULL
    return ((first ^ (first >> 32)) + key.high) * 0xD6E8FEB86659FD93ULL


cdef inline bint recall(Memory* memory, CacheKey key, double* value) noexcept nogil:
    cdef Slot* slot
    if memory.slots != NULL:
        slot = &memory.slots[mix(key) >> memory.shift]
        if slot.key.low == key.low and slot.key.high == key.high:
            memory.hits += 1
            value[0] = slot.value
            return True
    memory.misses += 1
    return False


cdef inline double remember(Memory* memory, CacheKey key, double value) noexcept nogil:
    cdef Slot* slot
    if memory.slots != NULL:
        slot = &memory.slots[mix(key) >> memory.shift]
        slot.key, slot.value = key, value
    return value
