from collections.abc import Iterable, Iterator

from ._assembly import Assembler
from ._errors import InputError
from ._tree import Node

class StrayTextError(InputError): ...

class Reader:
    def __init__(self, source: str | None, assembler: Assembler) -> None: ...
    def read(self, lines: Iterable[str]) -> Iterator[Node | InputError]: ...
