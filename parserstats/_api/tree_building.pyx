"""From the parser's nodes to `ParseTree`s, at little more than the cost of allocating them."""

from cpython.list cimport PyList_Append
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport Py_TYPE, PyTypeObject

from parserstats.preprocess._trees.node cimport Node, bottom_up, pushed

from parserstats.preprocess._trees import labels

cdef str EMPTY = labels.EMPTY


cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t items)


cdef struct Finished:
    # A tree whose parent is to come. Leaves count from 0, and so do tokens; a trace is a leaf, but no token.
    Py_ssize_t first_leaf, head_leaf, first_token


def built(tree_class: object, root: Node, sentence: object, confidences: object) -> object:
    """A tree like `root`. This skips the class's constructor, so it must fill every one of its slots."""
    if not issubclass(tree_class, list):
        raise TypeError(f"{tree_class} is not a kind of list")
    cdef list nodes = bottom_up(root)
    cdef Finished* stack = <Finished*>PyMem_Malloc(len(nodes) * sizeof(Finished))
    if stack == NULL:
        raise MemoryError
    try:
        return build(tree_class, nodes, stack, sentence, confidences)
    finally:
        PyMem_Free(stack)


cdef object build(tree_class, list nodes, Finished* stack, sentence, confidences):
    cdef list trees = [], words = []    # `stack` has an entry for each of the first `waiting` trees
    cdef Py_ssize_t waiting = 0, tokens = 0, number, first, index, size
    cdef Finished place
    cdef Node node
    label, head, parent, own_sentence = tree_class._label, tree_class._head, tree_class._parent, tree_class._sentence
    first_token, end_token = tree_class._first_token, tree_class._end_token
    for number in range(len(nodes)):
        node, tree = <Node>nodes[number], PyType_GenericAlloc(<PyTypeObject*>tree_class, 0)
        if node.word is not None:
            place = Finished(len(words), len(words), tokens)
            PyList_Append(tree, node.word)
            words.append(node.word)
            fill(head, tree, None)
            tokens += node.label != EMPTY
        else:
            size = len(node.children)
            first = waiting - size
            if not 0 <= node.head < size:
                raise ValueError(f"the phrase {node.label} has no head")
            for index in range(first, first + size):
                fill(parent, trees[index], tree)
                PyList_Append(tree, trees[index])
            place = Finished(stack[first].first_leaf, stack[first + node.head].head_leaf, stack[first].first_token)
            first = place.first_leaf
            fill(head, tree, (place.head_leaf - first, words[place.head_leaf], len(words) - first))
            waiting -= size
        fill(label, tree, node.label)
        fill(parent, tree, None)
        fill(own_sentence, tree, sentence)
        fill(first_token, tree, place.first_token)
        fill(end_token, tree, tokens)
        if confidences is not None:
            tree.confidence = confidences[number]
        stack[waiting] = place
        waiting = pushed(trees, waiting, tree)
    return trees[0]


cdef inline int fill(slot, tree, value) except -1:
    """Set an attribute through its slot's descriptor, which saves searching the class for that."""
    if Py_TYPE(slot).tp_descr_set == NULL:
        raise TypeError(f"{slot!r} is not a slot")
    return Py_TYPE(slot).tp_descr_set(slot, tree, value)
