"""`parserstats parse`."""

import re
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import click

from ..._documents.lines import is_stream
from ..._documents.sentence import NO_SENTENCE, Sentence
from ..._formats.empty_documents import note_of, with_notes_moved
from ..._formats.parses import FORMATS, Renderer
from ..._function_tags.stored import NoFunctionTagsError
from ..._inputs.reader import FORMS
from ..._model.mapped import MappedModel, copied_into_memory, store_of
from ..._parsing.answers import parses_of, unmet_constraint_warning
from ..._parsing.options import Options
from ..._parsing.pipeline import Pipeline
from ...preprocess import InputError
from ...preprocess._trees.labels import TOP
from .. import options, streams
from ..documents import Documents, document_options
from ..output_kinds import parse_output

BATCH = 128  # sentences sent to another process at a time
FALLBACKS_NAMED = 10  # the most sentences that the closing warning names


class _Answer(NamedTuple):
    """What comes back for one sentence, from whichever process parsed it."""

    text: str
    fallback_reason: str | None
    source: str | None
    number: int
    warnings: list[str]


@dataclass(frozen=True)
class _SentenceParser:
    """From a sentence to its printed answer. It is pickled, to be sent to other processes."""

    pipeline: Pipeline
    renderer: Renderer

    def __call__(self, sentence: Sentence) -> _Answer:
        if sentence.number == NO_SENTENCE:
            return _Answer(note_of(sentence), None, sentence.source, NO_SENTENCE, [])
        found = parses_of(self.pipeline, sentence)
        reason, unmet = (found[0].fallback_reason, found[0].unmet_constraints) if found else (None, ())
        warnings = [unmet_constraint_warning(sentence, constraint) for constraint in unmet]
        return _Answer(self.renderer(sentence, found), reason, sentence.source, sentence.number, warnings)


def _refuse_json(context: click.Context, parameter: click.Parameter, value: bool) -> None:
    """Other commands have --json, and click would suggest --jobs for it."""
    if value:
        raise click.UsageError("parse has no --json; use --format json")


def _check_root(context: click.Context, parameter: click.Parameter, label: str) -> str:
    if re.search(r"[\s()\\]", label) or not label.isprintable():
        raise click.BadParameter("a label cannot have white space, round brackets or a backslash in it")
    return label


@click.command("parse")
@document_options(
    FORMS,
    "Prose, wrapped or not; a paragraph a line; Markdown; a web page; SRT or WebVTT; a sentence a line: as written, "
    "split at spaces, as word/TAG, in Collins's form, or with [NP required phrases ] marked; or a treebank's tokens.",
)
@options.model
@click.option("--format", type=click.Choice(FORMATS), default="brackets", show_default=True, help="Of the trees.")
@click.option("--root", default=TOP, metavar="LABEL", callback=_check_root, help="Label the root so, in place of TOP.")
@click.option("--json", is_flag=True, hidden=True, expose_value=False, callback=_refuse_json)
@options.together(options.text_output, options.force)
@click.option("--confidence", is_flag=True, help="Give each phrase's probability, from 0 to 1.")
@click.option(
    "--function-tags/--no-function-tags",
    default=None,
    help="Give labels such as NP-SBJ, or override a model that does.",
)
@click.option("--k-best", type=int, default=1, metavar="K", help="Print up to K trees; if K > 1, with scores.")
@click.option("--beam", type=float, metavar="RATIO", help="Keep edges within this ratio of their span's best.")
@click.option("--beam-size", type=int, metavar="N", help="Keep at most N edges a span; 0 for any number.")
@click.option("--keep-tags", is_flag=True, help="Make supplied tags binding for all words, not just rare ones.")
@click.option("--comma-constraint/--no-comma-constraint", default=None, help="Override the model's choice.")
@click.option("--no-adjacency", is_flag=True, help="Ignore whether a modifier is next to its head.")
@click.option("--no-verb", is_flag=True, help="Ignore whether a verb lies between a modifier and its head.")
@click.option("--keep-base-nps", is_flag=True, help="Leave the NPB nodes in the trees.")
@click.option("--traces", is_flag=True, help="Print the traces that a collins3 model finds.")
@options.together(options.jobs, options.scheduler)
@click.option("--resume", type=options.PATH, metavar="FOLDER", help="Keep finished shards here, and reuse them.")
@options.quiet
def command(
    model_path: str | None,
    format: str,
    root: str,
    output: str,
    force: bool,
    no_adjacency: bool,
    no_verb: bool,
    jobs: int,
    scheduler: str | None,
    resume: str | None,
    **search: object,
) -> None:
    """Parse documents: files, folders, or standard input.

    \b
    Examples:
      echo "Owls hoot at night." | parserstats parse --format drawing
      parserstats parse essays/ --format json -o essays.jsonl
      parserstats parse reviews.csv --column text
      parserstats parse dev.mrg -m my.model --input trees --jobs 2 -o dev.parsed
    """
    documents = Documents.taken_from(search)
    settings = _settings(search, documents.form, format)
    documents.check("parse")
    if root != TOP and format in ("conllu", "collins"):
        raise click.UsageError(f"--format {format} has no place for --root")
    ignored = [field for field, is_ignored in (("adjacent", no_adjacency), ("verb", no_verb)) if is_ignored]
    model = _model_without(ignored, model_path) if ignored else streams.open_for_parsing(model_path)
    if scheduler:
        model = copied_into_memory(model)
    if search["traces"] and not store_of(model).schema.gaps:
        options.log.warning("This model has no traces; train one with --preset collins3.")
    width = shutil.get_terminal_size().columns if format == "drawing" else None
    renderer = Renderer(format, store_of(model).conventions, settings.k_best > 1, width, root)
    try:
        parser = _SentenceParser(Pipeline(model, settings), renderer)
    except NoFunctionTagsError as error:
        raise InputError(str(error), model_path) from None
    kind = parse_output(format, parser.pipeline.has_function_tags, root)
    documents.check_output(output, kind, [model_path], force)
    is_json = format == "json"
    reading = documents.sentences(
        model, [output, resume], with_tags=settings.keep_tags, repeats_fields=is_json, with_empty=is_json
    )
    with reading as sentences, streams.writer(output, documents.paths) as write:
        texts = _reported(_answers(parser, sentences, jobs, scheduler, resume))
        if is_json:
            texts = with_notes_moved(texts, may_wait=output != "-" or not any(map(is_stream, documents.paths)))
        for text in renderer.document(texts):
            write(text)


