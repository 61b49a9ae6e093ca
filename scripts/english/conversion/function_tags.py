"""Function tags as the Penn Treebank II has them. MASC and CRAFT give fewer, and keep LOC and DIR for real places."""

from parserstats.preprocess import Node

from .trees import VERBS, kind, kinds, lower, on, text, tokens

_CHANGES = """advance climb decline decrease dip drop ease fall fell gain grew grow increase jump plunge reduce rise
risen rose shrank shrink sink slid slide slip soar surge tumble"""
_CHANGE_STEMS = tuple(verb.removesuffix("e") for verb in _CHANGES.split())
_ENDINGS = ("", "e", "s", "es", "ed", "ing", "n", "ped", "ping")
_VERBS_OF_CHANGE = frozenset(stem + ending for stem in _CHANGE_STEMS for ending in _ENDINGS)
_CLOSE_PREPOSITIONS = frozenset(["as", "at", "into", "of", "on", "to", "with"])
_AMOUNTS = frozenset(["%", "percent", "point", "points", "cent", "cents"])


@on("VP")
def tag_changes(phrase: Node) -> None:
    """In `rose 5 % to $ 20 from $ 19`, the first amount is EXT and the others are DIR."""
    if lower(phrase.children[0]) in _VERBS_OF_CHANGE:
        for child in phrase.children[1:]:
            words = tokens(child)
            if child.label == "NP" and words and lower(words[-1]) in _AMOUNTS:
                child.label = "NP-EXT"
            elif _preposition(child) in ("to", "from") and any(word.label == "CD" for word in words):
                child.label = "PP-DIR"


@on("VP")
def tag_close_prepositions(phrase: Node) -> None:
    """The first PP after a verb and any object is CLR in `served as chair` and `valued it at $ 20`."""
    rest = [child for child in phrase.children[1:] if kind(child) not in ("NP", "PRT", "ADVP")]
    if phrase.children[0].label in VERBS and rest and _preposition(rest[0]) in _CLOSE_PREPOSITIONS:
        rest[0].label = "PP-CLR"
    for child in rest:
        if child.label == "PP-CLR" and text(child).lower() == "of course":
            child.label = "PP"


@on("NP", "VP", "S")
def tag_abstract_places(phrase: Node) -> None:
    """LOC is also for `a rise in prices`, `under the plan` and `an analyst at the bank`."""
    prepositions = ("in", "under", "at") if kind(phrase) == "NP" else ("in", "under")
    for child in phrase.children:
        if _preposition(child) in prepositions and kinds(child)[1:] == ["NP"]:
            child.label = "PP-LOC"


@on("NP")
def tag_rates(phrase: Node) -> None:
    """In `$ 2 a share`, the unit is ADV."""
    if [child.label for child in phrase.children] == ["NP", "NP"]:
        amount, unit = map(tokens, phrase.children)
        if len(unit) == 2 and lower(unit[0]) in ("a", "an") and any(token.label == "CD" for token in amount):
            phrase.children[1].label = "NP-ADV"


def _preposition(node: Node) -> str:
    """That of a PP which has no function tag yet."""
    return lower(node.children[0]) if node.label == "PP" else ""
