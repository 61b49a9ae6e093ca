"""Training the first pass, and its sections of the model file."""

import dataclasses
import math
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .._model.examples import Examples
from .._model.inventory import Inventory
from .._model.schema import FirstPass
from .._model.store import Store
from .._model.writing import Contents
from .curriculum import Curriculum
from .shape import Shape, padded
from .trainer import Trainer

E = lambda k, v: float(os.environ.get(k, v))
BATCH_TOKENS = int(E("BT", 256))
RATE = E("LR", 0.005)
EMBEDDING_RATE = E("ELR", 0.1)
WARM_UP = 50  # steps
DECAY = E("DECAY", 0.01)
MOST_DROPOUT = E("DO", 0.25)

Batches = list[NDArray[np.int64]]


@dataclass(frozen=True)
class Network:
    shape: Shape
    weights: NDArray[np.float32]
    hashes: NDArray[np.uint32]  # of the features, sorted
    embeddings: NDArray[np.int8]  # a row for each feature,
    scales: NDArray[np.float32]  # in units of this
    label_columns: NDArray[np.int32]

    @classmethod
    def train(
        cls,
        examples: Examples,
        inventory: Inventory,
        settings: FirstPass,
        watch: Callable[[Batches], Iterable[NDArray[np.int64]]] = iter,
        jobs: int = 1,
    ) -> Self:
        curriculum = Curriculum.of(examples, inventory)
        labels = int(curriculum.label_columns.max()) + 1
        shape = Shape(settings.width, settings.layers, int(E("HID", padded(settings.width // 2))), curriculum.tags, labels)
        # The old generator, because NumPy promises that its stream will never change.
        random = np.random.RandomState(int(E("SEED", 0)))
        weights = initial_weights(shape, random)
        embeddings = np.zeros((len(curriculum.hashes), shape.width), np.float32)

        lengths = curriculum.sentences[:, 2]
        epochs = min(max(settings.tokens / max(1, lengths.sum()), settings.least_epochs), settings.most_epochs)
        # A network that sees each sentence only a few times has no chance to overfit.
        dropout = MOST_DROPOUT * min(1, max(0, epochs - 2) / 8)
        trainer = Trainer(shape, weights, embeddings, curriculum, dropout)
        batches = [batch for _ in range(math.ceil(epochs)) for batch in _batches(lengths, random)]
        batches = batches[: math.ceil(len(batches) * epochs / math.ceil(epochs))]
        for step, batch in enumerate(watch(batches)):
            remaining = 1 - step / len(batches)
            rate = RATE * min((step + 1) / WARM_UP, 1, remaining * E("TAIL", 1.5))
            trainer.step(batch, rate, EMBEDDING_RATE * min(1, remaining * 3), DECAY)

        scales = (np.abs(embeddings).max(axis=1, initial=1e-6) / 127).astype(np.float32)
        rounded = np.rint(embeddings / scales[:, None]).astype(np.int8)
        return cls(shape, weights, curriculum.hashes, rounded, scales, curriculum.label_columns)

    def add_to(self, contents: Contents) -> None:
        contents.metadata["first_pass"] = dataclasses.asdict(self.shape)
        for name, dtype in _SECTIONS.items():
            contents.sections[f"first_pass/{name}"] = getattr(self, name).astype(dtype).ravel()

    @classmethod
    def open(cls, store: Store) -> Self:
        with store.checking():
            shape = Shape(**store.file.metadata["first_pass"])
            arrays = {name: store.file.section(f"first_pass/{name}", np.dtype(t)) for name, t in _SECTIONS.items()}
            arrays["embeddings"] = arrays["embeddings"].reshape(len(arrays["hashes"]), shape.width)
            network = cls(shape, **arrays)
            columns = network.label_columns
            if (
                len(network.weights) != shape.size
                or not 0 < len(network.scales) == len(network.hashes)
                or shape.tags != len(store.tags)
                or len(columns) <= len(store.inventory.labels)
                or not 0 <= columns.min() <= columns.max() < shape.labels
            ):
                raise ValueError("the parts of its first pass do not fit together")
            return network


_SECTIONS = {"weights": "<f4", "hashes": "<u4", "embeddings": "i1", "scales": "<f4", "label_columns": "<i4"}


def initial_weights(shape: Shape, random: np.random.RandomState) -> NDArray[np.float32]:
    weights = shape.zeros()
    for name, matrix in shape.split(weights).items():
        if not name.startswith(("bias", "distances")):
            inputs = matrix.size if name.startswith("readout") else len(matrix)
            matrix[...] = random.uniform(-1, 1, matrix.shape) * math.sqrt(E("INIT", 1) / inputs)
    return weights


def _batches(lengths: NDArray[np.int64], random: np.random.RandomState) -> Iterator[NDArray[np.int64]]:
    """One pass over the sentences in random order. Within a batch the longest come first."""
    order = random.permutation(len(lengths))
    numbers = np.cumsum(lengths[order]) // BATCH_TOKENS
    order = order[np.lexsort((-lengths[order], numbers))].astype(np.int64)
    return (batch for batch in np.split(order, np.flatnonzero(np.diff(numbers)) + 1) if len(batch))
