"""Training cost, two cores, the readers, long sentences, a long stream, and inputs at and past the limits."""

import random
import re
import subprocess
import sys
from collections.abc import Iterator
from itertools import chain, cycle, islice
from statistics import median
from xml.sax.saxutils import quoteattr

from common import COMMAND, SCRATCH, cost, model_file, place, table, timed_parse, trees_of, words_of

from parserstats.preprocess import Node
from parserstats.preprocess._trees.node import bottom_up

PRESETS = ("collins2", "default")
TRAININGS = [  # the preset, the treebank and the number of runs
    ("collins2", "craft", 21),
    ("collins2", "ten times craft", 3),
    ("fast", "craft", 7),
    ("default", "craft", 7),
    ("default", "ten times craft", 1),
    ("accurate", "a tenth of craft", 1),
]
CORE_ROUNDS = 31
CRAFT = place("craft", "train")
FIRST_NODE = 500  # as NEGRA numbers phrases
READ = """
import nltk, pathlib, sys, time
lines = [line for path in pathlib.Path(sys.argv[1]).iterdir() for line in path.open() if line.strip()]
start = time.process_time()
trees = {}(map(nltk.Tree.fromstring, lines))
print(time.process_time() - start)
"""


def median_gain(gains: list[float]) -> str:
    return f"{median(gains):.2f}×" + (f" ({min(gains):.2f}–{max(gains):.2f})" if len(gains) > 1 else "")


def on_one_and_two_cores(command: list[object], runs: int) -> tuple[float, int, str]:
    """The CPU seconds and peak megabytes of one job, and the speed-up of two. The runs take turns."""
    pairs = [(cost(*command, "--jobs", 1), cost(*command, "--jobs", 2)) for _ in range(runs)]
    gain = median_gain([one.wall / two.wall for one, two in pairs])
    return median(one.cpu for one, _ in pairs), round(median(one.megabytes for one, _ in pairs)), gain


def training_rows() -> Iterator[list[object]]:
    reading = []
    for name, keeper in (("keeping", "list"), ("discarding", "all")):
        command = [sys.executable, "-c", READ.format(keeper), CRAFT]
        reading.append(median(float(subprocess.check_output(command)) for _ in range(3)))
        yield [f"`nltk.Tree.fromstring`, {name} the trees", reading[-1], "", "", ""]
    # Each copy has words of its own, so that the vocabulary and the counts grow too.
    text = "".join(path.read_text("utf-8") for path in sorted(CRAFT.iterdir()))
    copies = (re.sub(r"(\((NNS?|JJ) [^ ()]+)\)", rf"\g<1>{'x' * n})", text) for n in range(10))
    (SCRATCH / "tenfold.mrg").write_text("".join(copies), "utf-8")
    treebanks = {"craft": CRAFT, "ten times craft": SCRATCH / "tenfold.mrg", "a tenth of craft": SCRATCH / "tenth.mrg"}
    (SCRATCH / "tenth.mrg").write_text("".join(f"{tree}\n" for tree in trees_of("craft", "train")[::10]), "utf-8")
    for preset, name, runs in TRAININGS:
        command = [*COMMAND, "train", treebanks[name], "-o", SCRATCH / "model", "--preset", preset, "-q"]
        cpu, megabytes, gain = on_one_and_two_cores(command, runs)
        ratios = " / ".join(f"{cpu / seconds:.2f}×" for seconds in reading) if name == "craft" else ""
        yield [f"`{preset}`, {name}", cpu, ratios, megabytes, gain]


def core_rows() -> Iterator[list[object]]:
    """What `--jobs 2` gains, beside what the machine's second core gains on work that shares nothing."""
    train = [*COMMAND, "train", CRAFT, "--preset", "collins2", "-q"]
    twice = ["bash", "-ec", '"$@" -o "$0.1" & "$@" -o "$0.2"; wait $!', SCRATCH / "model", *train]
    once = [*train, "-o", SCRATCH / "model"]
    rounds = [(cost(*once).wall, cost(*once, "--jobs", 2).wall, cost(*twice).wall) for _ in range(CORE_ROUNDS)]
    yield ["One training with `--jobs 2`", median_gain([alone / shared for alone, shared, _ in rounds])]
    yield ["Two separate trainings at once", median_gain([2 * alone / both for alone, _, both in rounds])]


def graph_of(tree: Node) -> list[tuple[Node, int, int]]:
    """Each node below the root, words first, with its number and its parent's. The root's is 0."""
    nodes = sorted(bottom_up(tree)[:-1], key=lambda node: node.word is None)
    numbers = {tree: 0} | {node: number for number, node in enumerate(nodes, FIRST_NODE)}
    parents = {child: numbers[node] for node in numbers for child in node.children}
    return [(node, numbers[node], parents[node]) for node in nodes]


def as_export(tree: Node) -> str:
    lines = (f"{node.word or f'#{n}'}\t{node.label}\t--\t--\t{parent}\n" for node, n, parent in graph_of(tree))
    return f"#BOS 1\n{''.join(lines)}#EOS 1\n"


def as_tiger(tree: Node) -> str:
    graph, lines = graph_of(tree), list[str]()
    for node, number, _ in graph:
        edges = "".join(f'<edge idref="{child}"/>' for _, child, parent in graph if parent == number)
        word = f"<t id='{number}' word={quoteattr(node.word or '')} pos={quoteattr(node.label)}/>\n"
        lines.append(word if node.word else f"<nt id='{number}' cat={quoteattr(node.label)}>{edges}</nt>\n")
    return f"<s><graph>\n{''.join(lines)}</graph></s>\n"


