from array import array
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .interning import Interner

class ValueColumn:
    def values(self) -> NDArray[Any]: ...

class Rows:
    vocabularies: list[Interner]
    keys: list[array[int]]
    values: list[ValueColumn]
    plain_values: bool
    size: int
    def __init__(self, shared: bool) -> None: ...
    def extend(self, items: Iterable[tuple[Any, Any]]) -> None: ...

def collect_sentences(sentences: Iterable[Iterable[str]], characters: bool) -> tuple[Interner, NDArray[np.int32]]: ...
