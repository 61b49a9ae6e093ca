from ._kinds import Kinds
from ._records import Records
from ._tree import Node

class Extractor:
    def __init__(self, kinds: Kinds, records: Records, chain_tags: bool = False) -> None: ...
    def add(self, tree: Node | None, tokens: list[Node]) -> None: ...
