"""From counts to the sections of a model file. docs/file-format.md lists them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._counting.counts import GRAMMAR_TABLES, Counts
from .._counting.forms import count_characters, folded_view
from .._counting.spelling import count_spellings
from .._estimator.tables import LevelRows, Views
from .._model.contents import Contents, Sections
from .._model.store import Source, known_view
from .._schema.distribution import Distribution, counted_columns
from .._schema.fields import FIRST_WORD, FROM_LEXICON, NONE, role_of
from .._schema.schema import all_distributions
from .._storage.container import Container
from .._storage.grouping import total
from .._storage.minimising import build_automaton
from .._storage.tuples.layouts import pack_tuples
from ..preprocess import InputError
from .event_lists import RARE_SUFFIX, known_fields, pack_events, rare_events
from .packing import NewCounts, PackedDistribution, pack_distribution

RunAll: TypeAlias = Callable[[Sequence[Callable[[], Any]]], list[Any]]  # gives the result of each task, in order


def contents_of(counts: Counts, layout: str, frequent: Collection[str] | None, run_all: RunAll) -> Contents:
    """A model of one source. Which words are frequent is counted, unless `frequent` says."""
    if not len(counts.tables["top"]) or not len(counts.tables["lexicon"]):
        raise InputError("there is nothing to train on: no tree has a word other than punctuation")
    contents = packed_sources({}, counts, counts, frequent_words(counts, frequent), layout, run_all)
    contents.metadata |= {"sources": [source_entry(counts)], "mergeable": True}
    return contents


def packed_sources(
    base: Mapping[str, list[LevelRows]],
    new: Counts | None,
    whole: Counts,
    is_frequent: NDArray[np.bool_],
    layout: str,
    run_all: RunAll,
) -> Contents:
    """The symbols and all the tables. The arguments are as for `pack_distribution`, but for every distribution."""
    views, distributions = {"known": known_view(is_frequent)}, all_distributions(whole.schema)
    if new and whole.schema.language_model:
        views["folded"] = folded_view(whole.symbols.words)
    # The more fields a distribution has, the longer it takes. The longest come first, so that workers finish together.
    by_size = sorted(distributions.values(), key=lambda each: -len(counted_columns(each)))
    tasks: dict[str, Callable[[], Any]] = {
        **{each.name: partial(_pack, each, base.get(each.name, []), new, whole, views, layout) for each in by_size},
        "words": partial(_pack_words, whole.symbols.words),
        **{name: partial(_pack_grammar_table, name, whole, layout) for name in GRAMMAR_TABLES},
    }
    done = dict(zip(tasks, run_all(list(tasks.values())), strict=True))

    sections: Sections = {**done["words"], "frequent": np.packbits(is_frequent)}
    sections |= {name: done[name] for name in GRAMMAR_TABLES}
    for name in distributions:
        sections |= done[name].sections
    metadata = {
        "schema": whole.schema.to_dict(),
        "rules": whole.rules.text,
        "labels": list(whole.symbols.labels),
        "frames": [list(frame) for frame in whole.symbols.frames],
        "distributions": {name: done[name].description for name in distributions},
        "layout": layout,
    }
    return Contents(metadata, sections)


def source_entry(counts: Counts) -> dict[str, Any]:
    """What the metadata says of a source."""
    lexicon = counts.tables["lexicon"]
    return Source(counts.trees, int(lexicon.counts.sum()), lexicon.weighted is not None)._asdict()


def for_publishing(file: Container, *, mergeable: bool = True) -> Container:
    """A copy of a Store's file, in today's format, that gives the same probabilities and parses."""
    return (Contents.of(file) if mergeable else unmergeable(Contents.of(file))).sealed()


def unmergeable(contents: Contents) -> Contents:
    """A copy without the events of rare words, which only recovering the counts needs."""
    sections = {name: section for name, section in contents.sections.items() if not name.endswith(RARE_SUFFIX)}
    return Contents(contents.metadata | {"mergeable": False}, sections)


def frequent_words(counts: Counts, listed: Collection[str] | None = None) -> NDArray[np.bool_]:
    """For each word id, whether it keeps its identity where a field says `.known`. Weights have no say in this."""
    words, lexicon = counts.symbols.words, counts.tables["lexicon"]
    if listed is None:
        is_frequent = total(lexicon["word"], lexicon.counts, FIRST_WORD + len(words)) >= counts.schema.rare_below
    else:
        is_frequent = np.array([False] * FIRST_WORD + [word in listed for word in words])
    is_frequent[NONE] = True
    return is_frequent


def _pack(
    distribution: Distribution, base: list[LevelRows], new: Counts | None, whole: Counts, views: Views, layout: str
) -> PackedDistribution:
    if distribution.name in whole.schema.language_model:
        layout = "succinct"  # parsing never reads it, and scoring spends most of its time elsewhere
    if new is None:
        return pack_distribution(distribution, base, None, whole, views, layout)
    columns, lexicon = counted_columns(distribution), new.tables["lexicon"]
    role = role_of(distribution.name)
    if role == "spelling":
        events = count_spellings(lexicon, whole, views["known"], columns)
    elif role == "character":
        events = count_characters(lexicon, whole.symbols.words, views["folded"], columns)
    else:
        events = new.tables[distribution.name]
    packed = pack_distribution(distribution, base, NewCounts(events, lexicon), whole, views, layout)
    if known_fields(distribution) and not (base or role in FROM_LEXICON):
        rare = rare_events(distribution, events, views["known"])
        packed.sections[distribution.name + RARE_SUFFIX] = pack_events(rare, columns)
    return packed


def _pack_words(words: Sequence[str]) -> Sections:
    """The automaton numbers words in sorted order. If their ids are in another order, a list gives the ids."""
    in_order = sorted(words)
    sections: Sections = {"words": build_automaton(in_order)}
    if in_order != words:
        sections["word_numbers"] = np.array(sorted(range(len(words)), key=words.__getitem__), "<i4")
    return sections


def _pack_grammar_table(name: str, counts: Counts, layout: str) -> bytes:
    """These tables are read once and whole, so they take the smallest layout.

    The lexicon then takes a few milliseconds longer to unpack, which matters only at the speed of a first pass.
    """
    if name != "lexicon" or not counts.schema.first_pass:
        layout = "succinct"
    table = counts.tables[name]
    return pack_tuples([table[field].astype(np.int64) for field in GRAMMAR_TABLES[name]], table.values, layout)
