"""The stages of training, in order: head rules, counts, function tags, the first pass, confidence and the file.

With raw text, the model of the treebanks parses it, and the stages after counting are repeated with those parses.
"""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .._counting.counts import Counts
from .._first_pass.extra_labels import ExtraLabels
from .._first_pass.stored import Network
from .._first_pass.training import Resuming, trained_network
from .._first_pass.training_set import TrainingSet
from .._function_tags.stored import FunctionTags
from .._function_tags.training import labels_for_network, learn_function_tags
from .._model.contents import Contents
from .._model.info import SOURCES_KEY, sources_of
from .._model.mapped import MappedModel
from .._model.store import Store
from .._parallel.progress import with_progress
from .._parallel.release import release_name
from .._schema.schema import Schema, without_first_pass
from .._storage.container import Container
from ..preprocess import InputError, Node, Rules
from ..preprocess._io.wording import counted
from .building import LEARNED_RULES_KEY, adapted_counts, model_file, packed_counts
from .calibration import calibrated_weights, calibration_trees, counts_without, sentences_besides, trees_to_hold_back
from .choosing_rules import Choice, choose_rules
from .material import Material
from .self_training import RawText, confident_parses
from .shards import Workers
from .starting import Start
from .treebanks import WeightedTreebank

_log = logging.getLogger("parserstats")


@dataclass(frozen=True)
class Recipe:
    """How a model is trained. `train` explains the fields."""

    schema: Schema  # the starting model's own, if there is one
    layout: str
    start: Start | None = None
    head_rules: Rules | None = None
    learn_rules: bool | None = None
    function_tags: bool = False
    calibrate: bool | None = None
    resume: Path | None = None


def train_model(
    treebanks: Sequence[WeightedTreebank], text: RawText | None, recipe: Recipe, workers: Workers
) -> Container:
    """The file of a model. What was understood of the treebanks is logged at the end."""
    start = recipe.start
    if start:
        start.log()
    sentences = text.read(start.model) if text and start else None
    for treebank in treebanks:
        treebank.trees.drop_extra_root()
    choice = _rules(treebanks, recipe, workers)
    most_held_back = trees_to_hold_back(recipe.schema, recipe.calibrate)
    material = Material(recipe.schema, choice.rules, workers, most_held_back, start.model if start else None)
    for treebank in treebanks:
        material.add(treebank)
    if start:
        start.warn_of_new_labels(material.findings())
    elif text:  # the counts alone say how the text is to be split into tokens
        counts = material.counts.under(without_first_pass(recipe.schema))
        sentences = text.read(MappedModel(model_file(packed_counts(counts, recipe.layout, jobs=workers.jobs))))

    file = _model_of(material, recipe, choice) if treebanks else None
    if sentences:
        teacher = MappedModel(file) if file else start and start.model
        assert teacher
        if parses := confident_parses(sentences, teacher, workers, recipe.resume):
            material.add(parses)
            file = _model_of(material, recipe, choice)
        elif file:
            _log.warning(
                "The parser is confident of no sentence of the text, so the model has learned nothing from it."
            )
    if file is None:
        raise InputError("the parser is confident of no sentence of the text, so there is nothing to learn from")

    material.log()
    if start:
        start.log_additions(material.findings(), Store(file))
    elif not choice.is_learned:
        material.findings().log_misfits(choice.rules)
    return file


def _rules(treebanks: Sequence[WeightedTreebank], recipe: Recipe, workers: Workers) -> Choice:
    if recipe.start:
        return Choice(recipe.start.store.rules, LEARNED_RULES_KEY in recipe.start.store.file.metadata)
    first, *others = (treebank.trees for treebank in treebanks)
    return choose_rules(first, recipe.head_rules, recipe.learn_rules, workers, others)


def _model_of(material: Material, recipe: Recipe, choice: Choice) -> Container:
    """The counts are packed first, so that a fault in them does not wait for the first pass."""
    counts, jobs, start = material.counts, material.workers.jobs, recipe.start
    first, findings = material.parts[0]
    held = calibration_trees(counts, material.held_back, bool(recipe.calibrate), findings.trees, bool(start))
    whole = _packed(counts, recipe, jobs)
    trial = _packed(counts_without(counts, held, jobs, first.weight), recipe, jobs) if held else None
    function_tags, training_set = _function_tags_and_training_set(material, recipe, held)
    network = _first_pass(training_set, recipe, material.workers) if training_set else None
    calibration = calibrated_weights(MappedModel(model_file(trial, network=network)), held, jobs) if trial else None
    if start or len(material.parts) > 1 or first.weight != 1:  # a plain model depends on its trees alone
        whole.metadata[SOURCES_KEY] = [*(sources_of(start.store, as_start=True) if start else ()), *material.sources()]
    return model_file(
        whole,
        network=network,
        calibration=calibration,
        function_tags=function_tags,
        rules_are_learned=choice.is_learned,
    )


def _packed(counts: Counts, recipe: Recipe, jobs: int) -> Contents:
    if recipe.start:
        return adapted_counts(recipe.start.store, replace(counts, examples=None), recipe.layout, jobs)
    return packed_counts(counts, recipe.layout, jobs=jobs)


def _function_tags_and_training_set(
    material: Material, recipe: Recipe, held: list[Node]
) -> tuple[FunctionTags | None, TrainingSet | None]:
    """The perceptron if one is wanted; and what a first pass learns from, which is all but the `held` trees."""
    start, counts = recipe.start, material.counts
    is_wanted = recipe.function_tags or (start and start.function_tags)
    function_tags, extra = _function_tags(material, start) if is_wanted else (None, None)
    if function_tags and start and start.function_tags:
        function_tags = replace(function_tags, on_request=start.function_tags.on_request and not recipe.function_tags)
    if not (counts.examples and recipe.schema.first_pass):
        return function_tags, None
    examples, weights = counts.examples, material.sentence_weights()
    if held:
        examples, kept = sentences_besides(counts, held)
        weights, extra = weights[kept], extra and extra.where(kept)
    known = start.network.known if start and start.network else None
    return function_tags, TrainingSet.of(examples, counts.symbols, recipe.schema.first_pass, weights, extra, known)


def _function_tags(material: Material, start: Start | None) -> tuple[FunctionTags | None, ExtraLabels | None]:
    """The perceptron, and what the first pass is to learn if there is one."""

    def watched(epochs: Sequence[int]) -> Iterable[int]:
        return with_progress(epochs, material.workers.progress, "Function tags", "")

    examples = material.function_tag_examples()
    learned = learn_function_tags(examples, watched, start.function_tags if start else None)
    if not learned:
        _log.warning("No phrase of the treebank has a function tag, so the parses will have none.")
        return None, None
    if examples.has_function_tags:
        labels = counted(sum(map(len, learned.choices.values())), "whole label")
        _log.info("Learned function tags for %s, which make %s.", counted(len(learned.choices), "phrase label"), labels)
    known = start.network.network.extra_labels if start and start.network else ()
    return learned, labels_for_network(examples, learned, known) if material.schema.first_pass else None


def _first_pass(training_set: TrainingSet, recipe: Recipe, workers: Workers) -> Network:
    def watched(steps: range) -> Iterable[int]:
        return with_progress(steps, workers.progress, "First pass", " steps")

    def origin() -> object:
        return release_name(), recipe.start and (recipe.start.store.file.checksum, recipe.start.store.file.size)

    assert recipe.schema.first_pass
    start = recipe.start.network if recipe.start else None
    resuming = Resuming(recipe.resume, origin) if recipe.resume else None
    return trained_network(training_set, recipe.schema.first_pass, workers.jobs, watched, start, resuming)
