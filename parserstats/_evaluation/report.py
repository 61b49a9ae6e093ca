"""A test set's figures: overall, by label and by length."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from ..preprocess import InputError, Node, read_treebank
from .brackets import Comparison, compare

WORST = 20
LENGTH_BANDS = (10, 20, 30, 40, 60, 100)


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0


@dataclass
class Matches:
    """How many things the gold trees have, the test trees have, and both have. Figures are in percent."""

    gold: int = 0
    test: int = 0
    matched: int = 0

    @property
    def recall(self) -> float:
        return percent(self.matched, self.gold)

    @property
    def precision(self) -> float:
        return percent(self.matched, self.test)

    @property
    def f1(self) -> float:
        return percent(2 * self.matched, self.gold + self.test)

    def to_dict(self) -> dict[str, float]:
        names = ("recall", "precision", "f1", "gold", "test", "matched")
        return {name: getattr(self, name) for name in names}

    def _add(self, gold: int, test: int, matched: int) -> None:
        self.gold, self.test, self.matched = self.gold + gold, self.test + test, self.matched + matched


@dataclass
class Totals(Matches):
    """Brackets, and the rest of evalb's figures, over some sentences."""

    sentences: int = 0
    words: int = 0
    right_tags: int = 0
    exact: int = 0
    crossing: int = 0
    uncrossed: int = 0
    little_crossed: int = 0  # by at most two brackets

    @property
    def tagging(self) -> float:
        return percent(self.right_tags, self.words)

    def to_dict(self) -> dict[str, float]:
        return super().to_dict() | {
            "tagging": self.tagging,
            "sentences": self.sentences,
            "complete_match": percent(self.exact, self.sentences),
            "average_crossing": self.crossing / max(1, self.sentences),
            "no_crossing": percent(self.uncrossed, self.sentences),
            "two_or_less_crossing": percent(self.little_crossed, self.sentences),
        }

    def _count(self, one: Comparison) -> None:
        self._add(one.gold.total(), one.test.total(), (one.gold & one.test).total())
        self.sentences += 1
        self.words += one.words
        self.right_tags += one.right_tags
        self.exact += one.gold == one.test
        self.crossing += one.crossing
        self.uncrossed += one.crossing == 0
        self.little_crossed += one.crossing <= 2


class Evaluation(Totals):
    """What `evaluate` returns: `recall`, `precision`, `f1` and `tagging`, and `to_dict` for the rest."""

    def __init__(self) -> None:
        super().__init__()
        self.traces = Matches()
        self._labels: dict[str, Matches] = defaultdict(Matches)
        self._bands: dict[int, Totals] = defaultdict(Totals)
        self._short = Totals()  # up to 40 tokens
        self._each: list[tuple[int, Totals]] = []  # a sentence's length and figures
        self._worst: list[tuple[int, int, Node, Node]] = []  # its errors, minus its number, and its trees

    @property
    def by_label(self) -> dict[str, Matches]:
        return dict(sorted(self._labels.items(), key=lambda item: (-item[1].gold, item[0])))

    @property
    def by_length(self) -> dict[str, Totals]:
        lows, highs = (0, *LENGTH_BANDS), (*(f"-{high}" for high in LENGTH_BANDS), "+")
        return {f"{lows[band] + 1}{highs[band]}": self._bands[band] for band in sorted(self._bands)}

    def to_dict(self) -> dict[str, Any]:
        return {
            **super().to_dict(),
            "traces": self.traces.to_dict(),
            "by_length": {name: totals.to_dict() for name, totals in self.by_length.items()},
            "by_label": {name: matches.to_dict() for name, matches in self.by_label.items()},
        }

    def _take(self, gold: Node, test: Node) -> None:
        one, alone = compare(gold, test), Totals()
        band = self._bands[sum(one.length > high for high in LENGTH_BANDS)]
        for totals in (self, alone, band, *[self._short] * (one.length <= 40)):
            totals._count(one)
        for bracket in one.gold | one.test:
            counts = one.gold[bracket], one.test[bracket]
            self._labels[bracket[0]]._add(*counts, min(counts))
        self.traces._add(one.gold_traces.total(), one.test_traces.total(), (one.gold_traces & one.test_traces).total())
        self._each.append((one.length, alone))
        if errors := alone.gold + alone.test - 2 * alone.matched:
            keep = heapq.heappush if len(self._worst) < WORST else heapq.heappushpop
            keep(self._worst, (errors, -self.sentences, gold, test))


def evaluate(gold: Any, test: Any, *, encoding: str | None = None) -> Evaluation:
    """Score trees as evalb does with COLLINS.prm. Each side is a path, or any number of paths or trees.

    Traces, function tags and punctuation count on neither side.
    """
    evaluation = Evaluation()
    sides = read_treebank(gold, encoding=encoding), read_treebank(test, encoding=encoding)
    for number, (wanted, found) in enumerate(zip_longest(*sides), 1):
        if wanted is None or found is None:
            short, long = ("gold", "test") if wanted is None else ("test", "gold")
            raise InputError(f"the {short} trees end after {number - 1}, and the {long} trees go on")
        try:
            evaluation._take(wanted, found)
        except InputError as error:
            raise InputError(error.cause, f"sentence {number}") from None
    return evaluation
