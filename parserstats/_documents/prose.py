"""What reading prose needs of a model. None of it holds the model's file open."""

from collections.abc import Callable, Collection
from functools import partial

from .._model.mapped import MappedModel, store_of
from .._schema.fields import UNKNOWN
from .conventions import METADATA_KEY, TokenConventions
from .tokeniser import Tokeniser

_NAME_RATIO = 3


def tokeniser_of(model: MappedModel, abbreviations: Collection[str] = ()) -> Tokeniser:
    """A new tokeniser with the model's conventions, and a user's own abbreviations."""
    with store_of(model).checking():
        conventions = TokenConventions(**store_of(model).file.metadata[METADATA_KEY])
        return Tokeniser(conventions, is_known_to(model), partial(_is_name, model), abbreviations)


def is_known_to(model: MappedModel) -> Callable[[str], bool]:
    """A function that says whether the model's treebank has a word, in any of the ways it might spell it."""
    return lambda word: store_of(model).lexicon.word_id(word) != UNKNOWN


def tags_of(model: MappedModel) -> frozenset[str]:
    return frozenset(store_of(model).lexicon.tags)


def _is_name(model: MappedModel, word: str) -> bool:
    """Whether the treebank lacks a word in lower case, or has it far less often than with its capital."""
    lexicon = store_of(model).lexicon
    if lexicon.word_id(word.lower()) == UNKNOWN:
        return True
    if lexicon.is_rare(word):
        return False
    capitalised = lexicon.count(word)
    if not lexicon.is_rare(word.lower()):  # as with "however", whose capitals mostly open sentences
        capitalised -= int(lexicon.first_counts[lexicon.word_id(word)])
    return capitalised >= _NAME_RATIO * lexicon.count(word.lower())
