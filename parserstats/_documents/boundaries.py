"""Where sentences end within a paragraph. Line breaks count as spaces here, so wrapping cannot change the result."""

import re
from collections.abc import Callable, Iterator

from .characters import (
    EMOJI,
    EMOTICON,
    FOOTNOTE_MARK,
    LETTER,
    LONGEST_SENTENCE,
    LONGEST_WORD,
    OTHER_STOPS,
    REFERENCE_NUMBERS,
)
from .plain_ends import plain_end
from .sentence import Range
from .word_lists import Abbreviation, Abbreviations, cue_words, opens_sentences

LOOKAHEAD = 120  # characters after a stop that can bear on whether it ends its sentence
_LOOKBEHIND = 600  # and those before it
_SHORT_PHRASE = 5  # words
_SHORT_WORD = 3  # letters
_ANY_NAME = "Name"  # stands for the next word, when it has not arrived yet

_SMILEY = f"(?:{EMOJI}|{EMOTICON})"
_CITATION = r"\[(?:\d{1,3}(?:[-–,]\s*\d{1,3})*|[a-z]|citation\s+needed|note\s+\d+|[@^]\w[^\[\]]{0,80})\]"
# A candidate is a place where a sentence may end. Searching for its first character alone is far faster.
_CANDIDATE_START = re.compile(f"[.?!…:;=<^{OTHER_STOPS}\u2600-\u2b55\U0001f1e6-\U0001faff]")
_CANDIDATE = re.compile(
    rf"""
    (?: (?P<stop> [.?!…{OTHER_STOPS}]++ ) | {_SMILEY} )
    # Closing quotes and brackets, which in tokenised text come after a space.
    (?P<closers> (?: ["'”’»)\]}}」』] | \s+(?:''|[”’)\]]|-R[RSC]B-)(?!\w) )*+ )
    # What else may trail a sentence: emoji, and references such as ², [1] or a footnote's bare number.
    (?: \s*{_SMILEY} | {FOOTNOTE_MARK} | {_CITATION} | \s+{_CITATION}(?!\s*[a-z,])
      | (?P<numbers> {REFERENCE_NUMBERS} ) (?=\s+["“]?[A-Z]) )*+
    """,
    re.VERBOSE,
)
_NEXT_WORD = re.compile(r"\s*(?P<signs>(?:-L[RSC]B-|[^\w,;:?!]){0,12})(?P<word>\w*)(?P<stop>\.?)")
_LONE_QUOTE = re.compile(r'\s+"(?!\S)')
_LAST_WORD = re.compile(r"""[^\s(\[{"“‘`—]*\Z""")
# Two plain words with a stop between them, and no space after it.
_RUN_ON = re.compile(
    rf"""(?<!\S) (?: ["“(]? (?P<last> {LETTER}*[a-z]{{2}} ) )? ["”)]? (?:\.|[?!]+) ["”)]?
    [A-Za-z][a-z]* (?:['’][a-z]+)? (?: [,.?!]* (?!\S) | ,[a-z] )""",
    re.VERBOSE,
)
_ITEM_NUMBER = re.compile(r"(?<!\S)(?P<opening>\(?)(?P<number>\d\d?|[a-h])(?P<closing>\)?)\Z")
_BEFORE_ITEM = re.compile(r"(?:[:,;]|\band|\bor)\s+\Z")
_CLOSES_BRACKET = re.compile(r"[^()]*\)")
_SPEAKER = re.compile(r"\s+((?:[A-Z][\w.'’-]*\s+){1,3})([a-z]+)\b")
_NUMBERING = re.compile(r"\s*(?:\d{1,3}(?:\.\d{1,2})*|[IVX]{1,5}|[a-h])")  # of an item or a section
_NUMBER = re.compile(r"\d|[A-Z]\d|[IVXL]{2,}$")
_TIME_ZONE = re.compile(r"[A-Z]{1,3}T|UTC")
_VOWEL = re.compile(r"(?i)[aeiouy]|[^a-z]")  # any letter that English lacks may be one
_NOT_SPACE, _SPACE = re.compile(r"\S"), re.compile(r"\s")


