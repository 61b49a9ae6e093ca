"""The count look-ups and their interpolation, for any distribution that a schema declares."""

from libc.math cimport log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from parserstats._estimator.binding cimport bind
from parserstats._estimator.cache cimport Cache, CacheSlot, cache_set, cache_slot, holds
from parserstats._estimator.distribution cimport Level, Source
from parserstats._estimator.look_ups cimport (
    Counts,
    Place,
    Step,
    base_row,
    context_row,
    counts_at,
    interpolate,
    is_barred,
    is_possible,
    level_step,
    place_at,
    step_at,
    step_of,
)
from parserstats._storage.bits cimport prefetch

from collections.abc import Mapping, Sequence

import numpy as np

from . import smoothing
from .smoothing import LevelEstimate

cdef double FLOOR = smoothing.FLOOR
cdef dict OFFSETS = field_offsets()


cdef enum:
    BATCH = 16              # events whose slots in the cache are fetched together


cdef double log_floor() noexcept nogil:
    """The log probability of what a distribution cannot generate; no other event is as low."""
    return log(FLOOR)


cdef void resolve(const Distribution* d, const Event* event, Context* context) noexcept nogil:
    """Find an event's context at each level, from the least specific, for as long as training saw it."""
    cdef uint64_t keys[MAX_LEVELS]
    cdef int i
    for i in range(d.depth):
        keys[i] = pack(&d.levels[i].added, event)
    resolve_keys(d, keys, context)


cdef double log_probability(const Distribution* d, CacheStruct* cache, const Event* event) noexcept nogil:
    """The natural log of the probability of an event's outcome in its context, through the cache."""
    cdef Query query
    prepare(d, event, &query)
    return answer(d, cache, &query)


cdef double log_probability_once(const Distribution* d, CacheStruct* cache, const Event* event) noexcept nogil:
    """The same, for a caller that keeps the result. The cache then keeps only what other words can use too."""
    cdef Context context
    resolve(d, event, &context)
    return log_probability_once_in(d, cache, &context, pack(&d.outcome, event))


cdef double log_probability_once_in(
    const Distribution* d, CacheStruct* cache, const Context* context, uint64_t outcome
) noexcept nogil:
    if context.depth <= d.wordless_depth:
        return log_probability_in(d, cache, context, identify(d, context), outcome)
    return log(estimate_with_words(d, cache, context, outcome))


cdef double log_estimate(
    const Distribution* d, CacheStruct* cache, const Context* context, uint64_t outcome, CacheKey key
) noexcept nogil:
    """Work out a log probability that the cache lacks, and put it there under `key`."""
    return cache_set(cache, key, log(estimate_with_words(d, cache, context, outcome)))


cdef inline double estimate_with_words(
    const Distribution* d, CacheStruct* cache, const Context* context, uint64_t outcome
) noexcept nogil:
    """The probability of an outcome. That by the levels without words comes through the cache."""
    cdef int shared = min(context.depth, d.wordless_depth), i
    cdef CacheKey shared_key = CacheKey(context_key(context, shared) + WORDLESS + d.number, outcome)
    cdef CacheSlot* slot = cache_slot(cache, shared_key) if d.wordless_depth < d.depth else NULL
    # Waiting for memory is most of the work, so the levels with words are read while the slot is on its way.
    prefetch(slot)
    cdef Step steps[MAX_LEVELS]
    for i in range(shared, context.depth):
        steps[i] = step_at(&d.levels[i], context.rows[i], outcome)
    cdef double probability = slot.value if holds(slot, shared_key) else 0
    if not probability:
        probability = estimate(d, context, shared, outcome)
        if slot != NULL:
            slot.key, slot.value = shared_key, probability
    for i in range(shared, context.depth):
        probability = interpolate(steps[i], probability)
    return probability


cdef inline double answer(const Distribution* d, CacheStruct* cache, const Query* query) noexcept nogil:
    cdef Context context
    cdef double value
    if d.low_levels >= 0 and cache_get(cache, query.key, &value):
        return value
    resolve_keys(d, query.added, &context)
    if d.low_levels < 0:
        return log_probability_in(d, cache, &context, identify(d, &context), query.outcome)
    return log_estimate(d, cache, &context, query.outcome, query.key)


