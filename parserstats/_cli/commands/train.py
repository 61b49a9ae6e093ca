"""`parserstats train`."""

import click

from ..._api.training import train
from ..._schema.schema import Schema
from ...preprocess._io.wording import counted
from ...preprocess._readers.leaf_forms import LeafForm
from .. import options, treebank_options


@click.command("train")
@options.treebanks
@options.output("MODEL")
@options.preset("default")
@click.option("--schema", type=options.PATH, metavar="FILE", help="A model of your own; see `parserstats schema`.")
@click.option(
    "--smoothing",
    type=click.Choice(["fitted", "fixed"]),
    help="Fit the smoothing to the treebank, or use Collins's fixed constants. The default is the preset's own.",
)
@click.option("--function-tags", is_flag=True, help="Learn function tags too, so that parses have labels like NP-SBJ.")
@click.option(
    "--calibrate/--no-calibrate",
    default=None,
    help="Calibrate confidence on some of the trees. By default this is done for a preset with a first pass.",
)
@options.together(options.head_rules, treebank_options.learn_rules, options.layout)
@options.together(options.encoding, treebank_options.leaves, options.skip_bad)
@options.together(options.jobs, options.scheduler, options.force, options.quiet)
def command(
    treebanks: list[str],
    output: str,
    preset: str,
    schema: str | None,
    smoothing: str | None,
    function_tags: bool,
    calibrate: bool | None,
    head_rules: str | None,
    learn_rules: bool | None,
    layout: str,
    encoding: str | None,
    leaves: LeafForm | None,
    skip_bad: bool,
    jobs: int,
    scheduler: str | None,
    force: bool,
) -> None:
    """Train a model on a treebank.

    A TREEBANK is a file, a folder, a zip archive or nltk:treebank. Files hold bracketed trees, NEGRA's export format
    or TIGER-XML.

    \b
    Examples:
      parserstats train nltk:treebank -o wsj.model
      parserstats train icepahc/ -o icelandic.model --function-tags
      parserstats train craft/ -o craft.model --preset collins2 --layout succinct
    """
    source = click.get_current_context().get_parameter_source("preset")
    if schema and source != click.core.ParameterSource.DEFAULT:
        raise click.UsageError("give --preset or --schema, not both; a schema names the preset that it extends")
    treebank_options.check_rules(head_rules, learn_rules)
    options.check_output(output, "model", [*treebanks, schema, head_rules], force)
    model = train(
        treebanks,
        Schema.read(schema) if schema else preset,
        smoothing=smoothing,
        function_tags=function_tags,
        calibrate=calibrate,
        head_rules=head_rules,
        learn_rules=learn_rules,
        layout=layout,
        encoding=encoding,
        leaves=leaves,
        skip_bad=skip_bad,
        jobs=jobs,
        scheduler=scheduler,
        progress=options.is_talkative(),
    )
    model.save(output)
    facts = model.info()
    options.log.info("Wrote %s: %s, %.1f MB.", output, counted(facts["trees"], "tree"), facts["bytes"] / 1e6)
