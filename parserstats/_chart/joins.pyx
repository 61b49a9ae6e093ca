"""The binary step of the search: an open edge takes a complete one as its next modifier."""

from libc.stdint cimport uint8_t

from parserstats._chart.categories cimport (
    COORDINATED,
    PUNCTUATED,
    Category,
    CategoryTableStruct,
    Projection,
    ResolvedContext,
    as_child,
    as_parent,
    categories_find,
    categories_modifiers,
    describe_modifier_context,
)
from parserstats._chart.chart cimport (
    HAS_MODIFIERS,
    HAS_VERB,
    KEPT_BY_JOINS,
    TRACE,
    ChartStruct,
    Edge,
    Entry,
    EntryRange,
    category_of,
    chart_cell,
    chart_offer,
    is_empty,
)
from parserstats._chart.factors cimport CONJUNCTION_MARK, PUNCTUATION_MARK, label_score, mark_score, word_score
from parserstats._chart.state cimport context_of, projection_of, needs_more_estimate
from parserstats._estimator.event cimport Event
from parserstats._guidance.guidance cimport arc_bonus, can_supply, join_estimates, open_estimate
from parserstats._search_space.constraints cimport constraints_allow_conjunction
from parserstats._search_space.grammar cimport contains, grammar_remainders
from parserstats._search_space.lattice cimport Punctuation, Word, punctuation_after
from parserstats._search_space.positions cimport first_from
from parserstats.preprocess._events.story cimport Child, SideState, may_coordinate, take_modifier
from parserstats.preprocess._trees.codes cimport COMPLETE, LEFT, RIGHT


cdef struct Split:
    # The place between the two edges of a join.
    const Word* conjunction         # or NULL
    const Punctuation* punctuation  # or NULL
    bint breaks_comma_constraint    # which bars the join, unless the phrase's label is exempt
    const float* estimates          # as `join_estimates` gives them


cdef void join_all(SearchState* search, int side) noexcept nogil:
    """Make every edge of the span that is being filled whose last modifier is on one side."""
    cdef const ChartStruct* chart = search.chart
    cdef int start = chart.start, end = chart.end, middle = start
    cdef EntryRange before, after
    while True:
        middle = first_from(&search.guidance.splits[side], middle + 1)
        if middle >= end:
            return
        after = chart_cell(chart, middle, end).stages[COMPLETE if side == RIGHT else LEFT]
        if is_empty(after):
            continue
        if side == RIGHT and search.words[middle - 1].conjunction and middle - 1 > start:
            if constraints_allow_conjunction(search.constraints, middle - 1, start, end):
                before = chart_cell(chart, start, middle - 1).stages[RIGHT]
                join_ranges(search, before, after, split_at(search, middle - 1, RIGHT, True))
        before = chart_cell(chart, start, middle).stages[RIGHT if side == RIGHT else COMPLETE]
        if is_empty(before):
            continue
        if side == RIGHT:
            join_ranges(search, before, after, split_at(search, middle, RIGHT, False))
        else:
            join_ranges(search, after, before, split_at(search, middle, LEFT, False))


cdef inline Split split_at(const SearchState* search, int word, int side, bint is_conjunction) noexcept nogil:
    """The place just before a word, which may be a conjunction that stands between the two edges.

    The comma constraint says that a phrase with a comma between its children must end at a comma or end the sentence.
    """
    cdef const Word* words = search.words
    cdef int end = search.chart.end
    cdef bint bars_commas = search.comma_constraint and end < search.chart.words and not words[end - 1].before_comma
    cdef const Word* conjunction = &words[word] if is_conjunction else NULL
    return Split(
        conjunction=conjunction,
        punctuation=punctuation_after(words, word - 1, word - 1 + is_conjunction),
        breaks_comma_constraint=bars_commas and words[word - 1].before_comma,
        estimates=join_estimates(search.guidance, word, side),
    )


cdef inline void join_ranges(SearchState* search, EntryRange heads, EntryRange modifiers, Split split) noexcept nogil:
    cdef const Entry* entries = search.chart.entries
    cdef int i
    for i in range(heads.start, heads.end):
        if entries[i].score + entries[modifiers.start].score < search.chart.threshold:
            break
        join_edge(search, entries[i].edge, modifiers, &split)


