from libc.stdint cimport int32_t

from parserstats._first_pass.kernels cimport Pair


cdef enum:
    MAX_LAYERS = 4
    DISTANCES = 32
    SPAN = 0        # the two kinds of pair: a span's first and last word,
    ARC = 1         # and a modifier and its head, which for the sentence's head is itself


cdef struct Sizes:
    int width
    int layers
    int hidden
    int tags
    int tag_columns     # padded, as are the next two
    int label_columns
    int outputs


cdef struct Layer:
    float* input
    float* bias
    float* recurrent[2]


cdef struct Weights:
    # Pointers into one array; see shape.py. Gradients and transposes are laid out alike.
    Layer layers[MAX_LAYERS]
    float* output
    float* output_bias
    float* distances[2]
    float* readouts[2]
    float* labels
    float* label_bias


cdef struct Batch:
    # Sentences from the longest down, interleaved: token t of sentence s has the row starts[t] + s.
    int steps
    const int32_t* starts


cdef struct Activations:
    # A row for each token.
    float* vectors[MAX_LAYERS + 1]  # the input of each layer; each adds its states to the next
    float* gates[MAX_LAYERS]
    float* cells[MAX_LAYERS]
    float* states[MAX_LAYERS]
    const float* masks[MAX_LAYERS]  # dropout on the states, or NULL
    float* outputs
    float* zeros
    float* hidden                   # of one pair


cdef class Workspace:
    cdef Sizes sizes
    cdef Activations c
    cdef list arrays
    cdef float* floats(self, size_t count) except NULL
    cdef Weights point_at(self, shape, weights) except *


cdef void forward(const Sizes* sizes, const Weights* weights, Batch batch, Activations* x) noexcept nogil
cdef void score_labels(
    const Sizes* sizes, const Weights* weights, const Pair* span, float* hidden, float* scores
) noexcept nogil
cdef void log_softmax(float* scores, int count) noexcept nogil


cdef inline int sentences_at(Batch batch, int step) noexcept nogil:
    return batch.starts[step + 1] - batch.starts[step] if 0 <= step < batch.steps else 0


cdef inline int distance_row(int distance) noexcept nogil:
    cdef int size = -distance if distance < 0 else distance
    size = size if size < 8 else 8 + (size - 8) // 3 if size < 20 else min(15, 12 + (size - 20) // 8)
    return 16 + size if distance < 0 else size


cdef inline Pair pair_of(
    const Sizes* sizes, const Weights* weights, float* outputs, int kind, int first, int second, int distance
) noexcept nogil:
    """The vectors that score the tokens in two rows, which are `distance` words apart."""
    outputs += sizes.tag_columns + 2 * kind * sizes.hidden
    return Pair(
        outputs + <size_t>first * sizes.outputs,
        outputs + <size_t>second * sizes.outputs + sizes.hidden,
        weights.distances[kind] + distance_row(distance) * sizes.hidden,
        weights.readouts[kind],
    )
