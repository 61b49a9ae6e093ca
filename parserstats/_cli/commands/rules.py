from importlib import resources

import click

from ..._api.model import load
from .. import options


@click.command("rules")
@click.option("-m", "--model", "model_path", type=options.PATH, metavar="MODEL", help="Print this model's.")
@options.quiet
def command(model_path: str | None) -> None:
    """Print the English head rules, to change and give to --head-rules.

    \b
    Example:
      parserstats rules > mine.rules
    """
    english = resources.files("parserstats.data") / "english.rules"
    print(load(model_path)._store.rules.text if model_path else english.read_text("utf-8"), end="")
