"""Accuracy, speed, size and memory of each preset beside BLLIP. With a file name, also a plot over beams."""

import sys
from collections.abc import Iterator

from common import COMMAND, CORPORA, SCRATCH, cost, model_file, on_dev, peer, place, table, trees_of, words_of

import parserstats as ps

BEAMS = {"default": [3, 10, 30, 100, 1e3, 1e4, 1e5], "collins2": [30, 100, 300, 1e3, 1e4]}


def tagging(corpus: str, preset: str) -> float:
    lines = place(corpus, "dev.tagged").read_text("utf-8").splitlines()
    gold = [[tuple(token.rsplit("/", 1)) for token in line.split(" ")] for line in lines]
    return 100 * ps.Tagger(ps.load(model_file(corpus, preset))).accuracy(gold)


def main_rows() -> Iterator[list[object]]:
    for corpus in CORPORA:
        long = [words for tree in trees_of("craft", "train") if 60 < len(words := words_of(tree)) <= 100]
        text = place(corpus, "dev.tok").read_text("utf-8") + "".join(" ".join(words) + "\n" for words in long)
        (SCRATCH / "long").write_text(text, "utf-8")
        for setting in ("fast", "default"):
            result = peer(corpus, setting)
            ratio = f"{result.speed / peer(corpus, 'fast').speed:.1f}×"
            yield [corpus, f"BLLIP {setting}", result.f1, "", "", round(result.speed), ratio, "", ""]
        for preset in ("default", "collins1", "collins2", "collins3"):
            model = model_file(corpus, preset)
            result, tagged = on_dev(corpus, model), on_dev(corpus, model, "dev.tagged", 1)
            memory = cost(*COMMAND, "parse", SCRATCH / "long", "-m", model, "--input", "tokens", "-q").megabytes
            speeds = round(result.speed), f"{result.speed / peer(corpus, 'fast').speed:.1f}×"
            sizes = model.stat().st_size / 1e6, round(memory)
            yield [corpus, f"`{preset}`", result.f1, tagged.f1, tagging(corpus, preset), *speeds, *sizes]


def layout_rows() -> Iterator[list[object]]:
    for layout in ("table", "trie", "succinct"):
        models = [model_file("craft", preset, layout) for preset in ("collins2", "default")]
        yield [f"`{layout}`", *(x for m in models for x in (m.stat().st_size / 1e6, round(on_dev("craft", m).speed)))]


def plot(path: str) -> None:
    from matplotlib import pyplot

    figure, panels = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
    for corpus, panel in zip(CORPORA, panels, strict=True):
        for preset, beams in BEAMS.items():
            results = [on_dev(corpus, model_file(corpus, preset), runs=1, beam=beam) for beam in beams]
            points = [(result.speed / peer(corpus, "fast").speed, result.f1) for result in results]
            panel.plot(*zip(*points, strict=True), "o-", label=f"{preset}, by beam")
            for beam, point in zip(beams, points, strict=True):
                panel.annotate(f"{beam:,.0f}", point, xytext=(4, 3), textcoords="offset points", fontsize=7)
        peers = [peer(corpus, setting) for setting in ("default", "fast")]
        panel.plot(
            [p.speed / peers[1].speed for p in peers], [p.f1 for p in peers], "ks--", label="BLLIP default, fast"
        )
        panel.set(xscale="log", title=f"{corpus} dev", xlabel="speed, as a multiple of BLLIP fast", ylabel="F1")
        panel.grid(alpha=0.3)
    panels[0].legend(loc="lower left")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    columns = [
        "Corpus",
        "Parser",
        "F1, tokens",
        "F1, tagged",
        "Tagging",
        "Sentences/s",
        "Ratio",
        "File, MB",
        "Peak, MB",
    ]
    table("Accuracy and speed", columns, main_rows())
    table("Layouts", ["Layout", "`collins2`, MB", "Sentences/s", "`default`, MB", "Sentences/s"], layout_rows())
    for name in sys.argv[1:]:
        plot(name)
