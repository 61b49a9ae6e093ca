"""From counts to a whole model file."""

import dataclasses
from collections.abc import Collection

from .._counting.counts import Counts
from .._documents.conventions import METADATA_KEY, TokenConventions
from .._first_pass.extra_labels import ExtraLabels
from .._first_pass.training import Network
from .._function_tags.stored import FunctionTags
from .._model.store import Store
from .._model.writing import contents_of
from .._parallel.progress import with_progress
from .._parsing import confidence
from .._schema.fields import FIRST_WORD
from .._schema.schema import Schema
from .._storage.container import Container

LEARNED_RULES_KEY = "rules_are_learned"  # in the metadata of the models for which it is true


def without_fields(store: Store, fields: Collection[str]) -> Container:
    """The model as if it had been trained without conditioning on some fields."""
    frequent = {
        store.words.word(word - FIRST_WORD) for word in set(store.views["known"].tolist()) if word >= FIRST_WORD
    }
    return pack_model(
        store.counts().without(*fields),
        store.layout,
        frequent,
        network=Network.open(store) if store.schema.first_pass else None,
        calibration=store.file.metadata.get(confidence.METADATA_KEY),
        function_tags=FunctionTags.open(store),
    )


def pack_model(
    counts: Counts,
    layout: str,
    frequent: Collection[str] | None = None,
    *,
    network: Network | None = None,
    calibration: list[float] | None = None,
    function_tags: FunctionTags | None = None,
    extra_labels: ExtraLabels | None = None,
    rules_are_learned: bool = False,
    jobs: int = 1,
    progress: bool = False,
) -> Container:
    """The file of a model with these counts. Its first pass is `network`, or else is trained now, with `extra_labels`.

    `frequent` names the words that are not rare, where the counts should not decide. `calibration` is the weights
    by which confidence is worked out.
    """
    contents = contents_of(counts, layout, frequent, jobs)
    contents.metadata[METADATA_KEY] = dataclasses.asdict(TokenConventions.learn(_word_counts(counts)))
    if rules_are_learned:
        contents.metadata[LEARNED_RULES_KEY] = True
    if calibration:
        contents.metadata[confidence.METADATA_KEY] = calibration
    if network is None and counts.examples and (settings := counts.schema.first_pass):
        network = Network.train(
            counts.examples,
            counts.symbols,
            settings,
            jobs,
            lambda steps: with_progress(steps, progress, "First pass", " steps"),
            extra_labels,
        )
    if network:
        network.add_to(contents)
    if function_tags:
        function_tags.add_to(contents)
    return contents.sealed()


def schema_of(preset: str | Schema) -> Schema:
    """A schema, or the preset of some name."""
    return preset if isinstance(preset, Schema) else Schema.preset(preset)


def _word_counts(counts: Counts) -> dict[str, int]:
    table = counts.tables["lexicon"].only(["word"])
    words = (counts.symbols.words[word - FIRST_WORD] for word in table["word"].tolist())
    return dict(zip(words, table.counts.tolist(), strict=True))
