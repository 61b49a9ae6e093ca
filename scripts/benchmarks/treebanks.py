"""Learned head rules, and function tags. Name a table, `heads`, `tags` or `costs`, to print only that one."""

import logging
import sys
from collections.abc import Iterator
from functools import cache, partial

import numpy as np
from common import SCRATCH, fastest, place, table, trees_of, words_of

import parserstats as ps
from parserstats._parsing.options import Options
from parserstats._parsing.pipeline import Pipeline
from parserstats.preprocess import Node
from parserstats.preprocess._trees.labels import category, function_ending
from parserstats.preprocess._trees.node import fold

LONGEST = 40  # tokens in a development sentence
BATCH, ROUNDS = 50, 25  # the sentences that are timed together, and how many times
DEV = {"icepahc": "dev", "wsj": "dev.mrg", "craft": "dev.mrg"}
HEAD_RUNS = (("icepahc", "collins2"), ("icepahc", "default"), ("wsj", "default"))
TAG_RUNS = (*HEAD_RUNS, ("craft", "collins2"), ("craft", "default"))


def gold(corpus: str) -> list[Node]:
    return [tree for tree in trees_of(corpus, DEV[corpus]) if 0 < len(words_of(tree)) <= LONGEST]


@cache
def trained(corpus: str, preset: str, learn_rules: bool, function_tags: bool) -> ps.Model:
    return ps.train(place(corpus, "train"), preset, learn_rules=learn_rules, function_tags=function_tags)


def parse_all(pipeline: Pipeline, sentences: list[list[str]]) -> list[Node]:
    return [pipeline.parse(words)[0].tree for words in sentences]


def parsed(model: ps.Model, corpus: str) -> list[Node]:
    """The parses of the development sentences."""
    return parse_all(Pipeline(model, Options()), list(map(words_of, gold(corpus))))


def plain_f1(corpus: str, preset: str, learn_rules: bool) -> float:
    """Of a model that is trained without function tags."""
    return ps.evaluate(gold(corpus), parsed(trained(corpus, preset, learn_rules, False), corpus)).f1


def head_rows() -> Iterator[list[object]]:
    for corpus, preset in HEAD_RUNS:
        english, learned = (plain_f1(corpus, preset, learn) for learn in (False, True))
        yield [corpus, f"`{preset}`", english, learned, f"{learned - english:+.2f}"]


def with_atoms(node: Node, children: list[Node]) -> Node:
    """NP-SBJ becomes NP_SBJ, which training takes for a category of its own."""
    label = category(node.label) + function_ending(node.label).replace("-", "_") if children else node.label
    return Node(label, children, node.word)


def without_atoms(node: Node, children: list[Node]) -> Node:
    return Node(node.label.replace("_", "-") if children else node.label, children, node.word)


def parsing_seconds(models: list[ps.Model], corpus: str) -> list[float]:
    """The CPU time of each model on the development sentences: the sum of each batch's least time.

    The models take turns, so that a slow spell of the machine falls on all alike. Each round starts with empty caches.
    """
    sentences = list(map(words_of, gold(corpus)))
    batches = [sentences[start : start + BATCH] for start in range(0, len(sentences), BATCH)]
    rounds = []
    for _ in range(ROUNDS):
        pipelines = [Pipeline(model, Options()) for model in models]
        for pipeline in pipelines:
            pipeline.parse(sentences[0])
        rounds.append([[fastest(partial(parse_all, each, batch), 1) for each in pipelines] for batch in batches])
    return list(np.min(rounds, axis=0).sum(axis=0))


def megabytes(model: ps.Model) -> float:
    model.save(SCRATCH / "model")
    return (SCRATCH / "model").stat().st_size / 1e6


def both_scores(corpus: str, trees: list[Node]) -> str:
    """F1 on whole labels, and in brackets, on plain ones."""
    result = ps.evaluate(gold(corpus), trees, function_tags=True)
    assert result.without_function_tags
    return f"{result.f1:.2f} ({result.without_function_tags.f1:.2f})"


def atom_scores(corpus: str, preset: str, learn_rules: bool) -> str:
    model = ps.train((fold(tree, with_atoms) for tree in trees_of(corpus, "train")), preset, learn_rules=learn_rules)
    return both_scores(corpus, [fold(tree, without_atoms) for tree in parsed(model, corpus)])


def tag_rows() -> Iterator[list[object]]:
    for corpus, preset in TAG_RUNS:
        is_english = corpus != "icepahc"
        # The English rules name no atom such as NP_SBJ, so for English only learned rules are a fair comparison.
        atoms = ["" if is_english else atom_scores(corpus, preset, False), atom_scores(corpus, preset, True)]
        model = trained(corpus, preset, not is_english, True)
        without = f"({plain_f1(corpus, preset, not is_english):.2f})"
        yield [corpus, f"`{preset}`", without, *atoms, both_scores(corpus, parsed(model, corpus))]


def cost_rows() -> Iterator[list[object]]:
    for corpus, preset in TAG_RUNS:
        models = [trained(corpus, preset, corpus == "icepahc", function_tags) for function_tags in (False, True)]
        without, seconds = parsing_seconds(models, corpus)
        yield [corpus, f"`{preset}`", f"{seconds / without - 1:.1%}", *map(megabytes, models)]


TABLES = {
    "heads": (["Treebank", "Preset", "English rules", "Learned rules", "Difference"], head_rows),
    "tags": (
        ["Treebank", "Preset", "No function tags", "Atoms, English rules", "Atoms, learned rules", "`--function-tags`"],
        tag_rows,
    ),
    "costs": (["Treebank", "Preset", "Extra time", "MB without", "MB with"], cost_rows),
}

if __name__ == "__main__":
    logging.getLogger("parserstats").setLevel(logging.ERROR)
    for title in sys.argv[1:] or TABLES:
        table(title.capitalize(), TABLES[title][0], TABLES[title][1]())
