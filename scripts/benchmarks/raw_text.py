#!/usr/bin/env python3
"""From raw text to JSON: that every letter of the corpora's text is in a token, in how much memory, and how fast."""

import argparse
import gzip
import json
import os
import re
import statistics
import subprocess
import sys
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from common import COMMAND, SCRATCH, SHARED, cost, english_model_of, ratio_with_spread, table, with_spread

import parserstats as ps

TEXTS = sorted((SHARED / "text").glob("*.txt.gz"))
SAMPLE_SHARE = 60  # one in so many lines of each text is timed
PAIRS = 5  # of timed runs

PARSE_TEXT = """\
import sys, time
import parserstats as ps
text, parser = open(sys.argv[1], encoding="utf-8").read(), ps.Parser(ps.load(sys.argv[2]))
start = time.process_time()
for _ in parser.parse_text(text):
    pass
print(time.process_time() - start)
"""

# Each line of the texts is a paragraph, and so a document. Components that give no tags or dependencies are left out.
SPACY = """\
import sys, time
import spacy
text, pipeline = open(sys.argv[1], encoding="utf-8").read(), spacy.load("en_core_web_sm", exclude=["ner", "lemmatizer"])
start = time.process_time()
for _ in pipeline.pipe(filter(None, text.splitlines())):
    pass
print(time.process_time() - start)
"""


def text_of(path: str | Path) -> str:
    with gzip.open(path, "rt", encoding="utf-8-sig", newline="") as file:
        return file.read()


def sample() -> Path:
    """The first lines of each text, in proportion to its length."""
    starts = (
        "".join(lines[: len(lines) // SAMPLE_SHARE]) for lines in (text_of(path).splitlines(True) for path in TEXTS)
    )
    (path := SCRATCH / "sample.txt").write_text("\n".join(starts), "utf-8")
    return path


def letters_outside(text: str, offsets: Iterable[list[int]]) -> int:
    """The letters that are in no token. The tokens must be in order, and must not overlap."""
    gaps, place = [], 0
    for start, end in offsets:
        assert place <= start <= end, f"the token at {start} is out of order"
        gaps.append(text[place:start])
        place = end
    return sum(map(str.isalpha, "".join([*gaps, text[place:]])))


def whole() -> None:
    """Exits with an error if a letter is lost."""
    output, rows = SCRATCH / "whole.jsonl", []
    for name, source in [("A sample", sample()), ("All of it", SHARED / "text")]:
        used = cost(*COMMAND, "parse", source, "--jobs", 2, "--format", "json", "-o", output)
        with output.open(encoding="utf-8") as lines:
            rows.append([name, f"{sum(1 for _ in lines):,}", round(used.wall), round(used.megabytes)])
    table("Parsing with two jobs", ["Text", "Sentences", "Seconds", "Peak of the largest process, MB"], rows)
    lost = {str(path): sum(map(str.isalpha, text_of(path))) for path in TEXTS}
    letters = sum(lost.values())
    with output.open(encoding="utf-8") as lines:
        for source, records in groupby(map(json.loads, lines), lambda record: record["source"]):
            if source in lost:
                lost[source] = letters_outside(text_of(source), (at for each in records for at in each["offsets"]))
    print(f"\nOf {letters:,} letters, {sum(lost.values()):,} are in no token.")
    if any(lost.values()):
        sys.exit(f"Letters are lost from {', '.join(source for source, count in lost.items() if count)}.")


def brackets() -> None:
    """A pair of round brackets belongs in one phrase."""
    with open(SHARED / "prose/gum.jsonl", encoding="utf-8") as lines:
        sentences = [each for line in lines for paragraph in json.loads(line)["paragraphs"] for each in paragraph]
    pairs = apart = 0
    for tree in ps.Parser().parse_text("\n".join(each for each in sentences if "(" in each), form="lines"):
        opened = []
        for word, position in zip(tree.leaves(), tree.treepositions("leaves"), strict=True):
            if word == "(":
                opened.append(position[:-2])
            elif word == ")" and opened:
                pairs, apart = pairs + 1, apart + (opened.pop() != position[:-2])
    print(f"\nOf {pairs} pairs of round brackets in GUM, {apart} are in different phrases.")


def speed(earlier: str) -> None:
    """The earlier release has its own English model. Today's code has that model, and then today's."""
    old, new, text = english_model_of([earlier, "-P"]), english_model_of([sys.executable, "-P"]), sample()

    def to_json(python: str, model: str) -> float:
        return cost(python, "-P", "-m", "parserstats", "parse", "-q", text, "-m", model, "--format", "json").cpu

    def parse_text(python: str, model: str) -> float:
        return float(subprocess.check_output([python, "-P", "-c", PARSE_TEXT, text, model]))

    rows, words = [], len(re.findall(r"\S+", text.read_text("utf-8")))
    for name, seconds in [("The command, to JSON", to_json), ("`Parser.parse_text`", parse_text)]:
        runs = [(earlier, old), (sys.executable, old), (sys.executable, new)]
        before, same, now = zip(*[[seconds(*run) for run in runs] for _ in range(PAIRS)], strict=True)
        speed = f"{words / statistics.median(now):,.0f}"
        rows.append([name, ratio_with_spread(before, same), ratio_with_spread(before, now), speed])
    header = ["From text", "With that release's model", "With today's model", "Words a CPU-second, with today's"]
    table(f"Speed on {words:,} words, against the earlier release", header, rows)


def peer(with_spacy: str) -> None:
    """spaCy's small English pipeline does a different job: it gives tags and dependencies, but no phrase structure."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    text, model = sample(), english_model_of([sys.executable, "-P"])
    commands = {
        "`Parser.parse_text`": [sys.executable, "-P", "-c", PARSE_TEXT, text, model],
        "spaCy's `en_core_web_sm`, which gives dependencies": [with_spacy, "-P", "-c", SPACY, text],
    }
    rounds = [[float(subprocess.check_output(command)) for command in commands.values()] for _ in range(PAIRS)]
    times, rows, words = list(zip(*rounds, strict=True)), [], len(text.read_text("utf-8").split())
    for (name, command), own in zip(commands.items(), times, strict=True):
        speeds = with_spread([words / seconds for seconds in own])
        rows.append([name, speeds, ratio_with_spread(own, times[0]), round(cost(*command).megabytes)])
    header = ["From text", "Words a CPU-second", "Time against ours", "Peak, MB"]
    table(f"Speed on {words:,} words, after loading the model", header, rows)


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("part", choices=["whole", "brackets", "speed", "peer"])
    arguments.add_argument("--earlier", metavar="PYTHON", help="for speed: a Python that has an earlier release")
    arguments.add_argument(
        "--spacy", metavar="PYTHON", default=sys.executable, help="for peer: one with en_core_web_sm"
    )
    chosen = arguments.parse_args()
    if chosen.part == "speed":
        speed(chosen.earlier or arguments.error("speed needs --earlier"))
    elif chosen.part == "peer":
        peer(chosen.spacy)
    else:
        (whole if chosen.part == "whole" else brackets)()
