"""Labels that the network learns for a treebank's phrases beside their own, and that the search never reads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from .._schema.first_pass import FirstPass

AMPLE_WIDTH = 128  # a network this wide has room for the labels as it is
LEAST_ENLARGED = 96  # a narrower network is chosen for its speed, and keeps its sizes
AMPLE_LAYERS = 3
AMPLE_HIDDEN = 96  # all of a span's labels are scored from its hidden layer
MOST_DROPOUT = 0.1  # for a network that is short of room; the noise in its words does the rest
LEAST_WORD_SWAPS, LEAST_FEATURE_DROPOUT = 0.3, 4  # the labels often depend on words that the treebank lacks
MOST_RATIO = 30  # within which an enlarged network allows a span or a head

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
    """The settings of a network that has extra labels to learn.

    An enlarged network is trusted more and bars more, so that the search wins back some of the time that it takes.
    """
    settings = replace(
        settings,
        word_swaps=max(settings.word_swaps, LEAST_WORD_SWAPS),
        feature_dropout=max(settings.feature_dropout, LEAST_FEATURE_DROPOUT),
    )
    if settings.width >= AMPLE_WIDTH:
        return settings
    settings = replace(settings, dropout=min(settings.dropout, MOST_DROPOUT))
    if settings.width < LEAST_ENLARGED:
        return settings
    return replace(
        settings,
        width=AMPLE_WIDTH,
        layers=max(settings.layers, AMPLE_LAYERS),
        hidden=max(settings.hidden, AMPLE_HIDDEN),
        distrust=0.0,
        span_ratio=min(settings.span_ratio, MOST_RATIO),
        head_ratio=min(settings.head_ratio, MOST_RATIO),
    )
