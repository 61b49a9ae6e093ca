"""The base class of the guides. By itself it gives no guidance: every bonus and outside estimate is 0."""

from libc.string cimport memset

from parserstats._search_space.constraints cimport Constraints
from parserstats._search_space.positions cimport is_member

import numpy as np


cdef class Guidance(Arena):
    """For one thread, and for the sentence that the lattice holds."""

    def __init__(self, lattice: Lattice) -> None:
        cdef int side, labels = lattice.grammar.c.labels
        self.lattice, self.zeros = lattice, <float*>self.allocate(max(MAX_TOKENS ** 2, labels + 1), sizeof(float))
        self.c.width, self.c.columns = 1, <int32_t*>self.allocate(labels, sizeof(int32_t))
        self.c.arcs = self.c.complete = self.c.bonuses = self.zeros
        self.c.least_unary_bonus = -INFINITY
        memset(self.c.starts, 0xFF, sizeof(self.c.starts))
        memset(self.c.splits, 0xFF, sizeof(self.c.splits))
        for side in range(2):
            self.neutral.open[side] = self.neutral.must_grow[side] = self.zeros
        self.use_for_all_heads(&self.neutral)

    def prepare(self, attempt: object, constraints: Constraints, work_limit: int) -> bool:
        """Work out the guidance for one search. Returns False if it is already clear that there is no whole parse.

        Raises ChartFullError if that takes too much room, or more steps than the limit.
        """
        self.c.words = self.lattice.size
        return True

    def bonuses(self) -> tuple[object, object, list[int]]:
        """The bonuses of phrases, by start, end and column, and of arcs, by modifier and head; each label's column."""
        cdef int words = self.c.words, start, end
        phrases = np.full((words, words + 1, self.c.width), -INFINITY, np.float32)
        for start in range(words):
            for end in range(start + 1, words + 1):
                if is_member(&self.c.starts[end], start) and self.select(start, end) > -INFINITY:
                    if self.c.bonuses != NULL:
                        phrases[start, end] = <float[:self.c.width]>self.c.bonuses
        columns = [self.c.columns[label] for label in range(self.lattice.grammar.c.labels)]
        return phrases, np.array(<float[:words, :words]>self.c.arcs), columns

    cdef float select(self, int start, int end) noexcept nogil:
        return 0

    cdef double support(self, int start, int end, int32_t label) noexcept:
        return 0

    cdef void use_for_all_heads(self, const Outside* outside) noexcept nogil:
        """Give every head word the same outside estimates."""
        cdef int word
        for word in range(MAX_TOKENS):
            self.c.heads[word] = outside
