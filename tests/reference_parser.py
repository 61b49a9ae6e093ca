"""An exhaustive parser: it lists every tree that the grammar allows, and scores each from its own events."""

import math
from functools import cache
from itertools import pairwise, product

import parserstats as ps
from parserstats.preprocess import Node

LONGEST_CHAIN = 6


class ExhaustiveParser:
    """For sentences without punctuation or conjunctions, under a model without gaps."""

    def __init__(self, reference):
        self.reference = reference
        self.probability = cache(reference.probability)
        events = reference.events
        self.parents = {(e.head, e.parent) for e in events if isinstance(e, ps.Unary)}
        self.modifiers = {(e.parent, e.head, e.side, e.modifier) for e in events if isinstance(e, ps.Dependency)}

    def parses(self, tagged):
        """Every headed tree with its log probability, best first."""

        @cache
        def over(start, end):
            """Each as (node, head word, head tag, whether it has a verb, log probability)."""
            if end - start == 1:
                word, tag = tagged[start]
                found = [(Node(tag, word=word), word, tag, tag.startswith("VB"), 0.0)]
            else:
                found = [
                    phrase
                    for cuts in splits(start, end)
                    for children in product(*(over(a, b) for a, b in cuts))
                    for head in range(len(children))
                    for phrase in self.phrases(children, head)
                ]
            newest = found
            for _ in range(LONGEST_CHAIN):
                newest = [phrase for child in newest for phrase in self.phrases((child,), 0)]
                found = found + newest
            return found

        whole = [
            (score + math.log(self.probability(ps.Unary(node.label, "TOP", word, tag))), Node("TOP", [node], head=0))
            for node, word, tag, _, score in over(0, len(tagged))
            if (node.label, "TOP") in self.parents
        ]
        return sorted(whole, key=lambda parse: -parse[0])

    def phrases(self, children, head):
        node, word, tag, _, _ = children[head]
        for parent in sorted(parent for child, parent in self.parents if child == node.label and parent != "TOP"):
            events = [ps.Unary(node.label, parent, word, tag)]
            for side, outward in (("left", children[:head][::-1]), ("right", children[head + 1 :])):
                events += self.side_events(parent, children[head], side, outward)
            if all(map(self.is_allowed, events)):
                score = sum(child[4] for child in children) + sum(math.log(self.probability(e)) for e in events)
                verb = parent != "NPB" and any(child[3] for child in children)
                yield Node(parent, [child[0] for child in children], head=head), word, tag, verb, score

    def side_events(self, parent, head, side, outward):
        context = {"parent": parent, "head": head[0].label, "word": head[1], "tag": head[2], "side": side}
        wanted = [child[0].label for child in outward]
        yield ps.Subcat(frame=frame_of(wanted), **context)
        for number, (node, word, tag, verb, _) in enumerate(outward):
            frame = frame_of(wanted[number:])
            yield ps.Dependency(modifier=node.label, modifier_word=word, modifier_tag=tag, frame=frame, **context)
            if parent == "NPB":
                context |= {"head": node.label, "word": word, "tag": tag}
            else:
                context |= {"adjacent": False, "verb": context.get("verb", False) or verb}
        yield ps.Dependency(modifier=ps.STOP, **context)

    def is_allowed(self, event):
        if isinstance(event, ps.Subcat):
            return event.frame in self.reference.frames.get((event.parent, event.head, event.side), ())
        if isinstance(event, ps.Dependency) and event.modifier != ps.STOP:
            return (event.parent, event.head, event.side, event.modifier) in self.modifiers
        return True


def frame_of(labels):
    names = ["NP-A", "S-A", "SBAR-A", "VP-A", "OTHER-A"]
    wanted = [label.replace("SG", "S") for label in labels if label.endswith("-A")]
    return tuple(sorted((label if label in names else "OTHER-A" for label in wanted), key=names.index))


def splits(start, end):
    """Every way to cut a span into two or more."""
    for chosen in product([False, True], repeat=end - start - 1):
        cuts = [start, *(place for place, cut in enumerate(chosen, start + 1) if cut), end]
        if len(cuts) > 2:
            yield list(pairwise(cuts))
