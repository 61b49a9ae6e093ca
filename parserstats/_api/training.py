"""Training a model, and merging several."""

import dataclasses
import logging
import os
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from .._first_pass.training import Network
from .._model.counts import Counts
from .._model.fields import FIRST_WORD
from .._model.schema import Schema
from .._model.store import KIND
from .._model.writing import contents_of
from .._prose.habits import Habits
from .._storage import container
from .._storage.layouts import check_layout
from ..preprocess import InputError, Rules
from .corpora import trees_of
from .counting import count_trees
from .model import Model, load

DEFAULT_LAYOUT = "trie"

_T = TypeVar("_T")
_log = logging.getLogger("parserstats")


def train(
    treebank: Any,
    preset: str | Schema = "default",
    *,
    head_rules: str | os.PathLike[str] | Rules | None = None,
    layout: str = DEFAULT_LAYOUT,
    encoding: str | None = None,
    skip_bad: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> Model:
    """Train on files, folders, "nltk:treebank" or `nltk.Tree`s.

    `preset` is default, collins1, collins2, collins3, or a Schema of your own. The model is the same, byte
    for byte, for any number of `jobs`, and on the Dask cluster at the address `scheduler`. `progress`
    shows bars if standard error is a terminal.
    """
    check_layout(layout)
    if jobs < 1:
        raise ValueError(f"jobs must be 1 or more, not {jobs}")
    schema, rules = schema_of(preset), rules_of(head_rules)
    trees = watched(trees_of(treebank, encoding, skip_bad, rules), progress, "Counting", " trees")
    return model_of(count_trees(trees, schema, rules, jobs, scheduler), layout, jobs=jobs, progress=progress)


def merge(models: Iterable[Model | str | os.PathLike[str]], *, layout: str = DEFAULT_LAYOUT) -> Model:
    """The count model that training on all the models' trees at once would give.

    A first pass is learned by descent, not counted, so it cannot be merged and the result has none.
    """
    check_layout(layout)
    if isinstance(models, str | os.PathLike):
        raise TypeError("expected a list of models or paths, not one path")
    parts = [(model if isinstance(model, Model) else load(model))._store.counts() for model in models]
    if not parts:
        raise InputError("there are no models to merge")
    counts = Counts.sum(parts)
    if counts.schema.first_pass:
        _log.warning(
            "A first pass cannot be merged, so the result has only the counts, and parses about as collins2 does. "
            "For the full speed and accuracy, train on all the trees at once."
        )
    return model_of(dataclasses.replace(counts, schema=counts.schema._counts_only()), layout)


def without_fields(model: Model, fields: Collection[str]) -> Model:
    """The model as if it had been trained without conditioning on some fields."""
    store = model._store
    frequent = {store.words.word(word - FIRST_WORD) for word in set(store.views["known"].tolist()) - {0, 1}}
    return model_of(store.counts().without(*fields), store.layout, frequent, network=model._tables.network)


def model_of(
    counts: Counts,
    layout: str,
    frequent: Collection[str] | None = None,
    *,
    network: Network | None = None,
    jobs: int = 1,
    progress: bool = False,
) -> Model:
    contents = contents_of(counts, layout, frequent, jobs)
    words = counts.tallies["lexicon"].only(["word"])
    spelled = (counts.inventory.words[word - FIRST_WORD] for word in words["word"].tolist())
    contents.metadata["habits"] = dataclasses.asdict(
        Habits.learn(dict(zip(spelled, words.counts.tolist(), strict=True)))
    )
    if counts.examples and (settings := counts.schema.first_pass):
        network = Network.train(
            counts.examples,
            counts.inventory,
            settings,
            jobs,
            lambda steps: watched(steps, progress, "First pass", " steps"),
        )
    if network:
        network.add_to(contents)
    return Model(container.Container(container.pack(KIND, contents.metadata, contents.sections), KIND))


def schema_of(preset: str | Schema) -> Schema:
    return preset if isinstance(preset, Schema) else Schema.preset(preset)


def rules_of(head_rules: str | os.PathLike[str] | Rules | None) -> Rules:
    if head_rules is None:
        return Rules.default()
    return head_rules if isinstance(head_rules, Rules) else Rules.read(head_rules)


def watched(items: Iterable[_T], progress: bool, title: str, unit: str) -> Iterable[_T]:
    """With a progress bar, if one is wanted and standard error is a terminal."""
    if not progress or not os.isatty(2):
        return items
    from tqdm import tqdm

    return tqdm(items, title, unit=unit, leave=False, delay=0.5)
