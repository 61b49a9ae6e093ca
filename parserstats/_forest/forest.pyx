"""Reading a filled chart: an edge's tree, its alternative derivations, and the best fragments."""

cimport cython
from libc.math cimport INFINITY

from parserstats._chart.chart cimport (
    NO_EDGE,
    ROOT,
    TRACE,
    EntryRange,
    category_of,
    chart_cell,
    chart_next_derivation,
    stage_of,
)
from parserstats._search_space.lattice cimport Punctuation, punctuation_after
from parserstats._model.limits cimport MAX_TOKENS
from parserstats.preprocess._trees.codes cimport COMPLETE, RIGHT
from parserstats.preprocess._trees.node cimport new_leaf, new_phrase

from parserstats.preprocess._trees.labels import TOP

from .._search_space.attempts import ChartFullError

cdef double FRAGMENT_COST = 10  # nats; about what joining a fragment on would have cost


@cython.final
cdef class ModelTree:
    """A headed tree in the model's own labels."""

    cdef readonly Node tree
    cdef readonly list leaves   # one for every token, as the model read it; the tree's are among them
    cdef readonly double score, log_probability


cdef class Forest:
    """A view of the chart, good until the next search."""

    def __init__(self, chart: Chart, table: CategoryTable, lattice: Lattice) -> None:
        self.chart, self.table, self.lattice = chart, table, lattice

    def scores(self, number: int) -> tuple[float, float]:
        """The search's score of an edge, and its log probability."""
        cdef const Edge* edge = self.edge(number)
        return edge.best.score, edge.best.score - edge.best.extra_score

    def tree(self, numbers: list[int]) -> ModelTree:
        """The tree of a root edge, or of some fragments under TOP."""
        cdef ModelTree found = ModelTree.__new__(ModelTree)
        cdef list labels = self.table.grammar.labels, tokens = self.lattice.scorer.forms, children = []
        cdef const Edge* edge
        cdef int i
        self.leaves = [new_leaf(labels[self.lattice.best_tags[i]], tokens[i]) for i in range(len(tokens))]
        for number in numbers:
            edge = self.edge(number)
            children.append(self.node(edge.best.extended if stage_of(edge) == ROOT else number))
            found.score += edge.best.score
            found.log_probability += edge.best.score - edge.best.extra_score
        found.tree, found.leaves = new_phrase(TOP, children, 0), self.leaves
        return found

    def fragments(self) -> list[int]:
        """The complete edges that cover the sentence with the best total merit. A word with no edge is left out."""
        cdef double best[MAX_TOKENS + 1]    # by end: the merit of the best cover up to there,
        cdef int32_t last[MAX_TOKENS + 1]   # and its last edge
        cdef EntryRange entries
        cdef const Edge* edge
        cdef int start, end, i
        cdef double merit
        best[0] = 0
        for end in range(1, self.chart.c.words + 1):
            best[end], last[end] = -INFINITY, NO_EDGE
            for start in range(end):
                entries = chart_cell(&self.chart.c, start, end).stages[COMPLETE]
                for i in range(entries.start, entries.end):
                    edge = self.edge(self.chart.c.entries[i].edge)
                    merit = best[start] + edge.best.score - FRAGMENT_COST
                    merit += self.table.c.categories[category_of(edge)].prior
                    if merit > best[end]:
                        best[end], last[end] = merit, self.chart.c.entries[i].edge
            if last[end] == NO_EDGE:
                best[end] = best[end - 1]
        numbers, end = [], self.chart.c.words
        while end:
            if last[end] == NO_EDGE:
                end -= 1
            else:
                numbers.append(last[end])
                end = self.edge(last[end]).start
        return numbers[::-1]

    def derivations(self, number: int) -> list[tuple[float, int, tuple[int, ...]]]:
        """Each way that the search found to make an edge, the best first.

        Each is its score, its number among the chart's alternatives or 0 for the best, and the edges it is made of.
        """
        cdef const Backpointer* derivation = &self.edge(number).best
        cdef int32_t alternative = 0
        found = []
        while derivation != NULL:
            parts = [part for part in (derivation.extended, derivation.modifier) if part >= 0]
            found.append((derivation.score, alternative, tuple(parts)))
            alternative, derivation = derivation.next, chart_next_derivation(&self.chart.c, derivation)
        return found

    def rebuild(self, number: int, alternative: int, parts: tuple[int, ...]) -> int:
        """Add a copy of an edge that has one of its `derivations` but is made of other parts. Returns its number."""
        if not 0 <= alternative < self.chart.c.alternative_count:
            raise IndexError(alternative)
        cdef const Backpointer* derivation = &self.edge(number).best
        if alternative:
            derivation = &self.chart.c.alternatives[<int32_t>alternative]
        first = parts[0] if parts else derivation.extended
        return self.add_copy(number, derivation, first, parts[1] if len(parts) > 1 else derivation.modifier)

    cdef const Edge* edge(self, int32_t number) except NULL:
        if not 0 <= number < self.chart.c.count:
            raise IndexError(number)
        return &self.chart.c.edges[number]

    cdef int32_t add_copy(self, int32_t number, const Backpointer* derivation, int32_t first, int32_t second) except -1:
        if self.chart.c.count == self.chart.c.capacity:
            raise ChartFullError
        cdef Edge copy = self.edge(number)[0]
        copy.best = derivation[0]
        copy.best.extended, copy.best.modifier = first, second
        if first >= 0:
            exchange(&copy.best, self.edge(derivation.extended), self.edge(first))
        if second >= 0:
            exchange(&copy.best, self.edge(derivation.modifier), self.edge(second))
        self.chart.c.edges[self.chart.c.count] = copy
        self.chart.c.count += 1
        return self.chart.c.count - 1

    cdef Node node(self, int32_t number):
        """The tree of a complete edge."""
        cdef const Edge* edge = self.edge(number)
        cdef str label = self.table.grammar.labels[self.table.c.categories[category_of(edge)].label]
        cdef Node leaf
        if edge.best.extended == NO_EDGE:
            leaf = self.leaves[self.lattice.positions[edge.signature.head]]
            leaf.label = label
            return leaf
        # Going back to the head child meets the left children from the first on, then the right from the last.
        cdef list children = [], right = []
        number = edge.best.extended
        edge = self.edge(number)
        while stage_of(edge) != COMPLETE:
            if edge.best.modifier != NO_EDGE:
                self.attach(right if stage_of(edge) == RIGHT else children, edge)
            number = edge.best.extended
            edge = self.edge(number)
        cdef int head = len(children)
        children.append(self.node(number))
        for child in reversed(right):
            children.append(child)
        return new_phrase(label, children, head)

    cdef int attach(self, list side, const Edge* edge) except -1:
        """Add an edge's modifier to one side's children, and then, going toward the head, the marks with it."""
        if edge.best.modifier == TRACE:
            names = self.table.grammar.conventions
            side.append(new_phrase(names.trace_label, [new_leaf(names.trace_tag, names.trace_word)], 0))
            return 0
        side.append(self.node(edge.best.modifier))
        cdef const Edge* before = self.edge(edge.best.extended if stage_of(edge) == RIGHT else edge.best.modifier)
        cdef const Edge* after = self.edge(edge.best.modifier if stage_of(edge) == RIGHT else edge.best.extended)
        cdef const Punctuation* punctuation = punctuation_after(self.lattice.words, before.end - 1, after.start - 1)
        cdef int conjunction = self.lattice.positions[before.end] if before.end < after.start else 0
        cdef int pause = punctuation.token if punctuation != NULL else 0
        # Both are places among the tokens, or 0 for none. The later one goes first, as the right side is reversed.
        if max(conjunction, pause):
            side.append(self.leaves[max(conjunction, pause)])
        if min(conjunction, pause):
            side.append(self.leaves[min(conjunction, pause)])
        return 0


cdef inline void exchange(Backpointer* derivation, const Edge* old_part, const Edge* new_part) noexcept:
    derivation.score += new_part.best.score - old_part.best.score
    derivation.extra_score += new_part.best.extra_score - old_part.best.extra_score
