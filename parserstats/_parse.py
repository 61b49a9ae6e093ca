"""What the parser answers for one sentence."""

from dataclasses import dataclass

from .preprocess import Node


@dataclass(frozen=True, slots=True)
class Parse:
    """A tree rooted in TOP, in the treebank's own labels, with every input token and every head marked.

    A fallback joins the best fragments of a sentence that had no whole parse; its log probability is
    the sum of theirs.
    """

    tree: Node
    log_probability: float
    fallback: bool = False