class SentenceSplitter:
    """`is_known` says whether the model's treebank has a word. A short word that it lacks may be an abbreviation."""

    def __init__(self, abbreviations: Abbreviations, is_known: Callable[[str], bool]) -> None:
        self._abbreviations, self._is_known = abbreviations, is_known

    def split(self, text: str) -> Iterator[Range]:
        """The range of each sentence of a paragraph. Together they cover it."""
        start, place, cut = 0, 0, _cut(text, 0)
        while first := _CANDIDATE_START.search(text, place):
            stop, place = first.span()
            while cut <= stop:
                yield start, cut
                start, cut = cut, _cut(text, cut)
            end: int | None = plain_end(text, start, stop, self._abbreviations.listed)
            if not end and (candidate := _CANDIDATE.match(text, stop)):
                end, place = stop >= start and self._end(text, start, candidate), candidate.end()
            if end:
                yield start, end
                start, cut = end, _cut(text, end, cut)
        while _NOT_SPACE.search(text, start):
            yield start, cut
            start, cut = cut, _cut(text, cut)

    def is_finished(self, text: str) -> bool:
        """Whether a sentence has ended, as far as can be told without seeing what follows it."""
        *_, (start, _) = self.split(f"{text} {_ANY_NAME}")
        return start >= len(text.rstrip())

    def _end(self, text: str, start: int, candidate: re.Match[str]) -> int | None:
        """Where the sentence that began at `start` ends, if it ends at this stop."""
        stop, end = candidate["stop"] or "", candidate.end()
        if end == len(text):
            return None
        if stop and stop[-1] in OTHER_STOPS:
            return end
        if not text[end].isspace():
            return end if stop and self._is_run_on(text, candidate) else None
        before = text[max(start, candidate.start() - _LOOKBEHIND) : candidate.start()]
        if (quote := _LONE_QUOTE.match(text, end)) and before.count('"') % 2:
            end = quote.end()
        following = _NEXT_WORD.match(text, end)
        if not following or not following["word"] or not before.strip() or _is_in_brackets(before, candidate):
            return None
        is_closed = bool(candidate["closers"]) or end > candidate.end()
        if is_closed and following["word"].islower() and (stop != "." or _has_capitals(before)):
            return None
        if candidate["numbers"] and not self._is_whole_word(_last_word(before)):
            return None
        if stop == ".":
            is_end = self._full_stop_ends(before, following)
        elif "?" in stop or "!" in stop:
            is_end = self._mark_ends(before, stop, following) and not (is_closed and _names_speaker(text, end))
        else:
            is_end = self._pause_ends(stop, following["word"])
        return end if is_end else None

    def _full_stop_ends(self, before: str, following: re.Match[str]) -> bool:
        """Whether a full stop ends the sentence whose text so far is `before`."""
        word, next_word = _last_word(before) + ".", following["word"]
        if _NUMBERING.fullmatch(before) or following["signs"].strip() == "." or _is_item_number(before, following):
            return False
        if word in self._abbreviations.before_numbers and _NUMBER.match(next_word):
            return False
        if kind := self._abbreviations.kind(word):
            return _abbreviation_ends(kind, before, following)
        if next_word.islower() and next_word.isalpha() and _has_capitals(before):
            return word not in self._abbreviations.before_lower_case and not self._may_be_abbreviation(word[:-1])
        if word.istitle() and not _VOWEL.search(word[:-1]) and not self._is_known(word[:-1]):
            return _abbreviation_ends(Abbreviation.GENERAL, before, following)
        return True

    def _is_whole_word(self, word: str) -> bool:
        """Whether digits after a word's stop are a reference, and not the number in "Fig.3" or "vol.2"."""
        is_short = len(word) <= _SHORT_WORD and word.isalpha()
        return not (self._abbreviations.is_possible(f"{word}.") or (is_short and not self._is_known(word)))

    def _may_be_abbreviation(self, word: str) -> bool:
        """Whether an unlisted word may be one, given that lower case follows its stop. "3." is an ordinal there."""
        if word.isdigit():
            return len(word) < _SHORT_WORD
        if not word.isalpha():
            return False
        return not _VOWEL.search(word) or ((len(word) <= _SHORT_WORD or word.istitle()) and not self._is_known(word))

    def _mark_ends(self, before: str, stop: str, following: re.Match[str]) -> bool:
        """Whether a question mark or an exclamation mark ends its sentence."""
        if _last_word(before) + stop in self._abbreviations.exclaimed_names:
            return following["word"].istitle() and opens_sentences(following["word"])
        return not (following["word"].islower() and _has_capitals(before))

    def _pause_ends(self, stop: str, next_word: str) -> bool:
        """Whether an ellipsis or an emoji ends its sentence. It does only if a capital shows that another begins."""
        if stop in ("....", "…."):
            return not next_word.islower()
        if not next_word.istitle() or (next_word == "I" and stop):
            return False
        return not stop or opens_sentences(next_word) or self._is_known(next_word.lower())

    def _is_run_on(self, text: str, candidate: re.Match[str]) -> bool:
        """Whether only the space is missing or misplaced, as in "The end.The next" or "The end .The next"."""
        following = _NEXT_WORD.match(text, candidate.end())
        next_word = following["word"] if following else ""
        if not (next_word.istitle() or (candidate["stop"] == "." and next_word in cue_words("run-ons"))):
            return False
        earlier = text[max(candidate.start() - LONGEST_WORD, 0) : candidate.start() + 1].split()
        plain = _RUN_ON.match(text, candidate.start() + 1 - len(earlier[-1]))
        if not plain or self._abbreviations.kind(earlier[-1]) or not (plain["last"] or len(earlier) > 1):
            return False
        if next_word.istitle() and opens_sentences(next_word):
            return True
        # Otherwise "System.Out" and "amazon.it" are names, so both sides must be ordinary words in ordinary case.
        last = plain["last"] or earlier[-2]
        is_ordinary = last.islower() and self._is_known(last) and not self._abbreviations.is_possible(f"{last}.")
        return is_ordinary and self._is_known(next_word.lower()) and next_word.lower() not in cue_words("domains")


