"""The forward pass: residual bidirectional LSTM layers, then one linear map to every output."""

from libc.math cimport expf, logf
from libc.string cimport memcpy

from parserstats._first_pass.kernels cimport cell_forward, choose_kernels, multiply, rows_of

import numpy as np

from .shape import VECTORS, padded

VECTORISED = choose_kernels(VECTORS)


cdef class Workspace:
    """Room for the activations of so many tokens."""

    def __init__(self, shape, size_t rows):
        cdef int i, width = shape.width
        self.sizes = Sizes(
            width=width,
            layers=shape.layers,
            hidden=shape.hidden,
            tags=shape.tags,
            tag_columns=padded(shape.tags),
            label_columns=padded(shape.labels),
            outputs=shape.outputs,
        )
        self.arrays = []
        self.c.vectors[0] = self.floats(rows * width)
        for i in range(self.sizes.layers):
            self.c.vectors[i + 1] = self.floats(rows * width)
            self.c.gates[i] = self.floats(rows * 3 * width)
            self.c.cells[i] = self.floats(rows * width)
            self.c.states[i] = self.floats(rows * width)
        self.c.outputs = self.floats(rows * self.sizes.outputs)
        self.c.zeros = self.floats(width)
        self.c.hidden = self.floats(self.sizes.hidden)

    cdef float* floats(self, size_t count) except NULL:
        """Zeroes that start on a cache line."""
        self.arrays.append(np.zeros(count + 16, np.float32))
        cdef float* start = start_of(self.arrays[len(self.arrays) - 1])
        return start + (64 - <size_t>start % 64) % 64 // sizeof(float)

    cdef Weights point_at(self, shape, weights) except *:
        cdef Weights at
        cdef int i
        self.arrays.append(weights)
        matrices = {name: matrix.ravel() for name, matrix in shape.split(weights).items()}
        for i in range(self.sizes.layers):
            at.layers[i].input = start_of(matrices[f"input {i}"])
            at.layers[i].bias = start_of(matrices[f"bias {i}"])
            at.layers[i].recurrent[0] = start_of(matrices[f"recurrent {i} 0"])
            at.layers[i].recurrent[1] = start_of(matrices[f"recurrent {i} 1"])
        at.output, at.output_bias = start_of(matrices["output"]), start_of(matrices["bias output"])
        for i, pair in enumerate(["span", "arc"]):
            at.distances[i] = start_of(matrices[f"distances {pair}"])
            at.readouts[i] = start_of(matrices[f"readout {pair}"])
        at.labels, at.label_bias = start_of(matrices["labels"]), start_of(matrices["bias labels"])
        return at


cdef float* start_of(const float[::1] array) except NULL:
    return <float*>&array[0]


cdef void affine(
    float* out, float* x, float* matrix, const float* bias, int rows, int depth, int columns
) noexcept nogil:
    cdef size_t row
    for row in range(<size_t>rows):
        memcpy(out + row * columns, bias, columns * sizeof(float))
    multiply(rows_of(out, columns), rows_of(x, depth), rows_of(matrix, columns), rows, depth, columns)


cdef void forward(const Sizes* sizes, const Weights* weights, Batch batch, Activations* x) noexcept nogil:
    """From the tokens' vectors, in `x.vectors[0]`, to their outputs."""
    cdef int rows = batch.starts[batch.steps], width = sizes.width, i, j
    cdef const Layer* layer
    cdef const float* below
    cdef const float* states
    cdef const float* mask
    cdef float* above
    for i in range(sizes.layers):
        layer = &weights.layers[i]
        affine(x.gates[i], x.vectors[i], layer.input, layer.bias, rows, width, 3 * width)
        sweep(width, layer, batch, x, i, 0)
        sweep(width, layer, batch, x, i, 1)
        below, states, mask, above = x.vectors[i], x.states[i], x.masks[i], x.vectors[i + 1]
        for j in range(rows * width):
            above[j] = below[j] + (states[j] if mask == NULL else states[j] * mask[j])
    affine(x.outputs, x.vectors[sizes.layers], weights.output, weights.output_bias, rows, width, sizes.outputs)


cdef void sweep(int width, const Layer* layer, Batch batch, Activations* x, int i, int direction) noexcept nogil:
    """Run layer `i` over the sentences from the left (direction 0) or from the right."""
    cdef int half = width // 2, count, step, last, going, sentence, row, before = 0
    cdef float* gates = x.gates[i] + direction * 3 * half
    cdef float* cells = x.cells[i] + direction * half
    cdef float* states = x.states[i] + direction * half
    for count in range(batch.steps):
        step = batch.steps - 1 - count if direction else count
        last = step + 1 if direction else step - 1
        row, going = batch.starts[step], min(sentences_at(batch, step), sentences_at(batch, last))
        if going:
            before = batch.starts[last]
            multiply(
                rows_of(gates + row * 3 * width, 3 * width),
                rows_of(states + before * width, width),
                rows_of(layer.recurrent[direction], 3 * half),
                going, half, 3 * half,
            )
        for sentence in range(sentences_at(batch, step)):
            cell_forward(
                half,
                gates + (row + sentence) * 3 * width,
                cells + (before + sentence) * width if sentence < going else x.zeros,
                cells + (row + sentence) * width,
                states + (row + sentence) * width,
            )


cdef void score_labels(
    const Sizes* sizes, const Weights* weights, const Pair* span, float* hidden, float* scores
) noexcept nogil:
    """The log odds of each label, given that some phrase has this span."""
    cdef int i
    for i in range(sizes.hidden):
        hidden[i] = max(<float>0, span.a[i] + span.b[i] + span.c[i])
    affine(scores, hidden, weights.labels, weights.label_bias, 1, sizes.hidden, sizes.label_columns)


cdef void log_softmax(float* scores, int count) noexcept nogil:
    cdef float best = scores[0], total = 0
    cdef int i
    for i in range(count):
        best = max(best, scores[i])
    for i in range(count):
        if scores[i] > best - 12:
            total += expf(scores[i] - best)
    best += logf(total)
    for i in range(count):
        scores[i] -= best
