"""One step of training: the forward pass over a batch, back-propagation, and the updates."""

from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

from parserstats._first_pass.features cimport FEATURES
from parserstats._first_pass.kernels cimport (
    adam,
    add_scaled,
    cell_backward,
    choose_kernels,
    columns_of,
    multiply,
    rows_of,
)
from parserstats._first_pass.losses cimport MAX_TOKENS, Example, Lesson, Span, Token, learn_example, uniform
from parserstats._first_pass.network cimport Batch, Weights, Workspace, forward, sentences_at

import numpy as np

from .shape import VECTORS

choose_kernels(VECTORS)


cdef enum:
    MAX_ROWS = 1024
    MASKS = 1 << 16     # how many different dropout masks there are


cdef float EPSILON = 0.01

TOKEN_LIMIT = MAX_TOKENS


cdef class Trainer(Workspace):
    """Takes a batch, finds its gradient on a copy of the weights, and applies that to the shared state.

    Only `take` and `apply` touch the state, so that trainers can find their gradients at the same time.
    """

    cdef Weights weights, transposes, gradient
    cdef Lesson lesson
    cdef float[::1] own_weights, all_transposes, all_slopes
    cdef const int64_t[:, ::1] matrices     # where each starts, and its rows and columns
    cdef float[::1] shared_weights, mean, square, embedding_squares
    cdef float[:, ::1] embeddings
    cdef const int32_t[:, ::1] tokens, spans, features
    cdef const int64_t[:, ::1] sentences
    cdef const float[::1] word_dropout
    cdef const int64_t[::1] batch
    cdef int steps
    cdef float* masks
    cdef const float* mask                  # on this batch's embeddings
    cdef float* d_vectors
    cdef float* d_states
    cdef float* d_cells
    cdef float* earlier_states
    cdef int32_t starts[MAX_TOKENS + 1]
    cdef int32_t row_features[MAX_ROWS][FEATURES]

    def __init__(self, shape, state, curriculum, double dropout, float small_slope, int seed):
        super().__init__(shape, MAX_ROWS)
        cdef size_t vectors = MAX_ROWS * shape.width, i
        self.own_weights, self.all_transposes, self.all_slopes = shape.zeros(), shape.zeros(), shape.zeros()
        self.weights = self.point_at(shape, self.own_weights.base)
        self.transposes = self.point_at(shape, self.all_transposes.base)
        self.gradient = self.point_at(shape, self.all_slopes.base)
        sizes = np.array(list(shape.matrices().values()), np.int64)
        self.matrices = np.column_stack([np.cumsum(sizes.prod(axis=1)) - sizes.prod(axis=1), sizes])
        self.shared_weights, self.mean, self.square, self.embeddings, self.embedding_squares = state
        self.tokens, self.spans, self.sentences = curriculum.tokens, curriculum.spans, curriculum.sentences
        self.features, self.word_dropout = curriculum.features, curriculum.word_dropout
        self.d_vectors, self.d_states = self.floats(vectors), self.floats(vectors)
        self.d_cells, self.earlier_states = self.floats(vectors), self.floats(vectors)
        self.lesson = Lesson(
            sizes=&self.sizes,
            weights=&self.weights,
            transposes=&self.transposes,
            gradient=&self.gradient,
            outputs=self.c.outputs,
            d_outputs=self.floats(MAX_ROWS * shape.outputs),
            hidden=self.c.hidden,
            d_hidden=self.floats(shape.hidden),
            unused=self.floats(shape.hidden),
            scores=self.floats(MAX_TOKENS + self.sizes.label_columns),
            phrases=<uint8_t*>self.floats(MAX_TOKENS * MAX_TOKENS),
            small_slope=small_slope,
            random=seed,
        )
        self.masks = self.floats(MASKS + vectors)
        for i in range(MASKS + vectors):
            self.masks[i] = (uniform(&self.lesson.random) >= dropout) / (1 - dropout)

    def take(self, const int64_t[::1] batch):
        """The numbered sentences come longest first."""
        self.batch, self.steps, self.mask = batch, self.interleave(batch), self.any_mask()
        with nogil:
            memcpy(&self.own_weights[0], &self.shared_weights[0], self.own_weights.shape[0] * sizeof(float))
            self.embed(batch, self.mask)

    def find_gradient(self):
        cdef Batch packed = Batch(self.steps, &self.starts[0])
        cdef Py_ssize_t i, start
        with nogil:
            for i in range(self.matrices.shape[0]):
                start = self.matrices[i, 0]
                transpose(
                    &self.all_transposes[start], &self.own_weights[start], self.matrices[i, 1], self.matrices[i, 2]
                )
            for i in range(self.sizes.layers):
                self.c.masks[i] = self.any_mask()
            forward(&self.sizes, &self.weights, packed, &self.c)
            self.find_losses(self.batch, self.starts[self.steps])
            self.backward(packed)
        return self.all_slopes.base

    def apply(self, float rate, float embedding_rate, float decay):
        cdef float* weights = &self.shared_weights[0]
        with nogil:
            self.update_embeddings(self.starts[self.steps], self.mask, embedding_rate)
            adam(
                self.mean.shape[0], weights, &self.all_slopes[0], &self.mean[0], &self.square[0], rate, 1 - rate * decay
            )

    cdef int interleave(self, const int64_t[::1] batch) except -1:
        cdef int step, going = batch.shape[0], steps = self.example(batch[0]).length
        if steps > MAX_TOKENS:
            raise ValueError("a sentence is too long for the first pass")
        for step in range(steps):
            while self.example(batch[going - 1]).length <= step:
                going -= 1
            self.starts[step + 1] = self.starts[step] + going
        if self.starts[steps] > MAX_ROWS:
            raise ValueError("a batch has too many tokens")
        return steps

    cdef inline Example example(self, int64_t sentence) noexcept nogil:
        cdef const int64_t* place = &self.sentences[sentence, 0]
        return Example(
            <const Token*>&self.tokens[0, 0] + place[0], <const Span*>&self.spans[0, 0] + place[1], place[2], place[3]
        )

    cdef const float* any_mask(self) noexcept nogil:
        return self.masks + <int>(uniform(&self.lesson.random) * MASKS)

    cdef void embed(self, const int64_t[::1] batch, const float* mask) noexcept nogil:
        cdef int width = self.sizes.width, sentence, step, row, i
        cdef int32_t* features
        cdef float* vector
        cdef Example example
        for sentence in range(batch.shape[0]):
            example = self.example(batch[sentence])
            for step in range(example.length):
                row = self.starts[step] + sentence
                features, vector = self.row_features[row], self.c.vectors[0] + row * width
                memcpy(features, &self.features[example.tokens[step].word, 0], FEATURES * sizeof(int32_t))
                # Rare words are often hidden, so that spelling and context learn to manage alone.
                if uniform(&self.lesson.random) < self.word_dropout[example.tokens[step].word]:
                    features[0] = -1
                memset(vector, 0, width * sizeof(float))
                for i in range(FEATURES):
                    if features[i] >= 0:
                        add_scaled(width, vector, 1, &self.embeddings[features[i], 0])
                for i in range(width):
                    vector[i] *= mask[row * width + i]

    cdef void find_losses(self, const int64_t[::1] batch, size_t total) noexcept nogil:
        cdef int32_t rows[MAX_TOKENS]
        cdef Example example
        cdef int sentence, step
        memset(self.lesson.d_outputs, 0, total * self.sizes.outputs * sizeof(float))
        for sentence in range(batch.shape[0]):
            example = self.example(batch[sentence])
            for step in range(example.length):
                rows[step] = self.starts[step] + sentence
            learn_example(&self.lesson, &example, rows)

    cdef void backward(self, Batch batch) noexcept nogil:
        """From the gradient of the outputs to that of the weights and, in `d_vectors`, of the input."""
        cdef int rows = batch.starts[batch.steps], width = self.sizes.width, i, j
        cdef float* d_states = self.d_states
        cdef const float* d_vectors = self.d_vectors
        cdef const float* mask
        memset(self.d_vectors, 0, rows * width * sizeof(float))
        self.undo_affine(
            self.lesson.d_outputs, self.c.vectors[self.sizes.layers], rows, self.sizes.outputs,
            self.transposes.output, self.gradient.output, self.gradient.output_bias,
        )
        for i in range(self.sizes.layers - 1, -1, -1):
            mask = self.c.masks[i]
            for j in range(rows * width):
                d_states[j] = d_vectors[j] * mask[j]
            self.undo_sweep(batch, i, 0)
            self.undo_sweep(batch, i, 1)
            self.undo_affine(
                self.c.gates[i], self.c.vectors[i], rows, 3 * width,
                self.transposes.layers[i].input, self.gradient.layers[i].input, self.gradient.layers[i].bias,
            )

    cdef void undo_affine(
        self, float* d_out, float* x, int rows, int columns, float* transpose, float* d_matrix, float* d_bias
    ) noexcept nogil:
        cdef int width = self.sizes.width
        cdef size_t row
        multiply(
            rows_of(self.d_vectors, width), rows_of(d_out, columns), rows_of(transpose, width), rows, columns, width
        )
        multiply(rows_of(d_matrix, columns), columns_of(x, width), rows_of(d_out, columns), width, rows, columns)
        for row in range(<size_t>rows):
            add_scaled(columns, d_bias, 1, d_out + row * columns)

    cdef void undo_sweep(self, Batch batch, int i, int direction) noexcept nogil:
        """Go back over one direction of layer `i`, leaving the gradient of its gates in their place."""
        cdef int width = self.sizes.width, half = width // 2, rows = batch.starts[batch.steps]
        cdef int count, step, last, going, sentence, row, before = 0
        cdef float* gates = self.c.gates[i] + direction * 3 * half
        cdef float* cells = self.c.cells[i] + direction * half
        cdef float* states = self.c.states[i] + direction * half
        cdef float* d_states = self.d_states + direction * half
        memset(self.d_cells, 0, sentences_at(batch, 0) * half * sizeof(float))
        for count in range(batch.steps - 1, -1, -1):
            step = batch.steps - 1 - count if direction else count
            last = step + 1 if direction else step - 1
            row, going = batch.starts[step], min(sentences_at(batch, step), sentences_at(batch, last))
            before = batch.starts[last] if going else 0
            for sentence in range(sentences_at(batch, step)):
                cell_backward(
                    half,
                    gates + (row + sentence) * 3 * width,
                    cells + (before + sentence) * width if sentence < going else self.c.zeros,
                    cells + (row + sentence) * width,
                    d_states + (row + sentence) * width,
                    self.d_cells + sentence * half,
                )
                memcpy(
                    self.earlier_states + (row + sentence) * half,
                    states + (before + sentence) * width if sentence < going else self.c.zeros,
                    half * sizeof(float),
                )
            multiply(
                rows_of(d_states + before * width, width),
                rows_of(gates + row * 3 * width, 3 * width),
                rows_of(self.transposes.layers[i].recurrent[direction], half),
                going, 3 * half, half,
            )
        multiply(
            rows_of(self.gradient.layers[i].recurrent[direction], 3 * half),
            columns_of(self.earlier_states, half),
            rows_of(gates, 3 * width),
            half, rows, 3 * half,
        )

    cdef void update_embeddings(self, int rows, const float* mask, float rate) noexcept nogil:
        """AdaGrad with one sum of squares for each feature."""
        cdef int width = self.sizes.width, row, i, feature
        cdef float* slopes
        cdef float square, step
        for row in range(rows):
            slopes, square = self.d_vectors + row * width, 0
            for i in range(width):
                slopes[i] *= mask[row * width + i]
                square += slopes[i] * slopes[i]
            for i in range(FEATURES):
                feature = self.row_features[row][i]
                if feature >= 0:
                    self.embedding_squares[feature] += square / width
                    step = rate / sqrtf(self.embedding_squares[feature] + EPSILON)
                    add_scaled(width, &self.embeddings[feature, 0], -step, slopes)


cdef void transpose(float* out, const float* matrix, Py_ssize_t rows, Py_ssize_t columns) noexcept nogil:
    """Four rows at a time. A single row is a vector, whose transpose nothing reads."""
    cdef Py_ssize_t block, column, i
    for block in range(rows // 4):
        for column in range(columns):
            for i in range(4):
                out[column * rows + 4 * block + i] = matrix[(4 * block + i) * columns + column]
