"""The features from which a phrase's function tags are guessed. A model's weights depend on every detail here."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free

from parserstats.preprocess._trees.node cimport bottom_up, child_of

from parserstats.preprocess._trees.labels import EMPTY


cdef extern from "Python.h":
    Py_UCS4 lower "Py_UNICODE_TOLOWER"(Py_UCS4 letter)


cdef enum:
    ENDING = 2          # letters
    LONG_ENDING = 3
    STEM = 4
    NEAR_SIBLINGS = 8   # how many are looked at on each side

# The constants of the FNV-1a hash, and an odd multiplier with well-spread bits.
cdef uint32_t FNV_START = 2166136261U, FNV_PRIME = 16777619U, SPREAD = 2654435761U


@cython.final
cdef class FlatTree:
    """A tree whose phrases have heads and no function tags, as an array."""

    def __cinit__(self, Node tree not None):
        self.entries = <Entry*>PyMem_Calloc(len(bottom_up(tree)) + 1, sizeof(Entry))
        if self.entries == NULL:
            raise MemoryError
        self.nodes = [None]
        self.add(tree, NOWHERE, NOWHERE)

    def __dealloc__(self):
        PyMem_Free(self.entries)

    cdef int32_t add(self, Node node, int32_t parent, int32_t left) except -1:
        """Fill the entries of a subtree, and return the number of its root's.

        Punctuation counts as a token but as nobody's child, since a parse attaches it otherwise than a treebank.
        """
        cdef int32_t number = len(self.nodes), child = NOWHERE, added, size, i
        cdef Entry* entry = &self.entries[number]
        self.nodes.append(node)
        entry.label, entry.parent, entry.left = hash_of(node.label), parent, left
        entry.start = self.tokens
        if node.word is not None:
            size = len(node.word)
            entry.word = lower_hash(node.word, 0, size)
            entry.ending = lower_hash(node.word, max(0, size - ENDING), size)
            entry.long_ending = lower_hash(node.word, max(0, size - LONG_ENDING), size)
            entry.stem = lower_hash(node.word, 0, min(size, <int>STEM))
            entry.head_leaf = entry.first_leaf = entry.last_leaf = number
            entry.leaf_before, entry.quotes_before = self.last_leaf, self.quotes
            if self.last_leaf != NOWHERE:
                self.entries[self.last_leaf].leaf_after = number
            self.last_leaf = number
            self.quotes += is_quote(node.word)
            self.tokens += node.label != EMPTY
            entry.end = self.tokens
            return number
        for i in range(len(node.children)):
            added = self.add(child_of(node, i), number, child)
            if i != node.head and is_punctuation(child_of(node, i)):
                continue
            if child == NOWHERE:
                entry.first_child, entry.first_leaf = added, self.entries[added].first_leaf
            else:
                self.entries[child].right = added
            child = added
            entry.production = joined(entry.production, self.entries[child].label)
            if i == node.head:
                entry.head_leaf = self.entries[child].head_leaf
        entry.last_child, entry.last_leaf, entry.end = child, self.entries[child].last_leaf, self.tokens
        return number

    cdef void features(self, int32_t phrase, uint32_t* out) noexcept:
        """Write a phrase's FEATURES hashes. The functions of its ancestors and its left siblings must be known."""
        cdef const Entry* entries = self.entries
        cdef const Entry* this = &entries[phrase]
        cdef const Entry* parent = &entries[this.parent]
        cdef const Entry* grandparent = &entries[parent.parent]
        cdef const Entry* left = &entries[this.left]
        cdef const Entry* right = &entries[this.right]
        cdef const Entry* head = &entries[this.head_leaf]
        cdef const Entry* governor = &entries[parent.head_leaf]
        cdef const Entry* first = &entries[this.first_leaf]
        cdef const Entry* last = &entries[this.last_leaf]
        cdef const Entry* before = &entries[first.leaf_before]
        cdef const Entry* after = &entries[last.leaf_after]
        cdef const Entry* first_child = &entries[this.first_child]
        cdef const Entry* last_child = &entries[this.last_child]
        cdef const Entry* content = &entries[last_child.head_leaf]  # in a PP, the noun
        cdef Siblings earlier = siblings(entries, phrase, False), later = siblings(entries, phrase, True)
        # 0 if the phrase is to the left of its parent's head, 1 if it holds that head, and 2 if it is to the right.
        cdef uint32_t side = (this.head_leaf > parent.head_leaf) + (this.head_leaf >= parent.head_leaf)
        cdef uint32_t place = joined(parent.label, side), above = joined(parent.label, parent.function)
        cdef uint32_t quoted = 1 + first.quotes_before % 2 if self.quotes else 0  # 2 if a quotation is open
        # Three ancestors: the nearest with the same label, the nearest with a function, and the highest.
        cdef const Entry* alike = parent
        cdef const Entry* tagged = parent
        cdef const Entry* highest = this
        while alike != &entries[NOWHERE] and alike.label != this.label:
            alike = &entries[alike.parent]
        while tagged != &entries[NOWHERE] and not tagged.function:
            tagged = &entries[tagged.parent]
        while highest.parent > ROOT:
            highest = &entries[highest.parent]
        cdef uint32_t values[LISTED]
        cdef uint32_t value
        cdef int i
        values[:] = [
            0,
            place,
            joined(above, side),
            joined(above, joined(grandparent.label, grandparent.function)),
            joined(place, head.label),
            joined(parent.label, head.word),
            head.word,
            joined(head.label, head.ending),
            joined(place, joined(head.label, governor.label)),
            joined(place, governor.word),
            joined(head.label, governor.word),
            joined(head.word, governor.word),
            joined(parent.label, this.production),
            joined(parent.production, joined(left.label, right.label)),
            joined(first.label, parent.label),
            first.word,
            joined(last.label, after.label),
            last.word,
            joined(before.label, first.label),
            before.word,
            after.word,
            joined(place, joined(left.label, left.function)),
            joined(place, joined(right.label, entries[right.head_leaf].label)),
            entries[left.head_leaf].word,
            entries[right.head_leaf].word,
            joined(first_child.label, entries[first_child.right].label),
            joined(last_child.label, content.label),
            content.word,
            joined(head.word, content.word),
            joined(place, earlier.functions),
            joined(head.label, earlier.functions),
            joined(joined(place, head.label), later.head_tags),
            joined(joined(place, earlier.count), later.count),
            joined(joined(head.label, earlier.verb), later.verb),
            earlier.verb_word,
            joined(parent.label, quoted),
            joined(quoted, joined(above, entries[entries[ROOT].first_leaf].label)),
            joined(head.label, entries[entries[parent.first_leaf].leaf_before].word),
            joined(parent.label, entries[parent.first_leaf].word),
            joined(head.label, children_set(entries, phrase)),
            joined(place, head.long_ending),
            head.stem,
            joined(side, governor.stem),
            joined(place, governor.ending),
            joined(place, first.ending),
            joined(joined(place, before.label), after.label),
            joined(above, earlier.functions),
            joined(above, last.word),
            joined(joined(parent.label, first.quotes_before), self.quotes),
            joined(joined(parent.label, last.quotes_before - first.quotes_before), after.word),
            joined(joined(parent.label, quoted), head.label),
            joined(joined(above, quoted), entries[self.last_leaf].word),
            alike.function,
            joined(alike.function, place),
            joined(tagged.function, tagged.label),
            joined(highest.function, highest.label),
            joined(highest.function, joined(first_child.label, parent.label)),
        ]
        for i in range(LISTED):
            out[i] = joined(joined(this.label, i), values[i])
        # The first words, their tags and the first children, as sets. Where a phrase is too short, `i` stands in.
        cdef int32_t leaf = this.first_leaf, child = this.first_child
        for i in range(LISTED, LISTED + WORDS):
            out[i] = joined(joined(this.label, LISTED), entries[leaf].word if leaf != NOWHERE else i)
            out[i + WORDS] = joined(joined(this.label, LISTED + WORDS), entries[leaf].label if leaf != NOWHERE else i)
            leaf = NOWHERE if leaf == this.last_leaf else entries[leaf].leaf_after
        for i in range(FEATURES - CHILDREN, FEATURES):
            value = joined(entries[child].label, entries[entries[child].head_leaf].label) if child != NOWHERE else i
            out[i] = joined(joined(this.label, FEATURES), value)
            child = entries[child].right


