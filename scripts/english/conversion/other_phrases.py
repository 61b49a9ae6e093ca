"""Phrases other than noun phrases, as the Penn Treebank II has them. Each transform changes one phrase."""

from parserstats._documents.word_lists import cue_words
from parserstats.preprocess import Node

from .trees import PUNCTUATION, dissolve, group, has_function, kind, kinds, leaf, lower, on, relabel, text, tokens

_CLAUSES = frozenset(["S", "SINV", "SQ", "SBARQ"])
_PLACES_AND_TIMES = frozenset(["now", "then", "here", "there"])
_DEGREE_WORDS = frozenset(["as", "so", "too", "more", "less", "enough"])


@on("ADJP", "ADVP")
def flatten_complements(phrase: Node) -> None:
    """`able to go` and `back to work` are flat. Only a comparison, such as `as big as a house`, has two levels."""
    labels = kinds(phrase)
    if labels[0] == kind(phrase) and set(labels[1:]) <= {"PP", "S", "SBAR", "NP"}:
        head, rest = phrase.children[0], phrase.children[1:]
        opening = lower(tokens(rest[0])[0]) if rest and tokens(rest[0]) else ""
        has_degree = any(lower(child) in _DEGREE_WORDS for child in head.children)
        if opening != "than" and not (has_degree and opening in ("as", "that")):
            phrase.children = head.children + rest


@on("SBAR", "ADJP", "ADVP", "WHADVP")
def flatten_adverbs(phrase: Node) -> None:
    """One adverb before a subordinating word, or within an ADJP or ADVP, has no phrase of its own."""
    if len(phrase.children) > 1:
        first, second = phrase.children[:2]
        if kind(first) == "ADVP" and len(first.children) == 1 and second.word and second.label not in ("CC", ","):
            phrase.children[:1] = first.children


@on()
def flatten_conjunctions(phrase: Node) -> None:
    """`but not` and `and then` are no CONJP, and MASC's NAC for a stray conjunct has no counterpart."""
    if "CONJP" in (labels := kinds(phrase)) or "NAC" in labels:
        dissolve(phrase, lambda child: kind(child) == "CONJP" and (kinds(child)[0] == "CC" or len(child.children) == 1))
        dissolve(phrase, lambda child: kind(child) == "NAC" and kinds(child)[0] in ("CC", "CONJP", "RB"))


@on("SINV")
def uninvert_make_sure(phrase: Node) -> None:
    """In `make sure that…` the clause is the adjective's complement, and not its inverted subject."""
    if kinds(phrase) == ["ADJP", "SBAR"]:
        adjective, clause = phrase.children
        clause.label = "SBAR"
        phrase.label, phrase.children = "ADJP-PRD", [*adjective.children, clause]


@on("S")
def invert_speech_verbs(phrase: Node) -> None:
    """`"It is late," said Ann` is an SINV. MASC also has it as an S, or takes `said Ann` for a second predicate."""
    labels = [label for label in kinds(phrase) if label not in PUNCTUATION]
    if "VP" not in labels:
        return
    place = kinds(phrase).index("VP")
    predicate = phrase.children[place]
    if labels[:3] == ["S", "VP", "NP"] and _is_speech_verb(predicate):
        relabel(phrase, "SINV")
    elif kinds(predicate)[0] == "VP" and kinds(predicate)[-2:] == ["''", "VP"] and kinds(predicate).count("VP") == 2:
        quoted, *marks, saying = predicate.children
        start = next(place for place, label in enumerate(kinds(phrase)) if label not in PUNCTUATION)
        if _is_speech_verb(saying) and kinds(saying)[1:2] == ["NP"] and start < place:
            clause = Node("S-TPC", [*phrase.children[start:place], quoted])
            after, saying.children = saying.children[1:], saying.children[:1]
            after[0].label = "NP-SBJ"
            phrase.children[start : place + 1] = [clause, *marks, saying, *after]
            relabel(phrase, "SINV")


@on("PP")
def relabel_in_order_to(phrase: Node) -> None:
    """`in order to…` and `in case…` are SBARs."""
    if kinds(phrase) == ["IN", "NP"] and lower(phrase.children[0]) == "in":
        noun, *rest = phrase.children[1].children
        if lower(noun) in ("order", "case") and [kind(child) for child in rest] in (["S"], ["SBAR"]):
            phrase.children[1:] = [noun, *rest]
            dissolve(phrase, lambda child: kind(child) == "SBAR")
            relabel(phrase, "SBAR")


@on("PP")
def relabel_adverbs_as_objects(phrase: Node) -> None:
    """In `until now` and `from there`, the object is an NP."""
    last = phrase.children[-1]
    if kinds(phrase)[-2:] in (["IN", "ADVP"], ["TO", "ADVP"]) and lower(last.children[0]) in _PLACES_AND_TIMES:
        last.label = "NP"


@on("INTJ")
def relabel_now(phrase: Node) -> None:
    """`Now` at the start of a sentence is an adverb."""
    if [lower(child) for child in phrase.children] == ["now"]:
        phrase.label = "ADVP"


@on("S", "VP", "NP", "PP")
def enclose_dashes(phrase: Node) -> None:
    """A pair of dashes and what stands between them are a PRN."""
    dashes = [place for place, child in enumerate(phrase.children) if child.word == "--"]
    if len(dashes) == 2 and dashes[0] and dashes[1] - dashes[0] > 1 and dashes[1] < len(phrase.children) - 1:
        group(phrase, dashes[0], dashes[1] + 1, "PRN")
        dissolve(phrase.children[dashes[0]], lambda child: kind(child) == "PRN" and kinds(child)[0] != "-LRB-")


@on("S")
def raise_so(phrase: Node) -> None:
    """`so` between two clauses stands between them, and not within the second."""
    for place, child in reversed(list(enumerate(phrase.children))):
        if kind(child) == "S" and len(child.children) > 1 and text(child.children[0]) == "so":
            before = [label for label in kinds(phrase)[:place] if label not in PUNCTUATION]
            if before[-1:] == ["S"]:
                del child.children[0]
                phrase.children.insert(place, leaf("IN", "so"))


@on("VP", "S")
def flatten_depictives(phrase: Node) -> None:
    """In `she left angry`, the adjective is no clause."""
    for child in phrase.children:
        if has_function(child, "ADV", "MNR") and kinds(child) == ["NP", "ADJP"] and not tokens(child.children[0]):
            child.label, child.children = "ADJP", child.children[1].children


@on("UCP")
def relabel_joined_clauses(phrase: Node) -> None:
    """Clauses of unlike kinds, or a clause and a fragment, are an S and not a UCP."""
    labels = set(kinds(phrase))
    if labels & _CLAUSES and labels <= {*_CLAUSES, *PUNCTUATION, "FRAG", "CC", "INTJ", "ADVP", "PRN", "IN"}:
        relabel(phrase, "S")


@on()
def remove_repeated_labels(phrase: Node) -> None:
    """`(INTJ (INTJ No) .)` has one label too many, and so has a phrase that has lost an empty element."""
    words = [child for child in phrase.children if child.label not in PUNCTUATION]
    if len(words) == 1 and kind(words[0]) == kind(phrase):
        dissolve(phrase, lambda child: child is words[0])


def _is_speech_verb(predicate: Node) -> bool:
    return lower(predicate.children[0]) in cue_words("speech verbs")
