"""A sentence as the chart sees it: words with their possible tags, and punctuation recorded between them."""

from libc.math cimport INFINITY

from parserstats._search_space.grammar cimport CLOSING, CONJUNCTION, OPENING, PRUNED, PUNCTUATION
from parserstats._first_pass.scorer cimport FirstPassScorer
from parserstats._model.lexicon cimport LexiconStruct, TagChoices, lexicon_is_frequent

import numpy as np


cdef class Lattice(Arena):
    """For one thread. It holds the sentence that its scorer last read."""

    def __init__(self, grammar: Grammar, scorer: TagScorer) -> None:
        cdef int i, tags = scorer.lexicon.c.tags
        cdef Tag* room = <Tag*>self.allocate(MAX_TOKENS * tags, sizeof(Tag))
        self.grammar, self.scorer = grammar, scorer
        for i in range(MAX_TOKENS):
            self.words[i].tags = room + i * tags

    def fill(self, supplied: list[tuple[int, bool]] | None) -> None:
        """Sort the tokens into words and punctuation, and give each word its tags.

        `supplied` has, for each token, the column of the tag that the user gave it or -1, and whether that is binding.
        A supplied tag is a rare word's only one, and if it is binding, a frequent word's too.
        """
        cdef int token, classes, depth = 0, column = -1, tokens = len(self.scorer.tokens)
        cdef bint binding = False
        cdef int32_t tag
        cdef Word* word
        if supplied is not None and len(supplied) != tokens:
            raise ValueError("expected a tag for each token")
        self.tokens, self.size = tokens, 0
        for token in range(tokens):
            word = &self.words[self.size]
            if supplied is not None:
                column, binding = supplied[token]
            tag = self.list_tags(word, token, column, binding)
            self.best_tags[token], classes = tag, self.grammar.c.classes[tag]
            if not classes & (PRUNED | PUNCTUATION):
                self.keep_word_tags(word, tag)
                word.id, word.conjunction = self.scorer.words[token], tag if classes & CONJUNCTION else 0
                if self.grammar.c.known != NULL:
                    word.id = self.grammar.c.known[word.id]
                word.punctuation.token, word.before_comma = 0, False
                depth = max(0, depth + (classes & OPENING != 0) - (classes & CLOSING != 0))
                self.positions[self.size] = token
                self.size += 1
            elif classes & PUNCTUATION and self.size and not (word - 1).punctuation.token:
                word -= 1
                word.punctuation, word.before_comma = Punctuation(token, self.scorer.words[token], tag), depth == 0

    def word_tokens(self) -> list[int]:
        """The place of each word among the tokens."""
        return [self.positions[i] for i in range(self.size)]

    def token_tags(self) -> list[str]:
        """The likeliest tag of each token."""
        return [self.grammar.labels[self.best_tags[i]] for i in range(len(self.scorer.tokens))]

    def word_tags(self) -> list[dict[str, float]]:
        """The tags that each word may take, with their scores."""
        cdef Tag tag
        found = [{} for _ in range(self.size)]
        for i in range(self.size):
            for j in range(self.words[i].tag_count):
                tag = self.words[i].tags[j]
                found[i][self.grammar.labels[tag.label]] = tag.score
        return found

    def first_pass_scores(self) -> tuple[object, object, object]:
        """The first pass's scores of the words' spans, of their labels and of the words' heads, as it gives them."""
        cdef FirstPassScorer scorer = <FirstPassScorer?>self.scorer.first_pass
        cdef int first, last, words = self.size
        spans, heads = np.zeros((2, words, words), np.float32)
        labels = np.full((words, words, scorer.labels), -INFINITY, np.float32)
        cdef float[:, ::1] span_scores = spans, head_scores = heads
        cdef float[:, :, ::1] label_scores = labels
        if words:
            scorer.span_scores(self.positions, words, &span_scores[0, 0])
            scorer.head_scores(self.positions, words, &head_scores[0, 0])
        for first in range(words):
            for last in range(first, words):
                scorer.label_scores(self.positions, first, last, &label_scores[first, last, 0])
        return spans, labels, heads

    cdef int32_t list_tags(self, Word* word, int token, int supplied, bint binding) noexcept:
        """List the tags that a token may take. Returns the supplied one, or else the likeliest."""
        cdef const LexiconStruct* lexicon = &self.scorer.lexicon.c
        cdef const float* scores = self.scorer.scores + token * lexicon.tags
        cdef TagChoices choices = self.scorer.choices[token]
        cdef bint given = 0 <= supplied < lexicon.tags
        cdef int i, place
        cdef Tag tag, best = Tag(0, 0)
        if given and (binding or not lexicon_is_frequent(lexicon, self.scorer.words[token])):
            word.tag_count, word.tags[0] = 1, Tag(lexicon.tag_labels[supplied], 0)
            return word.tags[0].label
        word.tag_count = choices.count
        for i in range(choices.count):
            tag = Tag(lexicon.tag_labels[choices.columns[i]], scores[choices.columns[i]] if self.scorer.scored else 0)
            if i == 0 or tag.score > best.score:
                best = tag
            place = i
            while place and word.tags[place - 1].label > tag.label:
                word.tags[place] = word.tags[place - 1]
                place -= 1
            word.tags[place] = tag
        return lexicon.tag_labels[supplied] if given else best.label

    cdef void keep_word_tags(self, Word* word, int32_t best_tag) noexcept:
        """Drop a word's tags of punctuation, and score the rest against their best. With none, take `best_tag`."""
        cdef float best = -INFINITY
        cdef int i, kept = 0
        for i in range(word.tag_count):
            if not self.grammar.c.classes[word.tags[i].label] & (PRUNED | PUNCTUATION):
                if -INFINITY < word.tags[i].score < INFINITY:
                    word.tags[kept] = word.tags[i]
                    best = max(best, word.tags[i].score)
                    kept += 1
        for i in range(kept):
            word.tags[i].score -= best
        if not kept:
            word.tags[0] = Tag(best_tag, 0)
        word.tag_count = max(kept, 1)
