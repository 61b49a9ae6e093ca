cimport cython


@cython.final
cdef class Node:
    cdef public str label       # a phrase label, or a leaf's tag
    cdef public list children   # empty for a leaf
    cdef public str word        # None for a phrase
    cdef public int head        # the index of the head child, or -1 if it is not known


cpdef list bottom_up(Node tree)
cdef Node new_leaf(str tag, str word)
cdef Node new_phrase(str label, list children, int head)


cdef inline Node child_of(Node node, Py_ssize_t index):
    return <Node>node.children[index]


cdef inline Py_ssize_t pushed(list stack, Py_ssize_t size, object item) except -1:
    """Put an item on a stack of `size` items, and return its new size. A list's own `pop` would keep resizing it."""
    if size < len(stack):
        stack[size] = item
    else:
        stack.append(item)
    return size + 1
