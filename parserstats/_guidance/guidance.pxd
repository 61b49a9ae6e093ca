# The one interface through which the chart is guided. Guidance has two parts. *Bonuses* for phrases and for
# dependencies are added to a tree's score. *Outside estimates* say how well an edge could fit into the rest of the
# sentence; they are added only to its merit, which the beam compares.
#
# A *row* has a figure for each column, and labels that a guide cannot tell apart share a column. Minus infinity bars
# a choice, and so does a NULL row. No outside estimate is above 0.

from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t

from parserstats._model.limits cimport MAX_TOKENS
from parserstats._search_space.complements cimport Bag
from parserstats._search_space.lattice cimport Lattice
from parserstats._search_space.positions cimport Positions
from parserstats._storage.arena cimport Arena


cdef struct Outside:
    # The outside estimates for the edges of one span that have one head word.
    const float* open[2]        # by side: a row for an edge that is open there
    const float* must_grow[2]   # the same for an edge that must take another modifier there
    float open_offset           # added to every figure of those four rows
    float complete_offset       # added to every figure of GuidanceStruct.complete
    Bag out_of_reach[2]         # by side: the complements that the rest of the sentence cannot supply there


cdef struct GuidanceStruct:
    int words
    int width                   # the length of a row
    const int32_t* columns      # by label id
    const float* arcs           # see arc_bonus
    const float* joins          # see join_estimates; NULL unless the attempt prunes by boundaries
    Positions starts[MAX_TOKENS + 1]    # by end: the starts of the spans that may have edges, and may be selected

    # The span that was last selected.
    const Outside* heads[MAX_TOKENS]    # by the position of the head word
    const float* complete       # a row of outside estimates for a complete edge
    const float* bonuses        # a row of bonuses for a phrase
    Positions splits[2]         # by side: where a join may be, as the first word of its later edge
    float least_unary_bonus     # a phrase with one child and a lower bonus is pruned; see Flags.LIKELY_UNARIES


cdef class Guidance(Arena):
    cdef GuidanceStruct c
    cdef Lattice lattice
    cdef const float* zeros     # enough for any row, and for the arcs
    cdef Outside neutral

    # Set the last five fields of `c` for a span. Returns the best outside estimate that any of its edges can have,
    # by which the span's beam narrows.
    cdef float select(self, int start, int end) noexcept nogil

    # The guide's own opinion of a phrase, as a feature of confidence: the higher, the likelier.
    cdef double support(self, int start, int end, int32_t label) noexcept

    cdef void use_for_all_heads(self, const Outside* outside) noexcept nogil


cdef inline double open_estimate(const GuidanceStruct* guidance, int head, int side, int32_t label) noexcept nogil:
    cdef const Outside* outside = guidance.heads[head]
    if outside.open[side] == NULL:
        return -INFINITY
    return <double>outside.open_offset + outside.open[side][guidance.columns[label]]


cdef inline double must_grow_estimate(const GuidanceStruct* guidance, int head, int side, int32_t label) noexcept nogil:
    cdef const Outside* outside = guidance.heads[head]
    if outside.must_grow[side] == NULL:
        return -INFINITY
    return <double>outside.open_offset + outside.must_grow[side][guidance.columns[label]]


cdef inline bint can_supply(const GuidanceStruct* guidance, int head, int side, Bag complements) noexcept nogil:
    return not complements & guidance.heads[head].out_of_reach[side]


cdef inline double complete_estimate(const GuidanceStruct* guidance, int head, int32_t label) noexcept nogil:
    return <double>guidance.heads[head].complete_offset + guidance.complete[guidance.columns[label]]


cdef inline double phrase_bonus(const GuidanceStruct* guidance, int32_t label) noexcept nogil:
    return -INFINITY if guidance.bonuses == NULL else guidance.bonuses[guidance.columns[label]]


cdef inline float arc_bonus(const GuidanceStruct* guidance, int modifier, int head) noexcept nogil:
    """For one word's modifying another. The sentence's head word modifies itself."""
    return guidance.arcs[modifier * guidance.words + head]


cdef inline const float* join_estimates(const GuidanceStruct* guidance, int split, int side) noexcept nogil:
    """A row that says how likely a phrase is to take a modifier on one side, just before the word `split`; or NULL."""
    if guidance.joins == NULL:
        return NULL
    return guidance.joins + (2 * split - side) * guidance.width


cdef inline double log_odds(double probability) noexcept nogil:
    """They are kept finite, within about 10,000 to 1 either way."""
    probability = min(max(probability, 1e-4), 1 - 1e-4)
    return log(probability / (1 - probability))
