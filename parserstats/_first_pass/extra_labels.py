"""Labels that the network learns for a treebank's phrases beside their own, and that the search never reads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from .._schema.first_pass import FirstPass

AMPLE_WIDTH = 128  # a network this wide has room for the labels as it is
LEAST_WIDENED = 96  # a narrower network is chosen for its speed, and keeps its width
DROPOUT_SHARE = 0.5  # of the usual, for a network that is short of room

Labelled = tuple[str, int, int]  # a label, its phrase's first token, and the token after the last
Sentence = tuple[Sequence[str], list[Labelled]]  # its tokens and its labels


@dataclass(frozen=True)
class ExtraLabels:
    names: tuple[str, ...]  # of those that are to be learned
    sentences: list[Sentence]

    def of_each(self, wanted: Iterable[Sequence[str]]) -> Iterator[list[tuple[int, int, int]]]:
        """The labels of some of the sentences, which are known by their tokens. Each label is given by its number.

        Sentences with the same tokens are taken in turn.
        """
        numbers = {name: number for number, name in enumerate(self.names)}
        waiting: dict[tuple[str, ...], list[list[Labelled]]] = {}
        for tokens, labels in reversed(self.sentences):
            waiting.setdefault(tuple(tokens), []).append(labels)
        for tokens in wanted:
            alike = waiting.get(tuple(tokens))
            yield [
                (numbers[name], start, end) for name, start, end in (alike.pop() if alike else ()) if name in numbers
            ]


def with_room_for_labels(settings: FirstPass) -> FirstPass:
    """The settings of a network that has extra labels to learn. Scoring a pair of words takes no longer than before."""
    if settings.width >= AMPLE_WIDTH:
        return settings
    return replace(
        settings,
        width=AMPLE_WIDTH if settings.width >= LEAST_WIDENED else settings.width,
        hidden=settings.hidden or settings.width // 2,
        dropout=settings.dropout * DROPOUT_SHARE,
    )
