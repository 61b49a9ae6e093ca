"""The bundled English model: its accuracy, also from raw text or in another case, its speed, size and first parse."""

import argparse
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from common import COMMAND, SCRATCH, cost, on_dev, peer, place, table, timed_parse, trees_of, with_spread, words_of
from nltk.tokenize import TreebankWordDetokenizer

import parserstats as ps
from parserstats._model.bundled import ENGLISH_MODEL
from parserstats.preprocess import read_treebank
from parserstats.preprocess._trees.escapes import unescaped

DOMAINS = ("dialogue", "forum", "law")  # mctb's dev sentences are these, in equal parts and in this order
ROUNDS = 5
COMMONEST_TAGS = 8
PARAGRAPH = 5  # sentences, in the raw text
FIRST_PARSE = "import sys, parserstats as ps; list(ps.Parser(ps.load(sys.argv[1])).parse_text('Owls hoot.'))"
BRACKET = re.compile(r"(-[LR][RSC]B-)")


def recased_f1(model: Path, change: Callable[[str], str]) -> float:
    """F1 on mctb when every word's case is changed. The names of brackets are not words."""
    gold = list(read_treebank(place("mctb", "dev.mrg")))
    for leaf in (leaf for tree in gold for leaf in tree.leaves()):
        parts = BRACKET.split(str(leaf.word))
        leaf.word = "".join(part if BRACKET.fullmatch(part) else change(part) for part in parts)
    sentences = SCRATCH / "recased.tok"
    sentences.write_text("".join(" ".join(str(leaf.word) for leaf in tree.leaves()) + "\n" for tree in gold), "utf-8")
    timed_parse(model, sentences, runs=1)
    return ps.evaluate(gold, SCRATCH / "parsed").f1


def raw_text_f1(model: Path, corpus: str, form: str) -> float:
    """F1 from untokenised text, given to `parse --input` as "lines", a sentence each, or as "text", in paragraphs."""
    gold, join = trees_of(corpus, "dev.mrg"), TreebankWordDetokenizer().detokenize
    lines = [join([unescaped(word) for word in words_of(tree)]) for tree in gold]
    if form == "text":
        lines = [" ".join(lines[first : first + PARAGRAPH]) + "\n" for first in range(0, len(lines), PARAGRAPH)]
    text, parsed = SCRATCH / "raw.txt", SCRATCH / "raw.parsed"
    text.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    subprocess.run([*COMMAND, "parse", "-q", "-m", model, text, "--input", form, "-o", parsed], check=True)
    return ps.evaluate(gold, parsed, align=True).f1


def raw_text_rows(model: Path, corpus: str) -> list[tuple[str, float]]:
    forms = {"lines": "a sentence a line", "text": "in paragraphs"}
    return [(f"F1 there from raw text, {name}", raw_text_f1(model, corpus, form)) for form, name in forms.items()]


def domain_rows() -> list[tuple[str, float]]:
    """F1 for each domain of mctb, whose parses are the last that were made."""
    gold, parsed = trees_of("mctb", "dev.mrg"), list(read_treebank(SCRATCH / "parsed"))
    size = len(gold) // len(DOMAINS)
    parts = {domain: slice(number * size, (number + 1) * size) for number, domain in enumerate(DOMAINS)}
    return [(f"… {domain}", ps.evaluate(gold[part], parsed[part]).f1) for domain, part in parts.items()]


def function_tag_rows(model: Path) -> list[tuple[str, float]]:
    """On the brackets of wsj that are otherwise right: all function tags together, and then the commonest."""
    gold, parser = trees_of("wsj", "dev.mrg"), ps.Parser(ps.load(model), function_tags=True)
    tags = ps.evaluate(gold, [parser.parse_one(words_of(tree)) for tree in gold], function_tags=True).by_function_tag
    f1 = 200 * sum(each.matched for each in tags.values()) / sum(each.gold + each.test for each in tags.values())
    return [("F1 of function tags there", f1), *((f"… {tag}", tags[tag].f1) for tag in list(tags)[:COMMONEST_TAGS])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, nargs="?", default=ENGLISH_MODEL)
    model = parser.parse_args().model

    mctb = on_dev("mctb", model, runs=1)
    rows: list[tuple[str, object]] = [("F1 on mctb dev", mctb.f1), *domain_rows(), *raw_text_rows(model, "mctb")]
    rows.append(("F1 lost there in all capitals", mctb.f1 - recased_f1(model, str.upper)))
    rows.append(("F1 lost there in all lower case", mctb.f1 - recased_f1(model, str.lower)))
    rounds = [(on_dev("wsj", model, runs=3), peer("wsj", "fast")) for _ in range(ROUNDS)]
    rows.append(("F1 on wsj dev", rounds[0][0].f1))
    rows += raw_text_rows(model, "wsj") + function_tag_rows(model)
    rows.append(("Sentences a second on wsj dev", with_spread([ours.speed for ours, _ in rounds])))
    rows.append(("Against BLLIP fast", with_spread([ours.speed / theirs.speed for ours, theirs in rounds], "×")))
    rows.append(("Its file, MB", model.stat().st_size / 1e6))
    prose = SCRATCH / "prose.txt"
    prose.write_text("The old owl watched the field.\n", "utf-8")
    python = [sys.executable, "-P", "-c", FIRST_PARSE, model]
    for name, command in (("the command", [*COMMAND, "parse", "-m", model, prose]), ("Python", python)):
        times = [1000 * cost(*command).wall for _ in range(ROUNDS)]
        rows.append((f"A new process's first parse, from {name}, ms", with_spread(times)))
    table("The English model", ["", "Measured"], rows)


if __name__ == "__main__":
    main()
