"""Labels that the network learns for a treebank's phrases beside their own, and that the search never reads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from .._schema.first_pass import FirstPass
from .._schema.schema import Schema
from .._schema.search import Search

AMPLE_WIDTH = 128  # a network this wide has room for the labels as it is
LEAST_ENLARGED = 96  # a narrower network is chosen for its speed, and keeps its sizes
AMPLE_LAYERS = 3
AMPLE_HIDDEN = 96  # all of a span's labels are scored from its hidden layer
MOST_DROPOUT = 0.1  # for a network that is short of room; the noise in its words does the rest
LEAST_WORD_SWAPS, LEAST_FEATURE_DROPOUT = 0.3, 4  # the labels often depend on words that the treebank lacks
MOST_RATIO = 30  # within which an enlarged network allows a span or a head
BEAM_SHARE, TAG_RATIO_SHARE = 0.4, 0.5  # what is left of those settings of the search beside an enlarged network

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


def with_room_for_labels(schema: Schema) -> Schema:
    """The schema for a network that has extra labels to learn.

    An enlarged network is trusted more and has a narrower search, which wins back some of the time that it takes.
    """
    if (settings := schema.first_pass) is None:
        return schema
    settings = replace(
        settings,
        word_swaps=max(settings.word_swaps, LEAST_WORD_SWAPS),
        feature_dropout=max(settings.feature_dropout, LEAST_FEATURE_DROPOUT),
    )
    if settings.width < AMPLE_WIDTH:
        settings = replace(settings, dropout=min(settings.dropout, MOST_DROPOUT))
    if LEAST_ENLARGED <= settings.width < AMPLE_WIDTH:
        return replace(schema, first_pass=_enlarged(settings), search=_narrowed(schema.search))
    return replace(schema, first_pass=settings)


def _enlarged(settings: FirstPass) -> FirstPass:
    return replace(
        settings,
        width=AMPLE_WIDTH,
        layers=max(settings.layers, AMPLE_LAYERS),
        hidden=max(settings.hidden, AMPLE_HIDDEN),
        distrust=0.0,
        span_ratio=min(settings.span_ratio, MOST_RATIO),
        head_ratio=min(settings.head_ratio, MOST_RATIO),
    )


def _narrowed(search: Search) -> Search:
    """With any modifier allowed, few more sentences need a retry."""
    return replace(
        search,
        beam=max(1.0, BEAM_SHARE * search.beam),
        tag_ratio=max(1.0, TAG_RATIO_SHARE * search.tag_ratio),
        any_modifier=True,
    )
