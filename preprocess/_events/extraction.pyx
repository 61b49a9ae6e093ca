"""The unary, subcat and dependency events of headed trees."""

from cpython.array cimport array, extend_buffer
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int32_t
from libc.string cimport memset

from parserstats.preprocess._head_rules.label_table cimport (
    CHAINED,
    CONJUNCTION,
    GAPPED,
    PUNCTUATION,
    VERB,
    LabelFacts,
    LabelTable,
)
from parserstats.preprocess._trees.codes cimport FRAME_SLOTS, GAP_IN_HEAD, GAP_SLOT, GAP_TO_LEFT, LEFT, NO_GAP, RIGHT
from parserstats.preprocess._trees.node cimport Node, child_of

from . import records as _records


cdef int32_t NONE = _records.ABSENT
cdef int32_t DROPPED = _records.DROPPED, PUNCTUATION_MARK = _records.PUNCTUATION_MARK, ORDINARY = _records.ORDINARY


# The rows of Records. Each struct has the fields that records.py lists as its columns, in that order.
cdef struct Token:
    int32_t word, tag, role, governor

cdef struct Span:
    int32_t sentence, label, first, last

cdef struct Join:
    int32_t sentence, label, side, before, after, last

cdef struct Unary:
    int32_t parent, head, word, tag, left_frame, right_frame, gap

cdef struct Dependency:
    int32_t parent, head, word, tag, side, frame, adjacent, verb, previous
    int32_t modifier, modifier_word, modifier_tag
    int32_t conjunction_word, conjunction_tag, punctuation_word, punctuation_tag


cdef struct Child:
    # All that a parent needs to know of a node. Places count tokens, and are NONE for a trace.
    int32_t label, word, tag
    int32_t place           # of its head word
    int32_t first, last     # of its words other than punctuation
    int flags               # those of its label, and VERB if it contains one
    int slot                # the slot of a subcat frame that counts it, or -1


