"""The parser and the tagger behind NLTK's interfaces."""

import io
import logging
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeAlias, cast

from nltk.parse.api import ParserI
from nltk.tag.api import TaggerI

from .._caching import cached_property
from .._documents.mismatches import warn_of_foreign_tags
from .._documents.prose import tags_of
from .._documents.sentence import Constraint, Sentence
from .._documents.word_lists import with_full_stops
from .._estimator.cache_info import CACHE_SIZE, CacheInfo
from .._inputs.reader import Reader, Reading
from .._parsing.answers import parses_of, unmet_constraint_warning
from .._parsing.options import Options
from .._parsing.pipeline import Pipeline
from .._parsing.tokens import Tokens, checked_tokens, words_and_tags
from ..preprocess._readers.treebank import Treebank
from .english import english_model
from .model import Model
from .parse_tree import ParseTree, tree_of

Path: TypeAlias = str | os.PathLike[str]

_log = logging.getLogger("parserstats")


class Parser(ParserI):  # type: ignore[misc]
    """Parses text, files, and lists of tokens. One parser serves any number of threads.

    Args:
        model: The model to parse with. By default, `english_model()`.
        beam: The ratio to a span's best edge within which others are kept. None leaves it to the model.
        beam_size: The most edges that a span keeps, or 0 for any number. None leaves it to the model.
        comma_constraint: Whether a phrase with a comma in it must end at punctuation. None leaves it to the model,
            which may spare the labels that break this rule in its treebank.
        k_best: The most trees that `parse` gives for a sentence.
        keep_tags: Whether supplied tags bind every word. Otherwise they count only for rare words.
        keep_base_nps: Whether NPB nodes stay in the trees.
        traces: Whether the traces that a `collins3` model finds are shown.
        confidence: Whether each phrase gets its probability, as `confidence`. This takes longer.
        cache_size: The number of entries in each thread's probability cache. 0 turns it off.
        abbreviations: Your own, with or without their full stops, such as `["Purch."]`. In prose they keep their
            stops, and end a sentence only before a word that commonly opens one.
        function_tags: Whether labels have function tags, as NP-SBJ has. None leaves it to the model: one that you
            trained for them gives them, and the English model does not. True is an error if the model has none.
    """

    _abbreviations: tuple[str, ...] = ()
    _has_warned_of_tags = False

    def __init__(
        self,
        model: Model | None = None,
        *,
        beam: float | None = None,
        beam_size: int | None = None,
        comma_constraint: bool | None = None,
        k_best: int = 1,
        keep_tags: bool = False,
        keep_base_nps: bool = False,
        traces: bool = False,
        confidence: bool = False,
        cache_size: int = CACHE_SIZE,
        abbreviations: Iterable[str] = (),
        function_tags: bool | None = None,
    ) -> None:
        self._abbreviations = with_full_stops(abbreviations)
        options = Options(
            beam=beam,
            beam_size=beam_size,
            comma_constraint=comma_constraint,
            k_best=k_best,
            keep_tags=keep_tags,
            keep_base_nps=keep_base_nps,
            traces=traces,
            confidence=confidence,
            function_tags=function_tags,
            cache_size=cache_size,
        )
        self._pipeline = Pipeline(_model_or_english(model), options)

    @property
    def model(self) -> Model:
        """The model that it parses with."""
        return cast(Model, self._pipeline.model)

    def parse(self, sent: Tokens, constraints: Iterable[Constraint] | None = None) -> Iterator[ParseTree]:
        """Up to `k_best` trees of a sentence, best first. There is always one, unless the sentence is empty.

        Args:
            sent: Words, or (word, tag) pairs. They become the leaves, unchanged.
            constraints: Phrases that the tree must have, as (first token, end, label). Tokens count from 0, the end
                is exclusive, and a label of None allows any. One that the grammar cannot meet draws a warning, and
                is listed in the tree's `unmet_constraints`.

        Raises:
            InputError: If constraints cross, or name a span that the sentence does not have.
        """
        words, tags = words_and_tags(sent)
        if tags:
            self._check_tags(tags)
        required = () if constraints is None else tuple(constraints)
        return iter(self._trees(Sentence(words, tags, " ".join(words), constraints=required)))

    def parse_one(self, sent: Tokens, constraints: Iterable[Constraint] | None = None) -> ParseTree | None:
        """The best tree of a sentence, or None if it is empty.

        Args:
            sent: Words, or (word, tag) pairs.
            constraints: Phrases that the tree must have; see `parse`.
        """
        return next(self.parse(sent, constraints), None)

    def parse_text(self, text: str, *, form: str = "text") -> Iterator[ParseTree]:
        """The best tree of each sentence of some prose. Every phrase is `text[phrase.start : phrase.end]`.

        Args:
            text: The prose.
            form: "text", in which a line break may only wrap a line; "paragraphs", in which it ends a sentence;
                "lines", for one sentence a line; "markdown"; "subtitles"; or "html", whose offsets count in the text
                that is taken out of the page.
        """
        if not isinstance(text, str):
            advice = "for a file, use parse_files, and for a list of tokens, parse_one"
            raise TypeError(f"expected a string, not {repr(text)[:60]}; {advice}")
        return self._best_trees(self._reader.text(text, form))

    def parse_files(
        self,
        paths: Path | Iterable[Path],
        *,
        form: str = "text",
        column: str | None = None,
        encoding: str | None = None,
        fields: Iterable[str] | None = None,
    ) -> Iterator[ParseTree]:
        """The best tree of each sentence of some files, which are read as `parserstats parse` reads them.

        A file in a folder that cannot be read is passed over, with a warning.

        Args:
            paths: A file or folder, or several.
            form: Any value of the command's `--input`. As "text", Markdown, web pages and subtitles are known by
                their names. Word and OpenDocument files are always known.
            column: The column of CSV or TSV files, or the key of JSON lines, that holds the text.
            encoding: That of the files, if it is not UTF-8 or marked.
            fields: The columns or keys that each tree carries as its `fields`. None carries all but the text.
        """
        if isinstance(paths, io.IOBase):
            raise TypeError("expected a path, not an open file; give its name, or give its text to parse_text")
        names = [os.fsdecode(path) for path in ([paths] if isinstance(paths, str | bytes | os.PathLike) else paths)]
        if isinstance(fields, str):
            raise TypeError(f"expected a list of column names, such as [{fields!r}], not a string")
        if form == "trees" and column is None and fields is None:
            treebank = Treebank(names, encoding=encoding)
            return self._best_trees(self._reader.trees(treebank, with_tags=self._pipeline.options.keep_tags))
        reading = Reading(form, column, encoding, None if fields is None else list(fields))
        return self._best_trees(self._reader.files(names, reading))

    def cache_info(self) -> CacheInfo:
        """The hits and misses of this thread's probability cache."""
        return self._pipeline.cache_info()

    def __getstate__(self) -> dict[str, object]:
        return {"_pipeline": self._pipeline, "_abbreviations": self._abbreviations}

    @cached_property
    def _reader(self) -> Reader:
        return Reader(self.model, self._abbreviations)

    @cached_property
    def _tags(self) -> frozenset[str]:
        return tags_of(self.model)

    def _check_tags(self, tags: list[str]) -> None:
        if not self._has_warned_of_tags and not self._tags.issuperset(tags):
            self._has_warned_of_tags = True
            warn_of_foreign_tags(Counter(tag for tag in tags if tag not in self._tags))

    def _best_trees(self, sentences: Iterable[Sentence]) -> Iterator[ParseTree]:
        return (self._trees(sentence)[0] for sentence in sentences if sentence.words)

    def _trees(self, sentence: Sentence) -> list[ParseTree]:
        parses, is_ranked = parses_of(self._pipeline, sentence), self._pipeline.options.k_best > 1
        for constraint in parses[0].unmet_constraints if parses else ():
            _log.warning("%s", unmet_constraint_warning(sentence, constraint))
        return [tree_of(parse, sentence, rank if is_ranked else None) for rank, parse in enumerate(parses, 1)]


class Tagger(TaggerI):  # type: ignore[misc]
    """Tags lists of words. One tagger serves any number of threads.

    Args:
        model: The model to tag with. By default, `english_model()`.
    """

    def __init__(self, model: Model | None = None) -> None:
        self._pipeline = Pipeline(_model_or_english(model), Options())

    @property
    def model(self) -> Model:
        """The model that it tags with."""
        return cast(Model, self._pipeline.model)

    def tag(self, tokens: Iterable[str]) -> list[tuple[str, str]]:
        """Each word with its tag.

        Args:
            tokens: The words of one sentence.
        """
        words = checked_tokens(tokens)
        return list(zip(words, self._pipeline.tag(words), strict=True))


def _model_or_english(model: Model | None) -> Model:
    if model is None:
        return english_model()
    if not isinstance(model, Model):
        raise TypeError(f"expected a model from parserstats.load or parserstats.train, not {model!r}")
    return model