def reading_rows() -> Iterator[list[object]]:
    """`convert --to tokens` on wsj's training trees, and on ten copies of them."""
    for name, write in (("Brackets", "{}\n".format), ("NEGRA export", as_export), ("TIGER-XML", as_tiger)):
        text, row = "".join(map(write, trees_of("wsj", "train"))), list[object]([name])
        for copies in (1, 10):
            (SCRATCH / "bank").write_text(text * copies, "utf-8")
            used = cost(*COMMAND, "convert", SCRATCH / "bank", "--to", "tokens", "-q")
            row += [used.cpu, round(used.megabytes)]
        yield row


def parse_command(preset: str) -> list[object]:
    return [*COMMAND, "parse", SCRATCH / "input", "-m", model_file("craft", preset), "--input", "tokens", "-q"]


def write_input(sentences: Iterator[list[str]], count: int) -> None:
    with open(SCRATCH / "input", "w", encoding="utf-8") as file:
        file.writelines(" ".join(words) + "\n" for words in islice(sentences, count))


def length_rows() -> Iterator[list[object]]:
    """Sentences of wsj, which the models of craft never saw, joined by semicolons and cut to length."""
    words = list(chain.from_iterable([*words_of(tree)[:-1], ";"] for tree in trees_of("wsj", "train")))
    for length in (10, 25, 50, 100, 200, 5000):
        count = max(1, 1500 // length)
        write_input((words[start : start + length] for start in range(0, len(words), length)), count)
        row: list[object] = [length]
        for preset in PRESETS:
            seconds, _ = timed_parse(model_file("craft", preset), SCRATCH / "input", 1)
            row += [1000 * seconds / count, round(cost(*parse_command(preset)).megabytes)]
        yield row


def hard_rows() -> Iterator[list[object]]:
    """Sentences of 250 tokens with a vast number of equally good trees."""
    letters = random.Random(0)
    sentences = {f"“{text}”, repeated": (text.split() * 250)[:250] for text in ("report", "the", "cats and dogs ,")}
    sentences["Unknown words"] = ["".join(letters.choices("bcdfgaeiou", k=7)) for _ in range(250)]
    for name, tokens in sentences.items():
        write_input(iter([tokens]), 1)
        seconds, _ = timed_parse(model_file("craft", "default"), SCRATCH / "input", 3)
        yield [name, seconds, round(cost(*parse_command("default")).megabytes)]


def job_rows() -> Iterator[list[object]]:
    write_input(cycle(map(words_of, trees_of("craft", "train"))), 50_000)
    cpu, megabytes, gain = on_one_and_two_cores(parse_command("default"), 3)
    yield ["`parse`, 50,000 sentences", cpu, megabytes, gain]


def stream_rows() -> Iterator[list[object]]:
    sentences = list(map(words_of, trees_of("craft", "train")))
    for count in (100_000, 1_000_000):
        # Short ones, each with a word that was never seen before.
        write_input(([*words[:4], f"w{n}"] for n, words in enumerate(cycle(sentences))), count)
        for name in ("parse", "tag"):
            used = cost(*COMMAND, name, *parse_command("default")[len(COMMAND) + 1 :])
            yield [f"`{name}`, {count:,} sentences of five tokens", round(used.megabytes)]


def limit_rows() -> Iterator[list[object]]:
    """Each with 2 GB of address space and 60 CPU seconds."""
    trees = {
        "Depth 200": "(S (NN a) " * 198 + "(NN a)" + ")" * 198,
        "Depth 2,000": "(S (NN a) " * 1998 + "(NN a)" + ")" * 1998,
        "Depth 1,000,000": "(S " * 10**6,
        "10,000 children": "(S " + "(NN a) " * 10**4 + ")",
        "100,000 children": "(S " + "(NN a) " * 10**5 + ")",
        "1,000,000 children": "(S " + "(NN a) " * 10**6 + ")",
        "A word of 10,000 characters": f"(S (NN {'a' * 10**4}))",
        "A word of 1,000,000 characters": f"(S (NN {'a' * 10**6}))",
        "A line of 500 MB": "(S " + " " * (5 * 10**8),
    }
    capped = 'ulimit -v 2000000 -t 60; "$@" 2> /dev/null; echo $? > "$0"'
    for name, text in trees.items():
        (SCRATCH / "tree").write_text(text)
        command = [*COMMAND, "train", SCRATCH / "tree", "-o", SCRATCH / "model", "--preset", "collins2"]
        used = cost("bash", "-c", capped, SCRATCH / "status", *command)
        status = int((SCRATCH / "status").read_text())
        yield [name, {0: "trained", 1: "refused"}.get(status, f"status {status}"), used.cpu, round(used.megabytes)]


TABLES = {
    "training": (["", "CPU seconds", "Ratio to reading", "Peak, MB", "Speed-up, `--jobs 2`"], training_rows),
    "cores": (["`collins2`, craft", "Speed-up"], core_rows),
    "reading": (["", "`wsj`, CPU seconds", "Peak, MB", "Ten times, CPU seconds", "Peak, MB"], reading_rows),
    "length": (["Tokens", "`collins2`, ms", "Peak, MB", "`default`, ms", "Peak, MB"], length_rows),
    "hard": (["250 tokens of", "CPU seconds", "Peak, MB"], hard_rows),
    "jobs": (["", "CPU seconds", "Peak, MB", "Speed-up, `--jobs 2`"], job_rows),
    "streams": (["", "Peak, MB"], stream_rows),
    "limits": (["One tree with", "Result", "CPU seconds", "Peak, MB"], limit_rows),
}

if __name__ == "__main__":
    for title in sys.argv[1:] or TABLES:
        table(title.capitalize(), TABLES[title][0], TABLES[title][1]())
