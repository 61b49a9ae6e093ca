"""The input of `parse`, `tag` and `measure`: its options, the slips that are made in naming it, and its sentences."""

import os
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any, Self, TypeVar

import click

from .._documents.sentence import Sentence
from .._documents.word_lists import with_full_stops
from .._inputs.reader import PROSE_FORMS, Reader, Reading
from .._model.mapped import MappedModel
from .._parallel.progress import with_progress
from ..preprocess import InputError
from ..preprocess._io.notices import Notices
from ..preprocess._io.signatures import MAGIC
from ..preprocess._io.text import Source, read_lines
from ..preprocess._readers.leaf_forms import LeafForm
from ..preprocess._readers.treebank import Treebank
from . import options, streams, treebank_options
from .output_kinds import Kind

# A table's cells are worth a warning once their repeats have this many characters, and this many times the text's.
_MOST_REPEATED, _MOST_REPEATED_RATIO = 1_000_000, 20
_SENTENCE_SHOWN = 60  # characters
_HEADER_BYTES = 48  # of one of our own binary files

_Command = TypeVar("_Command", bound=Callable[..., object])


@dataclass(frozen=True)
class Documents:
    """The input of `parse`, `tag` or `measure`, as the command line gives it."""

    paths: Sequence[str]
    form: str
    column: str | None
    encoding: str | None
    leaves: LeafForm | None
    fields: Sequence[str] | None
    abbreviations: str | None  # the file that lists them

    @classmethod
    def taken_from(cls, arguments: dict[str, Any]) -> Self:
        """Move the values of `document_options` out of a command's arguments."""
        return cls(**{field.name: arguments.pop(field.name) for field in fields(cls)})

    def check(self, command: str) -> None:
        """Catch the commonest slips in naming the input, and say how to mend them."""
        if self.form == "trees" and self.column is not None:
            raise click.UsageError("--column cannot be used with --input trees")
        if self.fields is not None and self.column is None:
            raise click.UsageError("--fields chooses among the columns of a table, so it needs --column")
        if self.abbreviations and self.form not in PROSE_FORMS:
            raise click.UsageError(f"--abbreviations guides the tokeniser, which --input {self.form} does not use")
        if self.abbreviations == "-" and "-" in self.paths:
            raise click.UsageError("standard input cannot give both the abbreviations and the text")
        if self.form != "trees" and self.leaves is not None:
            raise click.UsageError("--leaves needs --input trees")
        for path in self.paths:
            if _is_our_file(path):
                raise InputError(
                    f"this is not text; if it is a model, write: parserstats {command} -m {path} FILE", path
                )
            if _is_sentence(path):
                advice = f'echo "{textwrap.shorten(path, _SENTENCE_SHOWN, placeholder="...")}" | parserstats {command}'
                raise InputError(f"no file has this name; to {command} it as text, write: {advice}")

    def check_output(self, output: str, kind: str | Kind, others: Iterable[str | None], force: bool) -> None:
        """Raise `InputError` unless `output` may be written. `others` are the command's further inputs."""
        inputs = [*self.paths, self.abbreviations, *others]
        options.check_output(output, kind, inputs, force, is_passed_over=self.form != "trees")

    @contextmanager
    def sentences(
        self,
        model: MappedModel,
        outputs: Iterable[str | None],
        *,
        with_tags: bool = False,
        repeats_fields: bool = False,
        with_empty: bool = False,
        measured: Sequence[Source] | None = None,
    ) -> Iterator[Iterable[Sentence]]:
        """The sentences in a model's tokens. The block ends by saying which files were passed over.

        There is a progress bar, unless the answers are going to the terminal and show the progress themselves.

        Args:
            model: Whose conventions the tokens follow.
            outputs: The files and folders that the command writes, which are not read if they lie in a folder.
            with_tags: Whether trees keep their tags.
            repeats_fields: Whether the command prints a row's cells with each of its sentences.
            with_empty: Whether each empty document gives a sentence of no words.
            measured: The sources to read in place of the paths.
        """
        notices = Notices()
        if self.form == "trees":
            from .._training.corpora import with_named_corpora

            treebank = Treebank(with_named_corpora(list(self.paths)), encoding=self.encoding, leaves=self.leaves)
            sentences = Reader(model).trees(treebank, with_tags)
        else:
            written = [path for path in outputs if path]
            reading = Reading(self.form, self.column, self.encoding, self.fields, written, with_empty)
            sentences = Reader(model, abbreviations_in(self.abbreviations)).files(
                measured or self.paths, reading, notices
            )
        if repeats_fields and self.column is not None and self.fields is None:
            sentences = _watch_repeats(sentences)
        is_shown = options.is_talkative() and (bool(measured) or not sys.stdout.isatty())
        try:
            yield with_progress(sentences, is_shown, "Reading", " sentences")
        except InputError:
            notices.report()
            raise
        notices.report()


def abbreviations_in(path: str | None) -> tuple[str, ...]:
    """Those that the file of --abbreviations lists, if one was given."""
    return with_full_stops(line for line in (read_lines(path) if path else ()) if not line.lstrip().startswith("#"))


def document_options(forms: Sequence[str], forms_help: str) -> Callable[[_Command], _Command]:
    """The arguments and options that make up `Documents`."""
    return options.together(
        streams.paths,
        click.option("--input", "form", type=click.Choice(forms), default="text", show_default=True, help=forms_help),
        click.option("--column", metavar="NAME", help="Read this column of CSV or TSV, or this key of JSON lines."),
        click.option(
            "--fields",
            metavar="NAME,NAME",
            callback=lambda _, __, names: None if names is None else [*filter(None, map(str.strip, names.split(",")))],
            help="Carry only these columns into JSON; by default, all the others.",
        ),
        click.option(
            "--abbreviations", type=options.PATH, metavar="FILE", help="Your own abbreviations, one on each line."
        ),
        options.encoding,
        treebank_options.leaves,
    )


def _watch_repeats(sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    """The same sentences. There is a warning if the cells that they repeat far outweigh their text."""
    cells, sizes, repeated, text = None, dict[str, int](), 0, 0
    for sentence in sentences:
        yield sentence
        text += len(sentence.text)
        if sentence.fields is not cells:
            cells, sizes = sentence.fields, {}
        elif cells:
            sizes = sizes or {name: len(str(cell)) for name, cell in cells.items()}
            repeated += sum(sizes.values())
            if repeated > max(_MOST_REPEATED, _MOST_REPEATED_RATIO * text):
                message = "Each sentence repeats its row's cells, and %r is large; choose the columns with --fields."
                options.log.warning(message, max(sizes, key=sizes.__getitem__))
                break
    yield from sentences


def _is_our_file(path: str) -> bool:
    """Whether a file is a model, a tuple dictionary or an n-gram index."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        start = file.read(_HEADER_BYTES)
    return start.startswith(MAGIC) and b"\0" in start


def _is_sentence(path: str) -> bool:
    """Whether an argument that names no file looks like prose."""
    has_extension = os.path.splitext(path)[1][1:].isalnum()
    return (" " in path or path.endswith(("!", "?"))) and not has_extension and not os.path.lexists(path)
