"""The stages of training, in order: head rules, counts, function tags, the first pass, confidence and the file."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from .._counting.counts import Counts
from .._first_pass.extra_labels import ExtraLabels, with_room_for_labels
from .._first_pass.training import Network
from .._function_tags.stored import FunctionTags
from .._function_tags.training import Examples, labels_for_network, learn_function_tags
from .._model.mapped import MappedModel
from .._model.writing import Contents, check_not_empty
from .._parallel.progress import with_progress
from .._schema.schema import Schema
from .._storage.container import Container
from ..preprocess import Rules
from ..preprocess._io.wording import counted
from ..preprocess._readers.treebank import Treebank
from .building import model_file, packed_counts
from .calibration import calibrated_weights, calibration_trees, counts_without, trees_to_hold_back
from .choosing_rules import choose_rules
from .shards import Workers, count_events, map_shards

_log = logging.getLogger("parserstats")


def train_model(
    treebank: Treebank,
    schema: Schema,
    head_rules: Rules | None,
    learn_rules: bool | None,
    function_tags: bool,
    calibrate: bool | None,
    layout: str,
    workers: Workers,
) -> Container:
    """The file of a model. What was understood of the treebank is logged at the end."""
    choice = choose_rules(treebank, head_rules, learn_rules, workers)
    most_held_back = trees_to_hold_back(schema, calibrate)
    counts, findings, held_back = count_events(treebank, schema, choice.rules, workers, most_held_back)
    learned, extra = _function_tags(treebank, schema, choice.rules, workers) if function_tags else (None, None)
    if extra and schema.first_pass:
        counts = replace(counts, schema=replace(schema, first_pass=with_room_for_labels(schema.first_pass)))
    trees = calibration_trees(counts, held_back, bool(calibrate))
    versions = [counts, counts_without(counts, trees, workers.jobs)] if trees else [counts]
    packed, network = _packed_with_first_pass(versions, layout, extra, workers)
    weights = calibrated_weights(MappedModel(model_file(packed[1], network=network)), trees, counts) if trees else None
    file = model_file(
        packed[0], network=network, calibration=weights, function_tags=learned, rules_are_learned=choice.is_learned
    )
    findings.log_summary()
    findings.log_doubts(treebank)
    if not choice.is_learned:
        findings.log_misfits(choice.rules)
    return file


def _packed_with_first_pass(
    versions: list[Counts], layout: str, extra: ExtraLabels | None, workers: Workers
) -> tuple[list[Contents], Network | None]:
    """Pack some versions of the counts, and train a first pass on the last one's sentences if the schema has one.

    Neither keeps every core busy, so with more than one job they are done at the same time.
    """
    counts = versions[-1]
    if not (counts.examples and counts.schema.first_pass):
        return [packed_counts(each, layout, jobs=workers.jobs) for each in versions], None
    check_not_empty(counts)
    with ThreadPoolExecutor(1) as pool:
        packing = pool.submit(lambda: [packed_counts(each, layout) for each in versions])
        if workers.jobs == 1:
            packing.result()

        def watched(steps: range) -> Iterator[int]:
            for step in with_progress(steps, workers.progress, "First pass", " steps"):
                if packing.done():
                    packing.result()  # so that its error does not wait for the end of training
                yield step

        network = Network.train(counts.examples, counts.symbols, counts.schema.first_pass, workers.jobs, watched, extra)
    return packing.result(), network


def _function_tags(
    treebank: Treebank, schema: Schema, rules: Rules, workers: Workers
) -> tuple[FunctionTags | None, ExtraLabels | None]:
    """The perceptron, and what the first pass is to learn if there is one."""
    examples, has_first_pass = Examples(), schema.first_pass is not None
    read = partial(Examples.of, rules=rules, with_sentences=has_first_pass)
    for shard in map_shards(read, treebank, workers, "Reading function tags"):
        examples.add(shard)
    learned = learn_function_tags(examples, lambda epochs: with_progress(epochs, workers.progress, "Function tags", ""))
    if learned:
        labels = counted(sum(map(len, learned.choices.values())), "whole label")
        _log.info("Learned function tags for %s, which make %s.", counted(len(learned.choices), "phrase label"), labels)
    else:
        _log.warning("No phrase of the treebank has a function tag, so the parses will have none.")
    return learned, labels_for_network(examples, learned) if learned and has_first_pass else None
