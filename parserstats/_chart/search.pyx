"""The beam chart search, bottom-up over the spans of one sentence."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from parserstats._chart.categories cimport (
    Category,
    CategoryTable,
    categories_find,
    categories_make_room,
    categories_modifiers,
)
from parserstats._chart.chart cimport (
    FIRST_CONSTRAINT,
    HAS_VERB,
    IS_TAG,
    JOINABLE_STAGES,
    NO_EDGE,
    ROOT,
    Chart,
    ChartStruct,
    Edge,
    Entry,
    EntryRange,
    category_of,
    chart_cell,
    chart_drop_losers,
    chart_offer,
    chart_open_span,
    chart_settle_threshold,
    completed,
    sort_entries,
    stage_of,
)
from parserstats._chart.factors cimport top_score
from parserstats._chart.joins cimport join_all
from parserstats._chart.state cimport SearchState, projection_of
from parserstats._chart.unaries cimport expand_all
from parserstats._estimator.estimator cimport log_floor
from parserstats._guidance.guidance cimport Guidance, arc_bonus
from parserstats._search_space.constraints cimport MAX_UNARY_CHAIN, Constraints, constraints_on
from parserstats._search_space.grammar cimport BASE_NP, COMMA_EXEMPT, UNDER_TOP, VERB
from parserstats._search_space.lattice cimport Lattice, Tag, Word
from parserstats._search_space.positions cimport last_before
from parserstats.preprocess._trees.codes cimport COMPLETE, LEFT, RIGHT

from .._search_space.attempts import ChartFullError, Flags


cdef enum:
    WORK_BETWEEN_SIGNALS = 100_000  # a few milliseconds


cdef double TAG_TOLERANCE = 1e-6    # so that rounding never drops a tag that is exactly at the ratio
# Extra beam, in nats.
cdef double NOUN_PHRASE_SLACK = 3   # Collins's, for an NP that has only its head child
cdef double ROOT_SLACK = 8          # for the whole sentence's span, under Flags.WIDE_ROOT
cdef double CONSTRAINT_SLACK = 12   # while a constrained span fills, since its best edges may fail the constraint


cdef class Search:
    """For one thread. It fills a chart from the sentence that a lattice holds."""

    cdef Chart chart
    cdef CategoryTable table
    cdef Lattice lattice
    cdef Guidance guidance
    cdef SearchState c
    cdef int start, end         # of the last span that was filled
    cdef double tag_weight
    cdef int64_t work_limit

    # The attempt, and its limits with ratios as their logs.
    cdef object attempt
    cdef double log_beam, log_tag_ratio
    cdef double root_slack      # added to the log beam of the whole sentence's span, whose size is then unbounded
    cdef int beam_size

    def __init__(self, chart: Chart, table: CategoryTable, lattice: Lattice, settings: object) -> None:
        self.chart, self.table, self.lattice, self.tag_weight = chart, table, lattice, settings.tag_weight
        self.c.grammar, self.c.table, self.c.chart = table.c.grammar, &table.c, &chart.c
        self.c.words = lattice.words
        self.c.noun_phrase_slack = NOUN_PHRASE_SLACK if settings.like_collins else 0

    @property
    def work(self) -> int:
        """How much the last search did, in the units of the limit."""
        return self.c.work

    def run(self, attempt: object, guidance: Guidance, constraints: Constraints, work_limit: int) -> int | None:
        """Fill the chart, and return the number of the edge of the best whole parse, or None if there is none.

        Raises ChartFullError if that takes too much room, or more work than the limit.
        """
        if not self.lattice.size or guidance.lattice is not self.lattice:
            raise ValueError("the lattice is empty, or the guidance is for another")
        if attempt is not self.attempt:
            self.apply(attempt)
        self.guidance, self.work_limit, self.c.work = guidance, work_limit, 0
        self.c.guidance, self.c.constraints = &guidance.c, &constraints.c
        if not guidance.prepare(attempt, constraints, work_limit):
            self.chart.clear(self.lattice.size, attempt.keep_alternatives)
            return None
        self.fill(attempt.keep_alternatives, False)
        if self.table.c.full:
            # Earlier sentences' records may have filled the table, so clear it and try again.
            self.fill(attempt.keep_alternatives, True)
        if not self.is_given_up():
            self.add_root()
        if self.is_given_up():
            raise ChartFullError
        return self.chart.c.first if self.chart.c.count > self.chart.c.first else None

    cdef int apply(self, attempt) except -1:
        flags = attempt.flags
        self.log_beam, self.beam_size, self.log_tag_ratio = log(attempt.beam), attempt.beam_size, log(attempt.tag_ratio)
        self.root_slack = INFINITY if Flags.UNPRUNED_ROOT in flags else ROOT_SLACK if Flags.WIDE_ROOT in flags else 0
        self.c.seen_modifiers, self.c.no_repeats = Flags.SEEN_MODIFIERS in flags, Flags.NO_REPEATS in flags
        self.c.floor = log_floor() if Flags.SEEN_EVENTS in flags else -INFINITY
        self.c.comma_constraint = Flags.COMMA_CONSTRAINT in flags
        cdef int32_t exempt = COMMA_EXEMPT if Flags.COMMA_EXEMPTIONS in flags else 0
        self.c.comma_exemptions[LEFT] = BASE_NP | exempt << LEFT
        self.c.comma_exemptions[RIGHT] = exempt << RIGHT
        self.attempt = attempt
        return 0

    cdef int fill(self, bint keep_alternatives, bint forget) except -1:
        cdef bint done = False
        self.chart.clear(self.lattice.size, keep_alternatives)
        categories_make_room(&self.table.c, forget or self.table.c.full)
        self.start = self.end = self.c.work = 0
        while not done and not self.is_given_up():
            with nogil:
                done = self.fill_for_a_while()
            PyErr_CheckSignals()
        return 0

    cdef inline bint is_given_up(self) noexcept nogil:
        return self.chart.c.full or self.table.c.full or self.c.work > self.work_limit

    cdef bint fill_for_a_while(self) noexcept nogil:
        """Go on through the spans, by their end and then from the shortest. Returns whether all are filled."""
        cdef int64_t pause = self.c.work + WORK_BETWEEN_SIGNALS
        while self.c.work < pause and not self.is_given_up():
            self.start = last_before(&self.c.guidance.starts[self.end], self.start)
            if self.start >= 0:
                self.fill_span(self.start, self.end)
            elif self.end < self.lattice.size:
                self.start = self.end = self.end + 1
            else:
                return True
        return False

    cdef inline void fill_span(self, int start, int end) noexcept nogil:
        cdef SearchState* search = &self.c
        cdef int size = self.beam_size
        search.required = constraints_on(search.constraints, start, end)
        if search.required.is_crossed:
            return
        cdef double best_estimate = self.guidance.select(start, end)
        if not best_estimate > -INFINITY:
            return
        cdef double width = max(self.log_beam + best_estimate, 0)
        if end - start == self.lattice.size and self.root_slack:
            width, size = width + self.root_slack, 0
        if search.required.count:
            chart_open_span(search.chart, start, end, width + CONSTRAINT_SLACK, 0)
        else:
            chart_open_span(search.chart, start, end, width, size)
        if end - start == 1:
            self.add_tags(start)
        else:
            join_all(search, RIGHT)
            join_all(search, LEFT)
            chart_drop_losers(search.chart)
        if search.chart.count > search.chart.first:
            expand_all(search)
            if search.required.count:
                drop_unmet(search)
            chart_settle_threshold(search.chart, width, size)
            if not search.table.full:
                self.index_span(start, end)

    cdef void add_tags(self, int position) noexcept nogil:
        cdef const Word* word = &self.c.words[position]
        cdef Edge edge
        cdef Tag tag
        cdef int i
        memset(&edge, 0, sizeof(Edge))
        edge.signature.head, edge.best.extended, edge.best.modifier = position, NO_EDGE, NO_EDGE
        for i in range(word.tag_count):
            tag = word.tags[i]
            if tag.score > -self.log_tag_ratio - TAG_TOLERANCE:
                edge.signature.state = completed(categories_find(&self.table.c, tag.label, word.id, tag.label))
                edge.signature.flags = IS_TAG | (HAS_VERB if self.c.grammar.classes[tag.label] & VERB else 0)
                edge.best.score = edge.best.extra_score = <float>(self.tag_weight * tag.score)
                edge.merit = INFINITY  # tags are exempt from the beam
                chart_offer(&self.chart.c, &edge, 0)

    cdef void index_span(self, int start, int end) noexcept nogil:
        """List the edges that survived the beam and can still be joined, stage by stage and best first."""
        cdef ChartStruct* chart = &self.chart.c
        cdef EntryRange* stages = chart_cell(chart, start, end).stages
        cdef EntryRange* entries
        cdef int32_t sizes[JOINABLE_STAGES]
        cdef int32_t stage, i
        memset(sizes, 0, sizeof(sizes))
        for i in range(chart.first, chart.count):
            sizes[stage_of(&chart.edges[i])] += chart.edges[i].merit >= chart.threshold
        for stage in range(JOINABLE_STAGES):
            stages[stage] = EntryRange(chart.entry_count, chart.entry_count)
            chart.entry_count += sizes[stage]
        for i in range(chart.first, chart.count):
            if chart.edges[i].merit >= chart.threshold:
                entries = &stages[stage_of(&chart.edges[i])]
                entries.end += make_entry(&self.c, i, &chart.entries[entries.end])
        for stage in range(JOINABLE_STAGES):
            if stages[stage].end - stages[stage].start > 1:
                sort_entries(chart.entries + stages[stage].start, stages[stage].end - stages[stage].start)

    cdef void add_root(self) noexcept nogil:
        """Put TOP over each complete edge of the whole sentence. They all merge into one edge."""
        cdef ChartStruct* chart = &self.chart.c
        cdef EntryRange whole = chart_cell(chart, 0, chart.words).stages[COMPLETE]
        cdef const Category* category
        cdef Edge edge
        cdef double arc
        cdef int32_t i
        chart_open_span(chart, 0, chart.words, INFINITY, 0)
        for i in range(whole.start, whole.end):
            edge = chart.edges[chart.entries[i].edge]
            category = &self.table.c.categories[category_of(&edge)]
            if not self.c.grammar.classes[category.label] & UNDER_TOP:
                if self.c.seen_modifiers or edge.signature.flags & IS_TAG:
                    continue
            arc = arc_bonus(self.c.guidance, edge.signature.head, edge.signature.head)
            edge.best.score += top_score(&self.table.c, category) + arc
            edge.best.extra_score += arc
            edge.best.extended, edge.best.modifier, edge.merit = chart.entries[i].edge, NO_EDGE, edge.best.score
            memset(&edge.signature, 0, sizeof(edge.signature))
            edge.signature.state.side = ROOT
            chart_offer(chart, &edge, 0)


cdef void drop_unmet(SearchState* search) noexcept nogil:
    """Put the edges that do not meet all of the span's constraints out of the beam."""
    cdef int32_t i, all_met = FIRST_CONSTRAINT * ((1 << min(search.required.count, MAX_UNARY_CHAIN)) - 1)
    for i in range(search.chart.first, search.chart.count):
        if search.chart.edges[i].signature.flags & all_met != all_met:
            search.chart.edges[i].merit = -INFINITY


cdef inline bint make_entry(const SearchState* search, int32_t number, Entry* entry) noexcept nogil:
    """Describe an edge in an entry, and return whether any join could use it."""
    cdef const Edge* edge = &search.chart.edges[number]
    if stage_of(edge) == COMPLETE:
        entry[0] = Entry(edge.best.score, number, search.table.categories[category_of(edge)].label)
        return True
    entry[0] = Entry(edge.best.score + projection_of(search, edge).prior, number, 0)
    if edge.signature.state.must_stop:
        return False
    if not search.seen_modifiers:
        return True
    return categories_modifiers(search.table, &edge.signature.state) != search.grammar.modifiers  # row 0 is empty
