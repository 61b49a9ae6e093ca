"""A trained model: its probabilities, and its file."""

import math
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._documents.sentence import Sentence
from .._estimator.cache_info import CacheInfo
from .._explaining.explanation import Explanation, explanations_of
from .._explaining.listing import CountListing
from .._model.codec import Codec
from .._model.info import ModelInfo, info_of
from .._model.mapped import shared_by_threads, store_of
from .._model.vocabulary import WordTags, vocabulary_of
from .._parsing.tokens import Tokens, words_and_tags
from .._schema.events import Event, plain_symbol
from .._schema.schema import Schema
from .._scoring.outcome_lists import Outcome
from .._scoring.scoring import scorer_of
from .._upgrade import UpgradedModel
from ..preprocess import Node
from .derivations import derivation_of, reading_of, restored
from .tree_explanation import TreeExplanation

if TYPE_CHECKING:
    import nltk

    from .parse_tree import ParseTree


class Model(UpgradedModel):
    """A trained model, from `train`, `load`, `merge` or `import_collins`. It is read-only, and threads may share it.

    A method that takes events or a tree logs one warning for the labels that the model has never seen.
    """

    @property
    def schema(self) -> Schema:
        """The model's distributions and settings."""
        return store_of(self).schema

    @property
    def labels(self) -> tuple[str, ...]:
        """Every tag and label that has an id, in the order of the ids from 1."""
        return tuple(store_of(self).symbols.labels)

    def info(self) -> ModelInfo:
        """What the model is, what it was trained on, and the credit for that treebank if the model carries one."""
        return info_of(store_of(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a copy of the model. The object itself is unchanged, and pickles as it did before.

        Args:
            path: The file to write. Whatever was there stays whole until the new file is complete.
        """
        store_of(self).file.save(path)

    def __repr__(self) -> str:
        return f"<Model {self.schema.name}, {store_of(self).trees} trees>" if self._open else "<Model, closed>"

    def probability(self, event: Event) -> float:
        """The probability of an event, which is the product of its factors.

        Args:
            event: A `Unary`, `Subcat`, `Dependency` or other event.
        """
        return float(self.probabilities([event])[0])

    def log_probability(self, event: Event) -> float:
        """The natural log of an event's probability.

        Args:
            event: A `Unary`, `Subcat`, `Dependency` or other event.
        """
        return float(self.log_probabilities([event])[0])

    def probabilities(self, events: Iterable[Event]) -> NDArray[np.float64]:
        """The probability of each of some events. It is faster than a call for each.

        Args:
            events: Events of any kinds.
        """
        return np.exp(self.log_probabilities(events))

    def log_probabilities(self, events: Iterable[Event]) -> NDArray[np.float64]:
        """The natural log of the probability of each of some events. It is faster than a call for each.

        Args:
            events: Events of any kinds.
        """
        return scorer_of(self).log_probabilities(self._checked(events))

    def outcomes(self, event: Event, distribution: str | None = None) -> dict[Outcome, float]:
        """The probability of every outcome in an event's context, likeliest first.

        An outcome of several fields is a tuple, in the order of the distribution's `outcome`. `"#UNKNOWN#"` stands
        for all rare words together, or for all the frames that training never saw.

        Args:
            event: The event that gives the context. Its own outcome is ignored.
            distribution: The name of one of the event's factors, such as `"modifier_word"`; by default, its first.
        """
        self._checked([event])
        return scorer_of(self).outcomes(event, distribution)

    def counts(self, distribution: str, level: int | None = None, **where: object) -> Iterator[dict[str, Any]]:
        """How often training saw each event of a distribution, as dicts that `pandas.DataFrame` takes.

        A dict has a key for each field of the context and the outcome, then "level" and "count". They come level by
        level, and the commonest first. A field that a level lacks is None.

        Args:
            distribution: The distribution's name, such as `"head"`.
            level: One back-off level, where 1 is the most specific. The default is all that have the fields of `where`.
            **where: The value that each of some fields must have, such as `word="said"`.

        Raises:
            ValueError: If there is no such distribution, level or field. The message lists those that there are.
        """
        return iter(CountListing(store_of(self), distribution, level, where))

    @overload
    def explain(self, event: Event) -> Explanation: ...
    @overload
    def explain(self, event: "nltk.Tree | Node") -> TreeExplanation: ...
    def explain(self, event: "Event | nltk.Tree | Node") -> Explanation | TreeExplanation:
        """The counts and weights behind a probability, to print, to show in a notebook or to compute with.

        Args:
            event: An event, which gives an `Explanation`; or a whole tree, which gives a `TreeExplanation`.
        """
        if isinstance(event, list | Node):  # an nltk.Tree is a list
            reading = reading_of(self, event)
            return TreeExplanation(reading, explanations_of(self, self._checked(reading.events)))
        return explanations_of(self, self._checked([event]))[event]

    def events(self, tree: "nltk.Tree | Node") -> list[Event]:
        """The events whose product is a tree's probability, as training would find them.

        Args:
            tree: A tree as a treebank or a parser gives it, or a derivation. A parse of this model has the events
                that the search found, unless it has been edited. Any other tree without function tags does not say
                which phrases are adjuncts, so the likeliest choice is taken.
        """
        return self._checked(reading_of(self, tree).events)

    def score(self, tree: "nltk.Tree | Node") -> float:
        """The natural log of a tree's probability. To compare different sentences, use `sentence_log_probability`.

        Args:
            tree: A tree, as for `events`.
        """
        return math.fsum(scorer_of(self).log_probabilities(self.events(tree)))

    def sentence_log_probability(self, tokens: Iterable[str]) -> float:
        """The natural log of a sentence's probability, by which any two sentences can be compared.

        It pays for every character, and sums over trees. The search misses some, so it is a lower bound.

        Args:
            tokens: The sentence's tokens with its punctuation, as a parse's `leaves()` gives them.

        Raises:
            InputError: If the model has no language model, as those of earlier releases do not.
        """
        from .._language_model.scoring import sentence_score

        return sentence_score(self, tokens).log_probability

    def sample(self, n: int = 1, seed: int | None = None) -> "list[ParseTree]":
        """Random sentences with their trees, from the distribution of `sentence_log_probability`.

        Each has 1 to 250 tokens. Its `log_probability` is that of its tree and its tokens together.

        Args:
            n: How many.
            seed: The same number gives the same sentences, and a greater `n` only adds to them. By default, they vary.

        Raises:
            InputError: If the model has no language model, as those of earlier releases do not.
        """
        from .._language_model.sampling import samples
        from .parse_tree import tree_of

        drawn = samples(self, n, seed)
        return [tree_of(each, Sentence.of_words([str(leaf.word) for leaf in each.tree.leaves()])) for each in drawn]

    def derivation(self, tree: "nltk.Tree | Node") -> "ParseTree":
        """A tree as the model generates it: with heads, in labels such as NP-A and NPB, and with the model's spelling.

        It lacks the punctuation that the model does not generate, such as quotes and the full stop.

        Args:
            tree: A tree, as for `events`.
        """
        return derivation_of(self, tree)

    def restore(self, derivation: "nltk.Tree | Node", tokens: Tokens) -> "ParseTree":
        """A derivation in the treebank's labels, with its punctuation put back, as the parser would print it.

        The result keeps its derivation, as a parse does, so `score` and `explain` do not have to guess it.

        Args:
            derivation: A tree in the model's own labels, with or without TOP. The head rules find any head that it
                does not give.
            tokens: The whole sentence: words, or (word, tag) pairs. A tag is used only for a token that the
                derivation lacks.

        Raises:
            InputError: If the derivation's words are not among the tokens in order, or it lacks a token that is not
                punctuation.
        """
        return restored(self, derivation, *words_and_tags(tokens))

    def word_tags(self, word: str) -> dict[str, int]:
        """The tags that training saw a word with, and how often, the commonest first. An unseen word has none.

        Args:
            word: A token. Its case matters, and `(` finds the treebank's `-LRB-`.
        """
        return shared_by_threads(self, WordTags).of(_checked_word(word))

    def is_rare(self, word: str) -> bool:
        """Whether a word is generated as UNKNOWN, because training saw it fewer than `schema.rare_below` times.

        Args:
            word: A token, as for `word_tags`.
        """
        return store_of(self).lexicon.is_rare(_checked_word(word))

    def word_id(self, word: str | None) -> int:
        """A word's id. It is 1 for every word that training never saw.

        Args:
            word: A token, as for `word_tags`; or None, whose id is 0.
        """
        return shared_by_threads(self, Codec).word_id(plain_symbol("word", word))

    def label_id(self, label: str | None) -> int:
        """The id of a label or a tag. It is -1 for every one that training never saw.

        Args:
            label: One of `labels`; or None or `STOP`, whose id is 0.
        """
        return shared_by_threads(self, Codec).label_id(plain_symbol("label", label))

    def frame_id(self, frame: Iterable[str]) -> int:
        """A subcat frame's id. It is 0 for the empty frame, and -1 for every one that training never saw.

        Args:
            frame: The labels of the complements in any order, and `"gap"` for a gap.
        """
        return shared_by_threads(self, Codec).frame_id(frame)

    def encode(self, events: Iterable[Event], distribution: str) -> NDArray[np.int32]:
        """The ids of some events, for `score_ids`: a row for each event, and a column for each field.

        Args:
            events: Events that each have a factor from the distribution.
            distribution: The distribution's name. Its `fields` are the columns.
        """
        return scorer_of(self).encode(self._checked(events), distribution)

    def score_ids(self, distribution: str, ids: ArrayLike, *, as_parser: bool = False) -> NDArray[np.float64]:
        """The natural log of one distribution's estimate for each row of ids, computed without the GIL.

        Args:
            distribution: The distribution's name.
            ids: A matrix of integers, with a column for each of the distribution's `fields`. Any ids are safe.
            as_parser: Give what the parser and `log_probability` use, in place of the interpolated estimate alone.
                They differ only for "subcat" under fixed smoothing, where a rule's only frame is certain.
        """
        return scorer_of(self).score_ids(distribution, ids, as_parser)

    def cache_info(self) -> CacheInfo:
        """The hits and misses of this thread's look-ups through this object. A parser has its own cache."""
        cache = scorer_of(self).cache
        return CacheInfo(cache.hits, cache.misses)

    def _checked(self, events: Iterable[Event]) -> list[Event]:
        """The events as a list, after any warning of their labels."""
        listed, vocabulary = list(events), vocabulary_of(self)
        vocabulary.warn_of(vocabulary.unknown_labels(listed))
        return listed


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model by mapping its file into memory.

    Args:
        path: A file that `Model.save` or `parserstats train` wrote.
    """
    return Model.open(path)


def _checked_word(word: object) -> str:
    if not isinstance(word, str):
        raise TypeError(f"word must be a string, not {word!r}")
    return str(word)  # the compiled lexicon takes no subclass, such as NumPy's
