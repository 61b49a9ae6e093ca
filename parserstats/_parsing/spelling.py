"""The one step that gives tokens the spelling of a model's treebank. Every stage of parsing reads its result."""

import unicodedata

from .._caching import cached_property, remember
from .._documents.chunks import respelled
from .._documents.conventions import CLOSING_QUOTE, METADATA_KEY, OPENING_QUOTE, OPENING_SINGLE_QUOTE, TokenConventions
from .._documents.word_lists import cue_words
from .._model.store import Store
from ..preprocess._trees.escapes import BRACKET_NAMES, alternatives, unescaped

_STRAIGHT_QUOTE, _APOSTROPHE, _LOW_QUOTE = '"', "'", "„"
_PENN_QUOTES = {"“": OPENING_QUOTE, "”": CLOSING_QUOTE, "‘": OPENING_SINGLE_QUOTE, "’": _APOSTROPHE}
# Another language's quotes are read as English ones, unless the treebank has them.
_FOREIGN_QUOTES = {_LOW_QUOTE: OPENING_QUOTE, "«": OPENING_QUOTE, "»": CLOSING_QUOTE, "‚": OPENING_SINGLE_QUOTE}
_UNDIRECTED = frozenset([_STRAIGHT_QUOTE, _APOSTROPHE, _LOW_QUOTE, "’"])
_AFTER_CLOSING_QUOTE = frozenset(".,;:?!)]")
_PAUSES = frozenset(",.?!")
_WORDS_IN_S = frozenset(["as", "has", "his", "is", "its", "this", "was"])  # which are never possessors
# How a treebank may write a character within a word.
_VARIANTS = {**BRACKET_NAMES, "/": "\\/", "*": "\\*", _APOSTROPHE: "’"}
# What a mark is read as if the treebank lacks it. The wide ones come from Chinese and Japanese keyboards.
_USUAL_MARKS = dict(zip("[{]}（），；：！？。", "(())(),;:!?.", strict=True))


class Speller:
    """All the ways of typing a token's brackets, quotes, slashes and accents get one spelling. Threads may share it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        with store.checking():
            self._quotes = TokenConventions(**store.file.metadata[METADATA_KEY]).directed_quotes()
        self._foreign_quotes = {quote: penn for quote, penn in _FOREIGN_QUOTES.items() if not self._is_known(quote)}
        self._spelled: dict[str, str] = {}
        self._habits: dict[str, str] = {}

    def spell(self, tokens: list[str]) -> list[str]:
        """The tokens of a sentence as the treebank would have them."""
        if not _UNDIRECTED.isdisjoint(tokens):
            tokens = self._with_directed_quotes(tokens)
        return respelled(tokens, self._spelled, self._new)

    def _with_directed_quotes(self, tokens: list[str]) -> list[str]:
        """The tokens, in which each quote has the Penn Treebank's spelling, and so shows whether it opens or closes."""
        directed = [_PENN_QUOTES.get(token) or self._foreign_quotes.get(token, token) for token in tokens]
        opener: str | None = None  # the double quote that is open, as it was typed
        is_single_open = False
        for place, token in enumerate(directed):
            if token == _STRAIGHT_QUOTE:
                token = CLOSING_QUOTE if opener or _closes_earlier_quotation(directed, place) else OPENING_QUOTE
            elif token == OPENING_QUOTE and opener == _LOW_QUOTE != tokens[place]:  # as in „so“
                token = CLOSING_QUOTE
            elif token == _APOSTROPHE and not is_single_open and _opens_single_quotation(directed, place):
                token = OPENING_SINGLE_QUOTE
            if token in (OPENING_QUOTE, CLOSING_QUOTE):
                opener = tokens[place] if token == OPENING_QUOTE else None
            elif token in (OPENING_SINGLE_QUOTE, _APOSTROPHE):
                is_single_open = token == OPENING_SINGLE_QUOTE
            directed[place] = token
        return directed

    def _new(self, token: str) -> str:
        return remember(self._spelled, token, self._spelling(token))

    def _spelling(self, token: str) -> str:
        """The commonest spelling that the treebank has, or else the one that its habits would give."""
        if quote := self._quotes.get(_PENN_QUOTES.get(token) or self._foreign_quotes.get(token, token)):
            return quote
        plain = unescaped(unicodedata.normalize("NFC", token)).replace("’", _APOSTROPHE)
        known = [spelling for spelling in _spellings(plain) if self._is_known(spelling)]
        if known:
            return max(known, key=self._store.lexicon.count) if len(known) > 1 else known[0]
        if plain in _USUAL_MARKS:
            return self._spelling(_USUAL_MARKS[plain])
        if stand_in := next(filter(self._is_known, alternatives(plain)), None):
            return stand_in
        return "".join([self._habit(character) if character in _VARIANTS else character for character in plain])

    def _is_known(self, word: str) -> bool:
        return self._store.words.number(word) >= 0

    def _habit(self, character: str) -> str:
        """How most of the treebank's words that have a character write it."""
        if character not in self._habits:
            variant = _VARIANTS[character]
            escaped = self._vocabulary.count(variant.encode())
            plain = self._vocabulary.count(character.encode()) - escaped * (character in variant)
            self._habits[character] = variant if escaped > plain else character
        return self._habits[character]

    @cached_property
    def _vocabulary(self) -> bytes:
        return self._store.words.text()


def _spellings(plain: str) -> list[str]:
    """Each way in which a treebank might write a word."""
    spellings = [plain]
    for characters in ("()", "[]{}", "/", "*", _APOSTROPHE):
        if table := {ord(character): _VARIANTS[character] for character in characters if character in plain}:
            spellings += [spelling.translate(table) for spelling in spellings]
    return spellings


def _closes_earlier_quotation(tokens: list[str], place: int) -> bool:
    """Whether a straight quote with no opening one before it ends a quotation that an earlier sentence began."""
    later = tokens[place + 1 :]
    if not later or later[0] in _AFTER_CLOSING_QUOTE:
        return place > 0
    later_quotes = later.count(_STRAIGHT_QUOTE) + later.count(CLOSING_QUOTE) - later.count(OPENING_QUOTE)
    follows_pause = place > 0 and tokens[place - 1] in _PAUSES
    return later_quotes % 2 == 0 and follows_pause and not _follows_speech_verb(tokens, place)


def _follows_speech_verb(tokens: list[str], place: int) -> bool:
    return place > 1 and tokens[place - 2] in cue_words("speech verbs")


def _opens_single_quotation(tokens: list[str], place: int) -> bool:
    """An apostrophe after "owls" is a possessive, and one after a number is a prime."""
    before = tokens[place - 1] if place else ""
    is_suffix = before[-1:].isdigit() or (before.endswith(("s", "S")) and before.lower() not in _WORDS_IN_S)
    return not is_suffix and _APOSTROPHE in tokens[place + 2 :]
