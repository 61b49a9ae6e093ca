"""Accuracy, speed, size and memory of each preset beside BLLIP."""

import argparse
import statistics
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from common import (
    COMMAND,
    CORPORA,
    SCRATCH,
    Result,
    cost,
    model_file,
    model_path,
    on_dev,
    peer,
    place,
    table,
    trees_of,
    with_spread,
    words_of,
)

import parserstats as ps

PRESETS = ("fast", "default", "accurate", "collins1", "collins2", "collins3")
ROUNDS = 5
BEAMS = {"fast": [30, 300, 1e4, 1e6], "default": [10, 100, 1e3, 1e4, 1e6], "accurate": [100, 1e4, 1e6]}
BEAMS["collins2"] = [300, 1e3, 6e3, 1e5]

Curves = dict[str, dict[float, tuple[float, float]]]  # by parser and beam: the speed against BLLIP fast, and F1


class Rounds(NamedTuple):
    """A result for each round, of BLLIP fast and of each preset at each beam."""

    peer: list[Result]
    ours: dict[tuple[str, float], list[Result]]

    def ratios(self, preset: str, beam: float) -> list[float]:
        return [ours.speed / theirs.speed for ours, theirs in zip(self.ours[preset, beam], self.peer, strict=True)]


def own_beam(preset: str) -> float:
    return ps.Schema.preset(preset).search.beam


@cache
def rounds(corpus: str) -> Rounds:
    """The peer and the presets take turns, so that a change in the machine's speed touches all alike."""
    models = {preset: model_file(corpus, preset) for preset in PRESETS}
    found = Rounds([], {(preset, beam): [] for preset in PRESETS for beam in BEAMS.get(preset, [own_beam(preset)])})
    for _ in range(ROUNDS):
        found.peer.append(peer(corpus, "fast"))
        for (preset, beam), results in found.ours.items():
            results.append(on_dev(corpus, models[preset], runs=1 if "collins" in preset else 3, beam=beam))
    return found


@cache
def best_of_peer(corpus: str) -> Result:
    return peer(corpus, "default")


def peer_speed(corpus: str) -> float:
    return statistics.median(result.speed for result in rounds(corpus).peer)


def tagging(corpus: str, model: Path) -> float:
    lines = place(corpus, "dev.tagged").read_text("utf-8").splitlines()
    gold = [[tuple(token.rsplit("/", 1)) for token in line.split(" ")] for line in lines]
    return 100 * ps.Tagger(ps.load(model)).accuracy(gold)


def main_rows() -> Iterator[list[object]]:
    for corpus in CORPORA:
        peers, best = rounds(corpus).peer, best_of_peer(corpus)
        yield [corpus, "BLLIP default", best.f1, "", "", f"{best.speed:.1f}", f"{best.speed / peer_speed(corpus):.1f}×"]
        yield [corpus, "BLLIP fast", peers[0].f1, "", "", with_spread([each.speed for each in peers]), "1×"]
        for preset in PRESETS:
            model, results = model_file(corpus, preset), rounds(corpus).ours[preset, own_beam(preset)]
            scores = results[0].f1, on_dev(corpus, model, "dev.tagged", 1).f1, tagging(corpus, model)
            ratios = rounds(corpus).ratios(preset, own_beam(preset))
            yield [corpus, f"`{preset}`", *scores, with_spread([r.speed for r in results]), with_spread(ratios, "×")]


def cost_rows() -> Iterator[list[object]]:
    long = [words for tree in trees_of("craft", "train") if 60 < len(words := words_of(tree)) <= 100]
    text = place("craft", "dev.tok").read_text("utf-8") + "".join(" ".join(words) + "\n" for words in long)
    (SCRATCH / "long").write_text(text, "utf-8")
    for preset in PRESETS:
        row: list[object] = [f"`{preset}`"]
        for corpus in CORPORA:
            model = model_path(corpus, preset)
            training = cost(*COMMAND, "train", place(corpus, "train"), "--preset", preset, "-o", model, "-q")
            row += [f"{training.cpu:.1f}", model.stat().st_size / 1e6]
        parsing = cost(*COMMAND, "parse", SCRATCH / "long", "-m", model, "--input", "tokens", "-q")
        yield [*row, round(parsing.megabytes)]


def layout_rows() -> Iterator[list[object]]:
    for layout in ("table", "trie", "succinct"):
        models = [model_file("craft", preset, layout) for preset in ("collins2", "default")]
        yield [f"`{layout}`", *(x for m in models for x in (m.stat().st_size / 1e6, round(on_dev("craft", m).speed)))]


def curves(corpus: str) -> Curves:
    measured = rounds(corpus)
    found = {
        "BLLIP default": {0.0: (best_of_peer(corpus).speed / peer_speed(corpus), best_of_peer(corpus).f1)},
        "BLLIP fast": {0.0: (1.0, measured.peer[0].f1)},
    }
    for preset, beams in BEAMS.items():
        speeds = {beam: statistics.median(measured.ratios(preset, beam)) for beam in beams}
        found[preset] = {beam: (speed, measured.ours[preset, beam][0].f1) for beam, speed in speeds.items()}
    return found


def plot(by_corpus: dict[str, Curves], path: str) -> None:
    from matplotlib import pyplot, ticker

    figure, panels = pyplot.subplots(1, 2, figsize=(11, 4.6), layout="constrained")
    for (corpus, named), panel in zip(by_corpus.items(), panels, strict=True):
        for name, points in named.items():
            style = {"marker": "o", "markersize": 4} if name in BEAMS else {"marker": "s", "color": "black"}
            (line,) = panel.plot(*zip(*points.values(), strict=True), **style)
            if name in BEAMS:
                panel.plot(*points[own_beam(name)], "o", markersize=10, color=line.get_color())
            side = {"xytext": (-8, 0), "ha": "right"} if name in BEAMS else {"xytext": (8, 0), "ha": "left"}
            slowest = min(points.values())
            panel.annotate(name, slowest, color=line.get_color(), textcoords="offset points", va="center", **side)
        panel.set(xscale="log", title=f"{corpus} dev", xlabel="Speed, as a multiple of BLLIP fast", ylabel="F1")
        panel.margins(0.08, 0.1)
        panel.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}×"))
        panel.grid(alpha=0.3)
    figure.savefig(path, dpi=100)


TABLES = {
    "Accuracy and speed": (
        ["Corpus", "Parser", "F1", "F1, tagged", "Tagging", "Sentences a second", "Against BLLIP fast"],
        main_rows,
    ),
    "Costs": (
        ["Preset", "wsj: training, s", "File, MB", "craft: training, s", "File, MB", "Parsing, peak MB"],
        cost_rows,
    ),
    "Layouts": (["Layout", "`collins2`, MB", "Sentences/s", "`default`, MB", "Sentences/s"], layout_rows),
}

if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--table", action="append", choices=TABLES, help="print only this one; it may be repeated")
    options.add_argument("--plot", metavar="FILE", help="also plot F1 against speed, over beams")
    chosen = options.parse_args()
    for title in chosen.table or TABLES:
        table(title, TABLES[title][0], TABLES[title][1]())
    if chosen.plot:
        measured = {corpus: curves(corpus) for corpus in CORPORA}
        print(measured)
        plot(measured, chosen.plot)
