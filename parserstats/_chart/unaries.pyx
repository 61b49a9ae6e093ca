"""The steps of the search within one span: an edge turns from right to left, is completed, and heads a parent."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from parserstats._chart.categories cimport (
    Category,
    ResolvedContext,
    as_parent,
    categories_frame_score,
    categories_project,
    categories_stop_score,
)
from parserstats._chart.chart cimport (
    FIRST_CONSTRAINT,
    GAP_GOES_LEFT,
    HAS_VERB,
    CONSTRAINT_FLAGS,
    MUST_GROW,
    NO_EDGE,
    ChartStruct,
    category_of,
    chart_offer,
    completed,
    stage_of,
)
from parserstats._chart.factors cimport gap_score
from parserstats._chart.joins cimport take_trace
from parserstats._chart.state cimport context_of, projection_of, needs_more_estimate
from parserstats._guidance.guidance cimport can_supply, complete_estimate, open_estimate, phrase_bonus
from parserstats._search_space.constraints cimport ANY_BRACKET, MAX_UNARY_CHAIN
from parserstats._search_space.grammar cimport BASE_NP, GAPPED, PLAIN_NP, GrammarStruct, Rule
from parserstats.preprocess._events.story cimport chooses_gap_side, inherits_verb, may_stop, start_side
from parserstats.preprocess._trees.codes cimport COMPLETE, LEFT, RIGHT


cdef enum:
    EXPANSION_WORK = 4          # an expansion takes about as long as trying so many joins


cdef void expand_all(SearchState* search) noexcept nogil:
    """Expand the span's edges in the order of their making, the new ones too.

    Edges that are the same number of steps from a join or a tag are all made before any of them is expanded, so
    those with equal signatures are merged first.
    """
    cdef ChartStruct* chart = search.chart
    cdef int32_t number
    while chart.expanded < chart.count and not search.table.full:
        number = chart.expanded
        chart.expanded += 1
        if chart.edges[number].merit < chart.threshold:
            continue
        search.work += EXPANSION_WORK
        if stage_of(&chart.edges[number]) == COMPLETE:
            project(search, number)
        else:
            expand_open(search, number)


cdef void project(SearchState* search, int32_t number) noexcept nogil:
    """Make a complete edge the head child of each parent that the grammar allows, and open the parent's right side."""
    cdef const GrammarStruct* grammar = search.grammar
    cdef const Edge* child = &search.chart.edges[number]
    cdef int head = child.signature.head
    if child.chain_length == MAX_UNARY_CHAIN or search.guidance.heads[head].open[RIGHT] == NULL:
        return
    cdef int32_t label = search.table.categories[category_of(child)].label
    cdef int32_t first_rule = grammar.first_rule[label]
    cdef double bound = child.best.score + search.noun_phrase_slack, outside
    cdef int32_t i, parent, projected
    cdef Projection* projection
    cdef bint no_repeats = search.no_repeats and not grammar.classes[label] & BASE_NP, is_repeat
    cdef Edge edge
    for i in range(grammar.first_rule[label + 1] - first_rule):
        if grammar.rules[first_rule + i].twin < 0:
            continue  # the earlier twin's open edges serve this rule too; see `complete`
        parent = grammar.rules[first_rule + i].parent
        outside = open_estimate(search.guidance, head, RIGHT, parent)
        if bound + outside < search.chart.threshold:
            continue
        is_repeat = no_repeats and grammar.brackets[parent] == grammar.brackets[label]
        if is_repeat:
            outside = needs_more_estimate(search, head, RIGHT, parent)
            outside = max(outside, needs_more_estimate(search, head, LEFT, parent))
            if bound + outside < search.chart.threshold:
                continue
        projected = categories_project(search.table, category_of(child), first_rule + i)
        if not projected:
            return
        projection = &search.table.projections[projected]
        outside += projection.prior
        if bound + projection.head_score + outside < search.chart.threshold:
            continue
        edge = successor(search, number)
        edge.signature.flags &= CONSTRAINT_FLAGS
        if inherits_verb(as_parent(grammar, parent), child.signature.flags & HAS_VERB):
            edge.signature.flags |= HAS_VERB
        edge.signature.flags |= MUST_GROW if is_repeat else 0
        edge.best.score += projection.head_score
        edge.chain_length += 1
        if chooses_gap_side(grammar.classes[parent] & GAPPED, grammar.classes[label] & GAPPED):
            pass_gap(search, edge, projected, LEFT, outside)
            pass_gap(search, edge, projected, RIGHT, outside)
        else:
            open_side(search, &edge, projected, RIGHT, False, outside)