cdef class Extractor:
    """Adds the events of sentences to some Records."""

    cdef LabelTable table
    cdef object records, word_ids, label_ids, frame_ids
    cdef array tokens, spans, joins, unary, dependency
    cdef list leaves        # the present sentence's tokens
    cdef Token* rows        # their rows, inside `tokens`
    cdef int32_t place      # the first of them that has not been visited
    cdef int32_t sentence   # the present sentence's number
    cdef str trace_label
    cdef bint chain_tags

    def __cinit__(self, LabelTable table not None, records, bint chain_tags=False):
        self.chain_tags = chain_tags
        self.table, self.records, self.trace_label = table, records, table.conventions.trace_label
        self.word_ids, self.label_ids, self.frame_ids = records.word_ids, records.label_ids, records.frame_ids
        self.tokens, self.spans, self.joins = records.rows["tokens"], records.rows["spans"], records.rows["joins"]
        self.unary, self.dependency = records.rows["unary"], records.rows["dependency"]

    def add(self, tree: Node | None, tokens: list) -> None:
        """Take a headed tree, or None, and the leaves of all its tokens."""
        cdef Py_ssize_t start = len(self.tokens)
        cdef Token row
        cdef Node leaf
        for leaf in tokens:
            row = Token(self.word_ids[leaf.word], self.label_ids[leaf.label], DROPPED, NONE)
            extend_buffer(self.tokens, <char*>&row, sizeof(row) // sizeof(int32_t))
        self.leaves, self.place, self.rows = tokens, 0, <Token*>(self.tokens.data.as_ints + start)
        self.sentence = len(self.records.rows["sentence_ends"])
        if tree is not None and tree.children:
            self.phrase(tree, True)
        self.records.end_sentence()
        self.records.trees += 1

    cdef Child visit(self, Node node) except *:
        cdef LabelFacts facts = self.table.of(node)
        cdef Node leaf
        if node.word is None:
            leaf = child_of(node, 0)
            if node.label != self.trace_label or leaf.word != self.table.conventions.trace_word:
                return self.phrase(node, False)
            word, tag = self.word_ids[leaf.word], self.label_ids[leaf.label]
            return Child(self.label_ids[node.label], word, tag, NONE, NONE, NONE, facts.flags, facts.slot)
        cdef int32_t place = self.place
        while place < len(self.leaves) and self.leaves[place] is not node:
            place += 1
        if place == len(self.leaves):
            raise ValueError("a leaf of the tree is not among its tokens")
        cdef Token* row = &self.rows[place]
        cdef int32_t edge = NONE if facts.flags & PUNCTUATION else place
        self.place, row.role = place + 1, PUNCTUATION_MARK if edge == NONE else ORDINARY
        return Child(row.tag, row.word, row.tag, place, edge, edge, facts.flags, facts.slot)

    cdef Child phrase(self, Node node, bint is_root) except *:
        cdef int size = len(node.children), i
        if not 0 <= node.head < size:
            raise ValueError(f"the phrase {node.label} has no head")
        cdef LabelFacts facts = self.table.of(node)
        cdef Child* children = <Child*>PyMem_Malloc(size * sizeof(Child))
        cdef Child summary
        cdef Span span
        if children == NULL:
            raise MemoryError
        try:
            for i in range(size):
                children[i] = self.visit(child_of(node, i))
            summary = summarised(children, size, node.head, self.label_ids[node.label], facts)
            self.generate(&summary, children, size, node.head)
            self.add_joins(&summary, children, size, node.head)
            for i in range(size):
                if i != node.head and children[i].place != NONE:
                    self.rows[children[i].place].governor = summary.place
        finally:
            PyMem_Free(children)
        if summary.first != NONE and not is_root:
            span = Span(self.sentence, summary.label, summary.first, summary.last)
            extend_buffer(self.spans, <char*>&span, sizeof(span) // sizeof(int32_t))
        return summary

    cdef add_joins(self, const Child* parent, const Child* children, int size, int head):
        cdef Join join = Join(self.sentence, parent.label, LEFT, NONE, NONE, parent.last)
        cdef int i
        for i in range(size):
            if children[i].first == NONE:
                continue
            if join.before != NONE:
                join.side, join.after = LEFT if i <= head else RIGHT, children[i].first
                extend_buffer(self.joins, <char*>&join, sizeof(join) // sizeof(int32_t))
            join.before = children[i].last

    cdef generate(self, const Child* parent, const Child* children, int size, int head):
        """Record a phrase's head child, with its subcat frames and its gap, and then its modifiers."""
        cdef int frames[2][FRAME_SLOTS]
        cdef int i, side, count, gap = GAP_IN_HEAD if parent.flags & GAPPED else NO_GAP
        memset(frames, 0, sizeof(frames))
        for i in range(size):
            if i != head and children[i].slot >= 0:
                frames[<int>(i > head)][children[i].slot] += 1
            if gap and i != head and children[i].flags & GAPPED and not children[head].flags & GAPPED:
                gap = GAP_TO_LEFT + (i > head)
        cdef int32_t left = self.frame_id(frames[<int>LEFT]), right = self.frame_id(frames[<int>RIGHT])
        cdef Unary unary = Unary(parent.label, children[head].label, parent.word, parent.tag, left, right, gap)
        extend_buffer(self.unary, <char*>&unary, sizeof(unary) // sizeof(int32_t))
        for side in (LEFT, RIGHT):
            frames[side][<int>GAP_SLOT] = gap == GAP_TO_LEFT + side
            count = head if side == LEFT else size - 1 - head
            self.generate_side(parent, children + head, count, side, frames[side])

    cdef generate_side(self, const Child* parent, const Child* head, int count, int side, int* frame):
        """The modifiers on one side from the head outward, and STOP."""
        cdef bint chained = parent.flags & CHAINED
        cdef const Child* child
        cdef Dependency event
        cdef int i
        memset(&event, 0xFF, sizeof(event))  # every field is NONE
        event.parent, event.head, event.word, event.tag = parent.label, head.label, head.word, head.tag
        event.side, event.frame, event.adjacent, event.verb = side, self.frame_id(frame), True, False
        for i in range(1, count + 1):
            child = head - i if side == LEFT else head + i
            if child.flags & PUNCTUATION and i < count:
                # Of several marks in one gap, the first in the sentence is generated.
                if event.punctuation_tag == NONE or side == LEFT:
                    event.punctuation_word, event.punctuation_tag = child.word, child.tag
            elif child.flags & CONJUNCTION and side == RIGHT and i < count and not chained:
                event.conjunction_word, event.conjunction_tag = child.word, child.tag
            else:
                if chained and self.chain_tags:
                    event.head = event.tag
                self.emit(&event, child.label, child.word, child.tag)
                event.previous = child.label
                if chained:
                    event.head, event.word, event.tag = child.label, child.word, child.tag
                else:
                    event.adjacent, event.verb = False, event.verb or child.flags & VERB != 0
                if child.slot >= 0:
                    frame[child.slot] -= 1
                if child.flags & GAPPED:
                    frame[<int>GAP_SLOT] = 0
                event.frame = self.frame_id(frame)
        self.emit(&event, NONE, NONE, NONE)

    cdef emit(self, Dependency* event, int32_t label, int32_t word, int32_t tag):
        event.modifier, event.modifier_word, event.modifier_tag = label, word, tag
        extend_buffer(self.dependency, <char*>event, sizeof(Dependency) // sizeof(int32_t))
        event.conjunction_word = event.conjunction_tag = event.punctuation_word = event.punctuation_tag = NONE

    cdef int32_t frame_id(self, const int* frame) except -1:
        cdef int slot, i
        for slot in range(FRAME_SLOTS):
            if frame[slot]:
                return self.frame_ids[tuple([frame[i] for i in range(FRAME_SLOTS)])]
        return 0  # the empty frame, which is by far the commonest


cdef Child summarised(const Child* children, int size, int head, int32_t label, LabelFacts facts) noexcept:
    cdef Child summary = children[head]
    cdef int i
    summary.label, summary.flags, summary.slot = label, facts.flags, facts.slot
    summary.first = summary.last = NONE
    for i in range(size):
        if not facts.flags & CHAINED:
            summary.flags |= children[i].flags & VERB
        if children[i].first != NONE:
            summary.first = children[i].first if summary.first == NONE else summary.first
            summary.last = children[i].last
    return summary
