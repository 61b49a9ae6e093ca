#!/usr/bin/env python3
"""Fine-tune a pretrained encoder as a parser, and let it label text for parserstats to learn from.

Both take hours on a CPU. Run a command again to go on from where it was interrupted.
"""

import argparse
import sys
from dataclasses import fields
from pathlib import Path

from tqdm import tqdm

import parserstats as ps
from fine_tuning import Recipe, fine_tune
from labelling import label, parsed
from network import Teacher
from parserstats._inputs.reader import TEXT_FORMS, Reader, Reading
from parserstats._model.mapped import store_of
from parserstats._parsing.spelling import Speller
from parserstats.preprocess import read_treebank
from spans import example_of, tree_of


def train(arguments: argparse.Namespace) -> None:
    if (arguments.output / "weights.pt").exists():
        raise ps.InputError("this folder already has a teacher; give another", str(arguments.output))
    examples = [example_of(tree) for tree in read_treebank(arguments.treebanks)]
    recipe = Recipe(**{field.name: getattr(arguments, field.name) for field in fields(Recipe)})
    for treebank in arguments.dev:
        next(read_treebank(treebank), None)  # so that a fault shows now, and not after the first pass
    fine_tune(examples, recipe, arguments.output, lambda teacher: _report(teacher, arguments.dev))


def evaluate(arguments: argparse.Namespace) -> None:
    _report(Teacher.load(arguments.teacher), arguments.treebanks)


def label_text(arguments: argparse.Namespace) -> None:
    model = ps.load(arguments.model) if arguments.model else ps.english_model()
    speller = Speller(store_of(model))
    sentences = Reader(model).files(arguments.texts, Reading(arguments.input))
    label(arguments.teacher, (speller.spell(sentence.words) for sentence in sentences), arguments.output)


def _report(teacher: Teacher, treebanks: list[str]) -> None:
    """A sentence that is too long gets a tree without phrases."""
    for treebank in treebanks:
        gold = list(read_treebank(treebank))
        sentences = [example_of(tree).words for tree in gold]
        trees = [
            tree_of(words, ["X"] * len(words), {}) if tree is None else tree
            for words, tree in zip(sentences, parsed(teacher, sentences), strict=True)
        ]
        tags = ps.evaluate(gold, trees, function_tags=True).by_function_tag.values()
        report = f"{treebank}: F1 {ps.evaluate(gold, trees).f1:.2f}"
        if any(each.gold for each in tags):
            f1 = 200 * sum(each.matched for each in tags) / sum(each.gold + each.test for each in tags)
            report += f", and {f1:.2f} for the function tags of the right brackets"
        tqdm.write(report)


def _arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("train", help="fine-tune a teacher on some treebanks")
    command.set_defaults(run=train)
    command.add_argument("treebanks", nargs="+")
    command.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER")
    command.add_argument("--dev", action="append", default=[], metavar="TREEBANK", help="score this after each pass")
    command.add_argument("--encoder", default=Recipe.encoder, help="a name at huggingface.co, or a folder")
    command.add_argument("--passes", type=_positive, default=Recipe.passes)
    command.add_argument("--batch", type=_positive, default=Recipe.batch, help="in the encoder's pieces")
    command.add_argument("--rate", type=float, default=Recipe.rate, help="the encoder's learning rate")
    command.add_argument("--frozen-layers", type=int, default=Recipe.frozen_layers, help="the lowest, left as they are")
    command = commands.add_parser("evaluate", help="score a teacher on some treebanks")
    command.set_defaults(run=evaluate)
    command.add_argument("teacher", type=Path)
    command.add_argument("treebanks", nargs="+")
    command = commands.add_parser("label", help="write model-labelled trees for some text")
    command.set_defaults(run=label_text)
    command.add_argument("teacher", type=Path)
    command.add_argument("texts", nargs="+", help="files or folders, as `parserstats parse` reads them")
    command.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER")
    command.add_argument("--input", choices=TEXT_FORMS, default="text")
    command.add_argument("-m", "--model", help="whose conventions the tokens follow; by default the English model's")
    return parser


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def main(words: list[str] | None = None) -> None:
    arguments = _arguments().parse_args(words)
    try:
        arguments.run(arguments)
    except (ps.InputError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
