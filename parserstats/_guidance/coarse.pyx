"""The coarse parse: the best headed trees by the first pass's scores alone.

It takes the same steps as the chart, but has no labels, tags or frames, and looks up no counts. It is therefore
cheap, and shows which spans and heads the chart should build (Charniak and Johnson 2005).
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from parserstats._search_space.constraints cimport SpanConstraints, constraints_on
from parserstats._guidance.weighted_scores cimport SpanScores, arc_score, span_scores
from parserstats._search_space.positions cimport add_member, add_members, is_member, last_before
from parserstats._storage.bits cimport lowest_bit
from parserstats.preprocess._trees.codes cimport COMPLETE, LEFT, RIGHT

cdef float CONSTRAINT_BONUS = 30  # nats: enough for the best coarse tree to have every required span that it can


cdef class CoarseChart(Arena):
    """For one thread. Its limits are divided by `divisor`."""

    def __init__(self, divisor: int) -> None:
        self.c.most_items, self.c.most_joins = MAX_COARSE_ITEMS // divisor, MAX_COARSE_JOINS // divisor
        self.c.items = <CoarseItem*>self.allocate(self.c.most_items, sizeof(CoarseItem))
        self.c.joins = <CoarseJoin*>self.allocate(self.c.most_joins, sizeof(CoarseJoin))
        self.c.spans = <CoarseSpan*>self.allocate((MAX_TOKENS + 1) ** 2, sizeof(CoarseSpan))


cdef void coarse_fill(
    CoarseChartStruct* chart, const ScoresStruct* scores, const ConstraintsStruct* constraints, int64_t work_limit
) noexcept nogil:
    """Find every item's inside scores, and the best score of all. Sets `full` if that takes too much room or work."""
    cdef int start, end, head, i
    cdef const CoarseSpan* whole
    chart.scores, chart.item_count, chart.join_count, chart.work = scores, 1, 0, 0
    chart.full, chart.best = False, -INFINITY
    memset(chart.ends, 0, scores.words * sizeof(chart.ends[0]))
    memset(chart.starts, 0, (scores.words + 1) * sizeof(chart.starts[0]))
    for start in range(scores.words):
        chart.with_head[start] = 0
        find_governors(chart, start)
    for end in range(1, scores.words + 1):
        fill_spans_before(chart, end, constraints)
        if chart.full or chart.work > work_limit:
            chart.full = True
            return
    if is_member(&chart.starts[scores.words], 0):
        whole = coarse_span(chart, 0, scores.words)
        for i in range(whole.first_item, whole.end_item):
            head = chart.items[i].head
            chart.best = max(chart.best, chart.items[i].inside[COMPLETE] + arc_score(scores, head, head))


cdef inline WordBits bit_of(unsigned word) noexcept nogil:
    return <WordBits>1 << word % 64


cdef void find_governors(CoarseChartStruct* chart, int word) noexcept nogil:
    cdef int first = word, last = word, head
    cdef WordBits governors = 0
    cdef bint is_allowed
    for head in range(chart.scores.words):
        is_allowed = arc_score(chart.scores, word, head) > -INFINITY
        governors |= is_allowed * bit_of(head)
        first, last = min(first, head if is_allowed else word), max(last, head if is_allowed else word)
    chart.first_head[word] = -1 if arc_score(chart.scores, word, word) > -INFINITY else first
    chart.governors[word], chart.last_head[word] = governors, last


cdef inline void fill_spans_before(
    CoarseChartStruct* chart, int end, const ConstraintsStruct* constraints
) noexcept nogil:
    """Fill the spans with one end, shortest first. Each but the first is two spans that have items, side by side."""
    cdef Positions starts
    cdef int start = end - 1
    memset(&starts, 0, sizeof(starts))
    while start >= 0:
        if fill_span(chart, start, end, constraints_on(constraints, start, end)):
            add_members(&starts, &chart.starts[start])
        start = last_before(&starts, start)


