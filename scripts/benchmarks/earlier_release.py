"""Each preset and the English model beside an earlier release, from tokens: F1, speed and the share of equal trees."""

import argparse
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from common import CORPORA, SCRATCH, model_file, model_path, place, table

import parserstats as ps
from parserstats._model.bundled import ENGLISH_MODEL

MODELS = ("fast", "default", "accurate", "collins1", "collins2", "collins3", "english")
ROUNDS = 11


class Release(NamedTuple):
    python: str
    checkout: Path

    def parse(self, model: Path, corpus: str, trees: Path) -> float:
        """The CPU seconds of a fresh process, by the release's own script."""
        script = self.checkout / "scripts/benchmarks/timed_parse.py"
        command = [self.python, script, model, place(corpus, "dev.tok"), trees, "{}"]
        return json.loads(subprocess.check_output(command))[0]


TODAY = Release(sys.executable, Path(__file__).resolve().parents[2])


def models_of(earlier: Release, corpus: str, name: str) -> tuple[Path, Path]:
    """The earlier release's model, and today's."""
    if name == "english":
        return earlier.checkout / "data/english.model", ENGLISH_MODEL
    if not (old := model_path(corpus, f"{name}-earlier")).exists():
        train = [earlier.python, "-P", "-m", "parserstats", "train", "-q", place(corpus, "train")]
        subprocess.run([*train, "--preset", name, "--jobs", "2", "-o", old], check=True)
    return old, model_file(corpus, name)


def shown(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f}× ({min(ratios):.2f}–{max(ratios):.2f})"


def rows(earlier: Release, corpora: list[str], names: list[str]) -> Iterator[list[object]]:
    for corpus in corpora:
        for name in names:
            old, new = models_of(earlier, corpus, name)
            runs = {SCRATCH / "before": (earlier, old), SCRATCH / "same": (TODAY, old), SCRATCH / "now": (TODAY, new)}
            times = [[by.parse(model, corpus, out) for out, (by, model) in runs.items()] for _ in range(ROUNDS)]
            before, same, _ = (out.read_text("utf-8").splitlines() for out in runs)
            equal = statistics.mean(one == other for one, other in zip(before, same, strict=True))
            scores = [ps.evaluate(place(corpus, "dev.mrg"), out).f1 for out in runs]
            speeds = [shown([each[0] / each[run] for each in times]) for run in (1, 2)]
            yield [corpus, f"`{name}`", scores[0], scores[1], speeds[0], f"{equal:.1%}", scores[2], speeds[1]]


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("python", help="a Python that has the earlier release")
    arguments.add_argument("checkout", type=Path, help="a checkout of that release")
    arguments.add_argument("--model", action="append", choices=MODELS, help="only this one; it may be repeated")
    arguments.add_argument("--corpus", action="append", choices=CORPORA, help="likewise")
    chosen = arguments.parse_args()
    header = ["Corpus", "Model", "F1 before", "Its file today: F1", "Speed", "Equal trees", "A new file: F1", "Speed"]
    found = rows(Release(chosen.python, chosen.checkout), chosen.corpus or [*CORPORA], chosen.model or [*MODELS])
    table("Against the earlier release", header, found)
