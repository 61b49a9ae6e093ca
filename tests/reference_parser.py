"""An exhaustive parser: it lists every tree that the grammar allows, and scores each from its own events."""

import math
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import parserstats as ps
from parserstats.preprocess import Node

LONGEST_CHAIN = 6


class Phrase(NamedTuple):
    node: Node
    word: str
    tag: str
    has_verb: bool = False
    score: float = 0.0

    @property
    def label(self):
        return self.node.label

    @property
    def outline(self):
        return Outline(self.label, self.word, self.tag, self.has_verb)


class Outline(NamedTuple):
    """All that its parent's events can see of a phrase."""

    label: str
    word: str
    tag: str
    has_verb: bool


TRACE = Phrase(Node("NP-A-g", [Node("NN", word="*TRACE*")], head=0), "*TRACE*", "NN")


class ExhaustiveParser:
    """For sentences whose only punctuation is single commas between words."""

    def __init__(self, reference):
        self.reference = reference
        self.probability = cache(reference.probability)
        self.own_scores = cache(self.find_own_scores)
        events = reference.events
        self.parents = {(e.head, e.parent) for e in events if isinstance(e, ps.Unary)}
        self.modifiers = {(e.parent, e.head, e.side, e.modifier) for e in events if isinstance(e, ps.Dependency)}

    def parses(self, tagged):
        """Every headed tree with its log probability, best first."""
        tokens = [Phrase(Node(tag, word=word), word, tag, tag.startswith("VB")) for word, tag in tagged]
        words = [place for place, token in enumerate(tokens) if token.tag != ","]

        def with_commas(cuts, children):
            row = [children[0]]
            for (start, _), child in zip(cuts[1:], children[1:], strict=True):
                row += [*tokens[words[start - 1] + 1 : words[start]], child]
            return row

        @cache
        def over(start, end):
            found = [tokens[words[start]]] if end - start == 1 else []
            for cuts in splits(start, end):
                for children in product(*(over(a, b) for a, b in cuts)):
                    found += self.phrases(with_commas(cuts, children))
            newest = found
            for _ in range(LONGEST_CHAIN):
                newest = [phrase for child in newest for phrase in self.phrases([child])]
                found = found + newest
            return found

        whole = [
            (each.score + math.log(self.probability(ps.Unary(each.label, "TOP", each.word, each.tag))), each.node)
            for each in over(0, len(words))
            if (each.label, "TOP") in self.parents
        ]
        return [(score, Node("TOP", [node], head=0)) for score, node in sorted(whole, key=lambda parse: -parse[0])]

    def phrases(self, children):
        """Every phrase with these children, and under Model 3, with a trace among them too."""
        rows = [children]
        if self.reference.schema.gaps:
            rows += [[*children[:place], TRACE, *children[place:]] for place in range(len(children) + 1)]
        for row in rows:
            for place, head in enumerate(row):
                if head is not TRACE and head.tag != ",":
                    for parent in sorted(p for child, p in self.parents if child == head.label and p != "TOP"):
                        yield from self.headed(row, place, parent)

    def headed(self, children, place, parent):
        head, outlines = children[place], tuple(child.outline for child in children)
        for score in self.own_scores(outlines, place, parent, any(child is TRACE for child in children)):
            has_verb = parent != "NPB" and any(child.has_verb for child in children)
            node = Node(parent, [child.node for child in children], head=place)
            yield Phrase(node, head.word, head.tag, has_verb, sum(child.score for child in children) + score)

    def find_own_scores(self, children, place, parent, has_trace):
        """The log probability of a phrase's own events, for each allowed way to pass on its gap."""
        head, scores = children[place], []
        sides = {"left": children[:place][::-1], "right": children[place + 1 :]}
        gap_sides = [None]
        if parent.endswith("-g") and not head.label.endswith("-g"):
            gap_sides = [side for side in sides if any(child.label.endswith("-g") for child in sides[side])]
        for gap_side in gap_sides:
            events = [ps.Unary(head.label, parent, head.word, head.tag)]
            for side, outward in sides.items():
                events += self.side_events(parent, head, side, outward, side == gap_side)
            if all(map(self.is_allowed, events)) and (gap_side or not has_trace):
                scores.append(sum(math.log(self.probability(event)) for event in events))
        return scores

    def side_events(self, parent, head, side, outward, has_gap):
        context = {"parent": parent, "head": head.label, "word": head.word, "tag": head.tag, "side": side}
        yield ps.Subcat(frame=frame_of(outward), **context)
        if has_gap:
            yield ps.Gap(side, head.label, parent, head.word, head.tag)
        separators = {}
        for number, child in enumerate(outward):
            if child.label == ",":
                separators["punctuation"] = child.word, child.tag
            elif child.label == "CC" and side == "right" and parent != "NPB" and number + 1 < len(outward):
                separators["conjunction"] = child.word, child.tag
            else:
                modifier = {"modifier": child.label, "modifier_word": child.word, "modifier_tag": child.tag}
                frame = frame_of(outward[number:]) + (("gap",) if has_gap else ())
                yield ps.Dependency(frame=frame, **modifier, **separators, **context)
                separators, has_gap = {}, has_gap and not child.label.endswith("-g")
                if parent == "NPB":
                    context |= {"head": child.label, "word": child.word, "tag": child.tag}
                else:
                    context |= {"adjacent": False, "verb": context.get("verb", False) or child.has_verb}
        yield ps.Dependency(modifier=ps.STOP, **context)

    def is_allowed(self, event):
        if isinstance(event, ps.Subcat):
            return event.frame in self.reference.frames.get((event.parent, event.head, event.side), ())
        if isinstance(event, ps.Dependency) and event.modifier != ps.STOP:
            return (event.parent, event.head, event.side, event.modifier) in self.modifiers
        return True


def frame_of(children):
    names = ["NP-A", "S-A", "SBAR-A", "VP-A", "OTHER-A"]
    labels = [child.label.removesuffix("-g").replace("SG", "S") for child in children]
    wanted = [label if label in names else "OTHER-A" for label in labels if label.endswith("-A")]
    return tuple(sorted(wanted, key=names.index))


def splits(start, end):
    """Every way to cut a span into two or more."""
    for chosen in product([False, True], repeat=end - start - 1):
        cuts = [start, *(place for place, cut in enumerate(chosen, start + 1) if cut), end]
        if len(cuts) > 2:
            yield list(pairwise(cuts))
