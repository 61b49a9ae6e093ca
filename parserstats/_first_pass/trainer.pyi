import numpy as np
from numpy.typing import NDArray

from .curriculum import Curriculum
from .descent import State
from .shape import Shape

TOKEN_LIMIT: int

class Trainer:
    def __init__(
        self, shape: Shape, state: State, curriculum: Curriculum, dropout: float, small_slope: float, seed: int
    ) -> None: ...
    def take(self, batch: NDArray[np.int64]) -> None: ...
    def find_gradient(self) -> NDArray[np.float32]: ...
    def apply(self, rate: float, embedding_rate: float, decay: float) -> None: ...