cdef struct Siblings:
    # What the siblings on one side of a phrase show. The sums are of hashes, and stand for sets.
    uint32_t count          # how many have the phrase's own label
    uint32_t functions      # the sum of their functions
    uint32_t head_tags      # the sum of their heads' tags
    uint32_t verb, verb_word    # the tag and word of the nearest sibling that is a leaf; in a flat clause, a verb


cdef inline Siblings siblings(const Entry* entries, int32_t phrase, bint to_right) noexcept:
    cdef Siblings found = Siblings(0, 0, 0, 0, 0)
    cdef int32_t other = phrase
    for _ in range(NEAR_SIBLINGS):
        other = entries[other].right if to_right else entries[other].left
        if other == NOWHERE:
            break
        if entries[other].label == entries[phrase].label:
            found.count += 1
            found.functions += entries[other].function
            found.head_tags += entries[entries[other].head_leaf].label
        elif entries[other].head_leaf == other and not found.verb:
            found.verb, found.verb_word = entries[other].label, entries[other].word
    return found


cdef inline uint32_t children_set(const Entry* entries, int32_t phrase) noexcept:
    """One bit for the label of each child that is a phrase."""
    cdef uint32_t bits = 0
    cdef int32_t child = entries[phrase].first_child
    while child != NOWHERE:
        if entries[child].first_child != NOWHERE:
            bits |= 1U << (entries[child].label % 32)
        child = entries[child].right
    return bits


cdef inline uint32_t joined(uint32_t one, uint32_t other) noexcept:
    cdef uint32_t mixed = (one * FNV_PRIME + other + 1) * SPREAD
    return mixed ^ (mixed >> 15)


cdef uint32_t hash_of(str text) noexcept:
    """Unlike Python's own hash, it is the same in every process."""
    cdef uint32_t value = FNV_START
    cdef Py_UCS4 letter
    for letter in text:
        value = (value ^ <uint32_t>letter) * FNV_PRIME
    return value


cdef inline uint32_t lower_hash(str text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef uint32_t value = FNV_START
    cdef Py_ssize_t i
    for i in range(start, end):
        value = (value ^ <uint32_t>lower(text[i])) * FNV_PRIME
    return value


cdef inline bint is_punctuation(Node node) noexcept:
    cdef Py_UCS4 letter
    if node.word is None:
        return False
    for letter in node.word:
        if letter.isalnum() or letter in "$%#":
            return False
    return True


cdef inline bint is_quote(str word) noexcept:
    return word == "``" or word == "''" or (len(word) == 1 and word[0] in '"“”„«»')
