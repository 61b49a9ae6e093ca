"""Reading the events, lexicon, grammar and labels of Collins's 1999 parser."""

import os
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from .._head_rules.rules import Conventions, Rules
from .._io.errors import InputError
from .._io.text import Source, read_lines, source_name
from .._trees.codes import COMPLEMENT_SLOTS, FRAME_SLOTS, NO_GAP
from .._trees.labels import TOP
from .collins_writing import GAP_DIGITS, STOP
from .records import ABSENT, DROPPED, ORDINARY, TOKEN_COLUMNS, UNARY_COLUMNS, Frame, Records

_LONGEST_NUMBER = 8  # digits in the length of a sentence
_HEADED_COLUMNS = UNARY_COLUMNS.index("tag") + 1  # a unary event's parent, head, word and tag
_SENTENCES_PER_QUOTE = 100  # how rare the pruned tokens that we supply are
_STRIDE = 7  # the distance between the sentences that are given them


@dataclass
class CollinsFiles:
    """What Collins's files hold. The grammar's rules are written in the ids of `records`."""

    records: Records = field(default_factory=lambda: Records(knows_spans=False))
    frequent: set[str] = field(default_factory=set)  # the words that the lexicon does not mark as rare
    head_rules: list[tuple[int, ...]] = field(default_factory=list)  # head, parent
    frame_rules: list[tuple[int, ...]] = field(default_factory=list)  # head, parent, side, frame
    modifier_rules: list[tuple[int, ...]] = field(default_factory=list)  # head, parent, side, modifier


def read_collins(
    events: Source, prefix: str | os.PathLike[str], rules: Rules, encoding: str | None = None
) -> CollinsFiles:
    """Read an events file, and the .nts, .lexicon and .grm files that begin with a prefix."""
    reader, prefix = _Reader(rules, encoding), os.fspath(prefix)
    reader.read(f"{prefix}.nts", reader.label_entry)
    reader.read(f"{prefix}.lexicon", reader.lexicon_entry)
    reader.read(f"{prefix}.grm", reader.grammar_entry)
    reader.read(events, reader.event)
    return reader.finish(source_name(events))


