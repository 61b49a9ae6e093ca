import numpy as np
from numpy.typing import NDArray

from .curriculum import Curriculum
from .shape import Shape

TOKEN_LIMIT: int

class Trainer:
    def __init__(
        self,
        shape: Shape,
        weights: NDArray[np.float32],
        embeddings: NDArray[np.float32],
        curriculum: Curriculum,
        dropout: float,
    ) -> None: ...
    def step(self, batch: NDArray[np.int64], rate: float, embedding_rate: float, decay: float) -> None: ...
    def find_gradient(self, batch: NDArray[np.int64], embedding_rate: float) -> NDArray[np.float32]: ...
