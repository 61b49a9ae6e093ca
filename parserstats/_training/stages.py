"""The stages of training, in order: counts, function tags, the first pass and its confidence, and the model file."""

import logging
from functools import partial

from .._first_pass.extra_labels import ExtraLabels
from .._function_tags.stored import FunctionTags
from .._function_tags.training import Examples, labels_for_network, learn_function_tags
from .._parallel.progress import with_progress
from .._schema.schema import Schema
from .._storage.container import Container
from ..preprocess import Rules
from ..preprocess._io.wording import counted
from ..preprocess._readers.treebank import Treebank
from .building import pack_model
from .calibration import calibrated, trees_to_hold_back
from .choosing_rules import Choice
from .shards import Workers, count_events, map_shards

_log = logging.getLogger("parserstats")


def train_model(
    treebank: Treebank,
    schema: Schema,
    choice: Choice,
    layout: str,
    workers: Workers,
    *,
    function_tags: bool,
    calibrate: bool | None,
) -> Container:
    """The file of a model. What was understood of the treebank is logged at the end."""
    most_held_back = trees_to_hold_back(schema, calibrate)
    counts, findings, held_back = count_events(treebank, schema, choice.rules, workers, most_held_back)
    learned, extra = _function_tags(treebank, choice.rules, workers) if function_tags else (None, None)
    calibration, network = calibrated(counts, held_back, bool(calibrate), layout, workers, extra)
    file = pack_model(
        counts,
        layout,
        network=network,
        calibration=calibration,
        function_tags=learned,
        extra_labels=extra,
        rules_are_learned=choice.is_learned,
        jobs=workers.jobs,
        progress=workers.progress,
    )
    findings.log_summary()
    findings.log_doubts(treebank)
    if not choice.is_learned:
        findings.log_misfits(choice.rules)
    return file


def _function_tags(
    treebank: Treebank, rules: Rules, workers: Workers
) -> tuple[FunctionTags | None, ExtraLabels | None]:
    """The perceptron, and what a first pass is to learn."""
    examples = Examples()
    for shard in map_shards(partial(Examples.of, rules=rules), treebank, workers, "Reading function tags"):
        examples.add(shard)
    learned = learn_function_tags(examples, lambda epochs: with_progress(epochs, workers.progress, "Function tags", ""))
    if learned:
        labels = counted(sum(map(len, learned.choices.values())), "whole label")
        _log.info("Learned function tags for %s, which make %s.", counted(len(learned.choices), "phrase label"), labels)
    else:
        _log.warning("No phrase of the treebank has a function tag, so the parses will have none.")
    return learned, labels_for_network(examples, learned) if learned else None
