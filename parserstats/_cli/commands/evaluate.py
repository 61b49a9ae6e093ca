import click

from ..._evaluation.pages import evalb_text, plain_text, web_page
from ..._evaluation.report import evaluate
from ..._formats.parses import json_line
from ..._storage.saving import replacing
from .. import options


@click.command("evaluate")
@click.argument("gold", type=options.PATH)
@click.argument("test", type=options.PATH, default="-")
@options.as_json
@click.option("--evalb", is_flag=True, help="Print what evalb would, with a line for each sentence.")
@click.option("--html", type=options.PATH, metavar="FILE", help="Also write a page that draws the worst parses.")
@options.together(options.encoding, options.quiet)
def command(gold: str, test: str, as_json: bool, evalb: bool, html: str | None, encoding: str | None) -> None:
    """Score parses against gold trees, as evalb with COLLINS.prm.

    \b
    Examples:
      parserstats evaluate dev.mrg dev.parsed --html report.html
      parserstats parse dev.tok -m my.model --input tokens | parserstats evaluate dev.mrg --json
    """
    if as_json and evalb:
        raise click.UsageError("give --json or --evalb, not both")
    if gold == test == "-":
        raise click.UsageError("only one of GOLD and TEST can be standard input")
    if html:
        options.check_output(html, gold, test)
    result = evaluate(gold, test, encoding=encoding)
    if html:
        with replacing(html) as file:
            file.write(web_page(result).encode())
    print(json_line(result.to_dict()) if as_json else evalb_text(result) if evalb else plain_text(result), end="")