cdef inline bint fill_span(CoarseChartStruct* chart, int start, int end, SpanConstraints required) noexcept nogil:
    """Returns whether the span has any items."""
    cdef CoarseSpan* span = coarse_span(chart, start, end)
    cdef int32_t number
    cdef uint64_t splits
    cdef int i
    span.first_item, span.first_join = chart.item_count, chart.join_count
    if end - start == 1:
        number = find_item(chart, span, start, start, end)
        if number:
            chart.items[number].inside[RIGHT] = 0
    elif not required.is_crossed:
        for i in range(start // 64, end // 64 + 1):
            splits = chart.ends[start].bits[i] & chart.starts[end].bits[i]
            while splits:
                join_at(chart, span, start, 64 * i + lowest_bit(splits), end)
                splits &= splits - 1
    span.end_item, span.end_join = chart.item_count, chart.join_count
    if span.first_item == span.end_item:
        return False
    add_member(&chart.ends[start], end)
    add_member(&chart.starts[end], start)
    find_bonus(chart, span, start, end, required.count > 0)
    span.open_heads[LEFT] = span.open_heads[RIGHT] = span.governors = 0
    for number in range(span.first_item, span.end_item):
        close_item(chart, span, &chart.items[number])
    return True


cdef inline void join_at(CoarseChartStruct* chart, CoarseSpan* span, int start, int split, int end) noexcept nogil:
    """Join the items on the two sides of a split, where the modifier's word may have its head on the other side."""
    cdef const CoarseSpan* left = coarse_span(chart, start, split)
    cdef const CoarseSpan* right = coarse_span(chart, split, end)
    cdef int32_t i
    chart.work += 1
    if right.governors & left.open_heads[RIGHT]:
        for i in range(right.first_item, right.end_item):
            join_to_heads(chart, span, left, i, RIGHT, split)
    if left.governors & right.open_heads[LEFT] and chart.scores.widest_starts[end] <= start:
        for i in range(left.first_item, left.end_item):
            join_to_heads(chart, span, right, i, LEFT, split)


cdef inline int32_t find_item(
    CoarseChartStruct* chart, const CoarseSpan* span, int head, int start, int end
) noexcept nogil:
    """The number of the span's item with a head word, which is added if it is new; 0 if there is no room."""
    if chart.with_head[head] >= span.first_item:
        return chart.with_head[head]
    if chart.item_count == chart.most_items:
        chart.full = True
        return 0
    cdef CoarseItem* item = &chart.items[chart.item_count]
    item.head, item.start, item.end = head, start, end
    item.inside[LEFT] = item.inside[RIGHT] = -INFINITY
    chart.with_head[head] = chart.item_count
    chart.item_count += 1
    return chart.with_head[head]


cdef inline void join_to_heads(
    CoarseChartStruct* chart, const CoarseSpan* span, const CoarseSpan* heads, int32_t number, int side, int split
) noexcept nogil:
    """Give a complete item as a modifier to each item of the span `heads` that is open on its side."""
    cdef const CoarseItem* modifier = &chart.items[number]
    cdef const CoarseItem* head
    cdef int32_t i, result
    cdef int start, end
    cdef float arc, score
    chart.work += 1 + heads.end_item - heads.first_item
    for i in range(heads.first_item, heads.end_item):
        head = &chart.items[i]
        arc = arc_score(chart.scores, modifier.head, head.head)
        score = head.inside[side] + modifier.inside[COMPLETE] + arc
        if not score > -INFINITY:
            continue
        start, end = min(head.start, modifier.start), max(head.end, modifier.end)
        if start <= chart.first_head[head.head] and chart.last_head[head.head] < end:
            continue  # the head word would have nothing outside the span to modify
        result = find_item(chart, span, head.head, start, end)
        if not result or chart.join_count == chart.most_joins:
            chart.full = True
            return
        chart.items[result].inside[side] = max(chart.items[result].inside[side], score)
        chart.joins[chart.join_count] = CoarseJoin(
            result=result, head=i, modifier=number, side=side, arc=arc, split=split, is_kept=False
        )
        chart.join_count += 1


cdef inline void find_bonus(
    CoarseChartStruct* chart, CoarseSpan* span, int start, int end, bint is_required
) noexcept nogil:
    """The best chain has every label whose bonus is positive. If there is none, a lone word needs no phrase."""
    cdef const SpanScores* scores = span_scores(chart.scores, start, end)
    span.forced_label_cost = 0 if end - start == 1 else min(scores.best_bonus, <float>0)
    span.bonus = scores.positive_bonuses + span.forced_label_cost + (CONSTRAINT_BONUS if is_required else 0)


cdef inline void close_item(const CoarseChartStruct* chart, CoarseSpan* span, CoarseItem* item) noexcept nogil:
    """Take the steps within a span: an open item is completed, heads a parent, and turns from right to left."""
    item.inside[COMPLETE] = max(item.inside[LEFT], item.inside[RIGHT]) + span.bonus
    item.inside[RIGHT] = max(item.inside[RIGHT], item.inside[COMPLETE])
    item.inside[LEFT] = max(item.inside[LEFT], item.inside[RIGHT])
    span.open_heads[LEFT] |= bit_of(item.head)
    span.open_heads[RIGHT] |= (item.inside[RIGHT] > -INFINITY) * bit_of(item.head)
    span.governors |= (span.bonus > -INFINITY) * chart.governors[item.head]