cdef void pass_gap(SearchState* search, Edge edge, int32_t projection, int side, double outside) noexcept nogil:
    """Open a phrase whose gap is not in its head child, but among the modifiers of one side."""
    edge.best.score += gap_score(search.table, &search.table.projections[projection], side)
    if side == LEFT:
        edge.signature.flags |= GAP_GOES_LEFT
    open_side(search, &edge, projection, RIGHT, side == RIGHT, outside)


cdef void open_side(
    SearchState* search, Edge* edge, int32_t number, int side, bint gets_gap, double if_may_stop
) noexcept nogil:
    """Offer an edge once for each frame that one side of the Projection `number` can have.

    `if_may_stop` is the prior plus the outside estimate for the empty frame.
    """
    cdef Projection* projection = &search.table.projections[number]
    cdef const Rule* rule = &search.grammar.rules[projection.rule]
    cdef double score = edge.best.score, slack = slack_of(search, projection.label, edge.signature.flags)
    cdef int32_t i, frame
    if score + if_may_stop + slack < search.chart.threshold:
        return
    cdef int head = edge.signature.head
    cdef double if_needs_more = projection.prior + needs_more_estimate(search, head, side, projection.label)
    cdef double outside
    for i in range(rule.frames[side], rule.frames[side + 1]):
        frame = search.grammar.with_gap[search.grammar.frames[i]] if gets_gap else search.grammar.frames[i]
        outside = if_needs_more if frame else if_may_stop
        if frame < 0 or score + outside + slack < search.chart.threshold:
            continue
        if not can_supply(search.guidance, head, side, search.grammar.wanted[frame]):
            continue
        edge.signature.state = start_side(number, side, frame)
        edge.best.score = score + categories_frame_score(search.table, projection, side, i)
        edge.merit = edge.best.score + outside
        chart_offer(search.chart, edge, slack)


cdef inline void expand_open(SearchState* search, int32_t number) noexcept nogil:
    """Let an open edge take a trace, or STOP."""
    cdef Edge* edge = &search.chart.edges[number]
    edge.context = 0
    if search.grammar.trace_label and search.grammar.wants_gap[edge.signature.state.frame]:
        take_trace(search, number)
    if not (may_stop(edge.signature.state) and guidance_allows_stop(search, edge)):
        return
    cdef ResolvedContext* context = context_of(search, edge)
    if context == NULL:
        return
    cdef double stop_score = categories_stop_score(search.table, context)
    if stop_score <= search.floor:
        return
    if stage_of(edge) == RIGHT:
        turn(search, number, stop_score)
    else:
        complete(search, number, stop_score)


cdef inline bint guidance_allows_stop(const SearchState* search, const Edge* edge) noexcept nogil:
    cdef int32_t label = projection_of(search, edge).label
    if stage_of(edge) == RIGHT:
        return left_estimate(search, edge, label) > -INFINITY
    if edge.signature.flags & MUST_GROW:
        return False
    cdef double bonus = phrase_bonus(search.guidance, label)
    if bonus < search.guidance.least_unary_bonus and not edge.signature.flags & HAS_MODIFIERS:
        if bracket_of(search.table, edge):
            return False
    return complete_estimate(search.guidance, edge.signature.head, label) + bonus > -INFINITY


cdef inline double left_estimate(const SearchState* search, const Edge* edge, int32_t label) noexcept nogil:
    """The outside estimate that an edge will have once it has turned."""
    if edge.signature.flags & MUST_GROW:
        return needs_more_estimate(search, edge.signature.head, LEFT, label)
    return open_estimate(search.guidance, edge.signature.head, LEFT, label)


