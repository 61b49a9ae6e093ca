"""Habits of informal writing that the corpora are too old or too tidy to show, given to a few sentences."""

import zlib

from parserstats.preprocess import Node

from .trees import is_chosen, is_word, leaf, text, tokens

# Each is a share of the sentences.
EMOJI_SHARE = 0.01
NO_APOSTROPHE_SHARE = 0.04
LOWER_CASE_SHARE = 0.02
OTHER_CURRENCY_SHARE = 0.2

_EMOJI = range(0x1F300, 0x1F650)  # so many that each stays a rare word, as most in a user's text will be
_EMOJI_IN_A_ROW = (1, 1, 1, 2, 3)
_CLITICS = frozenset(["'s", "n't", "'m", "'re", "'ve", "'ll", "'d"])
_CURRENCIES = "€€££¥₹"


def as_people_type(tree: Node) -> None:
    """Each habit is chosen apart from the others, and always for the same sentences."""
    for habit in (change_currency, drop_apostrophes, drop_capitals, add_emoji):
        habit(tree)


def add_emoji(tree: Node) -> None:
    """An emoji is a SYM under the top phrase, before or after the full stop. Half of these sentences have no stop."""
    if is_chosen(tree, "emoji", EMOJI_SHARE):
        children, number = tree.children[0].children, zlib.crc32(text(tree).encode())
        if len(children) > 1 and children[-1].word == "." and is_chosen(tree, "emoji for stop", 0.5):
            children.pop()
        end = len(children) - (children[-1].label == "." and is_chosen(tree, "emoji before stop", 0.5))
        emoji, times = chr(_EMOJI[number % len(_EMOJI)]), _EMOJI_IN_A_ROW[(number >> 16) % len(_EMOJI_IN_A_ROW)]
        children[end:end] = [leaf("SYM", emoji) for _ in range(times)]


def drop_apostrophes(tree: Node) -> None:
    """`do n't` becomes `do nt`."""
    if is_chosen(tree, "apostrophes", NO_APOSTROPHE_SHARE):
        for token in tokens(tree):
            if token.word in _CLITICS:
                token.word = token.word.replace("'", "")


def drop_capitals(tree: Node) -> None:
    """The parser restores the case of the words that it knows, but has to tell a new name by its place."""
    if is_chosen(tree, "capitals", LOWER_CASE_SHARE):
        for token in filter(is_word, tokens(tree)):
            token.word = str(token.word).lower()


def change_currency(tree: Node) -> None:
    """`$ 6` becomes `€ 6`, with the same tag."""
    if is_chosen(tree, "currency", OTHER_CURRENCY_SHARE):
        sign = _CURRENCIES[zlib.crc32(text(tree).encode()) % len(_CURRENCIES)]
        for token in tokens(tree):
            if token.word == token.label == "$":
                token.word = sign
