"""`parserstats tag`."""

import click

from ..._documents.prose import tags_of
from ..._documents.sentence import Sentence
from ..._formats.sentence_records import tags_line
from ..._inputs.reader import PROSE_FORMS
from ..._parsing.options import Options
from ..._parsing.pipeline import Pipeline
from .. import options, streams
from ..documents import Documents, document_options
from ..output_kinds import tagged


@click.command("tag")
@document_options(
    [*PROSE_FORMS, "tokens", "trees"],
    "Prose, wrapped or not; a paragraph a line; Markdown; a web page; SRT or WebVTT; a sentence a line, as written "
    "or split at spaces; or the tokens of a treebank.",
)
@options.model
@click.option(
    "--format",
    type=click.Choice(["tagged", "json"]),
    default="tagged",
    show_default=True,
    help="word/TAG, or JSON with each token's place in the text.",
)
@options.together(options.text_output, options.force, options.quiet)
def command(model_path: str | None, format: str, output: str, force: bool, **arguments: object) -> None:
    """Tag the words of documents, and print a sentence a line.

    \b
    Examples:
      echo "Owls hoot at night." | parserstats tag
      parserstats tag essays/ --format json -o essays.jsonl
    """
    documents = Documents.taken_from(arguments)
    documents.check("tag")
    model, is_json = streams.open_for_parsing(model_path), format == "json"
    documents.check_output(output, "tags in json" if is_json else tagged(tags_of(model)), [model_path], force)
    pipeline, render = Pipeline(model, Options()), tags_line if is_json else _tagged
    with (
        documents.sentences(model, [output], repeats_fields=is_json) as sentences,
        streams.writer(output, documents.paths) as write,
    ):
        for sentence in sentences:
            write(render(sentence, pipeline.tag(sentence.words)) if sentence.words else "\n")


def _tagged(sentence: Sentence, tags: list[str]) -> str:
    return " ".join(map("{}/{}".format, sentence.words, tags)) + "\n"
