from libc.stdint cimport int32_t, uint8_t, uint32_t

from parserstats._search_space.complements cimport Bag


cdef enum:
    # The classes of a label, as bits.
    VERB = 1
    GAPPED = 2          # it has a gap, under Model 3
    BASE_NP = 4         # each of its modifiers depends on the previous child, not on the head
    PLAIN_NP = 8        # NP or NP-A
    CONJUNCTION = 16
    PUNCTUATION = 32    # a tag whose tokens are generated between two children, and are not words of the chart
    PRUNED = 64         # a tag whose tokens are not generated at all, such as quotes and full stops
    OPENING = 128       # a bracket; the comma constraint ignores what lies between two
    CLOSING = 256
    UNDER_TOP = 512     # seen as the label of a whole sentence
    COMMA_EXEMPT = 1024  # the comma constraint spares its left modifiers; the next bit is for its right ones


cdef struct Rule:
    # A parent that training saw over some head child.
    int32_t parent
    int32_t frames[3]   # its frames on a side are GrammarStruct.frames[frames[side]:frames[side + 1]]
    int32_t modifiers[2]    # by side: the row of GrammarStruct.modifiers with those seen there
    int32_t twin        # its twin's index less its own, or 0 if it has none. Only the earlier twin gets open edges


cdef struct GrammarStruct:
    # The combinations of labels seen in training, which are all that the parser tries.
    int32_t labels              # the number of label ids
    int32_t frame_ids           # and of frame ids
    const int32_t* classes      # by label
    const int32_t* brackets     # by label: a number shared by the labels that print alike; 0 if it prints no bracket
    const int32_t* first_rule   # by head child's label, with one more at the end: where its rules start
    const Rule* rules
    const int32_t* frames       # frame ids, in runs that the rules point to
    const int32_t* remainders   # [frame * labels + modifier]: the frame that is left, or -1 if the modifier is barred
    const int32_t* with_gap     # by frame: the same with one more gap, or -1 if training never saw that
    const int32_t* wants_gap    # by frame
    const Bag* wanted           # by frame: its complements
    const int32_t* slots        # by label: the slot of a frame that it fills, or -1 if it is no complement
    const uint8_t* modifiers    # rows that are each a bit set of labels; row 0 is empty
    int32_t row_bytes
    const int32_t* base_np_rows  # see grammar_base_np_row
    const int32_t* base_np_numbers  # by label: its place among those of class BASE_NP
    int32_t trace_label         # 0 unless the model has traces
    int32_t trace_word
    int32_t trace_tag
    bint chain_tags             # as in the story's Story
    bint uses_previous
    const int32_t* known        # by word: the id that the chart can use in its place; NULL if it needs the word's own


cdef class Grammar:
    cdef GrammarStruct c
    cdef list arrays            # those that `c` points into
    cdef readonly list labels   # by id
    cdef readonly dict brackets  # the number in GrammarStruct.brackets of each printed label
    cdef readonly object conventions
    cdef const void* keep(self, array, dtype) except NULL


cdef inline int32_t grammar_base_np_row(
    const GrammarStruct* grammar, int32_t parent, int32_t previous, int side
) noexcept nogil:
    """In a base NP: the row of the modifiers seen after a previous child with some label."""
    return grammar.base_np_rows[(<size_t>grammar.base_np_numbers[parent] * grammar.labels + previous) * 2 + side]


cdef inline bint contains(const uint8_t* bits, uint32_t label) noexcept nogil:
    return bits[label >> 3] >> (label & 7) & 1


cdef inline const int32_t* grammar_remainders(const GrammarStruct* grammar, int32_t frame) noexcept nogil:
    """By a modifier's label: what is left of the frame after it, or -1 if the frame does not want it."""
    return grammar.remainders + <size_t>frame * grammar.labels
