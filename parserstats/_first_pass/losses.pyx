"""The gradients of the four losses of one sentence: its tags, its spans, their labels and its heads."""

from libc.math cimport expf, fabsf
from libc.string cimport memset

from parserstats._first_pass.kernels cimport (
    Pair,
    add_scaled,
    choose_kernels,
    multiply,
    pair_backward,
    pair_score,
    rows_of,
)
from parserstats._first_pass.network cimport ARC, SPAN, log_softmax, pair_of, score_labels

from .shape import VECTORS

choose_kernels(VECTORS)


cdef void learn_example(Lesson* lesson, const Example* example, const int32_t* rows) noexcept nogil:
    """Add to the gradients. `rows` has the row of each token."""
    cdef int32_t word_rows[MAX_TOKENS]
    cdef int i, words = 0
    for i in range(example.length):
        learn_tag(lesson, rows[i], example.tokens[i].tag)
        if example.tokens[i].place >= 0:
            word_rows[words] = rows[i]
            words += 1
    learn_spans(lesson, example, word_rows, words)
    for i in range(example.length):
        if example.tokens[i].place >= 0:
            learn_head(lesson, &example.tokens[i], word_rows, words)


cdef inline float probability(float log_probability) noexcept nogil:
    return expf(log_probability) if log_probability > -12 else 0


cdef inline float logistic(float x) noexcept nogil:
    return 1 / (1 + expf(-x)) if x > -12 else 0


cdef void learn_tag(Lesson* lesson, size_t row, int tag) noexcept nogil:
    cdef float* scores = lesson.outputs + row * lesson.sizes.outputs
    cdef int i
    log_softmax(scores, lesson.sizes.tags)
    for i in range(lesson.sizes.tags):
        lesson.d_outputs[row * lesson.sizes.outputs + i] = probability(scores[i]) - (i == tag)


cdef inline Pair pair_at(const Lesson* lesson, int kind, const int32_t* rows, int i, int j) noexcept nogil:
    return pair_of(lesson.sizes, lesson.weights, lesson.outputs, kind, rows[i], rows[j], j - i)


cdef inline Pair slopes_at(const Lesson* lesson, int kind, const int32_t* rows, int i, int j) noexcept nogil:
    return pair_of(lesson.sizes, lesson.gradient, lesson.d_outputs, kind, rows[i], rows[j], j - i)


cdef inline void learn_pair(Lesson* lesson, int kind, const int32_t* rows, int i, int j, float slope) noexcept nogil:
    # Nearly all pairs are plainly wrong. Sampling their small slopes saves the work and adds no bias.
    if fabsf(slope) < lesson.small_slope:
        if uniform(&lesson.random) * lesson.small_slope >= fabsf(slope):
            return
        slope = lesson.small_slope if slope > 0 else -lesson.small_slope
    cdef Pair pair = pair_at(lesson, kind, rows, i, j), slopes = slopes_at(lesson, kind, rows, i, j)
    pair_backward(lesson.sizes.hidden, &pair, slope, &slopes)


cdef void learn_spans(Lesson* lesson, const Example* example, const int32_t* rows, int words) noexcept nogil:
    cdef const Span* span
    cdef Pair pair
    cdef float score
    cdef int i, j
    memset(lesson.phrases, 0, words * words)
    for i in range(example.span_count):
        span = &example.spans[i]
        if not lesson.phrases[span.first * words + span.last]:
            lesson.phrases[span.first * words + span.last] = True
            learn_labels(lesson, span, example.spans + example.span_count, rows)
    for i in range(words):
        for j in range(i, words):
            pair = pair_at(lesson, SPAN, rows, i, j)
            pair_score(lesson.sizes.hidden, &pair, &score)
            learn_pair(lesson, SPAN, rows, i, j, logistic(score) - lesson.phrases[i * words + j])


cdef void learn_labels(Lesson* lesson, const Span* span, const Span* end, const int32_t* rows) noexcept nogil:
    """Learn the labels of a span, which are its own and those of any later ones with the same words."""
    cdef int hidden = lesson.sizes.hidden, labels = lesson.sizes.label_columns, i
    cdef Pair pair = pair_at(lesson, SPAN, rows, span.first, span.last)
    cdef Pair slopes = slopes_at(lesson, SPAN, rows, span.first, span.last)
    cdef float* scores = lesson.scores
    cdef const Span* other = span
    score_labels(lesson.sizes, lesson.weights, &pair, lesson.hidden, scores)
    for i in range(labels):
        scores[i] = logistic(scores[i])
    while other < end:
        if other.first == span.first and other.last == span.last and scores[other.label] >= 0:
            scores[other.label] -= 1
        other += 1
    add_scaled(labels, lesson.gradient.label_bias, 1, scores)
    multiply(rows_of(lesson.gradient.labels, labels), rows_of(lesson.hidden, 1), rows_of(scores, 0), hidden, 1, labels)
    memset(lesson.d_hidden, 0, hidden * sizeof(float))
    multiply(
        rows_of(lesson.d_hidden, 0), rows_of(scores, 0), rows_of(lesson.transposes.labels, hidden), 1, labels, hidden
    )
    pair.v, slopes.v = lesson.d_hidden, lesson.unused
    pair_backward(hidden, &pair, 1, &slopes)


cdef void learn_head(Lesson* lesson, const Token* token, const int32_t* rows, int words) noexcept nogil:
    cdef Pair pair
    cdef int head
    for head in range(words):
        pair = pair_at(lesson, ARC, rows, token.place, head)
        pair_score(lesson.sizes.hidden, &pair, &lesson.scores[head])
    log_softmax(lesson.scores, words)
    for head in range(words):
        learn_pair(lesson, ARC, rows, token.place, head, probability(lesson.scores[head]) - (head == token.head))
