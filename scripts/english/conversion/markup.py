"""Removing from MASC and CRAFT what is no part of a sentence, and mending what their encodings spoiled."""

import html
import re
from itertools import pairwise

from parserstats.preprocess import Node

from .trees import EMPTY, dissolve, has_function, kind, kinds, leaf, phrases, remove, tokens

MARKUP = "MARKUP"  # our name for MASC's tag CODE, which the treebank reader would drop

_BRACKETS = {
    "-LRB-": ("-LRB-", "-LRB-"),
    "-RRB-": ("-RRB-", "-RRB-"),
    "<bracket>": ("-LRB-", "-LSB-"),
    "<$$bracket>": ("-RRB-", "-RSB-"),
    "<curly>": ("-LRB-", "-LCB-"),
    "<$$curly>": ("-RRB-", "-RCB-"),
}
_SPELLINGS = {"RSQUO": "'", "’": "'", "XTILDE": "~", "$$": "/", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
_SPELLING = re.compile("|".join(map(re.escape, _SPELLINGS)))
_LOST_APOSTROPHE = re.compile(r"(?i)(?<=^n)\?(?=t$)|^\?(?=(s|m|d|re|ve|ll)$)|(?<=^O)\?(?=\w)|(?<=\w)\?(?=s$)")
_INDEX = re.compile(r"[-=]\d+")
_LATER_FUNCTION_TAG = re.compile(r"-(?:IMP|FRM|ETC|SEZ)\b")  # imperatives, formulas, "and so on" and quotatives


def remove_empty_elements(tree: Node) -> None:
    """Only empty subjects stay, since they tell the model which clauses have none. Indices go too."""
    for phrase in phrases(tree):
        phrase.label = _INDEX.sub("", phrase.label)
        phrase.children = [child for child in phrase.children if not _is_empty(child) or has_function(child, "SBJ")]
        for child in phrase.children:
            if child.word is not None and child.label[0].isalpha():
                child.label = re.split("[-=]", child.label)[0]
            elif _is_empty(child):
                child.children = [leaf(EMPTY, "*")]


def remove_later_function_tags(tree: Node) -> None:
    """Those that the Penn Treebank II lacks go."""
    for phrase in phrases(tree):
        phrase.label = _LATER_FUNCTION_TAG.sub("", phrase.label)


def remove_markup(tree: Node) -> None:
    """MASC tags real brackets as it does the transcribers' notes. The brackets stay."""
    for token in tokens(tree):
        if token.label == MARKUP and token.word in _BRACKETS:
            token.label, token.word = _BRACKETS[token.word]
    remove(tree, lambda node: node.label in (MARKUP, "SU"))


def respell(tree: Node) -> None:
    """`RSQUOs` and `?s` are `'s`, and `$$` is a slash."""
    for token in tokens(tree):
        word = str(token.word)
        if not word.isalpha() or "QUO" in word or "TILDE" in word:
            word = _SPELLING.sub(lambda match: _SPELLINGS[match[0]], html.unescape(word) if "&#" in word else word)
            token.word = "'" if (token.label, word) == ("POS", "?") else _LOST_APOSTROPHE.sub("'", word)


def remove_repairs(tree: Node) -> None:
    """What a speaker broke off and said again goes, with the dash or comma after it."""
    _remove_with_punctuation(tree, [phrase for phrase in phrases(tree) if kind(phrase) == "EDITED"])


def remove_references(tree: Node) -> None:
    """A speaker's name before a line, or a link after a message, goes. A reference in brackets is an aside."""
    references = [phrase for phrase in phrases(tree) if kind(phrase) == "REF"]
    if references:
        before = {token: previous.label for previous, token in pairwise(tokens(tree))}
        for phrase in references:
            if before.get(next(iter(tokens(phrase)), phrase)) == "-LRB-":
                phrase.label = "PRN"
        _remove_with_punctuation(tree, [phrase for phrase in references if phrase.label != "PRN"])


def remove_headings(tree: Node) -> None:
    """CRAFT puts a node over a title, a heading or a caption."""
    dissolve(tree, lambda child: kind(child) in ("TITLE", "HEADING", "CAPTION"))


def _is_empty(node: Node) -> bool:
    """Whether nothing is left of a node whose own empty children are gone, an empty subject apart."""
    if node.word is not None:
        return node.label == EMPTY
    return all(has_function(child, "SBJ") and kinds(child) == [EMPTY] for child in node.children)


def _remove_with_punctuation(tree: Node, unwanted: list[Node]) -> None:
    if not unwanted:
        return
    gone = {token for phrase in unwanted for token in phrase.leaves()}
    for previous, token in pairwise(tokens(tree)):
        if previous in gone and token.label in (",", ":", "HYPH", "-RRB-"):
            gone.add(token)
    remove(tree, gone.__contains__)
