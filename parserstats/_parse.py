"""What the parser answers for one sentence."""

from dataclasses import dataclass

from .preprocess import Node


@dataclass(frozen=True, slots=True)
class Parse:
    """A tree rooted in TOP, in the treebank's own labels, with every input token and every head marked.

    A fallback joins the best fragments of a sentence that had no whole parse; its log probability is
    the sum of theirs. The score is what the search maximised: the log probability, plus whatever the
    tagger and the first pass added.
    """

    tree: Node
    log_probability: float
    fallback: bool = False
    score: float = 0.0
