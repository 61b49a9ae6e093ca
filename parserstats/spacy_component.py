"""A spaCy component, `nlp.add_pipe("parserstats", config={"model": PATH})`, with benepar's attributes.

spaCy imports this module whenever it makes any pipeline, so the parser is imported only when the component is used.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from spacy.language import Language
from spacy.tokens import Doc

import parserstats as ps

from ._caching import cached_property

if TYPE_CHECKING:
    from ._spacy.parsing import DocumentParser

__all__: list[str] = []

_MODEL_FILE = "model"
_SETTINGS_FILE = "settings.json"
_DEFAULTS = {"model": None, "beam": None, "keep_tags": False, "function_tags": None}


@Language.factory("parserstats", default_config=_DEFAULTS, assigns=["token.tag"])  # type: ignore[untyped-decorator]
def _make(
    nlp: Language,
    name: str,
    model: str | None,
    beam: float | None,
    keep_tags: bool = False,
    function_tags: bool | None = None,
) -> "_Component":
    return _Component(model, beam, keep_tags, function_tags)


class _Component:
    """Parses each sentence of a document. A saved pipeline holds its model.

    Args:
        path: The model's file, or None for the bundled English model.
        beam: As for `Parser`.
        keep_tags: Whether the tags that tokens already have bind the parse. Otherwise the parse's replace them.
        function_tags: As for `Parser`.
    """

    def __init__(self, path: str | None, beam: float | None, keep_tags: bool, function_tags: bool | None) -> None:
        from ._parsing.options import Options
        from ._spacy.attributes import register

        register()
        self._path, self._options = path, Options(beam=beam, keep_tags=keep_tags, function_tags=function_tags)
        if path:
            # A saved pipeline is made first and given its model afterwards, so a fault here waits for the first use.
            with suppress(OSError, ps.FormatError):
                self._use(ps.load(path))

    def __call__(self, doc: Doc) -> Doc:
        if not doc.has_annotation("SENT_START"):
            raise ValueError('parserstats needs sentences; put nlp.add_pipe("sentencizer") or a parser before it')
        self._parser.parse(doc)
        return doc

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The model's file."""
        from ._model.mapped import store_of

        return store_of(self._model).file.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        """Use the model that `to_bytes` gave."""
        self._use(ps.Model._of(data, None))
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Write the model into the folder `path`."""
        Path(path).mkdir(parents=True, exist_ok=True)
        self._model.save(Path(path, _MODEL_FILE))
        Path(path, _SETTINGS_FILE).write_text(json.dumps({"model": self._path}))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        """Use the model in the folder `path`, unless there is none or the configuration now names another."""
        settings = Path(path, _SETTINGS_FILE)
        if settings.exists() and json.loads(settings.read_text())["model"] == self._path:
            self._use(ps.load(Path(path, _MODEL_FILE)))
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {"_pipeline": self._parser.pipeline, "_path": self._path}

    def __setstate__(self, state: dict[str, Any]) -> None:
        from ._spacy.attributes import register

        register()
        self._path, self._options = state.get("_path"), state["_pipeline"].options
        self._use(state["_pipeline"].model)

    def _use(self, model: "ps.Model") -> None:
        self._model = model
        vars(self).pop("_parser", None)

    @cached_property
    def _model(self) -> "ps.Model":
        return ps.load(self._path) if self._path else ps.english_model()

    @cached_property
    def _parser(self) -> "DocumentParser":
        from ._parsing.pipeline import Pipeline
        from ._spacy.parsing import DocumentParser

        return DocumentParser(Pipeline(self._model, self._options))
