"""The tree that every stage reads and writes."""

cimport cython


@cython.final
cdef class Node:
    """A phrase with its children, or a leaf with its tag and word."""

    def __init__(self, str label not None, children=(), str word=None, int head=-1):
        self.label = label
        self.children = list(children)
        self.word = word
        self.head = head

    def __reduce__(self):
        return Node, (self.label, self.children, self.word, self.head)


cdef Node new_leaf(str tag, str word):
    cdef Node node = new_phrase(tag, [], -1)
    node.word = word
    return node


cdef Node new_phrase(str label, list children, int head):
    cdef Node node = Node.__new__(Node)
    node.label = label
    node.children = children
    node.head = head
    return node
