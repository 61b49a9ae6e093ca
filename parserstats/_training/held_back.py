"""The trees that training holds back for calibration, chosen in a way that does not depend on the sharding."""

import zlib
from dataclasses import dataclass, field
from typing import Self

from ..preprocess import Node
from ..preprocess._trees.labels import EMPTY

LONGEST = 60  # tokens; longer sentences would take most of the time


@dataclass
class HeldBack:
    """Of the trees that it is offered, keeps the `size` whose words have the lowest hashes."""

    size: int
    _trees: dict[tuple[int, str], Node] = field(default_factory=dict)  # by hash and text, so that no two are equal
    _highest: int = 2**32  # no tree with a higher hash can be among them

    def offer(self, tree: Node) -> None:
        """The tree must not be changed afterwards."""
        words = [leaf.word for leaf in tree.leaves() if leaf.word and leaf.label != EMPTY] if self.size else []
        if 0 < len(words) <= LONGEST:
            number = zlib.crc32(" ".join(words).encode("utf-8", "surrogatepass"))
            if number <= self._highest:
                self._trees[number, str(tree)] = tree
                self._trim(2 * self.size)

    def add(self, other: Self) -> None:
        """Take the trees of another shard."""
        self._trees |= other._trees
        self._trim(self.size)

    def trees(self, most: int) -> list[Node]:
        return [self._trees[key] for key in sorted(self._trees)[: min(most, self.size)]]

    def _trim(self, allowed: int) -> None:
        """Cut down to `size` once there are more than `allowed`, so that sorting is seldom needed."""
        if len(self._trees) > allowed:
            kept = sorted(self._trees)[: self.size]
            self._trees, self._highest = {key: self._trees[key] for key in kept}, kept[-1][0]
