"""What a worker does for the page alone. These routes are private, and change with the page."""

import logging
from typing import Annotated, Literal

from msgspec import Meta, Struct, structs

from .._documents.sentence import Sentence
from .._formats.parses import Renderer
from .._formats.records import json_line
from .._model.mapped import store_of
from .._parsing.parse import Parse
from .._parsing.tokens import checked_tokens
from .._searching.parts import Loader, RecordLines
from .._searching.wanted_labels import WantedLabels
from .._searching.workspace import View, Workspace
from . import tasks
from .derivation import described
from .limits import too_large, unusable
from .queries import PatternText

READINGS = 10  # that the page lists for a sentence; READINGS in page/service.js is the same
MOST_TOKENS = 2000  # of a sentence that is explained or exported
MOST_TREES = 20_000

_log = logging.getLogger("parserstats")


class ReadingQuery(Struct, forbid_unknown_fields=True):
    """One of the trees that /parse gave for some tokens. Nothing is kept between requests, so it is found again."""

    tokens: list[str]
    tree: str


class ExportQuery(ReadingQuery):
    format: Literal["brackets", "indented", "svg", "latex"]


class _Tree(Struct, forbid_unknown_fields=True):
    tree: str
    tokens: list[str]
    heads: list[int]


class MarksQuery(Struct, forbid_unknown_fields=True):
    """A pattern, and the readings that the page is showing."""

    pattern: PatternText
    trees: Annotated[list[_Tree], Meta(max_length=MOST_TREES)]


def derivation(query: ReadingQuery) -> bytes:
    return json_line(described(tasks.model(), _parse_of(query))).encode()


def export(query: ExportQuery) -> bytes:
    """What `parse --format` prints. Only the picture has confidences, since brackets are for other programs to read."""
    parse, renderer = _parse_of(query), Renderer(query.format, store_of(tasks.model()).conventions)
    if query.format != "svg":
        parse.confidences = None
    text = renderer(Sentence.of_words(query.tokens), [parse])
    document = "".join(renderer.document([text])) if query.format == "latex" else text
    return json_line({"text": text.strip("\n"), "document": document.rstrip("\n") + "\n"}).encode()


def marks(query: MarksQuery) -> bytes:
    """For each tree, its matches. Each node is given by the indices of the children that lead to it."""
    tasks.check_pattern(query.pattern)
    pattern = tasks.compiled(query.pattern)
    workspace = Workspace([pattern], View())
    lines = RecordLines("trees", 1, "".join(json_line(structs.asdict(tree)) for tree in query.trees))
    found: list[list[object]] = [[] for _ in Loader(workspace.trees, pattern.uses_heads).add_records(lines)]
    for index, node, named in workspace.matchers[0].find(pattern.variables):
        names = zip(pattern.names, named, strict=True)
        paths = [[name, workspace.trees.position(each)] for name, each in names if each >= 0]
        found[index].append({"path": workspace.trees.position(node), "named": paths})
    wanted = WantedLabels(pattern.label_tests)
    # A short text lacks most words, so that is worth saying only if nothing matched.
    if (
        found
        and not any(found)
        and (warning := wanted.warning(wanted.newly_met(workspace.trees.symbols.take_newly_seen())))
    ):
        _log.warning("%s", warning.replace(" or give --plain-labels", ""))
    return json_line(found).encode()


def _parse_of(query: ReadingQuery) -> Parse:
    if len(query.tokens) > MOST_TOKENS:
        raise too_large(f"the page cannot explain or export a sentence of over {MOST_TOKENS:,} tokens")
    try:
        tokens = checked_tokens(query.tokens)
    except ValueError as error:
        raise unusable(str(error)) from None
    for k_best in (1, READINGS):
        for parse in tasks.pipeline(k_best, True, None).parse(tokens):
            if str(parse.tree) == query.tree:
                return parse
    raise unusable("the model does not give this tree; if the service has been restarted, load the page again")
