"""The first pass's loss in plain NumPy."""

import numpy as np


def loss(shape, weights, embeddings, curriculum):
    w, total = shape.split(weights), 0.0
    for first, first_span, length, span_count in curriculum.sentences:
        words, tags, places, heads = curriculum.tokens[first : first + length].T
        rows = curriculum.features[words]
        outputs = forward(shape, w, (embeddings[rows] * (rows >= 0)[..., None]).sum(axis=1))
        total += cross_entropy(outputs[:, : shape.tags], tags)
        starts, ends, modifiers, governors = np.split(outputs[places >= 0, -4 * shape.hidden :], 4, axis=1)
        arcs = pairs(modifiers, governors, w["distances arc"]) @ w["readout arc"][0]
        total += cross_entropy(arcs, heads[places >= 0])
        hidden = pairs(starts, ends, w["distances span"])
        labels = np.zeros((*hidden.shape[:2], w["labels"].shape[1]))
        for label, start, end in curriculum.spans[first_span : first_span + span_count]:
            labels[start, end, label] = 1
        phrases = labels.any(axis=2)
        total += np.triu(logistic_loss(hidden @ w["readout span"][0], phrases)).sum()
        total += logistic_loss(hidden @ w["labels"] + w["bias labels"], labels)[phrases].sum()
    return total


def forward(shape, w, vectors):
    half = shape.width // 2
    for layer in range(shape.layers):
        gates, states = vectors @ w[f"input {layer}"] + w[f"bias {layer}"], np.zeros(vectors.shape)
        for direction in range(2):
            cell = state = np.zeros(half)
            for t in range(len(vectors))[:: 1 - 2 * direction]:
                own = gates[t].reshape(2, -1)[direction] + state @ w[f"recurrent {layer} {direction}"]
                keep, show, new = np.tanh(own).reshape(3, half)
                cell = (1 + keep) / 2 * cell + (1 - keep) / 2 * new
                state = states[t, direction * half : (direction + 1) * half] = (1 + show) / 2 * cell
        vectors = vectors + states
    return vectors @ w["output"] + w["bias output"]


def pairs(firsts, seconds, distances):
    """For words less than eight apart."""
    apart = np.arange(len(firsts)) - np.arange(len(firsts))[:, None]
    return np.maximum(0, firsts[:, None] + seconds + distances[np.where(apart < 0, 16 - apart, apart)])


def cross_entropy(scores, right):
    return (np.logaddexp.reduce(scores, axis=1) - scores[np.arange(len(right)), right]).sum()


def logistic_loss(scores, truth):
    return np.logaddexp(0, scores) - scores * truth
