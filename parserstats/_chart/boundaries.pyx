"""How well a phrase's edges suit the tags just outside it, after Caraballo and Charniak (1998).

An edge's inside probability already accounts for the tag just inside. So the figure is the log of how much rarer the
phrase is between the two tags than beside the inner one alone. It ranks edges in the beam, and is no part of a score.
"""

from libc.string cimport memset

from parserstats._chart.lattice cimport Tag
from parserstats._first_pass.elementary cimport portable_exp, portable_log
from parserstats._model.limits cimport MAX_TOKENS
from parserstats.preprocess._trees.codes cimport LEFT, RIGHT


cdef enum:
    MOST_TAGS = 4   # of one token
    KINDS = 3       # the fields of a Fit


cdef float PSEUDOCOUNT = 0.03   # added to the count that was seen and to the one that was expected
cdef float LEAST_TAG_SCORE = -5
cdef float TAG_SHARPNESS = 0.7  # the power of a tag's probability in its share, since the tagger is too sure of itself


cdef struct Guesses:
    # The likely tags of one token, with shares that sum to one.
    int count
    int32_t tags[MOST_TAGS]
    float shares[MOST_TAGS]


cdef class Boundaries(Arena):
    """For one thread. `counts` are a model's EdgeCounts."""

    def __init__(self, lattice: Lattice, counts: object, weight: float) -> None:
        self.lattice, self.labels, self.weight = lattice, lattice.grammar.c.labels, weight
        self.columns, self.pairs, self.starts, self.cells, self.counts, self.tag_rows, self.shares = counts
        self.width = self.shares.shape[2] // 2
        self.seen = <float*>self.allocate(2 * self.width, sizeof(float))
        self.ratios = <float*>self.allocate(KINDS * self.width, sizeof(float))
        self.rows = <Fit*>self.allocate(2 * MAX_TOKENS * self.labels, sizeof(Fit))

    def fill(self) -> None:
        """Work out the rows for the sentence that the lattice holds."""
        cdef int word
        for word in range(self.lattice.size):
            self.fill_row(word, LEFT)
            self.fill_row(word, RIGHT)

    cdef void fill_row(self, int word, int side) noexcept nogil:
        """The ratios are averaged over the likely tags, so that one mistake of the tagger bars nothing."""
        cdef int step = 1 if side == RIGHT else -1, i, j, column
        cdef Guesses inner = guesses(self.lattice, word, self.lattice.positions[word])
        cdef Guesses outer = guesses(self.lattice, word + step, self.lattice.positions[word] + step)
        cdef float* ratios = self.ratios
        cdef float weight = self.weight
        cdef Fit* row = self.row(word, side)
        memset(ratios, 0, KINDS * self.width * sizeof(float))
        for i in range(inner.count):
            for j in range(outer.count):
                self.add_ratios(side, inner.tags[i], outer.tags[j], inner.shares[i] * outer.shares[j])
        for i in range(KINDS * self.width):
            ratios[i] = weight * min(portable_log(ratios[i]), 0)
        for i in range(self.labels):
            column = self.columns[i]
            if column:
                row[i] = Fit(ratios[column], ratios[self.width + column], ratios[2 * self.width + column])

    cdef void add_ratios(self, int side, int32_t inner, int32_t outer, float share) noexcept nogil:
        cdef int32_t before = inner if side == RIGHT else outer, after = outer if side == RIGHT else inner
        cdef int64_t pair = (<int64_t>side * self.labels + before) * self.labels + after
        cdef const float* shares = &self.shares[side, self.tag_rows[inner], 0]
        cdef Py_ssize_t low = 0, high = self.pairs.shape[0], width = self.width, i
        cdef float* seen = self.seen
        while low < high:
            i = (low + high) // 2
            low, high = (i + 1, high) if self.pairs[i] < pair else (low, i)
        memset(seen, 0, 2 * width * sizeof(float))
        if low < self.pairs.shape[0] and self.pairs[low] == pair:
            for i in range(self.starts[low], self.starts[low + 1]):
                seen[self.cells[i]] = self.counts[i]
        cdef float* ratios = self.ratios
        cdef float places = seen[0]
        for i in range(2 * width):
            ratios[i] += share * ratio(seen[i], places * shares[i])
        for i in range(width):
            ratios[2 * width + i] += share * ratio(seen[i] + seen[width + i], places * (shares[i] + shares[width + i]))


cdef inline float ratio(float seen, float expected) noexcept nogil:
    return min((seen + PSEUDOCOUNT) / (expected + PSEUDOCOUNT), 1)


cdef Guesses guesses(Lattice lattice, int word, int token) noexcept nogil:
    """The tags of a token, which may be past either end of the sentence. It is `word`, unless it is punctuation."""
    cdef Guesses found
    cdef float total = 1
    cdef Tag tag
    cdef int i
    found.count, found.shares[0] = 1, 1
    found.tags[0] = lattice.best_tags[token] if 0 <= token < lattice.tokens else 0
    if not (lattice.scorer.scored and 0 <= word < lattice.size and lattice.positions[word] == token):
        return found
    for i in range(lattice.words[word].tag_count):
        tag = lattice.words[word].tags[i]
        if tag.label != found.tags[0] and tag.score > LEAST_TAG_SCORE and found.count < MOST_TAGS:
            found.tags[found.count], found.shares[found.count] = tag.label, portable_exp(TAG_SHARPNESS * tag.score)
            total += found.shares[found.count]
            found.count += 1
    for i in range(found.count):
        found.shares[i] /= total
    return found
