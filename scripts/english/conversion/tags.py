"""Part-of-speech tags as the Penn Treebank II has them."""

import re

from parserstats.preprocess import Node

from .trees import NOUNS, group, kind, lower, on, tokens

_LATER_TAGS = {"ADD": "NN", "AFX": "JJ", "GW": "NN", "BES": "VBZ", "HVS": "VBZ", "PRO$": "PRP$"}
# By word, its tag in MASC or CRAFT, and its tag in the Penn Treebank.
_RETAGGED = {
    ("to", "IN"): "TO",
    ("which", "WP"): "WDT",
    ("that", "WP"): "WDT",
    ("both", "CC"): "DT",
    ("either", "CC"): "DT",
    ("neither", "CC"): "DT",
    ("so", "CC"): "IN",
    ("for", "CC"): "IN",
    ("rather", "CC"): "RB",
    ("instead", "CC"): "RB",
    ("not", "CC"): "RB",
    ("than", "CC"): "IN",
    ("such", "IN"): "JJ",
    ("due", "IN"): "JJ",
    ("least", "RB"): "JJS",
    ("now", "UH"): "RB",
    ("%", "SYM"): "NN",
    **{(sign, tag): "$" for sign in "€£¥" for tag in ("#", "NN", "SYM")},
    ("#", "NN"): "#",
    ("#", "SYM"): "#",
    ("&", "SYM"): "CC",
    ("/", "SYM"): "CC",
    ("-", "SYM"): ":",
    ("–", "SYM"): ":",
    ("am", "FW"): "NN",
    ("pm", "FW"): "NN",
}
_SET_PHRASES: dict[tuple[str, ...], tuple[str, str]] = {
    ("at", "least"): ("IN", "JJS"),
    ("at", "most"): ("IN", "JJS"),
    ("at", "all"): ("IN", "DT"),
    ("of", "course"): ("IN", "NN"),
}
_NUMBER = re.compile(r"\d[\d,.:/-]*")


def replace_later_tags(tree: Node) -> None:
    """Tags that later treebanks added to the set become the nearest of the old ones."""
    for token in tokens(tree):
        token.label = _LATER_TAGS.get(token.label, token.label)


def retag_words(tree: Node) -> None:
    """`to` is always TO, `which` is WDT, and so on. Years and times of day are numbers, where MASC has nouns."""
    for token in tokens(tree):
        is_number = token.label in NOUNS and _NUMBER.fullmatch(str(token.word))
        token.label = "CD" if is_number else _RETAGGED.get((lower(token), token.label), token.label)


@on("NP", "ADJP", "ADVP", "PP", "VP", "QP")
def retag_particles(phrase: Node) -> None:
    """RP is only for a word under PRT."""
    for child in phrase.children:
        if child.label == "RP":
            child.label = "IN" if kind(phrase) == "PP" else "RB"


@on("ADVP", "QP")
def retag_set_phrases(phrase: Node) -> None:
    """MASC tags every word of `at least` or `of course` as an adverb."""
    words = tuple(map(lower, phrase.children[:2]))
    for child, tag in zip(phrase.children, _SET_PHRASES.get(words, ()), strict=False):
        child.label = tag
    if words == ("of", "course") and len(phrase.children) == 2:
        phrase.label = "PP"
        group(phrase, 1, 2, "NP")
