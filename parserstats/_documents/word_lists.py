"""The abbreviations and cue words by which full stops and line breaks are judged."""

import os
import re
import unicodedata
from collections.abc import Collection, Iterable
from enum import Enum, auto
from functools import cache
from pathlib import Path

from .. import data

_INITIALS = re.compile(r"([^\W\d_]{1,2}\.-?){2,}")
_LAST_PART = re.compile(r".*[^.][-/–](?=.)")  # what comes before the abbreviation in "non-U.S."


class Abbreviation(Enum):
    """What a word with a full stop says about the end of its sentence."""

    LEADING = auto()  # "Mr." never ends one
    GENERAL = auto()  # "U.S." ends one before a word that commonly opens one
    CLOSING = auto()  # "etc." ends one before any capital
    DOUBTFUL = auto()  # "B." and "MS." are as GENERAL, but at the end of a sentence they are a word and a full stop


@cache
def cue_words(section: str) -> frozenset[str]:
    """A section of data/cue-words.txt."""
    return frozenset(_sections("cue-words.txt")[section])


def opens_sentences(word: str) -> bool:
    """Whether a word with a capital is likelier to open a sentence than to be part of a name."""
    return word.lower() in cue_words("openers") or word.lower() in cue_words("subjects")


def with_full_stops(entries: Iterable[str]) -> tuple[str, ...]:
    """A user's abbreviations as single words with stops. "et al" gives "al.", and "op. cit." both its words."""
    if isinstance(entries, str | bytes | os.PathLike):
        raise TypeError(f"expected a list of abbreviations, such as ['Purch.'], not {entries!r}")
    found: list[str] = []
    for entry in entries:
        if not isinstance(entry, str):
            raise TypeError(f"an abbreviation must be a string, not {entry!r}")
        *earlier, last = [word.strip(',;"') for word in unicodedata.normalize("NFC", entry).split()] or [""]
        found += [word for word in earlier if word.endswith(".")] + [last.removesuffix(".") + "."]
    return tuple(word for word in found if word.strip("."))


class Abbreviations:
    """Those of data/abbreviations.txt, those that a model has `learned`, and a user's `own`, all with their stops."""

    def __init__(self, learned: Iterable[str], own: Collection[str] = ()) -> None:
        listed = _sections("abbreviations.txt")
        self.before_numbers = _in_any_case(listed["before numbers"])
        self.before_lower_case = frozenset(listed["before lower case"])
        self.exclaimed_names = frozenset(listed["exclaimed names"])
        leading, general = listed["leading"], listed["general"]
        self._kinds = {
            **dict.fromkeys(_in_any_case(leading + general), Abbreviation.DOUBTFUL),
            **dict.fromkeys(map(str.upper, listed["titles"] + listed["names"]), Abbreviation.DOUBTFUL),
            **dict.fromkeys((word for word in learned if not _is_initial(word)), Abbreviation.GENERAL),
            **dict.fromkeys(general + listed["names"], Abbreviation.GENERAL),
            **dict.fromkeys(_in_any_case(listed["closing"]), Abbreviation.CLOSING),
            **dict.fromkeys([*own, *map(str.upper, own), *map(str.capitalize, own)], Abbreviation.GENERAL),
            **dict.fromkeys(leading + listed["titles"], Abbreviation.LEADING),
        }
        # Every word that may keep a stop or a mark, with it. Initials are not listed.
        self.listed = frozenset(self._kinds).union(self.exclaimed_names, self.before_numbers, self.before_lower_case)

    def kind(self, word: str) -> Abbreviation | None:
        """None for an ordinary word, and for one that only what follows can show to be an abbreviation."""
        if kind := self._kinds.get(word):
            return kind
        if _is_initial(word):
            return Abbreviation.DOUBTFUL
        if word[:-1].isalpha():  # the usual case
            return None
        if _INITIALS.fullmatch(word):
            return Abbreviation.GENERAL
        prefix = _LAST_PART.match(word)
        return self.kind(word[prefix.end() :]) if prefix and not _is_initial(word[prefix.end() :]) else None

    def is_possible(self, word: str) -> bool:
        """Whether the word is an abbreviation in some context."""
        return word in self.before_numbers or word in self.before_lower_case or self.kind(word) is not None


def _is_initial(word: str) -> bool:
    return len(word) == len("J.") and word[0].lower() != word[0].upper()


def _in_any_case(words: list[str]) -> frozenset[str]:
    return frozenset(words).union(map(str.upper, words), map(str.lower, words), map(str.capitalize, words))


@cache
def _sections(name: str) -> dict[str, list[str]]:
    """The words under each [heading] of a file of the package."""
    text = re.sub(r"(?m)^#.*", "", Path(data.__file__).with_name(name).read_text("utf-8"))
    _, *parts = re.split(r"(?m)^\[(.*)\]$", text)
    return {heading: words.split() for heading, words in zip(parts[::2], parts[1::2], strict=True)}
