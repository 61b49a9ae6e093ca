"""Outside estimates from the coarse parse: how far the best coarse tree with an edge falls below the best of all.

That figure is the edge's max-marginal. An outside pass finds it for every span, head word, stage and label, and
follows only the joins that can be part of a tree within the coarse beam. It also finds the most complements of each
kind that those joins can bring to an item, so that the chart opens no frame that cannot be filled.
"""

from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from parserstats._guidance.coarse cimport (
    CoarseChart,
    CoarseItem,
    CoarseJoin,
    CoarseSpan,
    coarse_fill,
    coarse_span,
)
from parserstats._guidance.first_pass cimport MAX_ROWS, FirstPassGuidance
from parserstats._guidance.guidance cimport Outside, arc_bonus
from parserstats._guidance.weighted_scores cimport WeightedScores, span_scores
from parserstats._search_space.complements cimport BAG_BITS, Bag, bag_of, with_one_more
from parserstats._search_space.constraints cimport Constraints
from parserstats._search_space.grammar cimport GrammarStruct
from parserstats._search_space.positions cimport add_member, first_from
from parserstats.preprocess._trees.codes cimport COMPLETE, LEFT, RIGHT

from .._search_space.attempts import ChartFullError


cdef struct ItemOutside:
    # The best score of the rest of a coarse tree around one item, less that of the best tree. Minus infinity, or a
    # NULL row, means that no such tree is within the beam.
    float complete      # around it as a complete item
    float open[2]       # around it as an open item on each side
    float* labels[2]    # the same, for each label that its phrase may get
    Bag supply[2]       # the most complements of each kind that it may yet take on each side
    Outside estimates   # the result: the max-marginals


cdef struct Complement:
    # A column whose labels include a complement.
    int32_t column
    Bag full_slot       # of the slot that it fills


cdef ItemOutside NOTHING
NOTHING.complete = NOTHING.open[LEFT] = NOTHING.open[RIGHT] = NOTHING.estimates.complete_offset = -INFINITY


