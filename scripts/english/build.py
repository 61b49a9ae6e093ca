"""Rebuild the bundled English model from folders of MASC and CRAFT, and from raw text that a teacher labels.

It takes hours on a CPU. Each stage leaves its result in the working folder, and the same command goes on from there.
"""

import argparse
import gc
import hashlib
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import parserstats as ps
from corpora import SAMPLE, human_made_trees, tidy_shard
from parserstats._building.writing import unmergeable
from parserstats._function_tags.stored import FunctionTags
from parserstats._model.contents import Contents
from parserstats._model.info import SOURCES_KEY
from parserstats._model.mapped import store_of
from parserstats._storage.saving import replacing
from parserstats.preprocess import Node, read_treebank
from retokenising import retokenised

DATA = Path(__file__).resolve().parents[2] / "data"
SCHEMA = Path(__file__).with_name("english.toml")
TEACH = [sys.executable, Path(__file__).resolve().parents[1] / "teacher" / "teach.py"]

TEACHER_PASSES = 2
SAMPLE_WEIGHT = 3  # it is small, and alone has the Penn Treebank's own conventions for news and business
TEACHER_WEIGHT = 0.5
MEGABYTES = 19.9
SOURCE_NAMES = ("MASC and CRAFT", "the model-labelled sample", "a teacher's model-labelled text")

LABELLED = ("labelled", "labelled-retokenised")  # the working folders of the teacher's trees
FINISHED = ".finished"  # a file that marks one as whole


def convert(masc: Path, craft: Path, work: Path) -> None:
    """The teacher has no weights for its trees, so it is given the sample several times over."""
    if not (work / "for-teacher.mrg").exists():
        general, technical = human_made_trees(masc, craft)
        _write([*general, *technical], work / "human-made.mrg")
        _write([*general, *SAMPLE_WEIGHT * list(read_treebank(SAMPLE)), *technical], work / "for-teacher.mrg")


def teach(text: Path, work: Path, encoder: str | None) -> None:
    """Train the teacher, and let it label all the text, and then some of it again in other tokens."""
    texts = sorted(text.glob("*.txt*"))
    if not texts and not (work / LABELLED[-1] / FINISHED).exists():
        sys.exit(f"{text}: there are no .txt or .txt.gz files in this folder")
    if not (work / "teacher" / "weights.pt").exists():
        options = ["--passes", str(TEACHER_PASSES), *(["--encoder", encoder] if encoder else [])]
        subprocess.run([*TEACH, "train", work / "for-teacher.mrg", "-o", work / "teacher", *options], check=True)
    if not (other_tokens := work / "retokenised.txt").exists():
        _write(map(" ".join, retokenised(texts)), other_tokens)
    for name, files, form in zip(LABELLED, (texts, [other_tokens]), ("paragraphs", "tokens"), strict=True):
        if not (work / name / FINISHED).exists():
            subprocess.run([*TEACH, "label", work / "teacher", *files, "--input", form, "-o", work / name], check=True)
            (work / name / FINISHED).touch()


def tidied_shards(work: Path, share: float, jobs: int) -> list[Path]:
    """A share of the files of the teacher's trees, in a form that is fit to learn from."""
    (tidy := work / "tidied").mkdir(exist_ok=True)
    shards = {}
    for name in LABELLED:
        files = sorted((work / name).glob("*.mrg.gz"))
        shards |= {file: tidy / f"{name}-{file.name}" for file in files[: round(share * len(files))]}
    missing = [shard for shard, target in shards.items() if not target.exists()]
    with ProcessPoolExecutor(jobs) as workers:
        list(workers.map(tidy_shard, missing, map(shards.get, missing)))
    return list(shards.values())


def trained(work: Path, shards: list[Path], schema: ps.Schema, jobs: int) -> ps.Model:
    weighted = [(SAMPLE, SAMPLE_WEIGHT), *([(shards, TEACHER_WEIGHT)] if shards else [])]
    return ps.train(
        work / "human-made.mrg",
        schema,
        weighted=weighted,
        function_tags=True,
        jobs=jobs,
        resume=work / "checkpoints",
        progress=True,
    )


def published(model: ps.Model) -> ps.Model:
    """With its credit and its sources' names, with function tags only on request, and in its size."""
    store = store_of(model)
    contents, function_tags = Contents.of(store.file), FunctionTags.open(store)
    assert function_tags
    replace(function_tags, on_request=True).add_to(contents)
    for source, name in zip(contents.metadata[SOURCES_KEY], SOURCE_NAMES, strict=False):
        source["name"] = name
    contents.metadata["credit"] = " ".join((DATA / "english-credit.txt").read_text("utf-8").split())
    return ps.prune(ps.Model(unmergeable(contents).sealed()), MEGABYTES)


def _write(lines: Iterable[Node | str], path: Path) -> None:
    with replacing(path) as file:
        file.write("".join(f"{line}\n" for line in lines).encode())


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("masc", type=Path, help="the folder of MASC's Penn Treebank files")
    parser.add_argument("craft", type=Path, help="the folder of CRAFT's 60 training articles")
    parser.add_argument("text", type=Path, help="a folder of .txt or .txt.gz files, with a paragraph on each line")
    parser.add_argument("work", type=Path, help="the working folder, outside the checkout")
    parser.add_argument("-o", "--output", type=Path, default=DATA / "english.model")
    parser.add_argument("--schema", type=Path, default=SCHEMA)
    parser.add_argument("--encoder", help="the teacher's, if it is not to be the usual one")
    parser.add_argument("--share", type=float, default=1, help="learn from only this share of the teacher's trees")
    parser.add_argument("--jobs", type=int, default=1, help="the model is the same for any number")
    arguments = parser.parse_args(words)

    gc.disable()  # trees have no cycles, and looking for some among a million nodes is slow
    (work := arguments.work).mkdir(parents=True, exist_ok=True)
    convert(arguments.masc, arguments.craft, work)
    teach(arguments.text, work, arguments.encoder)
    shards = tidied_shards(work, arguments.share, arguments.jobs)
    published(trained(work, shards, ps.Schema.read(arguments.schema), arguments.jobs)).save(arguments.output)
    written = arguments.output.read_bytes()
    print(f"{arguments.output}: {len(written):,} bytes, SHA-256 {hashlib.sha256(written).hexdigest()}")


if __name__ == "__main__":
    main()
