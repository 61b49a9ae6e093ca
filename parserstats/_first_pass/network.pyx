"""The forward pass: residual bidirectional LSTM layers, then one linear map to every output."""

from libc.stdint cimport int16_t
from libc.string cimport memcpy

from parserstats._first_pass.kernels cimport (
    Matrix,
    add_scaled,
    added_to,
    apply_mask,
    cell_forward,
    choose_kernels,
    kernel_set,
    multiply,
    multiply_rows,
    round_rows,
    rows_of,
)

import numpy as np

from .shape import WIDEST_KERNELS, padded

choose_kernels(WIDEST_KERNELS)
KERNEL_SET = kernel_set().decode()


cdef enum:
    CACHE_LINE = 64


cdef class Workspace:
    """Room for the activations of `rows` tokens. Training needs those of every layer kept."""

    def __init__(self, shape, size_t rows, bint training):
        cdef int i, width = shape.width, longest = max(GATES * width, shape.outputs)
        self.sizes = Sizes(
            width=width,
            layers=shape.layers,
            hidden=shape.hidden,
            neighbours=shape.neighbours,
            tags=shape.tags,
            tag_columns=padded(shape.tags),
            label_columns=padded(shape.labels),
            outputs=shape.outputs,
        )
        self.arrays = []
        self.c.vectors[0] = self.floats(rows * width)
        for i in range(self.sizes.layers):
            self.c.vectors[i + 1] = self.floats(rows * width) if training else self.c.vectors[0]
            self.c.gates[i] = self.floats(rows * GATES * width) if training or i == 0 else self.c.gates[0]
            self.c.cells[i] = self.floats(rows * width) if training or i == 0 else self.c.cells[0]
            self.c.states[i] = self.floats(rows * width) if training or i == 0 else self.c.states[0]
        self.c.zeros = self.floats(longest)
        self.c.hidden = self.floats(self.sizes.hidden)
        self.c.factor = self.rounded(rows, longest if training else width)

    cdef float* floats(self, size_t count) except NULL:
        """Zeros that start on a cache line, and last as long as the workspace."""
        array = np.zeros(count + CACHE_LINE // sizeof(float), np.float32)
        self.arrays.append(array)
        cdef float* start = floats_of(array)
        return start + (CACHE_LINE - <size_t>start % CACHE_LINE) % CACHE_LINE // sizeof(float)

    cdef Rounded rounded(self, int lines, int depth) except *:
        """Room for a rounded matrix of at most this size."""
        return Rounded(<int16_t*>self.floats(<size_t>lines * depth // 2), self.floats(lines), lines, depth)

    cdef Weights point_at(self, dict floats, dict rounded) except *:
        """The matrices by name, as `Shape` gives them. Each large one is in either dictionary or in both."""
        cdef Weights at
        cdef int i, direction
        self.arrays += [floats, rounded]
        for i in range(self.sizes.layers):
            at.layers[i].input = linear_of(f"input {i}", floats, rounded)
            at.layers[i].bias = floats_of(floats[f"bias {i}"])
            for direction in range(2):
                at.layers[i].recurrent[direction] = linear_of(f"recurrent {i} {direction}", floats, rounded)
        at.output, at.output_bias = linear_of("output", floats, rounded), floats_of(floats["bias output"])
        for i, kind in enumerate(["span", "arc"]):
            at.distances[i] = floats_of(floats[f"distances {kind}"])
            at.readouts[i] = floats_of(floats[f"readout {kind}"])
        at.labels, at.label_bias = floats_of(floats["labels"]), floats_of(floats["bias labels"])
        return at


cdef float* floats_of(array) except NULL:
    cdef const float[::1] flat = array.reshape(-1)
    return <float*>&flat[0]


cdef Linear linear_of(str name, dict floats, dict rounded) except *:
    cdef Linear linear = Linear(NULL, Rounded(NULL, NULL, 0, 0))
    cdef const int16_t[:, ::1] integers
    if name in floats:
        linear.floats = floats_of(floats[name])
        linear.rounded.depth, linear.rounded.lines = floats[name].shape
    if name in rounded:
        integers, units = rounded[name]
        linear.rounded = Rounded(<int16_t*>&integers[0, 0], floats_of(units), integers.shape[1], integers.shape[0])
    return linear


cdef void multiply_by(
    Destination out, const float* x, int row, int rows, const Linear* matrix, Rounded room, bint bounded
) noexcept nogil:
    """Multiply the rows of `x`, which are `row` apart, by a matrix. `bounded` says that none of `x` exceeds 1."""
    cdef int depth = matrix.rounded.depth, columns = matrix.rounded.lines, i
    if matrix.rounded.at != NULL:
        room.lines, room.depth = rows, depth
        round_rows(&room, x, row, bounded)
        multiply_rows(out, &room, &matrix.rounded)
        return
    if out.addend != out.at:
        for i in range(rows):
            memcpy(out.at + i * out.row, out.addend + i * out.addend_row, columns * sizeof(float))
    multiply(rows_of(out.at, out.row), rows_of(x, row), rows_of(matrix.floats, columns), rows, depth, columns)


cdef void forward(const Sizes* sizes, const Weights* weights, Batch batch, Activations* x) noexcept nogil:
    """From the tokens' vectors, in `x.vectors[0]`, to their outputs."""
    cdef int rows = batch.starts[batch.steps], width = sizes.width, i
    cdef size_t size = rows * width
    cdef const Layer* layer
    cdef Destination out
    for i in range(sizes.layers):
        layer = &weights.layers[i]
        out = Destination(x.gates[i], GATES * width, layer.bias, 0)
        multiply_by(out, x.vectors[i], width, rows, &layer.input, x.factor, bounded=False)
        sweep(width, layer, batch, x, i, 0)
        sweep(width, layer, batch, x, i, 1)
        if x.vectors[i + 1] == x.vectors[i]:
            add_scaled(size, x.vectors[i], 1, x.states[i])
        else:
            apply_mask(size, x.vectors[i + 1], x.states[i], x.masks[i])
            add_scaled(size, x.vectors[i + 1], 1, x.vectors[i])
    out = Destination(x.outputs, sizes.outputs, weights.output_bias, 0)
    multiply_by(out, x.vectors[sizes.layers], width, rows, &weights.output, x.factor, bounded=False)
    if sizes.neighbours:
        add_neighbours(sizes, batch, x.outputs)


cdef void sweep(int width, const Layer* layer, Batch batch, Activations* x, int i, int direction) noexcept nogil:
    """Run layer `i` over the sentences from the left (direction 0) or from the right."""
    cdef int half = width // 2, count, step, previous, continuing, sentence, row, before = 0
    cdef float* gates = x.gates[i] + direction * GATES * half
    cdef float* cells = x.cells[i] + direction * half
    cdef float* states = x.states[i] + direction * half
    cdef Destination out
    for count in range(batch.steps):
        step = batch.steps - 1 - count if direction else count
        previous = step + 1 if direction else step - 1
        row, continuing = batch.starts[step], min(sentences_at(batch, step), sentences_at(batch, previous))
        if continuing:
            before, out = batch.starts[previous], added_to(gates + row * GATES * width, GATES * width)
            multiply_by(
                out, states + before * width, width, continuing, &layer.recurrent[direction], x.factor, bounded=True
            )
        for sentence in range(sentences_at(batch, step)):
            cell_forward(
                half,
                gates + (row + sentence) * GATES * width,
                cells + (before + sentence) * width if sentence < continuing else x.zeros,
                cells + (row + sentence) * width,
                states + (row + sentence) * width,
            )


cdef void add_neighbours(const Sizes* sizes, Batch batch, float* outputs) noexcept nogil:
    """Let the ends of a span see the tokens just outside it, which may be punctuation."""
    cdef int step, sentence, size = sizes.hidden
    cdef float* left
    cdef float* right
    for step in range(1, batch.steps):
        for sentence in range(sentences_at(batch, step)):
            left = outputs + (batch.starts[step - 1] + sentence) * sizes.outputs
            right = outputs + (batch.starts[step] + sentence) * sizes.outputs
            add_scaled(size, right + vector_column(sizes, FIRST), 1, left + vector_column(sizes, BEFORE))
            add_scaled(size, left + vector_column(sizes, LAST), 1, right + vector_column(sizes, AFTER))


cdef void score_labels(
    const Sizes* sizes, const Weights* weights, const Pair* span, Columns wanted, float* hidden, float* scores
) noexcept nogil:
    """The log odds of some labels, given that some phrase has this span. The hidden layer is left in `hidden`."""
    cdef int i
    cdef Pair pair = span[0]
    for i in range(sizes.hidden):
        hidden[i] = max(<float>0, pair.first[i] + pair.second[i] + pair.distance[i])
    memcpy(scores, weights.label_bias + wanted.first, wanted.count * sizeof(float))
    cdef Matrix labels = rows_of(weights.labels + wanted.first, sizes.label_columns)
    multiply(rows_of(scores, 0), rows_of(hidden, 0), labels, 1, sizes.hidden, wanted.count)
