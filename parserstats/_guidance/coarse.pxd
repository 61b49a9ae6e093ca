from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t

from parserstats._search_space.constraints cimport ConstraintsStruct
from parserstats._guidance.weighted_scores cimport ScoresStruct
from parserstats._search_space.positions cimport Positions
from parserstats._storage.arena cimport Arena
from parserstats._model.limits cimport MAX_TOKENS


# Some words, as one bit each. Words that are 64 apart share a bit, so a test of two sets may pass in vain.
ctypedef uint64_t WordBits


cdef struct CoarseItem:
    # A span with a head word. It stands for all the chart's edges that have both, whatever their labels.
    int32_t head
    int32_t start
    int32_t end
    float inside[3]         # by stage, as an edge's: the best score of what it spans, or minus infinity


cdef struct CoarseJoin:
    # An open item takes a complete one as its modifier.
    int32_t result
    int32_t head
    int32_t modifier
    int32_t side
    float arc
    int16_t split
    int16_t is_kept         # whether it is within the beam; the outside pass finds that


cdef struct CoarseSpan:
    int32_t first_item      # its items run from this one up to end_item, and its joins likewise
    int32_t end_item
    int32_t first_join
    int32_t end_join
    float bonus             # for the best chain of phrases over it; minus infinity if it must have one but cannot
    float forced_label_cost  # min(0, the best label's bonus): what it costs that the span must have some phrase
    WordBits open_heads[2]  # by side: the head words of its items that are open there
    WordBits governors      # the words that its complete items may modify


cdef struct CoarseChartStruct:
    const ScoresStruct* scores
    CoarseItem* items       # from number 1, span after span
    int32_t item_count
    int32_t most_items
    CoarseJoin* joins
    int32_t join_count
    int32_t most_joins
    CoarseSpan* spans       # see coarse_span
    float best              # the score of the best whole tree, or minus infinity
    int64_t work            # the number of splits and of pairs of items that were tried
    bint full
    Positions ends[MAX_TOKENS]          # by start: the ends of the spans that have items; no other span is filled in
    Positions starts[MAX_TOKENS + 1]    # by end: their starts
    WordBits governors[MAX_TOKENS]      # the heads that each word may have
    int32_t with_head[MAX_TOKENS]       # each word's newest item
    int first_head[MAX_TOKENS]          # their range, which starts at -1 if the word may be the root
    int last_head[MAX_TOKENS]


cdef enum:
    MAX_COARSE_ITEMS = 1 << 17
    MAX_COARSE_JOINS = 1 << 20


cdef class CoarseChart(Arena):
    cdef CoarseChartStruct c


cdef void coarse_fill(
    CoarseChartStruct* chart, const ScoresStruct* scores, const ConstraintsStruct* constraints, int64_t work_limit
) noexcept nogil


cdef inline CoarseSpan* coarse_span(const CoarseChartStruct* chart, int start, int end) noexcept nogil:
    return &chart.spans[start * (chart.scores.words + 1) + end]
