#!/usr/bin/env python3
"""A parser of your own: a small CKY parser for Model 2 that uses only the public API.

    python scripts/cky_example.py MODEL The company sold the old building

It takes the tagger's best tags, and leaves out punctuation and coordination.
"""

import math
import sys
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import parserstats as ps

BEAM = math.log(3000)
UNARY_ROUNDS = 3


class Edge(NamedTuple):
    """A phrase takes its right modifiers, then its left ones, and is then done."""

    label: str
    word: str
    tag: str
    stage: str = "done"
    head: tuple[str, str, str] = ("", "", "")  # the child's label, word and tag that the next one depends on
    frame: tuple[str, ...] = ()
    adjacent: bool = True
    verb: bool = False  # on the side that is open
    has_verb: bool = False
    first_head: tuple[str, str, str] = ("", "", "")


Cell = dict[Edge, tuple[float, str]]  # each edge's log probability, and its children as text


class CkyParser:
    def __init__(self, model: ps.Model) -> None:
        self.model = model
        self.score = cache(lambda event: math.log(model.probability(event)))
        self.frames = cache(model.outcomes)

    def parse(self, words: list[str]) -> tuple[float, str]:
        chart: dict[tuple[int, int], Cell] = {}
        for end, (word, tag) in enumerate(ps.Tagger(self.model).tag(words), 1):
            chart[end - 1, end] = self.closure({Edge(tag, word, tag, has_verb=tag.startswith("VB")): (0, word)})
            for start in range(end - 2, -1, -1):
                cell: Cell = {}
                for split in range(start + 1, end):
                    self.join(chart[start, split], chart[split, end], "right", cell)
                    self.join(chart[split, end], chart[start, split], "left", cell)
                chart[start, end] = self.closure(cell)
        return max(
            (score + self.score(ps.Unary(edge.label, "TOP", edge.word, edge.tag)), f"({edge.label} {text})")
            for edge, (score, text) in chart[0, len(words)].items()
            if edge.stage == "done"
        )

    def join(self, heads: Cell, modifiers: Cell, side: str, cell: Cell) -> None:
        for edge, (score, text) in heads.items():
            for other, (other_score, other_text) in modifiers.items() if edge.stage == side else ():
                wanted = other.label.replace("SG", "S")
                if other.stage != "done" or (wanted.endswith("-A") and wanted not in edge.frame):
                    continue
                rest = list(edge.frame)
                if wanted in rest:
                    rest.remove(wanted)
                if edge.label == "NPB":
                    joined = edge._replace(head=other[:3])
                else:
                    verbs = {"verb": edge.verb or other.has_verb, "has_verb": edge.has_verb or other.has_verb}
                    joined = edge._replace(frame=tuple(rest), adjacent=False, **verbs)
                children = [text, f"({other.label} {other_text})"][:: 1 if side == "right" else -1]
                keep(cell, joined, score + other_score + self.dependency(edge, *other[:3]), " ".join(children))

    def closure(self, cell: Cell) -> Cell:
        newest = cell = self.pruned(cell)
        for _ in range(3 * UNARY_ROUNDS):
            following: Cell = {}
            for edge, (score, text) in newest.items():
                for successor, step in self.successors(edge):
                    keep(following, successor, score + step, f"({edge.label} {text})" if edge.stage == "done" else text)
            for edge, (score, text) in following.items():
                keep(cell, edge, score, text)
            cell = self.pruned(cell)
            newest = {edge: cell[edge] for edge in following if edge in cell}
        return cell

    def successors(self, edge: Edge) -> Iterator[tuple[Edge, float]]:
        if edge.stage == "done":
            for parent in self.model.labels:
                step = self.score(ps.Unary(edge.label, parent, edge.word, edge.tag))
                if step > -20 and parent != "TOP":
                    verb = edge.has_verb and parent != "NPB"
                    opened = Edge(parent, edge.word, edge.tag, has_verb=verb, first_head=edge[:3])
                    yield from self.open_side(opened, "right", step)
        elif not edge.frame:
            stop = self.dependency(edge, ps.STOP, None, None)
            done = Edge(*edge[:3], has_verb=edge.has_verb)
            yield from self.open_side(edge, "left", stop) if edge.stage == "right" else [(done, stop)]

    def open_side(self, edge: Edge, side: str, score: float) -> Iterator[tuple[Edge, float]]:
        context = {"side": side, "head": edge.first_head[0], "parent": edge.label, "word": edge.word, "tag": edge.tag}
        for frame, probability in self.frames(ps.Subcat((), **context)).items():
            if probability > 1e-9:
                opened = edge._replace(stage=side, head=edge.first_head, frame=frame, adjacent=True, verb=False)
                yield opened, score + self.score(ps.Subcat(frame, **context))

    def dependency(self, edge: Edge, label: str, word: str | None, tag: str | None) -> float:
        context = dict(zip(("head", "word", "tag"), edge.head, strict=True))
        state = {"side": edge.stage, "frame": edge.frame, "adjacent": edge.adjacent, "verb": edge.verb}
        modifier = {"modifier": label, "modifier_word": word, "modifier_tag": tag}
        return self.score(ps.Dependency(parent=edge.label, **modifier, **context, **state))

    def pruned(self, cell: Cell) -> Cell:
        merits = {edge: score + self.score(ps.Prior(*edge[:3])) for edge, (score, _) in cell.items()}
        least = max(merits.values(), default=0) - BEAM
        return {edge: cell[edge] for edge, merit in merits.items() if merit >= least}


def keep(cell: Cell, edge: Edge, score: float, text: str) -> None:
    if edge not in cell or score > cell[edge][0]:
        cell[edge] = score, text


if __name__ == "__main__":
    print(*CkyParser(ps.load(sys.argv[1])).parse(sys.argv[2:]), sep="\t")
