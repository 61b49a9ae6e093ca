"""Head rules and classes of labels, read from a file such as data/english.rules."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple, Self

from .._io.errors import InputError
from .._io.text import Source, read_lines, source_name
from .._trees.codes import NAMED_SLOTS, OTHER_SLOT
from .._trees.labels import COMPLEMENT_SUFFIX, GAP_SUFFIX, SEVERAL, bare, gapless

ANY_PARENT = "*"

_COMMENT, _ESCAPED_COMMENT = "#", "\\#"
_DIRECTIONS = ("left", "right", "any-left", "any-right")
_ANY_NUMBER = range(sys.maxsize)
# How many values each setting takes. Giving none turns it off.
_SETTINGS = {
    **dict.fromkeys(["pruned", "punctuation", "conjunctions", "verbs", "opening", "closing"], _ANY_NUMBER),
    **dict.fromkeys(["possessive", "chained", "adjuncts", "first-complement"], _ANY_NUMBER),
    "noun-phrase": (0, 2),
    "clause": (0, 4),
    "complements": _ANY_NUMBER[1:],
    "frame": range(NAMED_SLOTS + 1),
    "gap": (0, 3),
}


class Step(NamedTuple):
    """One scan of a phrase's children for any of some categories."""

    from_right: bool
    categories: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Rules:
    """What the transforms and the head finder need to know of a treebank's labels.

    Make one with `default`, `read` or `parse`.

    Args:
        text: The rules, one to a line, without comments and with whatever they extend spelled out.
    """

    text: str

    @classmethod
    @cache
    def default(cls) -> Self:
        """The rules for English."""
        return cls.parse(english_rules_file())

    @classmethod
    def read(cls, source: Source) -> Self:
        """The rules in a file. A faulty line raises InputError.

        Args:
            source: A path or a binary stream, in the format that `parserstats rules` prints.
        """
        return cls.parse("\n".join(read_lines(source)), source_name(source))

    @classmethod
    def parse(cls, text: str, source: str | None = None) -> Self:
        """The rules in a string. A faulty line raises InputError.

        Args:
            text: Lines in the format that `parserstats rules` prints.
            source: What an error message should call the text.
        """
        lines: dict[str, list[str]] = {}  # by subject: a parent, a setting, or one parent's complements
        own: set[str] = set()
        for number, words, inherited in _statements(text, source):
            first, *rest = words
            subject = f"{first} {rest[0]}" if first == "%complements" and rest else first
            if not inherited and subject not in own:
                own.add(subject)
                lines.pop(subject, None)
            elif not inherited and first.startswith("%"):
                raise InputError(f"{subject} is given twice", source, number)
            if fault := _fault(first, rest):
                raise InputError(fault, source, number)
            lines.setdefault(subject, []).append(" ".join(words))
        if not lines:
            raise InputError("there are no rules here; `parserstats rules` prints an example", source)
        return cls("".join(f"{line}\n" for each in lines.values() for line in each))

    def __reduce__(self) -> tuple[Callable[[str], Self], tuple[str]]:
        return type(self), (self.text,)

    def __repr__(self) -> str:
        return f"<Rules for {len(Conventions(self).heads)} parents>"


class Conventions:
    """What some rules say, by name. A label that the rules do not give is the empty string."""

    def __init__(self, rules: Rules) -> None:
        tables = _tables(rules.text)

        def setting(name: str, size: int = 0) -> tuple[str, ...]:
            return tables.settings.get(name) or ("",) * size

        self.heads, self.complements = tables.heads, tables.complements
        self.pruned_tags, self.punctuation_tags = setting("pruned"), setting("punctuation")
        self.conjunction_tags, self.verb_tags = setting("conjunctions"), setting("verbs")
        self.opening_tags, self.closing_tags = setting("opening"), setting("closing")
        self.possessive_tags, self.adjunct_tags = setting("possessive"), setting("adjuncts")
        self.noun_phrase, self.base_noun_phrase = setting("noun-phrase", 2)
        self.chained = (*setting("chained"), *setting("noun-phrase")[1:])
        self.clause, self.subjectless_clause, self.predicate, self.subject_tag = setting("clause", 4)
        self.first_complement, *self.passed_over = setting("first-complement", 1)
        self.extracted, self.trace_tag, self.trace_word = setting("gap", 3)
        self.trace_label = self.noun_phrase + COMPLEMENT_SUFFIX + GAP_SUFFIX
        self._frame_labels = setting("frame")
        unused = (f"UNUSED{slot}" for slot in range(len(self._frame_labels), NAMED_SLOTS))
        self.complement_names = [name + COMPLEMENT_SUFFIX for name in (*self._frame_labels, *unused, "OTHER")]

    def treebank_label(self, label: str) -> str:
        """One of the model's phrase labels as the treebank has it."""
        label = bare(label)
        return {self.base_noun_phrase: self.noun_phrase, self.subjectless_clause: self.clause}.get(label, label)

    def complement_class(self, label: str) -> int | None:
        """The slot of a subcat frame that counts a label, or None if it is no complement."""
        if gapless(label) == bare(label):
            return None
        plain = self.treebank_label(label)
        return self._frame_labels.index(plain) if plain in self._frame_labels else OTHER_SLOT

    def head_steps(self, parent: str) -> list[Step]:
        """The scans that find a parent's head. If none succeeds, the last one's side gives it."""
        first_child = [Step(False, ())]
        if parent == SEVERAL:
            return self.heads.get(self.clause, first_child)
        return self.heads.get(parent) or self.heads.get(ANY_PARENT, first_child)


