"""The sizes of the network, and where each of its matrices lies in one array of weights."""

import math
import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

LANES = 16  # as in kernels.h
DISTANCES = 32  # as in network.pxd

# Whether to use vector instructions where the processor has them. The results are the same either way.
VECTORS = os.environ.get("PARSERSTATS_PORTABLE") != "1"


def padded(size: int) -> int:
    return -(-size // LANES) * LANES


@dataclass(frozen=True)
class Shape:
    width: int  # of a token's vector; each direction of a layer has half
    layers: int
    hidden: int  # of a pair of words
    tags: int
    labels: int

    def __post_init__(self) -> None:
        sizes = (self.width, self.layers, self.hidden, self.tags, self.labels)
        if not all(type(size) is int and 0 < size < 2**20 for size in sizes) or self.layers > 4:
            raise ValueError(f"no network has the shape {sizes}")
        if self.width % (2 * LANES) or self.hidden % LANES:
            raise ValueError(f"a network's width must be a multiple of {2 * LANES}")

    @property
    def outputs(self) -> int:
        """A token's tag scores, then its vectors as a span's first and last word, a modifier and a head."""
        return padded(self.tags) + 4 * self.hidden

    def matrices(self) -> dict[str, tuple[int, int]]:
        width, half = self.width, self.width // 2
        sizes: dict[str, tuple[int, int]] = {}
        for layer in range(self.layers):
            sizes |= {f"input {layer}": (width, 3 * width), f"bias {layer}": (1, 3 * width)}
            sizes |= {f"recurrent {layer} {direction}": (half, 3 * half) for direction in range(2)}
        sizes |= {"output": (width, self.outputs), "bias output": (1, self.outputs)}
        for pair in ("span", "arc"):
            sizes |= {f"distances {pair}": (DISTANCES, self.hidden), f"readout {pair}": (1, self.hidden)}
        return sizes | {"labels": (self.hidden, padded(self.labels)), "bias labels": (1, padded(self.labels))}

    @property
    def size(self) -> int:
        return sum(math.prod(size) for size in self.matrices().values())

    def split(self, weights: NDArray[np.float32]) -> dict[str, NDArray[np.float32]]:
        """A view of each matrix."""
        if weights.shape != (self.size,):
            raise ValueError(f"the network has {len(weights)} weights instead of {self.size}")
        views, start = {}, 0
        for name, size in self.matrices().items():
            views[name] = weights[start : start + math.prod(size)].reshape(size)
            start += math.prod(size)
        return views

    def zeros(self) -> NDArray[np.float32]:
        """An array of weights that starts on a cache line."""
        spare = np.zeros(self.size + LANES, np.float32)
        start = -spare.ctypes.data % 64 // 4
        return spare[start : start + self.size]
