"""The input formats that have one tokenised sentence a line."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..preprocess import InputError

_TOKEN = re.compile(r"[^ \t\n\r\f\v]+")


class Tokens(NamedTuple):
    words: list[str]
    tags: list[str] | None = None


def split_tokens(line: str) -> list[str]:
    """Only ASCII white space separates."""
    return _TOKEN.findall(line)


def read_sentences(lines: Iterable[str], name: str, source: str) -> Iterator[Tokens]:
    """Read `tokens`, `tagged` or `collins` lines. A blank line is a sentence of no words."""
    read: Callable[[list[str]], Tokens] = _tagged if name == "tagged" else _counted if name == "collins" else Tokens
    for number, line in enumerate(lines, 1):
        try:
            yield read(split_tokens(line))
        except InputError as error:
            raise InputError(error.cause, source, number) from None


def _tagged(items: list[str]) -> Tokens:
    parts = [item.rpartition("/") for item in items]
    for number, (word, _, tag) in enumerate(parts):
        if not word or not tag:
            cause = f"token {number + 1}, {items[number][:60]!r}, is not word/TAG"
            raise InputError(f"{cause}; for plain tokens, use --input tokens")
    return Tokens([word for word, _, _ in parts], [tag for _, _, tag in parts])


def _counted(items: list[str]) -> Tokens:
    if items and (len(items) % 2 == 0 or items[0] != str(len(items) // 2)):
        raise InputError(
            "a line of Collins's input has the number of tokens, then a word and a tag for each; "
            f"this one has {items[0][:20]!r} and {len(items) - 1} more fields"
        )
    return Tokens(items[1::2], items[2::2])