def english_rules_file() -> str:
    """The text of data/english.rules, with its comments."""
    from importlib import resources  # which is slow to import, and parsing never needs

    return (resources.files("parserstats.data") / "english.rules").read_text("utf-8")


def with_hashes_escaped(text: str) -> str:
    """Rules that have no comments, with a backslash before any label that `Rules.parse` would take for one."""
    lines = []
    for words in map(str.split, text.split("\n")):
        if _comment_start(words) < len(words):
            words = ["\\" + word if word.startswith(_COMMENT) else word for word in words]
        lines.append(" ".join(words))
    return "\n".join(lines)


class OwnNames(NamedTuple):
    """What a treebank should have, if some rules are meant for it."""

    labels: set[str]  # tags and phrase labels
    function_tags: set[str]


def own_names(rules: Rules) -> OwnNames:
    """The names in those lines of some rules that are not the English ones, but for names that transforms invent."""
    english = set(Rules.default().text.splitlines())
    labels, function_tags = set[str](), set[str]()
    for first, *rest in (_unescaped_words(line) for line in rules.text.splitlines() if line not in english):
        if first in ("%noun-phrase", "%gap"):
            labels.update(rest[:1])
        elif first == "%clause":
            labels.update(rest[::2])
            function_tags.update(rest[3:])
        elif first == "%adjuncts":
            function_tags.update(rest)
        else:
            labels.update(rest if first.startswith("%") else [first, *rest[1:]])
    return OwnNames(labels - {ANY_PARENT}, function_tags)


@dataclass
class _Tables:
    heads: dict[str, list[Step]] = field(default_factory=dict)
    complements: dict[str, tuple[str, ...]] = field(default_factory=dict)
    settings: dict[str, tuple[str, ...]] = field(default_factory=dict)


@lru_cache(maxsize=16)
def _tables(text: str) -> _Tables:
    """The contents of a `Rules.text`, which has been checked already."""
    tables = _Tables()
    for first, *rest in map(_unescaped_words, text.splitlines()):
        if first == "%complements":
            tables.complements[rest[0]] = tuple(rest[1:])
        elif first.startswith("%"):
            tables.settings[first[1:]] = tuple(rest)
        else:
            direction, *categories = rest
            at_once = direction.startswith("any-") or not categories
            groups = [tuple(categories)] if at_once else [(each,) for each in categories]
            tables.heads.setdefault(first, []).extend(Step(direction.endswith("right"), each) for each in groups)
    return tables


def _statements(text: str, source: str | None) -> list[tuple[int, list[str], bool]]:
    """Each line's number and words, and whether it is inherited."""
    statements: list[tuple[int, list[str], bool]] = []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if _COMMENT in line:
            words = words[: _comment_start(words)]
        if words[:1] == ["%extends"]:
            if words[1:] != ["english"] or statements:
                raise InputError('only "%extends english" is possible, before any other line', source, number)
            statements += [(number, each.split(), True) for each in Rules.default().text.splitlines()]
        elif words:
            statements.append((number, words, False))
    return statements


def _comment_start(words: list[str]) -> int:
    """The word with which a line's comment begins, or the number of words if it has none.

    # is also the Penn Treebank's tag for a pound sign. So among labels, a comment begins at the last # before a
    letter that is no capital.
    """
    start = len(words)
    for place, word in enumerate(words):
        if word.startswith(_COMMENT):
            start = place
        if start <= place and (not start or words[0] == "%extends" or _is_prose(word)):
            return start
    return len(words)


def _is_prose(word: str) -> bool:
    return any(letter.isalpha() and not letter.isupper() for letter in word)


def _unescaped_words(line: str) -> list[str]:
    return [word[1:] if word.startswith(_ESCAPED_COMMENT) else word for word in line.split()]


def _fault(first: str, rest: list[str]) -> str | None:
    """What is wrong with a line, if anything."""
    if not first.startswith("%"):
        if not rest or rest[0] not in _DIRECTIONS:
            found = f"not {rest[0]!r}" if rest else "but the line ends"
            return f"the parent {first!r} must be followed by one of {', '.join(_DIRECTIONS)}; {found}"
        return None
    if first[1:] not in _SETTINGS:
        return f"there is no setting {first}; there are {', '.join('%' + name for name in _SETTINGS)}"
    if len(rest) not in _SETTINGS[first[1:]]:
        return f"{first} cannot take {len(rest)} values; `parserstats rules` prints an example"
    if first in ("%noun-phrase", "%clause") and len(set(rest)) < len(rest):
        return f"the values of {first} must differ"
    return None