cdef inline void resolve_keys(const Distribution* d, const uint64_t* keys, Context* context) noexcept nogil:
    cdef int64_t row = 0
    cdef int depth = 0
    while depth < d.depth:
        row = context_row(&d.levels[depth], row, keys[depth])
        if row < 0:
            break
        context.rows[depth] = <int32_t>row
        depth += 1
    context.depth = depth


cdef double estimate(const Distribution* d, const Context* context, int depth, uint64_t outcome) noexcept nogil:
    """The probability of an outcome by the first `depth` levels of a context."""
    cdef double probability = FLOOR
    cdef int i
    if d.fitted and is_possible(d, context, outcome):
        probability = d.base.shares[base_row(d, context)]
    for i in range(depth):
        probability = interpolate(step_at(&d.levels[i], context.rows[i], outcome), probability)
    return probability


cdef class Estimator(Arena):
    """All the distributions of one model. It is read-only, so threads may share it.

    `stored` maps each distribution's name to its tables.StoredDistribution, in the order of the schema.
    """

    def __cinit__(self, stored: Mapping) -> None:
        cdef int place
        self.c = <Distribution*>self.allocate(len(stored), sizeof(Distribution))
        self.stored, self.owners = dict(stored), []
        self.places = {name: number for number, name in enumerate(stored)}
        for name, place in self.places.items():
            bind(&self.c[place], stored[name], OFFSETS, self.owners)
            self.c[place].number = place + 1
            self.c[place].low_levels = low_levels(stored[name])

    def log_probabilities(
        self, name: str, fields: Sequence[str], const int32_t[:, ::1] ids, Cache cache not None
    ) -> np.ndarray:
        """Score each row of `ids`, whose columns are the named fields, without the GIL."""
        cdef const Distribution* d = self.named(name)
        cdef const int32_t[::1] offsets = offsets_of(name, fields, ids.shape[1])
        scores = np.empty(ids.shape[0])
        cdef double[::1] out = scores
        cdef Event event = event_of({})
        cdef Query queries[BATCH]
        cdef Py_ssize_t first = 0, size, i
        with nogil:
            while first < ids.shape[0]:
                size = min(<int>BATCH, ids.shape[0] - first)
                for i in range(size):
                    fill(&event, &offsets[0], &ids[first + i, 0], ids.shape[1])
                    prepare(d, &event, &queries[i])
                    prefetch(cache_slot(&cache.c, queries[i].key))
                for i in range(size):
                    out[first + i] = answer(d, &cache.c, &queries[i])
                first += size
        return scores

    def probabilities(self, name: str, ids: dict[str, int], const int64_t[::1] outcomes) -> np.ndarray:
        """The probability of each of the distribution's outcomes, packed and in rising order, in one context."""
        cdef const Distribution* d = self.named(name)
        cdef Event event = event_of(ids)
        cdef Context context
        cdef Py_ssize_t i, depth
        cdef const Level* level
        cdef const int64_t[::1] seen
        cdef int64_t start, end, row
        cdef Step unseen, step
        resolve(d, &event, &context)
        probabilities = np.full(outcomes.shape[0], FLOOR)
        cdef double[::1] out = probabilities
        for i in range(outcomes.shape[0] if d.fitted else 0):
            if not is_barred(d, &context, outcomes[i]):
                out[i] = d.base.shares[base_row(d, &context)]
        for depth in range(context.depth):
            # The context's rows rise by outcome too, so one pass over both lists finds each without a search.
            table = self.stored[name].levels[depth].outcomes
            level = &d.levels[depth]
            start, end = table.extent([context.rows[depth]])
            (_, seen), _ = table.columns(start, end)
            end = start + seen.shape[0]  # which differs only in a damaged file
            row, unseen = start, level_step(level, Place(context.rows[depth], -1, end - start))
            for i in range(outcomes.shape[0]):
                while row < end and seen[row - start] < outcomes[i]:
                    row += 1
                step = unseen
                if row < end and seen[row - start] == outcomes[i]:
                    step = level_step(level, Place(context.rows[depth], row, end - start))
                out[i] = interpolate(step, out[i])
        return probabilities

    def levels(self, name: str, ids: dict[str, int]) -> list[LevelEstimate]:
        """The part of each source of each declared level in the estimate of one event, most specific first."""
        cdef const Distribution* d = self.named(name)
        cdef Event event = event_of(ids)
        cdef uint64_t outcome = pack(&d.outcome, &event)
        cdef const Level* level
        cdef Context context
        cdef Counts counts
        cdef int i, source
        resolve(d, &event, &context)
        cdef double probability = self.base(name, ids)
        levels = []
        for i in range(d.base_levels, d.depth):
            level = &d.levels[i]
            for source in range(level.source_count):
                counts = Counts(0, 0, 0, 0, 0)
                if i < context.depth:
                    counts = counts_at(&level.sources[source], place_at(level, context.rows[i], outcome))
                levels.insert(0, level_estimate(d.depth - i, source, &level.sources[source], counts, probability))
                probability = levels[0].probability
        return levels

    def steps(self, name: str, fields: Sequence[str], const int32_t[:, ::1] ids, int depth) -> np.ndarray:
        """How the first source of one level estimates each row of `ids`, which must be among that level's events.

        The columns are the estimate below, the source's own part, its weight for the estimate below, and its count of
        the context.
        """
        cdef const Distribution* d = self.named(name)
        cdef const int32_t[::1] offsets = offsets_of(name, fields, ids.shape[1])
        steps = np.empty((ids.shape[0], 4))
        cdef double[:, ::1] out = steps
        cdef Event event = event_of({})
        cdef Context context
        cdef Counts counts
        cdef Step step
        cdef Py_ssize_t row
        for row in range(ids.shape[0]):
            fill(&event, &offsets[0], &ids[row, 0], ids.shape[1])
            resolve(d, &event, &context)
            if not 0 <= depth < context.depth:
                raise ValueError(f"{name} cannot find the context of one of its own events")
            outcome = pack(&d.outcome, &event)
            counts = counts_at(&d.levels[depth].sources[0], place_at(&d.levels[depth], context.rows[depth], outcome))
            step = step_of(&d.levels[depth].sources[0], counts)
            out[row, 0], out[row, 3] = estimate(d, &context, depth, outcome), counts.denominator
            out[row, 1], out[row, 2] = step.kept / step.total, step.backoff / step.total
        return steps

    def base(self, name: str, ids: dict[str, int]) -> float:
        """The probability that the last declared level backs off to."""
        cdef const Distribution* d = self.named(name)
        cdef Event event = event_of(ids)
        cdef uint64_t outcome = pack(&d.outcome, &event)
        cdef Context context
        resolve(d, &event, &context)
        return estimate(d, &context, min(context.depth, d.base_levels), outcome)

    cdef const Distribution* named(self, str name) except NULL:
        return &self.c[<int>self.places[name]]


