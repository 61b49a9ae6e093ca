"""The score of each tag of each token: the trigram tagger's, the first pass's, or a mixture."""

from libc.math cimport INFINITY, log
from libc.string cimport memmove

from parserstats._estimator.cache cimport Cache
from parserstats._model.lexicon cimport lexicon_choices

from parserstats._caching import remember
from parserstats._model.letter_case import CaseRestorer

TOKEN_LIMIT = MAX_TOKENS

cdef float LEAST_TRIGRAM_SCORE = -9  # in a mixture, the trigram tagger's score for a tag outside its beam
cdef float LEAST_NEW_TAG_SCORE = log(0.1)  # by the first pass, of a tag that training never saw with a frequent word
cdef float SURE_SCORE = log(1 - 0.1)  # which leaves no other tag so much


cdef class TagScorer(Arena):
    """For one thread. It holds one sentence at a time."""

    def __init__(self, store: object, cache: Cache, first_pass: FirstPassScorer | None) -> None:
        self.lexicon, self.first_pass, self.tokens, self.forms = store.lexicon, first_pass, [], []
        self.word_ids = {}
        self.case_restorer = CaseRestorer(store) if store.schema.search.restore_case else None
        self.trigram = TrigramTagger(self.lexicon, store.estimator, cache)
        self.trigram_share = 1 if first_pass is None else store.schema.first_pass.count_tagger_share
        self.tagging_share = 1 if first_pass is None else max(self.trigram_share, store.schema.first_pass.tagging_share)
        self.scores = <float*>self.allocate(MAX_TOKENS * self.lexicon.c.tags, sizeof(float))
        self.columns = <int32_t*>self.allocate(MAX_TOKENS * self.lexicon.c.tags, sizeof(int32_t))
        self.trigram_scores = <float*>self.allocate(MAX_TOKENS * self.lexicon.c.tags, sizeof(float))

    cpdef read(self, list tokens):
        """Take a sentence, and look up its words."""
        cdef int i
        if len(tokens) > MAX_TOKENS:
            raise ValueError(f"expected at most {MAX_TOKENS} tokens")
        self.tokens, self.scored = tokens[:], False
        self.forms = self.tokens if self.case_restorer is None else self.case_restorer.restore(self.tokens)
        for i in range(len(tokens)):
            form = self.forms[i]
            if (word := self.word_ids.get(form)) is None:
                word = remember(self.word_ids, form, self.lexicon.word_id(form))
            self.words[i] = word
            self.choices[i] = lexicon_choices(&self.lexicon.c, self.words[i])

    cpdef score(self):
        """Score the sentence's tags, for parsing."""
        self.mix(self.trigram_share)

    cdef int mix(self, double trigram_share) except -1:
        """A mixture is a weighted mean of log probabilities."""
        cdef int i, size = len(self.tokens)
        cdef float share = trigram_share, rest = 1 - trigram_share
        if self.first_pass is None:
            self.trigram.score(self.forms, self.words, NULL, self.scores)
        else:
            self.first_pass.read(self.forms)
            self.take_first_pass(size)
            if share:
                self.trigram.score(self.forms, self.words, self.scores, self.trigram_scores)
                for i in range(size * self.lexicon.c.tags):
                    self.scores[i] = rest * self.scores[i] + share * max(self.trigram_scores[i], LEAST_TRIGRAM_SCORE)
        self.scored = True
        return 0

    def best_tags(self, tokens: list[str]) -> list[str]:
        """The likeliest tag of each token of a sentence."""
        cdef int i, column, best, tags = self.lexicon.c.tags
        self.read(tokens)
        self.mix(self.tagging_share)
        names = []
        for i in range(len(tokens)):
            best = 0
            for column in range(tags):
                if self.scores[i * tags + column] > self.scores[i * tags + best]:
                    best = column
            names.append(self.lexicon.tags[best])
        return names

    cdef void take_first_pass(self, int size) noexcept nogil:
        """Copy the first pass's scores of the tags that the lexicon allows, and of any open tag that it favours.

        So "text" can be a verb, even if it is a frequent word that was always a noun in training.
        """
        cdef int token, i, tags = self.lexicon.c.tags
        cdef const float* source
        cdef float* scores
        cdef TagChoices choices
        cdef int32_t column
        for i in range(size * tags):
            self.scores[i] = -INFINITY
        for token in range(size):
            choices = self.choices[token]
            source, scores = self.first_pass.tag_scores(token), self.scores + token * tags
            for column in choices.columns[:choices.count]:
                scores[column] = source[column]
            if source[choices.columns[0]] > SURE_SCORE:
                continue
            for column in self.lexicon.c.open_tags.columns[:self.lexicon.c.open_tags.count]:
                if source[column] > LEAST_NEW_TAG_SCORE and scores[column] == -INFINITY:
                    scores[column] = source[column]
                    self.add_choice(token, column)

    cdef void add_choice(self, int token, int32_t column) noexcept nogil:
        cdef TagChoices choices = self.choices[token]
        cdef int32_t* own = self.columns + token * self.lexicon.c.tags
        memmove(own, choices.columns, choices.count * sizeof(int32_t))
        own[choices.count] = column
        self.choices[token] = TagChoices(own, choices.count + 1)