def _settings(search: dict[str, Any], form: str, format: str) -> Options:
    if search["keep_tags"] and form not in ("tagged", "collins", "trees"):
        raise click.UsageError("--keep-tags needs tags: use --input tagged or --input trees")
    if format == "collins":
        if search["confidence"]:
            raise click.UsageError("--format collins has no place for --confidence; use --format json")
        if search["function_tags"]:
            raise click.UsageError("--format collins has the model's own labels, and no place for --function-tags")
        search = search | {"traces": True, "own_labels": True}
    try:
        return Options(**search)
    except ValueError as error:
        raise click.UsageError(str(error)) from None


def _model_without(fields: list[str], path: str | None) -> MappedModel:
    """A model with some conditioning fields summed out of its counts.

    That needs the counts of rare words, which the English model lacks. So without a path the sample model serves.
    """
    from ..._api.model import Model, load
    from ..._api.sample import sample_model
    from ..._training.building import without_fields

    return Model(without_fields(store_of(sample_model() if path is None else load(path)), fields))


def _answers(
    parser: _SentenceParser, sentences: Iterable[Sentence], jobs: int, scheduler: str | None, resume: str | None
) -> Iterable[Sequence[Any]]:
    """Each sentence's `_Answer`, in order. One from a shard that an earlier run kept is a plain list.

    The modules for other processes are imported only when they are wanted, since they delay the first parse.
    """
    if scheduler or resume:
        from ..._parallel.sharding import parse_in_shards

        file, renderer = store_of(parser.pipeline.model).file, parser.renderer
        settings = f"{file.checksum} {file.size} {parser.pipeline.options} {renderer.format} {renderer.width}"
        settings += f" {renderer.root}"
        return parse_in_shards(parser, sentences, settings, resume, scheduler, jobs)
    if jobs > 1:
        from ..._parallel.workers import ordered_map

        return ordered_map(parser, sentences, jobs, BATCH)
    return (parser(sentence) for sentence in sentences)  # `map` would take a stray StopIteration for the end


def _reported(answers: Iterable[Sequence[Any]]) -> Iterator[str]:
    """The text of each answer. Its warnings are given at once, and the fallbacks are summed up at the end."""
    reasons: Counter[str] = Counter()
    named: list[tuple[str, int]] = []  # the file and number of the first few fallbacks
    sources: set[str] = set()
    count = 0
    for text, fallback_reason, source, number, warnings in answers:
        yield text
        count += number != NO_SENTENCE
        sources.add(source)
        for warning in warnings:
            options.log.warning("%s", warning)
        if fallback_reason:
            reasons[fallback_reason] += 1
            if len(named) < FALLBACKS_NAMED:
                named.append((source, number))
    if reasons:
        places = [f"{source}:{number}" if len(sources) > 1 else str(number) for source, number in named]
        options.log.warning(
            "%d of %d sentences got a fallback tree of fragments: %s%s (%s)",
            reasons.total(),
            count,
            ", ".join(places),
            ", ..." if reasons.total() > FALLBACKS_NAMED else "",
            ", ".join(f"{reason}: {times}" for reason, times in reasons.most_common()),
        )
