"""The grammar filter: a model's rules as flat tables."""

from parserstats._search_space.complements cimport bag_of
from parserstats.preprocess._events.story cimport Frame, frame_after
from parserstats.preprocess._trees.codes cimport COMPLEMENT_SLOTS, GAP_SLOT, LEFT, RIGHT

import numpy as np

from parserstats._schema.fields import NONE
from parserstats._search_space.rule_tables import NO_TWIN, comma_exemptions, only_reads_known_words, rule_tables
from parserstats._storage.rows import places_in
from parserstats.preprocess._trees.labels import COMPLEMENT_SUFFIX, SEVERAL, bare, gapless


cdef class Grammar:
    """Read-only, so threads may share it."""

    def __init__(self, store: object) -> None:
        symbols, conventions = store.symbols, store.conventions
        self.arrays, self.labels, self.conventions = [], ["", *symbols.labels], conventions
        size = self.c.labels = len(self.labels)
        self.c.frame_ids = len(symbols.frames)

        roots, heads, frames, modifiers, twins = rule_tables(store)
        classes = np.array([classes_of(label, conventions) for label in self.labels])
        slots = [conventions.complement_class(label) for label in self.labels]
        for tag in map(symbols.label_ids.get, store.lexicon.tags):
            slots[tag] = None  # a tag is never a complement and has no gap, however it is spelled
            classes[tag] &= ~GAPPED
        classes[roots] |= UNDER_TOP
        if store.schema.search.comma_constraint:
            classes |= comma_exemptions(store) @ [COMMA_EXEMPT << LEFT, COMMA_EXEMPT << RIGHT]
        self.c.classes = <const int32_t*>self.keep(classes, np.int32)

        starts = np.searchsorted(side_keys(frames, size), side_keys(heads, size)[:, None] + np.arange(3))
        self.c.first_rule = <const int32_t*>self.keep(np.searchsorted(heads["head"], range(size + 1)), np.int32)
        self.c.frames = <const int32_t*>self.keep(frames["frame"], np.int32)

        brackets, self.brackets = np.zeros(size), {}
        for label in sorted(set(heads["parent"].tolist())):
            if self.labels[label] != SEVERAL:
                printed = conventions.treebank_label(self.labels[label])
                brackets[label] = self.brackets.setdefault(printed, len(self.brackets) + 1)
        self.c.brackets = <const int32_t*>self.keep(brackets, np.int32)

        self.c.remainders = <const int32_t*>self.keep(remainders(symbols, slots, classes), np.int32)
        with_gap = [symbols.frame_ids.get((*frame[:GAP_SLOT], frame[GAP_SLOT] + 1), -1) for frame in symbols.frames]
        self.c.with_gap = <const int32_t*>self.keep(with_gap, np.int32)
        self.c.wants_gap = <const int32_t*>self.keep([frame[GAP_SLOT] > 0 for frame in symbols.frames], np.int32)
        wanted = [sum([bag_of(slot, frame[slot]) for slot in range(COMPLEMENT_SLOTS)]) for frame in symbols.frames]
        self.c.wanted = <const Bag*>self.keep(wanted, np.uint32)
        self.c.slots = <const int32_t*>self.keep([-1 if slot is None else slot for slot in slots], np.int32)

        keys, rows = np.unique(side_keys(modifiers, size), return_inverse=True)
        self.c.row_bytes = size // 8 + 1
        seen = np.zeros((1 + len(keys), 8 * self.c.row_bytes), bool)
        seen[1 + rows, modifiers["modifier"]] = True
        self.c.modifiers = <const uint8_t*>self.keep(np.packbits(seen, bitorder="little"), np.uint8)
        rule_rows = 1 + places_in(keys, side_keys(heads, size)[:, None] + np.arange(2))  # row 0 is empty
        to_twins = np.where(twins == NO_TWIN, 0, twins - np.arange(len(twins)))
        self.c.rules = <const Rule*>self.keep(np.column_stack([heads["parent"], starts, rule_rows, to_twins]), np.int32)
        base_nps = np.flatnonzero(classes & BASE_NP)
        in_base_nps = (np.arange(size)[:, None] * size + base_nps[:, None, None]) * 2 + np.arange(2)
        self.c.base_np_rows = <const int32_t*>self.keep(1 + places_in(keys, in_base_nps), np.int32)
        self.c.base_np_numbers = <const int32_t*>self.keep(np.searchsorted(base_nps, range(size)), np.int32)

        if store.schema.gaps:
            self.c.trace_label = symbols.label_ids.get(conventions.trace_label, NONE)
            self.c.trace_tag = symbols.label_ids.get(conventions.trace_tag, NONE)
            self.c.trace_word = store.lexicon.word_id(conventions.trace_word)
        self.c.chain_tags = store.schema.chain_tags
        self.c.uses_previous = any(["previous" in each.fields for each in store.schema.distributions.values()])
        if only_reads_known_words(store):
            self.c.known = <const int32_t*>self.keep(store.views["known"], np.int32)

    def remainder(self, frame: int, modifier: int) -> int:
        """The id of what is left of a frame after a modifier, or -1 if the frame does not want it."""
        if not (0 <= frame < self.c.frame_ids and 0 <= modifier < self.c.labels):
            return -1
        return grammar_remainders(&self.c, frame)[<int32_t>modifier]

    cdef const void* keep(self, array, dtype) except NULL:
        """The start of a copy that lives as long as the grammar. One more entry keeps it from being empty."""
        padded = np.append(np.asarray(array, dtype).ravel(), np.zeros(1, dtype))
        cdef const uint8_t[::1] view = padded.view(np.uint8)
        self.arrays.append(padded)
        return &view[0]


cdef int classes_of(str label, conventions) except -1:
    memberships = {
        VERB: label in conventions.verb_tags,
        GAPPED: gapless(label) != label,
        BASE_NP: bare(label) in conventions.chained,
        PLAIN_NP: label and label.removesuffix(COMPLEMENT_SUFFIX) == conventions.noun_phrase,
        CONJUNCTION: label in conventions.conjunction_tags,
        PUNCTUATION: label in conventions.punctuation_tags,
        PRUNED: label in conventions.pruned_tags,
        OPENING: label in conventions.opening_tags,
        CLOSING: label in conventions.closing_tags,
    }
    return sum([bit for bit, is_member in memberships.items() if is_member])


cdef side_keys(rules, labels):
    """One number for each combination of head child, parent and side."""
    return (rules["head"].astype(np.int64) * labels + rules["parent"]) * 2 + rules.columns.get("side", LEFT)


cdef remainders(symbols, list slots, classes):
    """For each frame and modifier label, the frame that is left. `slots` has the one that each label fills."""
    kinds = {}  # labels that fill the same slot, and agree in having a gap, leave the same frame
    kind_of = [kinds.setdefault(kind, len(kinds)) for kind in zip(slots, (classes & GAPPED).tolist())]
    table = []
    cdef Frame frame, left
    for counts in symbols.frames:
        frame.counts = counts
        for slot, gapped in kinds:
            left = frame_after(frame, -1 if slot is None else slot, gapped)
            table.append(symbols.frame_ids.get(tuple(left.counts), -1))
    return np.reshape(table, (-1, len(kinds)))[:, kind_of]
