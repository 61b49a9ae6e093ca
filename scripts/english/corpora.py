"""The training trees of the English model: those of MASC and CRAFT, the sample treebank, and a teacher's."""

import gzip
import io
from collections.abc import Iterator
from pathlib import Path

from conversion import convert
from conversion.markup import MARKUP
from conversion.taught import tidied
from conversion.trees import lower, tokens
from parserstats._storage.saving import replacing
from parserstats.preprocess import Node, read_treebank

SAMPLE = Path(__file__).resolve().parents[2] / "data" / "treebank"
MOST_NEW_WORDS = 0.12  # the share of a CRAFT sentence's tokens that MASC may lack


def human_made_trees(masc: Path, craft: Path) -> tuple[list[Node], list[Node]]:
    """All of MASC, and the plainer sentences of CRAFT.

    The rest of CRAFT would fill the model with the names of genes, and make it no more accurate on other text.
    """
    trees = converted(masc)
    vocabulary = {lower(token) for tree in [*trees, *read_treebank(SAMPLE)] for token in tokens(tree)}
    return trees, [tree for tree in converted(craft) if _share_of_new_words(tree, vocabulary) <= MOST_NEW_WORDS]


def tidy_shard(shard: Path, target: Path) -> None:
    """Write the usable trees of one of a teacher's files."""
    text = "".join(f"{tree}\n" for tree in map(tidied, read_treebank(shard)) if tree is not None)
    with replacing(target) as file:
        file.write(gzip.compress(text.encode(), compresslevel=1, mtime=0))


def converted(folder: Path) -> list[Node]:
    """The usable sentences of a corpus, in the order of its files' names."""
    return [sentence for tree in _read(folder) for sentence in convert(tree)]


def _read(folder: Path) -> Iterator[Node]:
    # MASC's Wall Street Journal files are not under its licence.
    files = [path for path in folder.rglob("*") if path.is_file() and not path.name.startswith(("wsj_", "."))]
    if not files:
        raise SystemExit(f"{folder}: there are no treebank files in this folder")
    for path in sorted(files, key=lambda path: path.parts):
        brackets = io.StringIO(path.read_text("utf-8-sig").replace("(CODE", f"({MARKUP}").replace("\xa0", " "))
        brackets.name = str(path)
        yield from read_treebank(brackets, skip_bad=True)


def _share_of_new_words(tree: Node, vocabulary: set[str]) -> float:
    sentence = tokens(tree)
    return sum(lower(token) not in vocabulary for token in sentence) / len(sentence)