class _Reader:
    """The files are runs of fields, in which a record may span lines."""

    def __init__(self, rules: Rules, encoding: str | None) -> None:
        self._pruned_tags = Conventions(rules).pruned_tags
        self._encoding = encoding
        self._files = CollinsFiles()
        self._records = self._files.records
        self._labels: set[str] = set()
        self._lexicon: dict[str, list[str]] = {}
        self._sentences: list[list[int]] = []
        self._gaps: dict[tuple[int, ...], list[int]] = {}  # the directions still to be given to unary events
        self._fields: Iterator[str] = iter(())
        self._name, self._line = "", 0

    def read(self, source: Source, record: Callable[[str], None]) -> None:
        self._name, self._line, self._fields = source_name(source), 0, self._split(source)
        count = 0
        for first in self._fields:
            record(first)
            count += 1
        if not count:
            raise InputError("the file is empty", self._name)

    def label_entry(self, label: str) -> None:
        self._labels.add(label)

    def lexicon_entry(self, word: str) -> None:
        tag = self._listed_label()
        self._lexicon.setdefault(word, []).append(tag)
        if self._digits("the flag for a frequent word", 1, "01")[0]:
            self._files.frequent.add(word)

    def grammar_entry(self, kind: str) -> None:
        if kind not in ("U", "L", "R", "X", "Y"):
            raise self._fault(f"a rule begins with U, L, R, X or Y, not {kind!r}")
        parent, head = self._label(), self._label()
        if kind == "U":
            self._files.head_rules.append((head, parent))
        elif kind in "LR":
            self._files.modifier_rules.append((head, parent, "LR".index(kind), self._label()))
        else:
            self._files.frame_rules.append((head, parent, "XY".index(kind), self._frame(COMPLEMENT_SLOTS)))

    def event(self, kind: str) -> None:
        rows = self._records.rows
        if kind == "2":
            rows["dependency"].extend(self._dependency())
        elif kind == "3":
            headed = self._headed()
            rows["unary"].extend([*headed, self._frame(COMPLEMENT_SLOTS), self._frame(COMPLEMENT_SLOTS), NO_GAP])
        elif kind == "4":
            (digit,) = self._digits("a gap's direction", 1)
            gaps = self._gaps.setdefault(self._headed(), [])
            gaps += [direction for direction, its_digit in GAP_DIGITS.items() if its_digit == digit]
        elif kind == "6":
            size = self._next("the number of tokens")
            if not (size.isascii() and size.isdigit() and len(size) <= _LONGEST_NUMBER):
                raise self._fault(f"expected the number of tokens, not {size!r}")
            tokens = ((self._word(), self._label(), ORDINARY, ABSENT) for _ in range(int(size)))
            self._sentences.append([value for token in tokens for value in token])
        else:
            raise self._fault(f"a record begins with 2, 3, 4 or 6, not {kind!r}")

    def finish(self, name: str) -> CollinsFiles:
        records, unary = self._records, self._records.unary
        records.trees = int((unary[:, UNARY_COLUMNS.index("parent")] == records.label_ids[TOP]).sum())
        if not records.trees or not any(self._sentences):
            raise InputError("the events need both token records (6) and unary records (3) under TOP", name)
        for row in unary if self._gaps else ():
            if gaps := self._gaps.get(tuple(row[:_HEADED_COLUMNS].tolist())):
                row[UNARY_COLUMNS.index("gap")] = gaps.pop()
        for sentence in self._with_pruned_tokens():
            records.rows["tokens"].extend(sentence)
            records.end_sentence()
        return self._files

    def _with_pruned_tokens(self) -> list[list[int]]:
        """Events have no quotes or full stops, which the tagger must know, so we supply the usual ones."""
        words, labels = self._records.word_ids, self._records.label_ids
        usual = {".": ["."], "?": ["."], "!": ["."], "``": ["``"], "`": ["``"], "''": ["''"]}
        tokens = {
            (word, tag): [words[word], labels[tag], DROPPED, ABSENT]
            for word, tags in {**usual, **self._lexicon}.items()
            for tag in tags
            if tag in self._pruned_tags
        }
        self._files.frequent |= {word for word, _ in tokens}
        stop = next((row for (word, _), row in tokens.items() if word in ".。"), [])
        sentences = sorted(filter(None, self._sentences))
        # The full stop ends every sentence. Each of the others stands after the first word of a few.
        second = len(TOKEN_COLUMNS)
        for number, token in enumerate(sorted(tokens.values()) * max(1, len(sentences) // _SENTENCES_PER_QUOTE)):
            if token != stop:
                sentences[number * _STRIDE % len(sentences)][second:second] = token
        return [sentence + stop for sentence in sentences]

    def _dependency(self) -> list[int]:
        modifier_word, modifier_tag = self._word(stop=True), self._label(stop=True)
        word, tag, modifier, parent, head = (
            self._word(),
            self._label(),
            self._label(stop=True),
            self._label(),
            self._label(),
        )
        if len({modifier < 0, modifier_word < 0, modifier_tag < 0}) > 1:
            raise self._fault(f"{STOP} must be the modifier's word, tag and label, or none of them")
        frame = self._frame(FRAME_SLOTS)
        left, adjacent, verb = self._digits("the distance", 3, "01")
        row = [parent, head, word, tag, 1 - left, frame, adjacent, verb, ABSENT]
        row += [modifier, modifier_word, modifier_tag]
        for name in ("the conjunction flag", "the punctuation flag"):
            row += [self._word(), self._label()] if self._digits(name, 1, "01")[0] else [ABSENT, ABSENT]
        return row

    def _headed(self) -> tuple[int, ...]:
        word, tag = self._word(), self._label()
        return self._label(), self._label(), word, tag

    def _split(self, source: Source) -> Iterator[str]:
        for number, line in enumerate(read_lines(source, self._encoding), 1):
            for text in unicodedata.normalize("NFC", line).replace("\t", " ").split(" "):
                if text:
                    self._line = number
                    yield text

    def _fault(self, cause: str) -> InputError:
        return InputError(cause, self._name, self._line)

    def _next(self, wanted: str) -> str:
        if (text := next(self._fields, None)) is None:
            raise self._fault(f"the file ends where {wanted} should be")
        return text

    def _word(self, stop: bool = False) -> int:
        word = self._next("a word")
        if stop and word == STOP:
            return ABSENT
        if word not in self._lexicon and word != "*TRACE*":
            raise self._fault(f"the word {word!r} is not in the lexicon")
        return self._records.word_ids[word]

    def _listed_label(self, stop: bool = False) -> str:
        label = self._next("a label")
        if label not in self._labels and not (stop and label == STOP):
            raise self._fault(f"expected a tag or label of the .nts file, not {label!r}")
        return label

    def _label(self, stop: bool = False) -> int:
        label = self._listed_label(stop)
        return ABSENT if stop and label == STOP else self._records.label_ids[label]

    def _digits(self, wanted: str, size: int, allowed: str = "0123456789") -> Frame:
        text = self._next(wanted)
        if len(text) != size or text.strip(allowed):
            raise self._fault(f"expected {wanted}, as {size} of the digits {allowed}, not {text!r}")
        return tuple(map(int, text))

    def _frame(self, size: int) -> int:
        return self._records.frame_ids[self._digits("a frame", size) + (0,) * (FRAME_SLOTS - size)]
