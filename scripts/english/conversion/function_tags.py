"""Function tags as the Penn Treebank II has them. MASC and CRAFT give fewer, and keep LOC and DIR for real places."""

import re

from parserstats.preprocess import Node

from .trees import VERBS, has_function, kind, kinds, lower, on, text, tokens

_CHANGES = """advance boost climb cut decline decrease dip double drop ease edge expand fall fell gain grew grow improve
increase jump leap lift lower narrow plummet plunge raise rally range rebound reduce rise risen rose sank shrank shrink
sink slash slid slide slip slow slump soar surge swell trim triple tumble widen"""
_CHANGE_STEMS = tuple(verb.removesuffix("e") for verb in _CHANGES.split())
_ENDINGS = ("", "e", "s", "es", "ed", "ing", "n", "ped", "ping", "ting", "med", "ming")
_VERBS_OF_CHANGE = frozenset(stem + ending for stem in _CHANGE_STEMS for ending in _ENDINGS)
_AMOUNTS = frozenset(["%", "percent", "point", "points", "cent", "cents"])
_CLOSE_PREPOSITIONS = frozenset(["against", "as", "at", "for", "from", "into", "of", "on", "to", "with"])
_SET_PHRASE = re.compile(r"(of course|for (example|instance)|in (addition|fact|general|particular|part|turn|terms))\b")
_DATE = re.compile(r"(1[6-9]|20)\d\ds?|(Jan|Febr)uary|March|April|May|June|July|August|(Septem|Octo|Novem|Decem)ber")
_ADVERBS_OF_TIME = frozenset(["again", "already", "always", "currently", "now", "often", "previously", "still"])
_CLAUSE_FUNCTIONS = ("SBJ", "PRD", "CLR", "DTV", "PRP", "MNR", "TPC")  # which only the parts of a clause have


@on("NP", "ADJP", "SBAR")
def untag_outside_clauses(phrase: Node) -> None:
    """Nothing is PRP or CLR in `a plan for peace` or `talks with them`."""
    for child in phrase.children:
        if has_function(child, *_CLAUSE_FUNCTIONS):
            child.label = kind(child)


@on("VP")
def tag_changes(phrase: Node) -> None:
    """In `rose 5 % to $ 20 from $ 19`, the first amount is EXT and the others are DIR."""
    is_change = lower(phrase.children[0]) in _VERBS_OF_CHANGE
    for child in phrase.children[1:]:
        words = tokens(child)
        if is_change and kind(child) == "NP" and words and not has_function(child, "TMP"):
            if lower(words[-1]) in _AMOUNTS or words[-1].label == "CD":
                child.label = "NP-EXT"
        elif _preposition(child) in ("to", "from") and not has_function(child, "TMP", "PRD", "DTV"):
            has_number = any(word.label == "CD" for word in words)
            if (is_change and has_number) or _is_amount(child.children[-1]):
                child.label = "PP-DIR"


@on("VP")
def tag_close_phrases(phrase: Node) -> None:
    """What first follows a verb and any object is CLR in `served as chair`, `pay for it` and `used to make it`."""
    verb, rest = phrase.children[0], [each for each in phrase.children[1:] if kind(each) not in ("NP", "PRT", "ADVP")]
    if verb.label in VERBS and rest:
        if rest[0].label in ("PP", "PP-PRP") and _preposition(rest[0]) in _CLOSE_PREPOSITIONS:
            rest[0].label = "PP-CLR"
        elif rest[0].label == "S-PRP" and verb.label == "VBN" and lower(verb) in ("used", "designed", "made", "priced"):
            rest[0].label = "S-CLR"


@on("NP", "VP", "S")
def tag_abstract_places(phrase: Node) -> None:
    """LOC is also for `a rise in prices`, `under the plan` and `an analyst at the bank`, but not `$ 5 in cash`."""
    is_noun_phrase = kind(phrase) == "NP"
    prepositions = ("in", "under", "among", "at") if is_noun_phrase else ("in", "under", "among")
    for child in phrase.children:
        if child.label == "PP" and _preposition(child) in prepositions and kinds(child)[1:] == ["NP"]:
            if _DATE.fullmatch(text(child).rpartition(" ")[2]):
                child.label = "PP-TMP"
            elif not _is_amount(child.children[1]) and not (is_noun_phrase and _is_amount(phrase.children[0])):
                child.label = "PP-LOC"


@on("VP", "S")
def tag_adverbials(phrase: Node) -> None:
    """`again` is TMP, a clause with `as` is ADV, and `of course` is nothing. Nor is the gerund in `risk losing it`."""
    for child in phrase.children:
        if child.label == "ADVP" and text(child).lower() in _ADVERBS_OF_TIME:
            child.label = "ADVP-TMP"
        elif child.label in ("SBAR-TMP", "SBAR-MNR", "SBAR-PRP") and lower(child.children[0]) == "as":
            child.label = "SBAR-ADV"
        elif kind(child) == "PP" and not has_function(child, "PRD") and _SET_PHRASE.match(text(child).lower()):
            child.label = "PP"
        elif child.label == "S-NOM" and kind(phrase) == "VP":
            child.label = "S"


@on("NP")
def tag_rates(phrase: Node) -> None:
    """In `$ 2 a share`, the unit is ADV."""
    if kinds(phrase) == ["NP", "NP"]:
        amount, unit = map(tokens, phrase.children)
        if len(unit) == 2 and lower(unit[0]) in ("a", "an") and any(token.label == "CD" for token in amount):
            phrase.children[1].label = "NP-ADV"


@on("NAC")
def tag_places_and_dates(phrase: Node) -> None:
    """`a Dayton , Ohio , firm` has a NAC-LOC, and `the May 1 , 1990 , law` a NAC-TMP."""
    if "," in kinds(phrase):
        phrase.label = "NAC-TMP" if "CD" in kinds(phrase) else "NAC-LOC"


TRANSFORMS = [
    untag_outside_clauses,
    tag_changes,
    tag_close_phrases,
    tag_abstract_places,
    tag_adverbials,
    tag_rates,
    tag_places_and_dates,
]


def _preposition(node: Node) -> str:
    return lower(node.children[0]) if kind(node) == "PP" else ""


def _is_amount(node: Node) -> bool:
    """Whether a phrase begins as a sum of money or a percentage does."""
    return any(token.label == "$" or lower(token) in _AMOUNTS for token in tokens(node)[:3])
