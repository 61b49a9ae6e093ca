"""Punctuation as the Penn Treebank II has it: its tags, its place and its quotes."""

import re

from parserstats.preprocess import Node

from .trees import PUNCTUATION, is_word, leaf, phrases, remove, tokens

_QUOTE_TAGS = ('"', "'", "``", "''")
_MARK_TAGS = (",", ":", ".", "NFP", "HYPH")
_DASH = re.compile(r"[-–—]+")
_STOP = re.compile(r"[.?!]|[?!][.?!]+")
_DOTS = re.compile(r"\.\.+|…")


def tag_punctuation(tree: Node) -> None:
    """MASC tags a mark by what it does, and the Penn Treebank by what it is. Decorations go."""
    sentence = tokens(tree)
    unwanted = set()
    for place, token in enumerate(sentence):
        if token.label not in _MARK_TAGS:
            continue
        word = str(token.word)
        before = sentence[place - 1] if place else leaf("", "")
        after = sentence[place + 1] if place + 1 < len(sentence) else leaf("", "")
        if token.label == "HYPH" and is_word(before) and is_word(after):
            token.word = "/" if word == "/" else "-"
        elif word == "?" and token.label != "." and after.word and str(after.word)[0].islower():
            token.label, token.word = ":", "--"  # a dash that an encoding lost
        elif _STOP.fullmatch(word):
            token.label = "."
            if before.label in _QUOTE_TAGS and place > 1 and sentence[place - 2].label == ".":
                unwanted.add(token)
        elif _DASH.fullmatch(word) and before.label == ":" and before.word == word == "-":
            before.word = "--"
            unwanted.add(token)
        elif _DASH.fullmatch(word):
            token.label, token.word = ":", "-" if word == "-" else "--"
        elif _DOTS.fullmatch(word):
            token.label, token.word = ":", "..."
        elif word in (",", ":", ";"):
            token.label = "," if word == "," else ":"
        else:
            unwanted.add(token)
    if unwanted:
        remove(tree, unwanted.__contains__)


def direct_quotes(tree: Node) -> None:
    """Quotes open and close in turn. One that has no partner closes if it follows the end of a clause."""
    sentence = tokens(tree)
    quotes = [(place, token) for place, token in enumerate(sentence) if token.label in _QUOTE_TAGS]
    if not quotes:
        return
    for mark, opening, closing in (("'", "`", "'"), ('"', "``", "''")):
        alike = [(place, token) for place, token in quotes if (token.word in ("'", "`", "‘")) == (mark == "'")]
        is_open = False
        for number, (place, token) in enumerate(alike):
            if number == 0 and len(alike) % 2 and place:
                is_open = place == len(sentence) - 1 or sentence[place - 1].label in (".", ",")
            token.label = "''" if is_open else "``"
            token.word = closing if is_open else opening
            is_open = not is_open


def raise_punctuation(tree: Node) -> None:
    """A mark stands between two phrases, and not at the edge of one. MASC hangs each wherever it falls."""
    for phrase in phrases(tree)[:-1]:
        children = []
        for child in phrase.children:
            places = [place for place, each in enumerate(child.children) if each.label not in PUNCTUATION]
            if places:
                children += [*child.children[: places[0]], child, *child.children[places[-1] + 1 :]]
                child.children = child.children[places[0] : places[-1] + 1]
            else:
                children += child.children or [child]
        phrase.children = children
