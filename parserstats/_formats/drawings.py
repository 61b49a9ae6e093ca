"""Trees as pictures, drawn by NLTK and svgling, which are imported only when one is wanted."""

import re
from collections.abc import Iterable
from typing import Any

from ..preprocess import Node

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SIZE = re.compile(r' (width|height)="([\d.]+)px"')
GAP = 24  # pixels between stacked drawings


def visible(text: str) -> str:
    """Text without the characters that XML forbids and terminals obey."""
    return _CONTROLS.sub("\ufffd", text)


def text_drawing(tree: Node) -> str:
    from nltk import Tree
    from nltk.tree.prettyprinter import TreePrettyPrinter

    drawing = TreePrettyPrinter(_converted(tree, Tree)).text(unicodelines=True, nodedist=2, maxwidth=None)
    return "\n".join(line.rstrip() for line in drawing.rstrip().split("\n"))


def svg_of(tree: Node) -> str:
    import svgling

    nested = _converted(tree, lambda label, children: (label, *children))
    drawing = svgling.draw_tree(nested, leaf_nodes_align=True, average_glyph_width=1.6)
    return str(drawing.get_svg().tostring())


def stacked_svg(drawings: Iterable[str]) -> str:
    """One document with each drawing below the last."""
    parts, width, height = [], 0.0, 0.0
    for drawing in drawings:
        size = dict(_SIZE.findall(drawing[: drawing.index(">")]))
        parts.append(f'<g transform="translate(0 {height:g})">{drawing}</g>\n')
        width, height = max(width, float(size["width"])), height + float(size["height"]) + GAP
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}">'
    return f'{opening}<rect width="100%" height="100%" fill="white"/>\n{"".join(parts)}</svg>\n'


def _converted(tree: Node, make: Any) -> Any:
    made: dict[int, Any] = {}
    for node, _, _ in tree.spans():
        children = [made[id(child)] for child in node.children] if node.word is None else [visible(node.word)]
        made[id(node)] = make(visible(node.label), children)
    return made[id(tree)]