cdef void join_edge(SearchState* search, int32_t number, EntryRange modifiers, const Split* split) noexcept nogil:
    """Try one open edge with each of some complete edges, which come best first.

    First prune by what needs no look-up: the two scores, the outside estimate, and any boundary estimate. Each factor
    can only lower the merit, so the factors are then added cheapest first, and the threshold is tested after each.
    """
    cdef ChartStruct* chart = search.chart
    cdef CategoryTableStruct* table = search.table
    cdef Edge* edge = &chart.edges[number]
    cdef const SideState* state = &edge.signature.state
    cdef const Projection* projection = projection_of(search, edge)
    cdef int32_t parent = projection.label
    if split.conjunction != NULL and not may_coordinate(as_parent(search.grammar, parent), state.side):
        return
    if split.breaks_comma_constraint and not search.grammar.classes[parent] & search.comma_exemptions[state.side]:
        return
    cdef int head = edge.signature.head
    cdef double if_may_stop = projection.prior + open_estimate(search.guidance, head, state.side, parent)
    cdef double bound = edge.best.score + if_may_stop, outside, merit, score, arc
    if split.estimates != NULL:
        bound += split.estimates[search.guidance.columns[parent]]
    search.work += 1
    if not bound + chart.entries[modifiers.start].score >= chart.threshold:
        return
    cdef const ResolvedContext* context = NULL
    cdef const int32_t* remainders = grammar_remainders(search.grammar, state.frame)
    cdef const uint8_t* seen = categories_modifiers(table, state)
    cdef int marks = (COORDINATED if split.conjunction else 0) | (PUNCTUATED if split.punctuation else 0)
    cdef const Entry* entry
    cdef const Edge* modifier
    cdef const Category* category
    cdef bint is_described = False
    cdef Event event
    cdef Edge joined
    cdef int32_t i
    for i in range(modifiers.start, modifiers.end):
        entry = &chart.entries[i]
        if not bound + entry.score >= chart.threshold:
            break
        if (search.seen_modifiers and not contains(seen, entry.label)) or remainders[entry.label] < 0:
            continue
        if not can_supply(search.guidance, head, state.side, search.grammar.wanted[remainders[entry.label]]):
            continue
        modifier = &chart.edges[entry.edge]
        arc = arcs_bonus(search, head, modifier.signature.head, split)
        outside = if_may_stop
        if remainders[entry.label]:
            outside = projection.prior + needs_more_estimate(search, head, state.side, parent)
        merit = edge.best.score + outside + modifier.best.score + arc
        if merit < chart.threshold:
            continue
        search.work += 1
        if context == NULL:
            context = context_of(search, edge)
            if context == NULL:
                return
        category = &table.categories[category_of(modifier)]
        score = label_score(table, context, category, marks)
        if score <= search.floor or merit + score < chart.threshold:
            continue
        if not is_described:
            describe_modifier_context(table, state[0], &event)
            is_described = True
        score += word_score(table, &event, category, marks)
        if marks and merit + score >= chart.threshold:
            score += marks_score(table, &event, split)
        if merit + score < chart.threshold:
            continue
        joined = extended(search, number, category_of(modifier), modifier.signature.flags & HAS_VERB != 0)
        joined.signature.flags &= KEPT_BY_JOINS
        joined.best.modifier, joined.chain_length = entry.edge, 0
        joined.best.score = edge.best.score + modifier.best.score + score + arc
        joined.best.extra_score = edge.best.extra_score + modifier.best.extra_score + arc
        joined.merit = joined.best.score + outside
        chart_offer(chart, &joined, 0)
        if split.estimates != NULL:
            # Raise the threshold as if the outside estimate were 0, so that a span with poor estimates keeps few edges.
            chart.threshold = max(chart.threshold, joined.best.score + projection.prior - chart.width)


cdef void take_trace(SearchState* search, int32_t number) noexcept nogil:
    """Give an open edge that wants a gap a trace, which is a modifier of no width."""
    cdef CategoryTableStruct* table = search.table
    cdef Edge* edge = &search.chart.edges[number]
    cdef const SideState* state = &edge.signature.state
    cdef const ResolvedContext* context = context_of(search, edge)
    cdef int32_t label = search.grammar.trace_label
    if context == NULL or state.must_stop or not contains(categories_modifiers(table, state), label):
        return
    if grammar_remainders(search.grammar, state.frame)[label] < 0:
        return
    cdef int32_t trace = categories_find(table, label, search.grammar.trace_word, search.grammar.trace_tag)
    cdef double score = label_score(table, context, &table.categories[trace], 0)
    if score <= search.floor:
        return
    cdef Event event
    describe_modifier_context(table, state[0], &event)
    score += word_score(table, &event, &table.categories[trace], 0)
    cdef Edge joined = extended(search, number, trace, False)
    joined.best.modifier = TRACE
    joined.best.score += score
    joined.merit += score
    chart_offer(search.chart, &joined, 0)


cdef inline double arcs_bonus(const SearchState* search, int head, int modifier, const Split* split) noexcept nogil:
    """For the modifier's dependency on the head word, and for the conjunction's."""
    cdef float bonus = arc_bonus(search.guidance, modifier, head)
    if split.conjunction != NULL:
        bonus += arc_bonus(search.guidance, split.conjunction - search.words, head)
    return bonus


cdef double marks_score(CategoryTableStruct* table, Event* event, const Split* split) noexcept nogil:
    cdef double score = 0
    if split.conjunction != NULL:
        score += mark_score(table, event, CONJUNCTION_MARK, split.conjunction.id, split.conjunction.conjunction)
    if split.punctuation != NULL:
        score += mark_score(table, event, PUNCTUATION_MARK, split.punctuation.word, split.punctuation.tag)
    return score


cdef inline Edge extended(const SearchState* search, int32_t number, int32_t category, bint has_verb) noexcept nogil:
    """A copy of an open edge, with the signature that it has after one more modifier of some Category."""
    cdef Edge edge = search.chart.edges[number]
    cdef Child modifier = as_child(search.table, category, has_verb)
    edge.signature.state = take_modifier(
        &search.table.story,
        as_parent(search.grammar, projection_of(search, &edge).label),
        edge.signature.state,
        modifier,
        grammar_remainders(search.grammar, edge.signature.state.frame)[modifier.label],
    )
    edge.signature.flags |= HAS_MODIFIERS | (HAS_VERB if edge.signature.state.verb else 0)
    edge.best.extended = number
    return edge
