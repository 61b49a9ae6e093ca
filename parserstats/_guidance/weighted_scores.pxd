cimport cython
from libc.stdint cimport int32_t

from parserstats._first_pass.scorer cimport FirstPassScorer
from parserstats._model.limits cimport MAX_TOKENS
from parserstats._search_space.constraints cimport ConstraintsStruct, SpanConstraints
from parserstats._search_space.lattice cimport Lattice
from parserstats._storage.arena cimport Arena

# A row has a score for each of the first pass's labels. In all scores, minus infinity bars a choice.


cdef struct SpanScores:
    # Both rows are NULL if no phrase may have this span.
    const float* log_probabilities  # of a phrase with each label
    const float* bonuses            # what such a phrase adds to the search's score: its weighted log odds
    float log_probability           # of a phrase with any label
    float best_bonus
    float positive_bonuses          # their sum


cdef struct ScoresStruct:
    # What the first pass says of one sentence.
    int words
    int labels                      # the length of a row
    SpanScores* spans               # see span_scores
    float* arcs                     # see arc_score
    int widest_starts[MAX_TOKENS + 1]   # by end: the start of the widest span that may be a phrase


@cython.final
cdef class WeightedScores(Arena):
    cdef ScoresStruct c
    cdef FirstPassScorer scorer
    cdef Lattice lattice
    cdef float span_weight, head_weight, phrase_bias
    cdef float least                # the log probability below which a span or a head is barred
    cdef float* span_odds           # [first * words + last], as the scorer gives them
    cdef float* rows
    cdef float* next_row
    cdef int32_t* candidates        # room for some of a row's columns

    cdef void fill(self, double pruning_ratio, const ConstraintsStruct* constraints) noexcept
    cdef void weigh_spans(self, const ConstraintsStruct* constraints) noexcept nogil
    cdef void weigh_labels(self, SpanScores* span, int start, int end, SpanConstraints required) noexcept nogil
    cdef bint is_required(self, int column, SpanConstraints required) noexcept nogil
    cdef float bonus(self, float log_probability) noexcept nogil
    cdef void weigh_heads(self) noexcept nogil


cdef inline SpanScores* span_scores(const ScoresStruct* scores, int start, int end) noexcept nogil:
    return &scores.spans[start * (scores.words + 1) + end]


cdef inline float arc_score(const ScoresStruct* scores, int modifier, int head) noexcept nogil:
    """The weighted log probability of a word's head, less that of its likeliest. The root's head is itself."""
    return scores.arcs[modifier * scores.words + head]
