"""Looking at trees and editing them in place, for the transforms in this folder."""

import zlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from parserstats.preprocess import Node

EMPTY = "-NONE-"
PUNCTUATION = frozenset([",", ":", ".", "``", "''"])
NOUNS = frozenset(["NN", "NNS", "NNP", "NNPS"])
VERBS = frozenset(["VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "MD"])


class PhraseTransform(NamedTuple):
    """A change to one phrase and its children."""

    categories: tuple[str, ...]  # of the phrases that it is for; none means all
    apply: Callable[[Node], None]


def on(*categories: str) -> Callable[[Callable[[Node], None]], PhraseTransform]:
    """Declare a transform for phrases of these categories, or with none, for every phrase."""
    return lambda function: PhraseTransform(categories, function)


def transform_each(phrases: list[Node], transforms: list[PhraseTransform]) -> None:
    """Give each phrase in turn to the transforms that are for the category with which it begins."""
    for phrase in phrases:
        category = kind(phrase)
        for transform in transforms:
            if category in transform.categories or not transform.categories:
                transform.apply(phrase)


def leaf(tag: str, word: str) -> Node:
    return Node(tag, word=word)


def kind(node: Node) -> str:
    """A leaf's tag, or a phrase's label without its function tags."""
    return _parts(node.label)[0]


def kinds(node: Node) -> list[str]:
    return [_parts(child.label)[0] for child in node.children]


def has_function(node: Node, *tags: str) -> bool:
    return node.word is None and any(tag in tags for tag in _parts(node.label)[1:])


def relabel(node: Node, category: str) -> None:
    """Change a phrase's category, and keep its function tags."""
    node.label = "-".join([category, *_parts(node.label)[1:]])


def lower(node: Node) -> str:
    """A leaf's word in small letters; nothing for a phrase."""
    return (node.word or "").lower()


def is_word(token: Node) -> bool:
    """Whether a token has a letter or a digit, and is not the name of a bracket."""
    return token.label not in ("-LRB-", "-RRB-") and any(letter.isalnum() for letter in str(token.word))


def phrases(tree: Node) -> list[Node]:
    """Every phrase, each after those within it."""
    found = [tree] if tree.word is None else []
    for node in found:
        found += [child for child in node.children if child.word is None]
    return found[::-1]


def tokens(tree: Node) -> list[Node]:
    """The leaves that are not empty elements."""
    found, stack = [], [tree]
    while stack:
        node = stack.pop()
        if node.word is None:
            stack += node.children[::-1]
        elif node.label != EMPTY:
            found.append(node)
    return found


def text(tree: Node) -> str:
    return " ".join(str(token.word) for token in tokens(tree))


def parents(tree: Node) -> dict[Node, Node]:
    return {child: phrase for phrase in phrases(tree) for child in phrase.children}


def ancestors(node: Node, parent_of: dict[Node, Node]) -> Iterator[Node]:
    """The node, its parent, and so on up to the root."""
    yield node
    while node in parent_of:
        node = parent_of[node]
        yield node


def common_parent(first: Node, last: Node, parent_of: dict[Node, Node]) -> tuple[Node, int, int]:
    """The lowest phrase over two leaves, and the range of its children that holds them."""
    below = {parent_of[node]: node for node in ancestors(first, parent_of) if node in parent_of}
    child = next(node for node in ancestors(last, parent_of) if parent_of[node] in below)
    parent = parent_of[child]
    return parent, parent.children.index(below[parent]), parent.children.index(child) + 1


def remove(tree: Node, is_unwanted: Callable[[Node], bool]) -> None:
    """Remove some nodes, and the phrases that this empties."""
    for phrase in phrases(tree):
        phrase.children = [
            child for child in phrase.children if (child.children or child.word) and not is_unwanted(child)
        ]


def dissolve(parent: Node, is_dissolved: Callable[[Node], bool]) -> None:
    """Replace some of a phrase's children by their own children."""
    parent.children = [
        each
        for child in parent.children
        for each in (child.children if child.word is None and is_dissolved(child) else [child])
    ]


def group(parent: Node, start: int, end: int, label: str) -> None:
    """Put a range of a phrase's children under a new phrase."""
    parent.children[start:end] = [Node(label, parent.children[start:end])]


def is_chosen(tree: Node, purpose: str, share: float) -> bool:
    """True for about that share of all sentences, and always for the same ones."""
    return is_text_chosen(text(tree), purpose, share)


def is_text_chosen(sentence: str, purpose: str, share: float) -> bool:
    return zlib.crc32(f"{purpose} {sentence}".encode()) < share * 2**32


@cache
def _parts(label: str) -> list[str]:
    return [label] if label.startswith("-") else label.split("-")
