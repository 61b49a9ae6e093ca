"""The function tags' part of a model file."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .._first_pass.stored import extra_labels_of
from .._model.contents import Contents
from .._model.store import Store
from .classifier import Classifier

KEY = "function_tags"  # of both the metadata and the section
ON_REQUEST_KEY = "function_tags_on_request"  # in the metadata of the models for which it is true


class NoFunctionTagsError(ValueError):
    """They were asked of a model that has not learned them."""


@dataclass(frozen=True)
class FunctionTags:
    """What a Classifier is made from."""

    choices: dict[str, list[str]]
    weights: NDArray[np.int8]
    on_request: bool = False  # whether parses have them only if they are asked for, as the English model's do

    @classmethod
    def open(cls, store: Store) -> Self | None:
        """A model's own, or None if it was trained without them."""
        if KEY not in store.file.metadata:
            return None
        with store.checking():
            weights = store.file.section(KEY, np.dtype("i1"))
            return cls(store.file.metadata[KEY], weights, ON_REQUEST_KEY in store.file.metadata)

    def add_to(self, contents: Contents) -> None:
        contents.metadata[KEY], contents.sections[KEY] = self.choices, self.weights
        contents.metadata.pop(ON_REQUEST_KEY, None)
        if self.on_request:
            contents.metadata[ON_REQUEST_KEY] = True


def gives_function_tags(store: Store, wanted: bool | None) -> bool:
    """Whether a model's parses will have them. None leaves that to the model."""
    metadata = store.file.metadata
    if wanted and KEY not in metadata:
        raise NoFunctionTagsError("this model has not learned function tags; train one with --function-tags")
    return KEY in metadata and ON_REQUEST_KEY not in metadata if wanted is None else wanted


def function_tagger(store: Store) -> Classifier | None:
    """What adds function tags to a model's parses, or None if it was trained without them."""
    stored = FunctionTags.open(store)
    if not stored:
        return None
    with store.checking():
        return Classifier(stored.choices, stored.weights, extra_labels_of(store))
