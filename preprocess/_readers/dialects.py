"""Rewriting what some tools put around their bracketed trees. Every line keeps its number."""

import re
from collections.abc import Iterable, Iterator

from .._io.errors import InputError
from .._trees.escapes import escaped

# CorpusSearch's two kinds of comment, /* ... */ and /~* ... *~/, begin at the margin and may span lines.
# The search is many times as quick with the slash before the test for the margin.
_COMMENT_START = re.compile(r"/(?<=^/)(~?)\*(?=[\s*])", re.MULTILINE)
_TREE_AND_TAIL = re.compile(r"^(\([^\t\n]*\))\t([^\n]*)", re.MULTILINE)
_LEAF_WORD = re.compile(r"(?<= )[^ ()]+(?=\))")
_PLACE = re.compile(r"[0-9]{1,9}")
_NUMBERED_WORD = re.compile(r"[0-9]{1,9}=.+")


def as_plain_brackets(texts: Iterable[str], source: str) -> Iterator[str]:
    """Runs of whole lines, without block comments, and with the words of discontinuous trees in their leaves."""
    for text in _without_block_comments(texts, source):
        yield _TREE_AND_TAIL.sub(_with_words, text) if "\t" in text and ")\t" in text else text


def _without_block_comments(texts: Iterable[str], source: str) -> Iterator[str]:
    line = 1  # the number of the line at `place`
    ending, first_line = "", 0  # what will end the open comment, if there is one, and where that began
    for text in texts:
        kept, place = [], 0
        while place < len(text):
            if ending:
                found = text.find(ending, place)
                end = len(text) if found < 0 else found + len(ending)
                breaks = text.count("\n", place, end)
                kept.append("\n" * breaks)
                ending = ending if found < 0 else ""
            else:
                start = _COMMENT_START.search(text, place)
                end = start.end() if start else len(text)
                breaks = text.count("\n", place, end)
                kept.append(text[place : start.start() if start else end])
                if start:
                    ending, first_line = f"*{start[1]}/", line + breaks
            place, line = end, line + breaks
        yield "".join(kept)
    if ending:
        raise InputError(f"the comment that begins here is never closed by {ending}", source, first_line)


def _with_words(line: re.Match[str]) -> str:
    """A discontinuous tree may be followed by a tab, and then its sentence or, if it has its words, a comment."""
    tree, tail = line.groups()
    leaves, words = _LEAF_WORD.findall(tree), tail.split()
    if not leaves or tree.count("(") - tree.count("($(") != tree.count(")"):
        return line[0]
    if all(map(_NUMBERED_WORD.fullmatch, leaves)) and not tail.lstrip().startswith("("):
        return tree
    if all(map(_PLACE.fullmatch, leaves)):
        places = sorted(map(int, leaves))
        if places[0] <= 1 and places == list(range(places[0], places[0] + len(words))):
            return _LEAF_WORD.sub(lambda leaf: f"{leaf[0]}={escaped(words[int(leaf[0]) - places[0]])}", tree)
    return line[0]
