"""The inverse of the transforms: from the model's headed tree to one in the treebank's style."""

from parserstats.preprocess._trees.node cimport Node, child_of, new_leaf, new_phrase

from .._trees.labels import EMPTY, SEVERAL, TOP, bare
from .._head_rules.rules import Conventions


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
        cdef list waiting = tokens[::-1]
        cdef Node top = tree
        if len(tree.children) == 1 and child_of(tree, 0).word is None:
            top = child_of(tree, 0)
        cdef Node node = self.phrase(top, waiting)
        node.children += waiting[::-1]
        if top is tree or top.label == SEVERAL:
            return new_phrase(TOP, node.children, node.head)
        return new_phrase(TOP, [node], 0)

    cdef Node phrase(self, Node source, list waiting):
        """A restored phrase. `waiting` holds the tokens that have no place yet, last first."""
        cdef Node child, first, node = new_phrase(self.label_of(source.label), [], 0)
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
            first = self.first_leaf(child)
            while waiting and waiting[len(waiting) - 1] is not first:
                node.children.append(waiting.pop())
            if child.word is not None:
                child = waiting.pop()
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
        return node.label == self.trace_label and child_of(node, 0).word == self.conventions.trace_word

    cdef Node first_leaf(self, Node node):
        for child in node.children:
            if not self.is_trace(<Node>child):
                return self.first_leaf(<Node>child)
        return node

    cdef str label_of(self, str label):
        if label not in self.labels:
            kept = self.own_labels or (self.keep_base_nps and label == self.base_noun_phrase)
            self.labels[label] = label if kept else self.conventions.treebank_label(label)
        return self.labels[label]
