import math

import click

from .. import options
from ..streams import answer, events_by_tree, open_model


@click.command("score")
@options.together(options.treebanks, options.model, options.encoding, options.quiet)
def command(treebanks: list[str], model_path: str | None, encoding: str | None) -> None:
    """Print the natural log of each tree's probability.

    \b
    Example:
      parserstats score candidates.mrg -m my.model
    """
    model = open_model(model_path)
    for events in events_by_tree(treebanks, encoding, model):
        answer(f"{math.fsum(model._log_probabilities(events)):.6f}\n")
