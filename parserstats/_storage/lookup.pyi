from typing import Any

import numpy as np
from numpy.typing import NDArray

from .reals import RealCode
from .tuples import IdTuples

class Vocabulary:
    def __init__(
        self, automaton: NDArray[np.uint8], renumbering: NDArray[np.uint8] | None = None
    ) -> None: ...
    def __len__(self) -> int: ...
    def id(self, word: object) -> int: ...
    def word(self, id: int) -> str: ...

class ValueCode:
    def __init__(self, unsigned: bool, real: RealCode | None) -> None: ...

class Lookup:
    def _attach(
        self,
        table: IdTuples | None,
        vocabularies: tuple[Vocabulary, ...],
        codes: tuple[ValueCode, ...],
        plain_values: bool,
    ) -> None: ...
    def __getitem__(self, key: Any) -> Any: ...
    def __contains__(self, key: object) -> bool: ...
    def get(self, key: Any, default: Any = None) -> Any: ...
