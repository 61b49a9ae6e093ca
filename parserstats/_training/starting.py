"""A model that training starts from."""

import logging
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from .._building.recovering import added_counts
from .._first_pass.continuing import StartingNetwork
from .._function_tags.stored import FunctionTags, function_tagger
from .._model.info import info_of, phrase_labels_of
from .._model.mapped import MappedModel, shared_by_threads, store_of
from .._model.store import Store
from .._parsing import confidence
from .._parsing.spelling import Speller
from ..preprocess import Node
from ..preprocess._io.wording import counted, listed
from ..preprocess._trees.labels import EMPTY
from .findings import Findings

_NAMED_LABELS = 30

_log = logging.getLogger("parserstats")


@dataclass(frozen=True)
class Start:
    """All its learned parts are opened at once, so that a fault in the file is found before any long work."""

    model: MappedModel
    network: StartingNetwork | None
    function_tags: FunctionTags | None

    @classmethod
    def open(cls, model: MappedModel) -> Self:
        store = store_of(model)
        for read in (function_tagger, confidence.weights_of, Speller, info_of, added_counts):
            read(store)
        return cls(model, StartingNetwork.open(store) if store.schema.first_pass else None, FunctionTags.open(store))

    @property
    def store(self) -> Store:
        return store_of(self.model)

    def log(self) -> None:
        store = self.store
        parts = ["counts", *["network"] * bool(self.network), *["function tags"] * bool(self.function_tags)]
        message = "Starting from %s, which has the schema %s and has learned from %s. Training goes on from its %s."
        named = f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]
        name = os.path.basename(store.file.name or "the given model")
        _log.info(message, name, store.schema.name, counted(store.trees, "tree"), named)

    def warn_of_new_labels(self, findings: Findings) -> None:
        """Name the tags and phrase labels that the model lacks."""
        tags, labels = self._new_labels(findings)
        if found := [f"the {kind} {listed(new, _NAMED_LABELS, ' ')}" for kind, new in _by_kind(tags, labels) if new]:
            _log.warning(
                "The starting model lacks %s. They are added. But if the trees follow other conventions than the "
                "model's, its parses will mix the two, so convert the trees first. `parserstats info MODEL` lists a "
                "model's tags and labels.",
                " and ".join(found),
            )

    def log_additions(self, findings: Findings, result: Store) -> None:
        tags, labels = self._new_labels(findings)
        words = len(result.words) - len(self.store.words)
        sizes = [
            (findings.trees, "tree"),
            (words, "new word"),
            (len(tags), "new tag"),
            (len(labels), "new phrase label"),
        ]
        _log.info("Added %s, with %s, %s and %s.", *(counted(*size) for size in sizes))

    def _new_labels(self, findings: Findings) -> tuple[list[str], list[str]]:
        """The new tags, commonest first, and the new phrase labels."""
        tags = sorted(findings.tags.keys() - set(self.store.lexicon.tags), key=lambda tag: (-findings.tags[tag], tag))
        return tags, sorted(findings.labels - set(phrase_labels_of(self.store)))


def _by_kind(tags: list[str], labels: list[str]) -> Iterator[tuple[str, list[str]]]:
    for noun, names in (("tag", tags), ("phrase label", labels)):
        yield noun + "s" * (len(names) > 1), names


def respelled(model: MappedModel, tree: Node) -> Node:
    """The same tree, with its brackets, quotes and slashes changed to the spelling that the model's parser reads."""
    leaves = [leaf for leaf in tree.leaves() if leaf.label != EMPTY]
    words = shared_by_threads(model, Speller).spell([str(leaf.word) for leaf in leaves])
    for leaf, word in zip(leaves, words, strict=True):
        leaf.word = word
    return tree
