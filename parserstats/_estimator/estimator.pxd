# The estimator. `log_probability` scores one event. For many outcomes in one context it is quicker to `resolve` and
# `identify` the context once, `pack` each outcome, and call `log_probability_in`.

from libc.stdint cimport uint64_t

from parserstats._estimator.cache cimport CacheKey, CacheStruct, cache_get
from parserstats._estimator.distribution cimport MAX_LEVELS, Context, Distribution, pack
from parserstats._estimator.event cimport Event
from parserstats._storage.arena cimport Arena


cdef enum:
    # The low bits of a cache key are the distribution's number plus one of these kinds of entry.
    BY_FIELDS = 0           # a log probability, under the fields of its event
    BY_CONTEXT = 64         # a log probability, under its context's identity and its outcome
    WORDLESS = 128          # the estimate of the levels that have no word, which many contexts share
    KIND_BITS = 8


cdef struct Query:
    # An event, packed.
    uint64_t outcome
    uint64_t added[MAX_LEVELS]  # the key that each level adds
    CacheKey key            # all of those together; meaningless if the distribution's `low_levels` is -1


cdef class Estimator(Arena):
    cdef Distribution* c    # one for each Factor, and then any further ones
    cdef dict stored        # each tables.StoredDistribution, by name
    cdef dict places        # in `c`, by name
    cdef list owners        # of the tables and arrays that `c` points into
    cdef const Distribution* named(self, str name) except NULL


cdef double log_floor() noexcept nogil
cdef void resolve(const Distribution* d, const Event* event, Context* context) noexcept nogil
cdef double log_probability(const Distribution* d, CacheStruct* cache, const Event* event) noexcept nogil
cdef double log_probability_once(const Distribution* d, CacheStruct* cache, const Event* event) noexcept nogil
cdef double log_probability_once_in(
    const Distribution* d, CacheStruct* cache, const Context* context, uint64_t outcome
) noexcept nogil
cdef double log_estimate(
    const Distribution* d, CacheStruct* cache, const Context* context, uint64_t outcome, CacheKey key
) noexcept nogil


cdef inline void prepare(const Distribution* d, const Event* event, Query* query) noexcept nogil:
    query.outcome = pack(&d.outcome, event)
    cdef uint64_t low = 0, high = query.outcome
    cdef int i
    for i in range(d.depth):
        query.added[i] = pack(&d.levels[i].added, event)
        if i < d.low_levels:
            low = low * d.levels[i].added.range + query.added[i]
        else:
            high = high * d.levels[i].added.range + query.added[i]
    query.key = CacheKey((low << KIND_BITS) + BY_FIELDS + d.number, high)


cdef inline uint64_t context_key(const Context* context, int depth) noexcept nogil:
    """The high bits of CacheKey.low, for a context cut down to `depth` levels."""
    cdef uint64_t row = context.rows[depth - 1] if depth else 0
    return (row * (MAX_LEVELS + 1) + depth) << KIND_BITS


cdef inline uint64_t identify(const Distribution* d, const Context* context) noexcept nogil:
    """A number shared by all contexts that back off to the same deepest row, as they estimate alike."""
    return context_key(context, context.depth) + BY_CONTEXT + d.number


cdef inline double log_probability_in(
    const Distribution* d, CacheStruct* cache, const Context* context, uint64_t identity, uint64_t outcome
) noexcept nogil:
    """The natural log of the probability of a packed outcome in a resolved context, through the cache."""
    cdef CacheKey key = CacheKey(identity, outcome)
    cdef double value
    return value if cache_get(cache, key, &value) else log_estimate(d, cache, context, outcome, key)
