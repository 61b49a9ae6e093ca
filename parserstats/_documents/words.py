"""One sentence's text to tokens, by the Penn Treebank's rules and a model's own conventions.

A *chunk* is a run of characters without white space. Nearly every chunk gives the same tokens wherever it stands, so
the result is remembered. Only a quote that stands alone, and the sentence's last full stop, depend on their place.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from .characters import (
    EMOJI,
    EMOTICON,
    FOOTNOTE_MARK,
    LETTER,
    LONGEST_WORD,
    OTHER_STOPS,
    REFERENCE_NUMBERS,
    SUPERSCRIPT_DIGITS,
)
from .chunks import chunk_tokens
from .contractions import Contractions
from .conventions import CLOSING_QUOTE, OPENING_QUOTE, OPENING_SINGLE_QUOTE, TokenConventions
from .sentence import Range
from .word_lists import Abbreviation, Abbreviations, cue_words

_Token = tuple[str, int, int]  # a word as the treebank spells it, and its range in the chunk

REMEMBERED_CHUNKS = 1 << 15

_LONE_QUOTE = '"'
_APOSTROPHE = re.compile(r"’|(?<=\w)[´`‘](?=\w)|‘(?=\d\ds)")
_ELIDED = r"(?i:\d\ds\b|(?:\d\d|s|m|d|re|ve|ll|em|till?|cause|bout|tis|twas)\b(?!')|n\b)"
_SIGNS = "[;@#$%&*<>()\\[\\]{}£€¥«»„¿¡，；：（）" + OTHER_STOPS + "]"

# What is a token of its own wherever it stands in a chunk. Between the matches lie the words.
_SEPARATE = re.compile(
    rf"""
    (?: (?![a-z]) | (?<![A-Za-z]) )  # none begins in the middle of a word, and most places are there
    (?: (?P<whole>
        \b(?:https?://|ftp://|www\.) (?:[^<>"“”()]|\(\w+\))* (?:[\w/]|\(\w+\))
      | (?<![\w.+-]) [\w.+-]+ @ \w[\w.-]*\w
      | \b[A-Z]+&[A-Z]+\b | \b[A-Z]{{1,3}}\$ | \b[CF]\#
      | (?<!\w) [@\#] {LETTER}\w*
      | -[LR][RSC]B- | {EMOTICON} | {EMOJI}
    )
  | (?P<ellipsis> \.{{3}}(?:\.{{2,}})? | … )
  | (?P<dash> -{{2,}} | [—―]+ )
  | (?P<quote> `` | '' | ["“”‘`] | (?<!\w)'(?!{_ELIDED}) | (?<!'n)'(?!\w) )
  | (?P<marks> [?!]+ )
  | \\\* | {_SIGNS} | (?<!\d)[,:] | [,:](?!\d) | \.\.
  | (?: (?<=[.,;:?!"”)]) | (?<=[a-z]{{3}}) ) {FOOTNOTE_MARK} | {REFERENCE_NUMBERS}$ )
    """,
    re.VERBOSE,
)
_CLITIC = re.compile(r"(?i)(?<=[^'])(?:n't|'(?:s|m|d|re|ve|ll))$")
# Words that are two tokens, with the length of the first.
_FUSED = {"cannot": 3, "gonna": 3, "wanna": 3, "gotta": 3, "gimme": 3, "lemme": 3, "'tis": 2, "'twas": 2, "d'ye": 1}
_DIRECTED_QUOTES = {
    "``": OPENING_QUOTE,
    "“": OPENING_QUOTE,
    "”": CLOSING_QUOTE,
    "`": OPENING_SINGLE_QUOTE,
    "‘": OPENING_SINGLE_QUOTE,
    "’": "'",
}
_BEFORE_OPENING_QUOTE = "([{<“‘`\"'-–—―:/="
_AFTER_CLOSING_QUOTE = ",;:?!)]}"
_AFTER_FINAL_STOP = re.compile(rf"""["'”’»)\]}}]+|-R[RSC]B-|{FOOTNOTE_MARK}|{EMOJI}|{EMOTICON}""")


class WordSplitter:
    """`is_known` says whether the model's treebank has a word. Such a word is never split at a hyphen."""

    def __init__(
        self, conventions: TokenConventions, abbreviations: Abbreviations, is_known: Callable[[str], bool]
    ) -> None:
        self._abbreviations, self._quotes = abbreviations, conventions.directed_quotes()
        self._contractions = contractions = Contractions(is_known)
        # A cache of one of our own methods would make a cycle, which would keep a dropped model's file mapped.
        splitter = _ChunkSplitter(
            conventions, abbreviations, lambda word: word in contractions.spellings or is_known(word)
        )
        self._tokens_of = lru_cache(REMEMBERED_CHUNKS)(splitter.split)
        self._exceptions = frozenset([*_FUSED, *(word[:-1].lower() for word in abbreviations.listed)])

    def split(self, text: str, start: int, end: int, shift: int) -> tuple[list[str], list[Range]]:
        """The tokens of the sentence `text[start:end]`, and their ranges in `text` with `shift` added."""
        words, ranges = chunk_tokens(text, start, end, shift, self._exceptions, self._tokens_of)
        if _LONE_QUOTE in words:
            self._direct_lone_quotes(words)
        self._separate_final_stop(words, ranges)
        if not self._contractions.spellings.isdisjoint(words):
            self._contractions.separate(words, ranges)
        return words, ranges

    def _direct_lone_quotes(self, words: list[str]) -> None:
        """A straight quote between spaces closes a quotation if one is open."""
        opening, closing, is_open = self._quotes[OPENING_QUOTE], self._quotes[CLOSING_QUOTE], False
        for index, word in enumerate(words):
            if word == _LONE_QUOTE:
                words[index] = closing if is_open else opening
            if words[index] in (opening, closing):
                is_open = words[index] == opening

    def _separate_final_stop(self, words: list[str], ranges: list[Range]) -> None:
        """An abbreviation keeps its full stop and is followed by another, as in the Penn Treebank."""
        last = len(words) - 1
        if last < 0 or words[last] == ".":
            return
        while last > 0 and _AFTER_FINAL_STOP.fullmatch(words[last]):
            last -= 1
        if not words[last].endswith(".") or not words[last].strip(".") or len(words[last]) >= LONGEST_WORD:
            return
        word, (start, end) = words[last], ranges[last]
        if self._abbreviations.kind(word) in (None, Abbreviation.DOUBTFUL):
            words[last : last + 1] = word[:-1], "."
            ranges[last : last + 1] = (start, end - 1), (end - 1, end)
        else:
            words.insert(last + 1, ".")
            ranges.insert(last + 1, (end, end))


class _ChunkSplitter:
    """Splits what lies between two spaces."""

    def __init__(
        self, conventions: TokenConventions, abbreviations: Abbreviations, is_known: Callable[[str], bool]
    ) -> None:
        self._conventions, self._abbreviations, self._is_known = conventions, abbreviations, is_known
        self._quotes = conventions.directed_quotes()
        joiners = re.escape(conventions.splits)
        self._word_parts = re.compile(rf"\\?[{joiners}]|(?:(?!\\/)[^{joiners}])+") if joiners else None

    def split(self, chunk: str) -> tuple[_Token, ...] | None:
        """None if the chunk is one token as it stands."""
        if self._is_plain(chunk) or len(chunk) >= LONGEST_WORD or chunk == _LONE_QUOTE:
            return None
        plain, place = _APOSTROPHE.sub("'", chunk), 0
        tokens: list[_Token] = []
        for match in _SEPARATE.finditer(plain):
            start, end = match.span()
            if plain[place:end] in self._abbreviations.exclaimed_names:
                tokens.append((plain[place:end], place, end))
            else:
                tokens += self._word_tokens(plain, place, start)
                tokens += self._sign_tokens(chunk, match)
            place = end
        return (*tokens, *self._word_tokens(plain, place, len(plain)))

    def _sign_tokens(self, chunk: str, match: re.Match[str]) -> list[_Token]:
        start, end = match.span()
        sign = chunk[start:end]
        if match.lastgroup == "marks" and not self._is_known(sign):
            return [(mark, place, place + 1) for place, mark in enumerate(sign, start)]
        if match.lastgroup == "quote":
            quote = _DIRECTED_QUOTES.get(sign) or _straight_quote(chunk, start, end)
            sign = self._quotes.get(quote, quote)
        elif match.lastgroup == "ellipsis":
            sign = "..."
        elif match.lastgroup == "dash":
            sign = "--"
        return [(sign, start, end)]

    def _word_tokens(self, chunk: str, start: int, end: int) -> list[_Token]:
        """The tokens of a word, with its clitics and perhaps a full stop."""
        word, endings, tokens = chunk[start:end], [], []
        if not word or self._is_plain(word):
            return [(word, start, end)] if word else []
        if word[-1] == "." and not self._keeps_stop(word, ends_chunk=end == len(chunk)):
            word, endings = word[:-1], ["."]
        while "'" in word and (clitic := _CLITIC.search(word)):
            word, endings = word[: clitic.start()], [clitic[0], *endings]
        for part in filter(None, [*self._parts(word), *endings]):
            tokens.append((part, start, start + len(part)))
            start += len(part)
        return tokens

    def _keeps_stop(self, word: str, ends_chunk: bool) -> bool:
        """Inside a sentence, a word that the model lacks is taken for an abbreviation if it has a full stop."""
        if self._abbreviations.is_possible(word):
            return True
        bare = word[:-1]
        return ends_chunk and self._is_plain(bare) and not self._is_known(bare)

    def _parts(self, word: str) -> list[str]:
        if cut := _FUSED.get(word.lower()):
            return [word[:cut], word[cut:]]
        if word.startswith(".") and word[1:].istitle() and self._is_ordinary(word[1:].lower()):
            return [".", word[1:]]  # a stop that was typed after the space
        if self._word_parts and word.strip(self._conventions.splits) and not self._is_known(word):
            return self._word_parts.findall(word)
        return [word]

    def _is_ordinary(self, word: str) -> bool:
        return word.isalpha() and self._is_known(word) and word not in cue_words("domains")

    def _is_plain(self, word: str) -> bool:
        return word.isalnum() and word[-1] not in SUPERSCRIPT_DIGITS and word.lower() not in _FUSED


def _straight_quote(chunk: str, start: int, end: int) -> str:
    """A quote opens if something follows it, and no word comes before it."""
    before, after = chunk[start - 1 : start], chunk[end : end + 1]
    if not before:
        opens = after not in _AFTER_CLOSING_QUOTE and chunk[end:] != "."
    else:
        opens = before in _BEFORE_OPENING_QUOTE + ",;" and chunk[end:].lstrip("\"'‘“([$£€.…")[:1].isalnum()
    if chunk[start:end] == "'":
        return OPENING_SINGLE_QUOTE if opens else "'"
    return OPENING_QUOTE if opens else CLOSING_QUOTE
