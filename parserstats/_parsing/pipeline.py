"""From tokens to finished parses, for any number of threads, and with no need of nltk."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Self

from .._documents.sentence import Constraint
from .._estimator.cache_info import CacheInfo
from .._forest.forest import ModelTree
from .._function_tags.stored import function_tagger, gives_function_tags
from .._model.mapped import MappedModel, kept_by_thread, shared_by_threads, store_of
from .._search_space.attempts import ChartFullError, attempts_for
from .._tagging.pieces import PIECE_TOKENS, cut, tag_any_length
from .._tagging.scorer import TOKEN_LIMIT
from ..preprocess import Node
from ..preprocess._transforms.restore import Restorer
from ..preprocess._trees.labels import EMPTY, TOP, category
from ..preprocess._trees.packing import packed, unpacked
from .confidence import confidences_of, weights_of
from .constraints import checked_constraints, fit_punctuation, search_with, unmet
from .decoder import NO_CONSTRAINTS, Decoder, Found, RetryWithLargerChartError, Tables
from .options import Options
from .parse import FallbackReason, Parse
from .ranking import ranked
from .spelling import Speller
from .tokens import checked_tokens

SMALL_PIECE_TOKENS = 25  # the most in a piece of a sentence that filled the chart

Tags = Sequence[str] | None


class Pipeline:
    """Parses with one model and one choice of options. Each thread that uses it gets a Decoder of its own."""

    def __init__(self, model: MappedModel, options: Options) -> None:
        self.model, self.options = model, options
        store = store_of(model)
        self._search, self._checksum = store.schema.search, store.file.checksum
        self._printed: Callable[[str], str] = store.conventions.treebank_label
        self._restorer = Restorer(
            store.rules, keep_base_nps=options.keep_base_nps, traces=options.traces, own_labels=options.own_labels
        )
        self.has_function_tags = gives_function_tags(store, options.function_tags) and not options.own_labels
        if self.has_function_tags:
            shared_by_threads(model, function_tagger)  # so that a fault in the file shows at once
        self._weights = weights_of(store) if options.confidence else None
        self._needs_sums = options.confidence or self._search.least_posterior > 0
        attempts = partial(
            attempts_for,
            store.schema,
            beam=options.beam,
            beam_size=options.beam_size,
            comma_constraint=options.comma_constraint,
            keep_alternatives=options.k_best > 1 or self._needs_sums,
        )
        self._attempts, self._constrained_attempts = attempts(), attempts(has_constraints=True)

    def __reduce__(self) -> tuple[type[Self], tuple[MappedModel, Options]]:
        return type(self), (self.model, self.options)

    @property
    def decoder(self) -> Decoder:
        """This thread's."""
        return kept_by_thread(self.model, self, self._new_decoder)

    def tag(self, words: Iterable[str]) -> list[str]:
        tokens = self._spelled(checked_tokens(words))
        return tag_any_length(self.decoder.tagger, tokens) if tokens else []

    def parse(
        self, words: Iterable[str], tags: Tags = None, constraints: Iterable[object] | None = None
    ) -> list[Parse]:
        """Up to `k_best` distinct parses, best first; none only if there are no words."""
        tokens = checked_tokens(words)
        required = [] if constraints is None else checked_constraints(constraints, len(tokens))
        spelled = self._spelled(tokens)
        parses = self._parse(self.decoder, spelled, tags, required) if tokens else []
        for parse in parses if spelled != tokens else ():
            _restore_spelling(tokens, parse.tree)
        return parses

    def cache_info(self) -> CacheInfo:
        cache = self.decoder.cache
        return CacheInfo(cache.hits, cache.misses)

    def _spelled(self, tokens: list[str]) -> list[str]:
        return shared_by_threads(self.model, Speller).spell(tokens)

    def _new_decoder(self) -> Decoder:
        return Decoder(shared_by_threads(self.model, Tables), self.options.cache_size)

    def _parse(self, decoder: Decoder, tokens: list[str], tags: Tags, required: list[Constraint]) -> list[Parse]:
        if len(tokens) > TOKEN_LIMIT:
            return [self._in_pieces(decoder, tokens, tags, required, PIECE_TOKENS, "too long")]
        self._read(decoder, tokens, tags, required)
        try:
            return self._with_function_tags(decoder, self._search_and_read(decoder, tags, required))
        except RetryWithLargerChartError:
            return self._parse(decoder, tokens, tags, required)
        except ChartFullError:
            if len(tokens) == 1:
                (bare_tag,) = self._parses_in(decoder, Found([], is_whole=False), tags, required)
                return self._with_function_tags(decoder, [replace(bare_tag, fallback_reason="chart full")])
            most = min(SMALL_PIECE_TOKENS, (len(tokens) + 1) // 2)
            return [self._in_pieces(decoder, tokens, tags, required, most, "chart full")]

    def _with_function_tags(self, decoder: Decoder, parses: list[Parse]) -> list[Parse]:
        """Relabel some parses of the sentence that the decoder has read, if function tags are wanted."""
        if self.has_function_tags and (tagger := shared_by_threads(self.model, function_tagger)):
            for parse in parses:
                tagger.relabel(parse.tree, decoder.first_pass, decoder.lattice.word_tokens())
        return parses

    def _read(self, decoder: Decoder, tokens: list[str], tags: Tags, required: list[Constraint]) -> None:
        """A constraint on one token whose label is a tag fixes that token's tag."""
        fixed, tables = {}, decoder.tables
        for start, end, label in required:
            if end - start == 1 and label in tables.tag_columns and label not in tables.grammar.brackets:
                fixed[start] = label
        decoder.read(tokens, tags, self.options.keep_tags, fixed)

    def _search_and_read(self, decoder: Decoder, tags: Tags, required: list[Constraint]) -> list[Parse]:
        """The parses of the sentence that the decoder has read. Raises ChartFullError if it must be cut into pieces."""
        if required:
            found, possible = search_with(decoder, self._constrained_attempts, required)
        else:
            found, possible = decoder.search(self._attempts), NO_CONSTRAINTS
        if self.options.k_best == 1 and not self._needs_sums:
            return [self._finished(decoder, decoder.tree(found.edges), tags, required, found.is_whole, None)]
        if self.options.k_best == 1 or not found.is_whole:
            return [next(self._parses_in(decoder, found, tags, required))]
        parses = ranked(
            decoder,
            found,
            search=partial(decoder.search, constraints=possible),
            read=partial(self._parses_in, decoder, tags=tags, required=required),
            may_widen=self.options.beam is None,
        )
        return list(islice(parses, self.options.k_best))

    def _parses_in(self, decoder: Decoder, found: Found, tags: Tags, required: list[Constraint]) -> Iterator[Parse]:
        """The parse that the schema prefers, and then one for each other derivation in the chart, best first."""
        total, first = None, found.edges
        if self._needs_sums:
            decoder.posteriors.fill(found.edges, self._search.sharpness)
            if found.is_whole and self._search.least_posterior:
                first = [decoder.posteriors.best_expected_tree(self._search.least_posterior)]
        if self.options.confidence:
            total = decoder.posteriors.total_log_probability()
        yield self._finished(decoder, decoder.tree(first), tags, required, found.is_whole, total)
        if first != found.edges:
            yield self._finished(decoder, decoder.tree(found.edges), tags, required, True, total)
        for other in decoder.runners_up(found.edges[0]) if found.is_whole else ():
            yield self._finished(decoder, other, tags, required, True, total)

    def _finished(
        self,
        decoder: Decoder,
        derivation: ModelTree,
        tags: Tags,
        required: list[Constraint],
        is_whole: bool,
        total: float | None,
    ) -> Parse:
        """A tree from the chart as the caller gets it, in the treebank's labels. `total` is the sum over all trees."""
        as_found = packed(derivation.tree)  # now, since the finished tree shares its leaves and may change them
        if decoder.tagger.forms != decoder.tagger.tokens:
            for leaf, token in zip(derivation.leaves, decoder.tagger.tokens, strict=True):
                leaf.word = token
        tree = self._restorer.restore(derivation.tree, derivation.leaves)
        if required:
            fit_punctuation(tree, required, decoder.lattice.word_tokens(), self._printed)
        weights = self._weights
        confidences = None if weights is None else confidences_of(tree, decoder.confidence_features, weights)
        if tags and self.options.keep_tags:
            # Even a tag that the model has never seen, and so could not use, is kept. Only a constraint overrules one.
            for place, (leaf, tag) in enumerate(zip(derivation.leaves, tags, strict=True)):
                if (place, place + 1, leaf.label) not in required:
                    leaf.label = tag
        missing = unmet(tree, required, self._printed) if required else ()
        reason: FallbackReason | None = None if is_whole else "no parse"
        kept = self._checksum, is_whole, as_found
        return Parse(tree, derivation.log_probability, derivation.score, reason, confidences, total, missing, kept)

    def _in_pieces(
        self,
        decoder: Decoder,
        tokens: list[str],
        tags: Tags,
        required: list[Constraint],
        most: int,
        reason: FallbackReason,
    ) -> Parse:
        """A fallback, from pieces of at most `most` tokens. No cut is made inside a constraint that fits a piece."""
        inside = {place for start, end, _ in required if end - start <= most for place in range(start + 1, end)}
        parses = []
        for piece in cut(tokens, most, inside):
            own = [
                (start - piece.start, end - piece.start, label)
                for start, end, label in required
                if piece.start <= start and end <= piece.stop
            ]
            parses.append(self._parse(decoder, tokens[piece], tags and tags[piece], own)[0])
        joined = _joined(parses, reason)
        missing = unmet(joined.tree, required, lambda label: self._printed(category(label)))
        fragments = Node(TOP, [fragment for parse in parses for fragment in _fragments(parse)], head=0)
        return replace(joined, unmet_constraints=missing, derivation=(self._checksum, False, packed(fragments)))


def _restore_spelling(tokens: list[str], tree: Node) -> None:
    """Give a tree's leaves the caller's own spelling."""
    leaves = tree.leaves()
    if len(leaves) > len(tokens):
        leaves = [leaf for leaf in leaves if leaf.label != EMPTY]
    for leaf, token in zip(leaves, tokens, strict=False):
        leaf.word = token


def _fragments(piece: Parse) -> list[Node]:
    """A piece's part in a fallback's derivation. A whole parse keeps its own TOP, whose events its probability has."""
    assert piece.derivation
    root = unpacked(*piece.derivation[-1])
    return root.children if piece.fallback else [root]


def _joined(pieces: list[Parse], reason: FallbackReason) -> Parse:
    """The pieces' phrases side by side under one TOP."""
    joined = Parse(
        Node(TOP, [child for piece in pieces for child in piece.tree.children], head=pieces[0].tree.head),
        math.fsum(piece.log_probability for piece in pieces),
        math.fsum(piece.score for piece in pieces),
        reason,
    )
    if pieces[0].confidences is None:
        return joined
    below_top = [confidence for piece in pieces for confidence in (piece.confidences or [])[:-1]]
    total = math.fsum(piece.total_log_probability or 0 for piece in pieces)
    return replace(joined, confidences=[*below_top, 1.0], total_log_probability=total)
