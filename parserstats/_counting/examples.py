"""The sentences that the first pass learns from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._storage.rows import Integers
from .occurrences import Columns, RecordColumns
from .symbols import Renumbering, renumbered


@dataclass(frozen=True)
class Examples:
    """The tokens and phrases of all sentences end to end, and how many of each a sentence has."""

    tokens: Columns  # the records' TOKEN_COLUMNS
    spans: Columns  # their SPAN_COLUMNS, without the sentence
    lengths: Integers
    span_counts: Integers

    @classmethod
    def of(cls, records: RecordColumns) -> Self:
        """The sentences of some records, with their ids."""
        lengths = np.diff(records.sentence_ends, prepend=0)
        spans = dict(records.spans)
        span_counts = np.bincount(spans.pop("sentence"), minlength=len(lengths))
        return cls(records.tokens, spans, lengths, span_counts)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        return cls(
            {name: np.concatenate([part.tokens[name] for part in parts]) for name in parts[0].tokens},
            {name: np.concatenate([part.spans[name] for part in parts]) for name in parts[0].spans},
            np.concatenate([part.lengths for part in parts]),
            np.concatenate([part.span_counts for part in parts]),
        )

    def renumbered(self, ids: Renumbering) -> Self:
        return type(self)(renumbered(self.tokens, ids), renumbered(self.spans, ids), self.lengths, self.span_counts)