cdef class MaxMarginals(FirstPassGuidance):
    cdef CoarseChart coarse
    cdef ItemOutside* outsides  # by item
    cdef float least            # the lowest max-marginal within the beam
    cdef Complement* complements
    cdef int complement_count

    def __init__(self, scores: WeightedScores, divisor: int) -> None:
        super().__init__(scores)
        self.coarse = CoarseChart(divisor)
        self.outsides = <ItemOutside*>self.allocate(self.coarse.c.most_items, sizeof(ItemOutside))
        cdef const GrammarStruct* grammar = &self.lattice.grammar.c
        kinds = {(self.c.columns[i], grammar.slots[i]) for i in range(grammar.labels) if grammar.slots[i] >= 0}
        self.complements, self.complement_count = <Complement*>self.allocate(len(kinds), sizeof(Complement)), len(kinds)
        for i, (column, slot) in enumerate(kinds):
            self.complements[i] = Complement(column, bag_of(slot, BAG_BITS))

    def prepare(self, attempt: object, constraints: Constraints, work_limit: int) -> bool:
        cdef int64_t limit = work_limit
        FirstPassGuidance.prepare(self, attempt, constraints, work_limit)
        self.least = -log(attempt.coarse_beam)
        with nogil:
            memset(self.c.starts, 0, (self.c.words + 1) * sizeof(self.c.starts[0]))
            coarse_fill(&self.coarse.c, &self.scores.c, &constraints.c, limit)
            if self.coarse.c.best > -INFINITY:
                self.pass_outside()
        if self.coarse.c.full or self.row_count == MAX_ROWS:
            raise ChartFullError
        return self.coarse.c.best > -INFINITY

    cdef float select(self, int start, int end) noexcept nogil:
        cdef const CoarseSpan* span = coarse_span(&self.coarse.c, start, end)
        cdef const CoarseJoin* join
        cdef float best = -INFINITY
        cdef int32_t i
        for i in range(span.first_item, span.end_item):
            best = max(best, self.marginal(i))
        memset(self.c.splits, 0, sizeof(self.c.splits))
        for i in range(span.first_join, span.end_join):
            join = &self.coarse.c.joins[i]
            add_member(&self.c.splits[join.side], join.split * join.is_kept)  # no join is at 0
        for i in range(start, end):
            self.c.heads[i] = &NOTHING.estimates
        for i in range(span.first_item, span.end_item):
            self.c.heads[self.coarse.c.items[i].head] = &self.outsides[i].estimates
        self.select_bonuses(start, end)
        return best

    cdef inline float marginal(self, int32_t number) noexcept nogil:
        """The best max-marginal of an item at any stage."""
        cdef const float* inside = self.coarse.c.items[number].inside
        cdef const ItemOutside* outside = &self.outsides[number]
        cdef float best = max(inside[LEFT] + outside.open[LEFT], inside[RIGHT] + outside.open[RIGHT])
        return max(best, inside[COMPLETE] + outside.complete)

    cdef void pass_outside(self) noexcept nogil:
        """Go through the spans in the reverse of the order in which they were filled."""
        cdef int words = self.c.words, start, end, head
        cdef const CoarseSpan* span = coarse_span(&self.coarse.c, 0, words)
        cdef int32_t i
        for i in range(self.coarse.c.item_count):
            self.outsides[i] = NOTHING
        for i in range(span.first_item, span.end_item):
            head = self.coarse.c.items[i].head
            self.outsides[i].complete = arc_bonus(&self.c, head, head) - self.coarse.c.best
        for end in range(words, 0, -1):
            start = first_from(&self.coarse.c.starts[end], 0)
            while start < end:
                span = coarse_span(&self.coarse.c, start, end)
                if self.finish_span(span, span_scores(&self.scores.c, start, end).bonuses):
                    add_member(&self.c.starts[end], start)
                    for i in range(span.first_join, span.end_join):
                        self.pass_through_join(&self.coarse.c.joins[i], span)
                start = first_from(&self.coarse.c.starts[end], start + 1)

    cdef inline bint finish_span(self, const CoarseSpan* span, const float* bonuses) noexcept nogil:
        """Finish the span's items that are within the beam, and return whether there are any."""
        cdef bint any_kept = False
        cdef int32_t i
        for i in range(span.first_item, span.end_item):
            if self.marginal(i) >= self.least:
                self.finish_item(&self.coarse.c.items[i], &self.outsides[i], span, bonuses)
                any_kept = True
        return any_kept

    cdef void finish_item(
        self, const CoarseItem* item, ItemOutside* outside, const CoarseSpan* span, const float* bonuses
    ) noexcept nogil:
        """Pass outside scores back through the steps within a span, and find the item's max-marginals.

        So far, the item's outside scores are those from the joins of wider spans. Afterwards its rows also cover
        its being completed over this span, as the joins that made it will need.
        """
        cdef int side
        cdef const float* label_costs = NULL
        cdef Outside* found = &outside.estimates
        outside.complete = max(outside.complete, outside.open[LEFT], outside.open[RIGHT])
        cdef float complete = item.inside[COMPLETE] + outside.complete
        if complete >= self.least:
            found.complete_offset = min(complete, <float>0)
            if bonuses != NULL:
                label_costs = self.completion_costs(bonuses)
        for side in range(2):
            found.must_grow[side] = self.marginal_row(outside.labels[side], item.inside[side])
            found.out_of_reach[side] = 0 if self.lattice.grammar.c.trace_label else ~outside.supply[side]
        # An edge that stops on the left is complete. One that stops on the right goes on to the left.
        cdef const float* if_completed = self.marginal_row(label_costs, complete - span.forced_label_cost)
        found.open[LEFT] = self.better(found.must_grow[LEFT], if_completed)
        found.open[RIGHT] = self.better(found.must_grow[RIGHT], found.open[LEFT])
        if span.first_join == span.end_join:
            return
        cdef float around = outside.complete + span.bonus - span.forced_label_cost
        if label_costs != NULL:
            self.update_open(outside, LEFT, -INFINITY, label_costs, around)
        if outside.labels[LEFT] != NULL:
            self.update_open(outside, RIGHT, outside.open[LEFT], outside.labels[LEFT], 0)

    cdef inline const float* completion_costs(self, const float* bonuses) noexcept nogil:
        """What each label costs if the phrase ends with this span: nothing, unless its bonus is negative."""
        cdef float* row = self.new_row()
        cdef int i
        for i in range(self.c.width):
            row[i] = min(bonuses[i], <float>0)
        return row

    cdef inline const float* marginal_row(self, const float* outside, float inside) noexcept nogil:
        """From outside scores to max-marginals, with those below the beam barred."""
        if outside == NULL:
            return NULL
        cdef float* row = self.new_row()
        cdef float least = self.least, marginal
        cdef int i
        for i in range(self.c.width):
            marginal = outside[i] + inside
            row[i] = min(marginal, <float>0) if marginal >= least else -INFINITY
        return row

    cdef inline void pass_through_join(self, CoarseJoin* join, const CoarseSpan* span) noexcept nogil:
        cdef const ItemOutside* result = &self.outsides[join.result]
        cdef ItemOutside* head = &self.outsides[join.head]
        cdef ItemOutside* modifier = &self.outsides[join.modifier]
        cdef float around = max(result.open[join.side], result.complete + span.bonus)
        cdef float head_inside = self.coarse.c.items[join.head].inside[join.side]
        cdef float attached = self.coarse.c.items[join.modifier].inside[COMPLETE] + join.arc
        cdef float spare = head_inside + attached + around - self.least
        if spare >= 0 and result.labels[join.side] != NULL:
            join.is_kept = True
            modifier.complete = max(modifier.complete, around + head_inside + join.arc)
            self.update_open(head, join.side, around, result.labels[join.side], attached)
            head.supply[join.side] |= with_one_more(result.supply[join.side], self.slots_filled(join.modifier, spare))

    cdef inline Bag slots_filled(self, int32_t number, float spare) noexcept nogil:
        """The slots that a complete item can fill, by the labels that cost it no more than `spare`."""
        cdef const CoarseItem* item = &self.coarse.c.items[number]
        cdef const float* bonuses = span_scores(&self.scores.c, item.start, item.end).bonuses
        cdef float least_bonus = coarse_span(&self.coarse.c, item.start, item.end).forced_label_cost - spare
        cdef Bag slots = 0
        cdef int i
        for i in range(self.complement_count if bonuses != NULL else 0):
            slots |= self.complements[i].full_slot if bonuses[self.complements[i].column] >= least_bonus else 0
        return slots

    cdef inline void update_open(
        self, ItemOutside* outside, int side, float best, const float* by_label, float added
    ) noexcept nogil:
        """Raise an open item's outside score to `best + added`, and that of each label to `by_label[label] + added`."""
        cdef float* row = outside.labels[side]
        cdef int i
        outside.open[side] = max(outside.open[side], best + added)
        if row == NULL:
            row = outside.labels[side] = self.new_row()
            for i in range(self.c.width):
                row[i] = by_label[i] + added
        else:
            for i in range(self.c.width):
                row[i] = max(row[i], by_label[i] + added)
