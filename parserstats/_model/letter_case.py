"""Reading a sentence in capitals, in small letters or in title case as the treebank would have written it."""

import re

from .._caching import remember
from .._schema.fields import FIRST_WORD
from .store import Store

_BRACKET = re.compile(r"-[LR][RSC]B-")  # these are in capitals whatever the sentence is in
_MINOR_WORDS = frozenset(
    ["a", "an", "and", "as", "at", "but", "by", "for", "from", "in", "n't", "of", "on", "or", "the", "to", "with"]
)
_FEWEST_TITLE_WORDS = 4  # fewer capitalised words in a row are more often a name than a title


class CaseRestorer:
    """Gives each word the case that it most often has in a model's lexicon. Threads may share it."""

    def __init__(self, store: Store) -> None:
        counts, first_counts = store.lexicon.counts, store.lexicon.first_counts
        # A sentence's first word has a capital whatever it is, so it only breaks ties.
        self._weights = (counts - first_counts + first_counts / (1 + store.tokens))[FIRST_WORD:]
        self._words = store.words
        self._remembered: tuple[dict[str, str], ...] = {}, {}  # by whether the sentence was in capitals

    def restore(self, tokens: list[str]) -> list[str]:
        """The tokens in their usual case. If the sentence's own case tells its names apart, the same list."""
        line = " ".join(tokens)
        if "B-" in line:
            line = _BRACKET.sub("", line)
        is_upper = line.isupper()
        if not (is_upper or line.islower() or _is_title(tokens)):
            return tokens
        memo = self._remembered[is_upper]
        restored = [memo.get(token) or remember(memo, token, self._usual(token, is_upper)) for token in tokens]
        for place, token in enumerate(restored):
            if token.lower() != token.upper():
                restored[place] = token[0].upper() + token[1:]
                break
        return restored

    def _usual(self, token: str, is_upper: bool) -> str:
        """The commonest spelling that differs from the token only in case. A new word loses a sentence's capitals."""
        if _BRACKET.fullmatch(token.upper()):
            return token.upper()
        spellings = dict.fromkeys([token.lower(), token.capitalize(), token.upper(), token])
        known = [(spelling, number) for spelling in spellings if (number := self._words.number(spelling)) >= 0]
        if not known:
            return token.lower() if is_upper else token
        return max(known, key=lambda each: self._weights[each[1]])[0]


def _is_title(tokens: list[str]) -> bool:
    capitalised = 0
    for token in tokens:
        if token[0].isupper():
            capitalised += 1
        elif token[0].islower() and token not in _MINOR_WORDS:
            return False
    return capitalised >= _FEWEST_TITLE_WORDS
