import math

import click

from ..._formats.parses import json_line
from .. import options
from ..streams import answer, events_by_tree, open_model


@click.command("explain")
@options.together(options.treebanks, options.model, options.as_json, options.encoding, options.quiet)
def command(treebanks: list[str], model_path: str | None, as_json: bool, encoding: str | None) -> None:
    """Show each event's counts, weights and probability.

    \b
    Example:
      echo "(S (NP (NNS Owls)) (VP (VBP hoot)))" | parserstats explain
    """
    model = open_model(model_path)
    for number, events in enumerate(events_by_tree(treebanks, encoding, model), 1):
        explanations, total = list(map(model.explain, events)), math.fsum(model._log_probabilities(events))
        if as_json:
            answer(json_line({"log_probability": total, "events": [each.to_dict() for each in explanations]}))
        else:
            answer("\n\n".join([f"Tree {number}: log probability {total:.6f}", *map(str, explanations), ""]))