cdef level_estimate(int level, int number, const Source* source, Counts counts, double below):
    cdef Step step = step_of(source, counts)
    figures = counts.numerator, counts.denominator, counts.diversity
    numerator, denominator, diversity = [round(figure, None if source.weighted == NULL else 3) for figure in figures]
    return LevelEstimate(
        level=level, source=number, numerator=numerator, denominator=denominator, diversity=diversity,
        discount=counts.discount, weight=counts.denominator / step.total, backoff=step.backoff / step.total,
        probability=interpolate(step, below),
    )


cdef int low_levels(stored) except -2:
    """How many levels' keys fit in a cache key's low word; -1 if the rest and the outcome overflow its high word."""
    ranges = [level.added.range for level in stored.levels]
    low, high, count = 1 << KIND_BITS, stored.outcome.range, 0
    while ranges and not low * ranges[0] >> 64:
        low *= ranges.pop(0)
        count += 1
    for size in ranges:
        high *= size
    return -1 if high >> 64 else count


cdef dict field_offsets():
    """The place of each field in an Event. Cython turns a struct into a dict of its fields."""
    cdef Event event
    cdef size_t i
    for i in range(sizeof(Event) // sizeof(int32_t)):
        (<int32_t*>&event)[i] = i
    return event


cdef offsets_of(str name, fields, Py_ssize_t columns):
    if columns != len(fields):
        raise ValueError(f"{name} takes a column for each of {', '.join(fields)}, not {columns} columns")
    return np.array([OFFSETS[field] for field in fields], np.int32)


cdef inline void fill(Event* event, const int32_t* offsets, const int32_t* ids, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(size):
        (<int32_t*>event)[offsets[i]] = ids[i]


cdef Event event_of(dict ids):
    """An event with these ids, by field, and 0 in its other fields."""
    cdef Event event
    memset(&event, 0, sizeof(Event))
    for field, value in ids.items():
        (<int32_t*>&event)[<int>OFFSETS[field]] = value
    return event