def _last_word(text: str) -> str:
    """The characters at the end of some text, back to a space or an opening bracket or quote."""
    chunk = "" if not text or text[-1].isspace() else text[-LONGEST_WORD:].rsplit(maxsplit=1)[-1]
    found = None if chunk.isalnum() else _LAST_WORD.search(chunk)
    return found[0].lstrip("'") if found else chunk


def _abbreviation_ends(kind: Abbreviation, before: str, following: re.Match[str]) -> bool:
    """Whether an abbreviation's full stop is also its sentence's."""
    words, next_word = before.split(), following["word"]
    if kind is Abbreviation.LEADING or (len(next_word) == 1 and following["stop"]):
        return False
    if len(words) == 1 or (len(words) <= _SHORT_PHRASE and words[0].lower() in cue_words("prepositions")):
        # One word, or a short phrase such as "At 6 p.m.", is seldom a whole sentence.
        return next_word.istitle() and next_word.lower() in (*cue_words("subjects"), "the")
    if (before.islower() and next_word.islower()) or (before.isupper() and next_word.isupper()):
        return next_word.lower() in cue_words("subjects")
    if not next_word[0].isupper() or "(" in following["signs"]:
        return False
    is_only_a_name = not any(word.islower() for word in words[1:]) and words[-1].istitle()  # "Wugworks Inc."
    if kind is Abbreviation.CLOSING and not is_only_a_name:
        return not (_TIME_ZONE.fullmatch(next_word) or next_word.lower() in cue_words("continuations"))
    if kind is Abbreviation.DOUBTFUL and _is_plain_word(*words[-2:]):
        return True
    return next_word.istitle() and opens_sentences(next_word)


def _is_item_number(before: str, following: re.Match[str]) -> bool:
    """Whether a stop belongs to the number of an item within a sentence, as in "We need: 1. A torch, 2. A map"."""
    if before[-2:].isalpha() or not (item := _ITEM_NUMBER.search(before, max(len(before) - len("(10)"), 0))):
        return False
    number, earlier = item["number"], before[: item.start()]

    def neighbour(step: int) -> str:
        other = str(int(number) + step) if number.isdigit() else chr(ord(number) + step)
        return r"(?<!\S)" + re.escape(f"{item['opening']}{other}{item['closing']}.") + r"\s"

    later = following.string[following.start() : following.start() + LOOKAHEAD]
    is_bracketed = bool(item["closing"]) and not earlier.strip()
    opens_item = bool(_BEFORE_ITEM.search(earlier) and re.search(neighbour(1), later))
    return is_bracketed or opens_item or bool(re.search(neighbour(-1), earlier))


def _is_plain_word(previous: str, word: str) -> bool:
    """Whether a doubtful abbreviation is a word in its own right, as in "plan B", "5 ms" and "so do I"."""
    if previous.lower() in cue_words("labels") or previous[-1].isdigit():
        return True
    return (len(word) == 1 and word.islower()) or (word == "I" and previous.islower())


def _has_capitals(text: str) -> bool:
    return not text.islower()


def _is_in_brackets(before: str, candidate: re.Match[str]) -> bool:
    """Whether a stop lies in a short aside, within a sentence that began before the bracket."""
    opening = before.rfind("(")
    if opening <= before.rfind(")") or ")" in candidate[0] or not before[:opening].strip():
        return False
    return bool(_CLOSES_BRACKET.match(candidate.string, candidate.end(), candidate.end() + LOOKAHEAD))


def _names_speaker(text: str, place: int) -> bool:
    """Whether a quotation is followed by the likes of "Ann asked"."""
    match = _SPEAKER.match(text, place)
    if not match or match[2] not in cue_words("speech verbs"):
        return False
    first = match[1].split()[0]
    return first == "I" or not opens_sentences(first)


def _cut(text: str, start: int, earliest: int = 0) -> int:
    """Where a sentence ends if no stop ends it: at the first white space past the limit, or with the text."""
    limit = max(start + LONGEST_SENTENCE, earliest)
    space = limit < len(text) and _SPACE.search(text, limit)
    return space.start() if space else len(text)
