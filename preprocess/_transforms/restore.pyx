"""The inverse of the transforms: from the model's headed tree to one in the treebank's style."""

cimport cython

from parserstats.preprocess._trees.node cimport Node, child_of, new_leaf, new_phrase

from .._trees.labels import EMPTY, SEVERAL, TOP, bare
from .._head_rules.rules import Conventions


@cython.final
cdef class Waiting:
    """A sentence's tokens, of which those from `next` on have no place in the tree yet."""

    cdef list tokens
    cdef Py_ssize_t next

    cdef int move_until(self, Node leaf, list children) except -1:
        """Make children of the tokens before a leaf, or of all that are left if it is not among them."""
        while self.next < len(self.tokens) and self.tokens[self.next] is not leaf:
            children.append(self.tokens[self.next])
            self.next += 1
        return 0


cdef class Restorer:
    """Undoes the transforms.

    Args:
        rules: The rules that the model was trained with.
        keep_base_nps: Keep the label NPB, even where it is an only child.
        traces: Keep Model 3's traces, as empty elements.
        own_labels: Keep all the model's labels, such as NPB, SG and NP-A.
    """

    cdef object conventions
    cdef dict labels    # the output's label for each of the model's that has been met
    cdef dict bare_labels   # likewise
    cdef bint keep_base_nps, traces, own_labels
    cdef str trace_label, noun_phrase, base_noun_phrase

    def __cinit__(self, rules, *, bint keep_base_nps=False, bint traces=False, bint own_labels=False):
        self.conventions, self.labels, self.bare_labels = Conventions(rules), {}, {}
        self.keep_base_nps, self.traces, self.own_labels = keep_base_nps, traces, own_labels
        self.trace_label = self.conventions.trace_label
        self.noun_phrase, self.base_noun_phrase = self.conventions.noun_phrase, self.conventions.base_noun_phrase

    def restore(self, tree: Node, tokens: list) -> Node:
        """A tree with all the tokens, among which are the leaves of `tree`.

        A token that the model left out goes as high as it can, but inside the root's child if it has just one.
        """
        cdef Waiting waiting = Waiting.__new__(Waiting)
        waiting.tokens = tokens
        cdef Node top = tree
        if len(tree.children) == 1 and child_of(tree, 0).word is None:
            top = child_of(tree, 0)
        cdef Node node = self.phrase(top, waiting)
        waiting.move_until(None, node.children)
        if top is tree or top.label == SEVERAL:
            return new_phrase(TOP, node.children, node.head)
        return new_phrase(TOP, [node], 0)

    cdef Node phrase(self, Node source, Waiting waiting):
        cdef Node child, node = new_phrase(self.label_of(source.label), [], 0)
        cdef int i
        if len(source.children) == 1 and not self.keep_base_nps and self.is_wrapped_base(source):
            source = child_of(source, 0)
            node.label = self.label_of(source.label)
        for i in range(len(source.children)):
            child = child_of(source, i)
            if self.is_trace(child):
                if self.traces:
                    node.children.append(new_phrase(self.label_of(child.label), [new_leaf(EMPTY, "*T*")], 0))
                continue
            waiting.move_until(self.first_leaf(child), node.children)
            if child.word is not None:
                waiting.next += 1
            elif child.label != SEVERAL:
                child = self.phrase(child, waiting)
            else:
                child = self.phrase(child, waiting)
                node.head = len(node.children) + child.head if i == source.head else node.head
                node.children += child.children
                continue
            if i == source.head:
                node.head = len(node.children)
            node.children.append(child)
        return node

    cdef bint is_wrapped_base(self, Node node) except -1:
        cdef Node child = child_of(node, 0)
        if child.word is not None or child.label != self.base_noun_phrase:
            return False
        if node.label not in self.bare_labels:
            self.bare_labels[node.label] = bare(node.label)
        return self.bare_labels[node.label] == self.noun_phrase

    cdef bint is_trace(self, Node node) except -1:
        if node.word is not None or node.label != self.trace_label:
            return False
        return child_of(node, 0).word == self.conventions.trace_word

    cdef Node first_leaf(self, Node node):
        for child in node.children:
            if not self.is_trace(<Node>child):
                return self.first_leaf(<Node>child)
        return node

    cdef str label_of(self, str label):
        if (found := self.labels.get(label)) is None:
            kept = self.own_labels or (self.keep_base_nps and label == self.base_noun_phrase)
            found = self.labels[label] = label if kept else self.conventions.treebank_label(label)
        return found
