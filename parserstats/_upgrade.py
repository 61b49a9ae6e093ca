"""The one step that knows earlier formats. It makes an older model file look like one of today's, as it is opened.

The counts stay where they are, in the mapped file. Each version's step leads to the next version.
"""

import copy
import json
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._counting.counts import GRAMMAR_TABLES
from ._first_pass.columns import names_of_columns
from ._first_pass.old_networks import upgrade_network
from ._model.mapped import MappedModel
from ._model.store import FORMAT_VERSION
from ._schema.fields import FIRST_LABEL, NONE, UNKNOWN
from ._schema.first_pass import FirstPass
from ._schema.retired import upgraded_schema
from ._schema.settings import from_table
from ._storage.container import Container
from ._storage.tuples.layouts import pack_tuples
from ._storage.tuples.table import IdTuples

Metadata: TypeAlias = dict[str, Any]
Sections: TypeAlias = dict[str, NDArray[np.uint8]]


class UpgradedModel(MappedModel):
    """A model from a file of any release. The commands that only parse take this, since `Model` is slow to import."""

    def _readable(self, file: Container) -> Container:
        return upgraded(file)


def upgraded(file: Container) -> Container:
    """A model's file with today's metadata and sections. Saving or pickling it still gives the bytes that were read."""
    if file.version == FORMAT_VERSION:
        return file
    with file.checking():
        view = copy.copy(file)
        view.version, view.sections = FORMAT_VERSION, dict(file.sections)
        view.metadata = json.loads(json.dumps(file.metadata))  # several times as quick as a deep copy
        for step in (_from_version_1, _from_version_2)[file.version - 1 :]:
            step(view.metadata, view.sections)
    return view


def _from_version_1(metadata: Metadata, sections: Sections) -> None:
    """Version 2 added word-first tables and fitted smoothing, and marks a frequent word with one bit."""
    metadata["distributions"] = {
        name: {"word_first": [False] * len(entry["levels"])}
        for name, entry in metadata["schema"]["distributions"].items()
    }
    sections["frequent"] = np.packbits(sections.pop("known").view("<i4") != UNKNOWN)


def _from_version_2(metadata: Metadata, sections: Sections) -> None:
    """Version 3 names the value columns of each source. Earlier files have one plain source, and no language model."""
    metadata["sources"] = [{"trees": metadata.pop("trees"), "tokens": metadata.pop("tokens"), "weighted": False}]
    metadata.setdefault("mergeable", True)
    nothing = np.zeros(0, np.int64)
    for name in ("boundaries", "joins", "commas"):  # which were added one by one, and are all required now
        if name not in sections:
            table = pack_tuples([nothing] * len(GRAMMAR_TABLES[name]), [nothing], "table")
            sections[name] = np.frombuffer(table, np.uint8)
    for name, radices in metadata.pop("radices").items():
        description, declared = metadata["distributions"][name], metadata["schema"]["distributions"][name]
        word_first = description.pop("word_first")
        constants = description.pop("constants", None) or [(declared["a"], declared["b"], 0.0)] * len(word_first)
        description["radices"] = radices
        description["levels"] = [
            {"word_first": first, "sources": [{"constants": own, "contexts": ["total"], "outcomes": ["count"]}]}
            for first, own in zip(word_first, constants, strict=True)
        ]
    metadata["schema"] = upgraded_schema(metadata["schema"]) | {"language_model": False}
    if "first_pass" in metadata:
        upgrade_network(metadata, sections)
        _name_the_networks_columns(metadata, sections)
        settings = from_table(FirstPass, metadata["schema"]["first_pass"], "first_pass")
        metadata["first_pass"]["trust"] = settings.trust(metadata["sources"][0]["tokens"])


def _name_the_networks_columns(metadata: Metadata, sections: Sections) -> None:
    """Its tags were all the model's, in the order of their ids. The tagger's last level lists them most briefly."""
    labels, last_level = metadata["labels"], len(metadata["distributions"]["transition"]["levels"])
    (_, tags), _ = IdTuples(sections[f"transition/{last_level}/outcomes"]).columns()
    metadata["first_pass"] |= {
        "tag_names": [labels[tag - FIRST_LABEL] for tag in sorted(set(tags.tolist()) - {NONE})],
        "label_names": list(names_of_columns(sections.pop("first_pass/label_columns").view("<i4"), labels)),
    }
