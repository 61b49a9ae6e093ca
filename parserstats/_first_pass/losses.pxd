from libc.stdint cimport int32_t, uint8_t, uint64_t

from parserstats._first_pass.network cimport Sizes, Weights


cdef enum:
    MAX_TOKENS = 250    # longer sentences teach the count model alone


cdef struct Token:
    int32_t word
    int32_t tag         # its column
    int32_t place       # among the sentence's words, or -1 for punctuation
    int32_t head        # the place of the word that it modifies


cdef struct Span:
    int32_t label       # its column
    int32_t first       # places
    int32_t last


cdef struct Example:
    const Token* tokens
    const Span* spans
    int32_t length
    int32_t span_count


cdef struct Lesson:
    # What the losses read and write.
    const Sizes* sizes
    const Weights* weights
    const Weights* transposes
    const Weights* gradient
    float* outputs
    float* d_outputs
    float* hidden
    float* d_hidden
    float* unused           # takes a gradient that nobody needs
    float* scores
    uint8_t* phrases        # by first and last place: whether some phrase has that span
    float small_slope       # smaller ones are sampled
    uint64_t random


cdef void learn_example(Lesson* lesson, const Example* example, const int32_t* rows) noexcept nogil


cdef inline float uniform(uint64_t* state) noexcept nogil:
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return (state[0] >> 40) / <float>(1 << 24)