cdef void turn(SearchState* search, int32_t number, double stop_score) noexcept nogil:
    """Stop on the right, and open the left."""
    cdef Edge edge = successor(search, number)
    cdef const Projection* projection = projection_of(search, &edge)
    cdef bint gets_gap = edge.signature.flags & GAP_GOES_LEFT
    cdef double outside = projection.prior + left_estimate(search, &edge, projection.label)
    edge.best.score += stop_score
    edge.signature.flags &= ~GAP_GOES_LEFT
    open_side(search, &edge, edge.signature.state.phrase, LEFT, gets_gap, outside)


cdef void complete(SearchState* search, int32_t number, double stop_score) noexcept nogil:
    """Stop on the left, and add the phrase's bonus. If the label has a twin, both complete edges are offered."""
    cdef Edge edge = successor(search, number)
    cdef const Projection* projection = projection_of(search, &edge)
    cdef double slack = slack_of(search, projection.label, edge.signature.flags)
    cdef double bonus = phrase_bonus(search.guidance, projection.label)
    if bonus > 0 and edge.chain_length and is_in_chain(search, number, projection.label):
        bonus = 0  # a unary chain may not earn one label's bonus twice
    if search.required.count:
        edge.signature.flags |= newly_met(search, &edge)
    edge.signature.flags &= CONSTRAINT_FLAGS | HAS_VERB
    edge.best.score += stop_score + bonus
    edge.best.extra_score += bonus
    offer_complete(search, edge, projection.parent, slack)
    cdef const Projection* twin = projection + 1
    if search.grammar.rules[projection.rule].twin:
        edge.best.score += twin.head_score - projection.head_score
        offer_complete(search, edge, twin.parent, slack)


cdef inline void offer_complete(SearchState* search, Edge edge, int32_t category, double slack) noexcept nogil:
    cdef const Category* phrase = &search.table.categories[category]
    edge.signature.state = completed(category)
    edge.merit = edge.best.score + phrase.prior + complete_estimate(search.guidance, edge.signature.head, phrase.label)
    chart_offer(search.chart, &edge, slack)


cdef inline bint is_in_chain(const SearchState* search, int32_t number, int32_t label) noexcept nogil:
    """Whether a phrase below an open edge, over the same span, has a label in the same column of the guidance."""
    cdef const int32_t* columns = search.guidance.columns
    cdef const Edge* edge = &search.chart.edges[number]
    while edge.best.extended != NO_EDGE and edge.best.modifier < 0:  # as far as a tag or a join
        if stage_of(edge) == COMPLETE and columns[search.table.categories[category_of(edge)].label] == columns[label]:
            return True
        edge = &search.chart.edges[edge.best.extended]
    return False


cdef inline Edge successor(const SearchState* search, int32_t number) noexcept nogil:
    """A copy of an edge that is derived from it alone."""
    cdef Edge edge = search.chart.edges[number]
    edge.best.extended, edge.best.modifier = number, NO_EDGE
    return edge


cdef inline double slack_of(const SearchState* search, int32_t label, int32_t flags) noexcept nogil:
    """Collins widens the beam for an NP that has only its head child."""
    return search.noun_phrase_slack if search.grammar.classes[label] & PLAIN_NP and not flags & HAS_MODIFIERS else 0


cdef int32_t newly_met(const SearchState* search, const Edge* open_edge) noexcept nogil:
    """The flag of the first constraint on this span that completing the edge meets and that is not yet met, or 0."""
    cdef int bracket = bracket_of(search.table, open_edge), i
    cdef int32_t flags = open_edge.signature.flags
    for i in range(min(search.required.count, MAX_UNARY_CHAIN) if bracket else 0):
        if search.required.first[i].bracket in (bracket, ANY_BRACKET) and not flags & FIRST_CONSTRAINT << i:
            return FIRST_CONSTRAINT << i
    return 0
