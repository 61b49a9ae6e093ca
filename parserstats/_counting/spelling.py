"""The spelling features by which the tagger guesses a rare word's tag."""

from collections.abc import Callable

import numpy as np

from .._schema.fields import FIRST_WORD, NONE, SPELLING, UNKNOWN, source_of
from .._storage.rows import Integers
from .count_table import CountTable
from .symbols import SymbolTable

_ZEROS = str.maketrans("123456789", "0" * 9)
_ENDING = 4  # how many of a word's last characters are features

# How a word is capitalised. Model files hold these numbers.
_SMALL, _NO_LETTERS, _CAPITALS, _INITIAL_CAPITAL, _SENTENCE_CAPITAL, _MIXED = range(6)


def spelling_of(word: str, first: bool, commonest_tag: Callable[[str], int]) -> tuple[int, ...]:
    """The values of the SPELLING fields. `first` says that the word begins its sentence."""
    lower = word.lower()
    plain = lower if lower.isalpha() else lower.translate(_ZEROS)
    if lower == word:
        case = _SMALL if word.islower() else _NO_LETTERS
    elif word.isupper():
        case = _CAPITALS
    elif word[0].isupper():
        case = _SENTENCE_CAPITAL if first else _INITIAL_CAPITAL
    else:
        case = _MIXED
    shape = case << 2 | ("0" in plain) << 1 | ("-" in plain)
    ending = plain[: -_ENDING - 1 : -1].ljust(_ENDING, "\0")
    return shape, NONE if lower == word else commonest_tag(lower), *map(ord, ending)


def tags_by_frequency(lexicon: CountTable) -> tuple[Integers, Integers]:
    """Each word with each of its tags, sorted by word and then commonest tag first."""
    pairs = lexicon.only(["word", "tag"])
    order = np.lexsort((-pairs.counts, pairs["word"]))
    return pairs["word"][order], pairs["tag"][order]


def count_spellings(lexicon: CountTable, known: Integers, symbols: SymbolTable, columns: tuple[str, ...]) -> CountTable:
    """The spelling distribution's table, over the tokens of rare words."""
    words, tags = tags_by_frequency(lexicon)
    commonest = dict(zip(words[::-1].tolist(), tags[::-1].tolist(), strict=True))

    def commonest_tag(word: str) -> int:
        return int(commonest.get(symbols.word_ids.get(word, UNKNOWN), NONE))

    rare = lexicon.where(known[lexicon["word"]] == UNKNOWN)
    rows = [
        spelling_of(symbols.words[word - FIRST_WORD], first, commonest_tag)
        for word, first in zip(rare["word"].tolist(), rare["first"].tolist(), strict=True)
    ]
    features = dict(zip(SPELLING, np.array(rows, np.int32).reshape(-1, len(SPELLING)).T, strict=True))
    events = {**rare.columns, **features}
    return CountTable.of({field: symbols.viewed(field, events[source_of(field)]) for field in columns}, rare.counts)
