"""Learning function tags from a treebank's trees, made to look as the parser's do."""

import zlib
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .._first_pass.extra_labels import ExtraLabels, Sentence
from ..preprocess import Node, Rules
from ..preprocess._head_rules.label_table import LabelTable
from ..preprocess._transforms.as_parsed import as_parsed
from ..preprocess._trees.labels import category, function_ending
from .classifier import MOST_CHOICES, Perceptron, add_examples, network_labels
from .stored import FunctionTags

EPOCHS = 6
MARGIN = 100  # by how much the right choice must win, where one update is worth 2 for each feature
CONFUSED_PERCENT = 30  # of tokens are given the tag of a like token, which is often the tag that they had
PLACES_PER_EXAMPLE = 8  # in the table of weights, each of which is a byte of the model
FEWEST_PLACES, MOST_PLACES = 1 << 14, 1 << 20
FEWEST_PHRASES = 2000  # from fewer, a first pass learns too little to help the perceptron
LEAST_COUNT = 8  # of a whole label or a function tag that a first pass learns

_SHUFFLER = 0x9E3779B97F4A7C15  # odd, so that multiplying by it permutes 64-bit numbers


@dataclass
class Examples:
    """The phrases of some trees. Those of successive shards add up to those of the whole treebank."""

    features: "array[int]" = field(default_factory=lambda: array("I"))  # the same number for each phrase
    labels: list[tuple[str, str]] = field(default_factory=list)  # each phrase's category and ending: NP, -SBJ
    sentences: list[Sentence] = field(default_factory=list)  # with the whole label of each phrase

    @classmethod
    def of(cls, trees: Iterable[Node], rules: Rules, with_sentences: bool) -> Self:
        """The examples in some trees, as `read_treebank` gives them. Only a first pass needs `sentences`."""
        examples, table = cls(), LabelTable(rules)
        for original in trees:
            tree, tokens, labels = as_parsed(original, table)
            _confuse_tags(tokens)
            endings = {phrase: function_ending(label) for phrase, label in labels.items()}
            examples.labels += [(each.label, endings[each]) for each in add_examples(tree, endings, examples.features)]
            if with_sentences:
                phrases = [(each.label + endings[each], i, j) for each, i, j in tree.spans() if each in endings]
                examples.sentences.append(([str(leaf.word) for leaf in tokens], phrases))
        return examples

    def add(self, other: Self) -> None:
        self.features += other.features
        self.labels += other.labels
        self.sentences += other.sentences


def learn_function_tags(
    examples: Examples, progress: Callable[[Sequence[int]], Iterable[int]] = iter
) -> FunctionTags | None:
    """None if no phrase has a function tag. `progress` wraps the numbers of the epochs."""
    choices = _choices(examples.labels)
    if not choices:
        return None
    numbers = {(name, ending): i for name, endings in choices.items() for i, ending in enumerate(endings)}
    right = np.array([numbers.get(label, 0) for label in examples.labels], np.uint8)
    sizes = np.array([len(choices[label[0]]) if label in numbers else 0 for label in examples.labels], np.uint8)
    features = np.frombuffer(examples.features, np.uint32).reshape(len(sizes), -1)
    useful = np.flatnonzero(sizes > 1)
    places = min(max(1 << (PLACES_PER_EXAMPLE * len(useful)).bit_length(), FEWEST_PLACES), MOST_PLACES)
    perceptron = Perceptron(places, MARGIN)
    for epoch in progress(range(EPOCHS)):
        perceptron.learn(features, right, sizes, useful[_shuffled(len(useful), epoch)].astype(np.int64))
    weights = perceptron.summed_weights()
    # The weights are scaled to fill a byte, and rounded to the nearest, all in integers.
    largest, limit = max(1, int(np.abs(weights).max())), np.iinfo(np.int8).max
    return FunctionTags(choices, ((2 * limit * weights + largest) // (2 * largest)).astype(np.int8))


def labels_for_network(examples: Examples, learned: FunctionTags) -> ExtraLabels | None:
    """What a first pass must learn to help the perceptron choose, or None if there is too little to learn from."""
    parts = {name + ending: network_labels(name, ending) for name, each in learned.choices.items() for ending in each}
    sentences: list[Sentence] = [
        (tokens, [(part, start, end) for label, start, end in phrases for part in parts.get(label, ())])
        for tokens, phrases in examples.sentences
    ]
    counts = Counter(name for _, labels in sentences for name, _, _ in labels)
    names = sorted(name for name, count in counts.items() if count >= LEAST_COUNT)
    return ExtraLabels(tuple(names), sentences) if names and len(examples.labels) >= FEWEST_PHRASES else None


def _confuse_tags(tokens: list[Node]) -> None:
    """Give a few tokens the tag of a like token in their sentence, such as N-A for N-D, as a tagger would.

    Otherwise the perceptron would trust the cases in the tags entirely. The choice depends only on the sentence.
    """
    alike: dict[str, list[str]] = {}
    for leaf in tokens:
        alike.setdefault(category(leaf.label), []).append(leaf.label)
    for place, leaf in enumerate(tokens):
        chance, which = divmod(zlib.crc32(f"{place} {len(tokens)} {leaf.word!a}".encode()), len(tokens))
        if chance % 100 < CONFUSED_PERCENT:
            tags = alike[category(leaf.label)]
            leaf.label = tags[which % len(tags)]


def _choices(labels: list[tuple[str, str]]) -> dict[str, list[str]]:
    """The commonest endings of each category that ever has one, commonest first."""
    endings: dict[str, list[str]] = {}
    for (name, ending), _ in sorted(Counter(labels).items(), key=lambda item: (-item[1], item[0])):
        endings.setdefault(name, []).append(ending)
    return {name: each[:MOST_CHOICES] for name, each in sorted(endings.items()) if any(each)}


def _shuffled(size: int, epoch: int) -> NDArray[np.intp]:
    """An order that looks random, and does not depend on the version of NumPy."""
    keys = np.arange(epoch * size, (epoch + 1) * size, dtype=np.uint64) * np.uint64(_SHUFFLER)
    return np.argsort((keys ^ (keys >> np.uint64(32))) * np.uint64(_SHUFFLER))
