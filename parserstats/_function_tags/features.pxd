cimport cython
from libc.stdint cimport int32_t, uint32_t

from parserstats.preprocess._trees.node cimport Node


cdef enum:
    # Each phrase has these numbers of features: those that are listed, two for each of its first words, and one
    # for each of its first children, whatever their order.
    LISTED = 57
    WORDS = 14
    CHILDREN = 6
    FEATURES = LISTED + 2 * WORDS + CHILDREN
    NOWHERE = 0     # the entry that stands for a missing parent, sibling or token; all its fields are 0
    ROOT = 1


cdef struct Entry:
    # One node. Strings are kept as hashes, and other nodes as the numbers of their entries.
    uint32_t label          # a phrase's category, or a leaf's tag
    uint32_t word           # a leaf's word in lower case
    uint32_t ending, long_ending, stem  # its last two letters, its last three, and its first four
    uint32_t function       # a phrase's function tags, once they are known; 0 if it has none
    uint32_t production     # the labels of all the children, in order
    int32_t parent, left, right         # `left` and `right` are the neighbouring siblings
    int32_t first_child, last_child
    int32_t head_leaf, first_leaf, last_leaf
    int32_t leaf_before, leaf_after     # of a leaf: its neighbours in the sentence
    int32_t quotes_before               # of a leaf: how many quotation marks precede it
    int32_t start, end                  # its first token and the one after its last; a trace is no token


@cython.final
cdef class FlatTree:
    cdef Entry* entries     # NOWHERE, and then the nodes: parents before children, and from left to right
    cdef list nodes         # the Node of each entry
    cdef int32_t last_leaf, quotes, tokens
    cdef int32_t add(self, Node node, int32_t parent, int32_t left) except -1
    cdef void features(self, int32_t phrase, uint32_t* out) noexcept


cdef uint32_t hash_of(str text) noexcept
