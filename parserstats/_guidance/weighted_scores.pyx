"""The first pass's scores, weighted for the search, with the choices that it finds very unlikely barred."""

cimport cython
from libc.math cimport INFINITY, log

from parserstats._search_space.constraints cimport constraints_on
from parserstats._search_space.grammar cimport GrammarStruct
from parserstats._first_pass.elementary cimport portable_exp, portable_log

cdef float LABEL_ROOM = 1.5         # a span with its label is barred so many nats below the limit for a span alone
cdef float MOST_CERTAIN = 0.99      # no phrase is taken to be likelier than this
cdef float LINEAR_BELOW = -20       # log odds below this equal their log probability, within rounding


@cython.final
cdef class WeightedScores(Arena):
    """For one thread. The scorer must have read the sentence that the lattice holds. `trust` scales both weights."""

    def __init__(self, scorer: FirstPassScorer, lattice: Lattice, schema: object, trust: float) -> None:
        cdef size_t spans = (MAX_TOKENS + 1) ** 2
        self.scorer, self.lattice, self.phrase_bias = scorer, lattice, schema.search.phrase_bias
        self.span_weight = trust * schema.first_pass.span_weight
        self.head_weight = trust * schema.first_pass.head_weight
        self.c.labels = scorer.labels
        self.c.spans = <SpanScores*>self.allocate(spans, sizeof(SpanScores))
        self.c.arcs = <float*>self.allocate(spans, sizeof(float))
        self.span_odds = <float*>self.allocate(spans, sizeof(float))
        # Only the spans with start < end are used, which are under half, and each needs two rows.
        self.rows = <float*>self.allocate(spans * scorer.labels, sizeof(float))
        self.candidates = <int32_t*>self.allocate(scorer.labels, sizeof(int32_t))

    cdef void fill(self, double pruning_ratio, const ConstraintsStruct* constraints) noexcept:
        self.c.words, self.next_row, self.least = self.lattice.size, self.rows, -log(pruning_ratio)
        with nogil:
            self.weigh_spans(constraints)
            self.weigh_heads()

    cdef void weigh_spans(self, const ConstraintsStruct* constraints) noexcept nogil:
        cdef int words = self.c.words, start, end
        cdef SpanConstraints required
        cdef SpanScores* span
        cdef float odds
        self.scorer.span_scores(self.lattice.positions, words, self.span_odds)
        for start in range(words - 1, -1, -1):
            self.c.widest_starts[start + 1] = start
            for end in range(start + 1, words + 1):
                odds, required = self.span_odds[start * words + end - 1], constraints_on(constraints, start, end)
                span = span_scores(&self.c, start, end)
                span[0] = SpanScores(NULL, NULL, -INFINITY, -INFINITY, 0)
                if required.count or ((odds > self.least or end - start == words) and not required.is_crossed):
                    span.log_probability = 0 if required.count else log_logistic(max(odds, self.least))
                    self.weigh_labels(span, start, end, required)
                    self.c.widest_starts[end] = start

    cdef void weigh_labels(self, SpanScores* span, int start, int end, SpanConstraints required) noexcept nogil:
        """Give a span its rows. Few labels survive, so the likely ones are first listed without a branch."""
        cdef float* labelled = self.next_row
        cdef float* bonuses = self.next_row + self.c.labels
        cdef int32_t* candidates = self.candidates
        cdef float phrase = span.log_probability, least = self.least - LABEL_ROOM, score
        cdef Py_ssize_t labels = self.c.labels, count = 0, i
        span.log_probabilities, span.bonuses = labelled, bonuses
        self.next_row += 2 * labels
        self.scorer.label_scores(self.lattice.positions, start, end - 1, labelled)
        for i in range(labels):
            candidates[count] = i
            count += (phrase + labelled[i] > least) | (required.count > 0)
        for i in range(labels):
            labelled[i], bonuses[i] = labelled[i] if phrase + labelled[i] > least else -INFINITY, -INFINITY
        for i in candidates[:count]:
            score = phrase + log_logistic(labelled[i])
            if required.count and self.is_required(i, required):
                score = max(score, -LABEL_ROOM)
            elif not score > least:
                labelled[i] = -INFINITY
                continue
            labelled[i], bonuses[i] = score, self.bonus(score)
            span.best_bonus = max(span.best_bonus, bonuses[i])
            span.positive_bonuses += max(bonuses[i], <float>0)

    cdef float bonus(self, float log_probability) noexcept nogil:
        cdef float odds = log_probability - portable_log(1 - MOST_CERTAIN * portable_exp(log_probability))
        return self.span_weight * (odds + self.phrase_bias)

    cdef bint is_required(self, int column, SpanConstraints required) noexcept nogil:
        """Whether a label with this column would meet one of a span's labelled constraints."""
        cdef const GrammarStruct* grammar = &self.lattice.grammar.c
        cdef int32_t label, i
        for label in range(grammar.labels):
            if self.scorer.label_columns[label] == column and grammar.brackets[label]:
                for i in range(required.count):
                    if grammar.brackets[label] == required.first[i].bracket:
                        return True
        return False

    cdef void weigh_heads(self) noexcept nogil:
        """Score each word's heads against its likeliest, so that a parse that takes all the likeliest loses nothing."""
        cdef int words = self.c.words, word, head
        cdef float* scores
        cdef float best, score
        self.scorer.head_scores(self.lattice.positions, words, self.c.arcs)
        for word in range(words):
            scores, best = self.c.arcs + word * words, -INFINITY
            for head in range(words):
                best = max(best, scores[head])
            for head in range(words):
                score = scores[head] - best
                scores[head] = self.head_weight * score if score > self.least else -INFINITY


cdef inline float log_logistic(float odds) noexcept nogil:
    """From log odds to a log probability."""
    return -portable_log(1 + portable_exp(-odds)) if odds > LINEAR_BELOW else odds
