"""What a worker does for the public routes. The answers are written by the code that writes the commands' JSON."""

import logging
import pickle
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache

from .._api.model import Model
from .._documents.sentence import Sentence
from .._formats.sentence_records import parses_line, score_line
from .._function_tags.stored import NoFunctionTagsError
from .._inputs.reader import Reader
from .._language_model.scoring import sentence_score
from .._language_model.symbols import LanguageSymbols
from .._model.mapped import shared_by_threads
from .._parsing.options import Options
from .._parsing.pipeline import Pipeline
from .._searching import reports
from .._searching.excerpts import Listing
from .._searching.findings import Document
from .._searching.parts import RecordLines
from .._searching.patterns import CompiledPattern
from .._searching.searcher import Searcher
from .._searching.workspace import View
from .._storage.container import Container
from ..preprocess import InputError, Node
from .limits import MOST_PHRASES, unusable
from .queries import ParseQuery, ScoreQuery, SearchQuery, Sentences

KEPT_PIPELINES = 4  # each has a chart and a cache of its own
KEPT_PATTERNS = 16

_log = logging.getLogger("parserstats")
_model: Model  # the worker's own


def open_model(pickled: bytes) -> None:
    """Raises InputError if the model's file is no longer as it was."""
    try:
        _use(pickle.loads(pickled))
    except OSError as error:
        raise InputError(str(error)) from None


def open_copy(file: bytes) -> None:
    _use(Model(Container(file, None)))


def _use(model: Model) -> None:
    global _model
    _model = model
    parse(ParseQuery(text="Owls don’t hoot (much)."))  # so that no request waits while the grammar is unpacked


def model() -> Model:
    return _model


@lru_cache(KEPT_PIPELINES)
def pipeline(k_best: int, confidence: bool, function_tags: bool | None) -> Pipeline:
    try:
        return Pipeline(_model, Options(k_best=k_best, confidence=confidence, function_tags=function_tags))
    except NoFunctionTagsError as error:
        raise unusable(str(error)) from None


def parse(query: ParseQuery) -> bytes:
    return _answer(query, _records(query, pipeline(query.k_best, query.confidence, query.function_tags)))


def score(query: ScoreQuery) -> bytes:
    try:
        shared_by_threads(_model, LanguageSymbols)
    except InputError as error:
        raise unusable(error.cause) from None
    scored = ([score_line(each, *sentence_score(_model, each.words)) for each in text] for text in _texts(query))
    return _answer(query, scored)


def records_to_search(query: SearchQuery) -> list[str]:
    """For each text, the lines that `parse --format json` would print."""
    return ["".join(lines) for lines in _records(query, pipeline(1, False, query.function_tags))]


def check_pattern(text: str) -> None:
    for doubt in compiled(text).doubts:
        _log.warning("%s", doubt)


@lru_cache(KEPT_PATTERNS)
def compiled(text: str) -> CompiledPattern:
    try:
        return CompiledPattern(text)
    except InputError as error:
        place = "" if error.column is None else f" at character {error.column}"
        place += "" if error.line in (None, 1) else f" of line {error.line}"
        raise unusable(f"in the pattern{place}, {error.cause}", error.line, error.column) from None


def search(query: SearchQuery, records: list[str]) -> bytes:
    pattern, phrases = compiled(query.pattern), 0

    def written(phrase: Node) -> str:
        nonlocal phrases
        if (phrases := phrases + 1) > MOST_PHRASES:
            raise unusable(f"the pattern finds over {MOST_PHRASES:,} phrases; send the text in parts")
        return str(phrase)

    searcher = Searcher([pattern], View(query.plain_labels), Listing(query.context, written))
    matches: dict[str | None, list[str]] = {str(number): [] for number in range(len(records))}
    parts = (RecordLines(str(number), 1, lines) for number, lines in enumerate(records) if lines)
    for stretch in searcher.search(parts, jobs=1):
        nameless = replace(stretch, document=Document(None))
        matches[stretch.document.source] += reports.json_lines([nameless], pattern.names)
    return _answer(query, matches.values())


@cache
def _reader() -> Reader:
    return Reader(_model)


def _texts(query: Sentences) -> Iterable[Iterable[Sentence]]:
    """The sentences of each text. All that were given as tokens count as one text."""
    if query.tokens is not None:
        return [[Sentence.of_words(words, number=number) for number, words in enumerate(query.token_lists(), 1)]]
    texts = [query.text or ""] if query.texts is None else query.texts
    return ((each for each in _reader().text(text, query.input) if each.words) for text in texts)


def _records(query: Sentences, parser: Pipeline) -> Iterable[list[str]]:
    is_ranked = parser.options.k_best > 1
    return ([parses_line(each, parser.parse(each.words), is_ranked) for each in text] for text in _texts(query))


def _answer(query: Sentences, texts: Iterable[Iterable[str]]) -> bytes:
    """From the lines of JSON for each text to one list, or for a batch to a list of lists."""
    lists = ",".join(f"[{','.join(lines)}]" for lines in texts)
    return (f"{lists}\n" if query.texts is None else f"[{lists}]\n").encode()
