"""A model's own tokeniser."""

from .._model.fields import UNKNOWN
from .._prose.habits import Habits
from .._prose.tokeniser import Tokeniser
from .model import Model


def tokeniser_of(model: Model) -> Tokeniser:
    with model._store.checking():
        return Tokeniser(Habits(**model._store.file.metadata["habits"]), lambda word: model.word_id(word) != UNKNOWN)
