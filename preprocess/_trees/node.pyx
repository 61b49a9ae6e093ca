"""The tree that every stage reads and writes. Nothing here recurses, so a tree may be of any depth."""

cimport cython

from parserstats.preprocess._trees.text_buffer cimport TextBuffer

from .escapes import escaped


@cython.final
@cython.freelist(256)
@cython.trashcan(True)
cdef class Node:
    """A phrase with its children, or a leaf with its tag and word.

    Args:
        label: A phrase's label, or a leaf's tag.
        children: A phrase's children, in order.
        word: A leaf's word.
        head: The index of the head child, or -1 if it is not known.
    """

    def __init__(self, str label not None, children=(), str word=None, int head=-1):
        self.label = label
        self.children = list(children)
        self.word = word
        self.head = head

    def __copy__(self) -> Node:
        return Node(self.label, self.children, self.word, self.head)

    def __reduce__(self) -> tuple:
        cdef list labels = [], words = [], sizes = [], heads = []
        cdef Node node
        for node in bottom_up(self):
            labels.append(node.label)
            words.append(node.word)
            sizes.append(len(node.children))
            heads.append(node.head)
        return _node_from_lists, (labels, words, sizes, heads)

    def __repr__(self) -> str:
        return f"<Node {self}>"

    def __str__(self) -> str:
        """The tree on one line. Round brackets in words and labels are spelled -LRB- and -RRB-."""
        cdef TextBuffer text = TextBuffer.__new__(TextBuffer)
        cdef list stack = [self]  # None stands for a closing bracket
        cdef Py_ssize_t size = 1, i
        cdef Node node
        while size:
            size -= 1
            node = stack[size]
            if node is None:
                text.add(b")", 1)
                continue
            text.add(b" (", 2)
            add_escaped(text, node.label)
            if node.word is None:
                size = pushed(stack, size, None)
                for i in range(len(node.children) - 1, -1, -1):
                    size = pushed(stack, size, node.children[i])
                continue
            text.add(b" ", 1)
            add_escaped(text, node.word)
            if text.bytes[text.size - 1] == c"\\":  # some readers take a backslash before a bracket for an escape
                text.add(b" ", 1)
            text.add(b")", 1)
        return text.text(1)

    def leaves(self) -> list:
        """The nodes that have a word, from left to right. Empty elements are among them."""
        return [node for node in bottom_up(self) if (<Node>node).word is not None]

    def spans(self) -> list:
        """Each node with the index of its first leaf and the end of its leaves, children before their parent."""
        cdef list spans = [], stack = [self]
        cdef Py_ssize_t place = 0
        cdef Node node
        while stack:
            if type(stack[len(stack) - 1]) is int:
                start = stack.pop()
                spans.append((stack.pop(), start, place))
                continue
            node = <Node?>stack.pop()
            stack += (node, place)
            stack += node.children[::-1]
            place += node.word is not None
        return spans


cpdef list bottom_up(Node tree):
    """Every node of a tree, children before their parent and from left to right: the order of `spans`."""
    cdef list nodes = [], stack = [tree]
    cdef Py_ssize_t size = 1
    cdef Node node
    while size:
        size -= 1
        node = <Node?>stack[size]
        nodes.append(node)
        for child in node.children:
            size = pushed(stack, size, child)
    nodes.reverse()
    return nodes


def fold(tree: Node, combine: object) -> object:
    """The root's value, where a node's value is `combine(node, the list of its children's values)`.

    `combine` is called once for each node, in the order of `bottom_up`.
    """
    cdef list values = []
    cdef Node node
    for node in bottom_up(tree):
        values.append(combine(node, pop_last(values, len(node.children))))
    return values[0]


def join_nodes(labels: list, words: list, sizes: list, heads: list) -> Node:
    """The tree whose nodes, in the order of `bottom_up`, have these fields and these numbers of children."""
    cdef list finished = []
    cdef Node node
    for label, word, size, head in zip(labels, words, sizes, heads):
        node = new_phrase(label, pop_last(finished, size), head)
        node.word = word
        finished.append(node)
    return finished.pop()


def _node_from_lists(labels: list, words: list, sizes: list, heads: list) -> Node:
    """The function that the pickle of a Node names. Its name and its arguments can never change."""
    return join_nodes(labels, words, sizes, heads)


_node_from_lists.__module__ = "parserstats.preprocess"  # the public package, so that pickles survive a move


cdef list pop_last(list stack, Py_ssize_t count):
    cdef Py_ssize_t start = len(stack) - count
    cdef list last = stack[start:]
    if count:
        del stack[start:]
    return last


cdef int add_escaped(TextBuffer text, str word) except -1:
    cdef Py_UCS4 letter
    for letter in word:
        if letter in "()":
            return text.add_text(escaped(word))
    return text.add_text(word)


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
