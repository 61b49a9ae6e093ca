"""How a treebank spells its tokens, learned from its word counts and kept in the model."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import filterfalse
from typing import Self

METADATA_KEY = "habits"  # where a model file keeps its token conventions

JOINERS = "-/–"
OPENING_QUOTE, CLOSING_QUOTE, OPENING_SINGLE_QUOTE = "``", "''", "`"  # as the Penn Treebank has them
_QUOTE_SPELLINGS = {
    OPENING_QUOTE: ("``", "“", '"'),
    CLOSING_QUOTE: ("''", "”", '"'),
    OPENING_SINGLE_QUOTE: ("`", "‘", "'"),
}
_ABBREVIATION = re.compile(r"[^\W\d_][\w.]{0,10}\.")


@dataclass(frozen=True)
class TokenConventions:
    """What the tokeniser must do to give a model tokens like those that it was trained on."""

    abbreviations: list[str]  # with their full stops
    splits: str  # the joiners that are tokens of their own, even inside a word
    quotes: dict[str, str]  # the treebank's token for each of the Penn Treebank's

    def directed_quotes(self) -> dict[str, str]:
        """`quotes`, with an opening single quote to match the double one, though apostrophes outnumber it."""
        doubles, singles = _QUOTE_SPELLINGS[OPENING_QUOTE], _QUOTE_SPELLINGS[OPENING_SINGLE_QUOTE]
        return self.quotes | {OPENING_SINGLE_QUOTE: singles[doubles.index(self.quotes[OPENING_QUOTE])]}

    @classmethod
    def learn(cls, counts: Mapping[str, int]) -> Self:
        """The conventions that a treebank's word counts show.

        A word is an abbreviation if it is commoner with its full stop than without. A joiner is split off if it is
        commoner as a token than inside one.
        """
        marked = {word: counts[word] for word in filterfalse(str.isalnum, counts)}
        abbreviations = [
            word
            for word, count in marked.items()
            if word.endswith(".") and _ABBREVIATION.fullmatch(word) and count > counts.get(word[:-1], 0)
        ]
        splits = [
            joiner
            for joiner in JOINERS
            if counts.get(joiner, 0) > sum(count for word, count in marked.items() if joiner in word[1:-1])
        ]
        quotes = {penn: max(forms, key=lambda form: counts.get(form, 0)) for penn, forms in _QUOTE_SPELLINGS.items()}
        return cls(abbreviations, "".join(splits), quotes)
