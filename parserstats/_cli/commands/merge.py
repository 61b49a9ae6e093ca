import click

from ..._api.training import merge
from .. import options


@click.command("merge")
@click.argument("models", nargs=-1, required=True, type=options.PATH)
@options.together(options.output("MODEL"), options.layout, options.quiet)
def command(models: tuple[str, ...], output: str, layout: str) -> None:
    """Add up the counts of models trained on separate trees.

    The default preset's first pass is not counted but learned, so the result has none.

    \b
    Example:
      parserstats merge part1.model part2.model -o whole.model
    """
    options.check_output(output)
    merge(models, layout=layout).save(output)
