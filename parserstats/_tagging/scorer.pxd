from libc.stdint cimport int32_t

from parserstats._first_pass.scorer cimport FirstPassScorer
from parserstats._storage.arena cimport Arena
from parserstats._model.lexicon cimport Lexicon, TagChoices
from parserstats._model.limits cimport MAX_TOKENS
from parserstats._tagging.trigram cimport TrigramTagger


cdef class TagScorer(Arena):
    cdef Lexicon lexicon
    cdef TrigramTagger trigram
    cdef FirstPassScorer first_pass     # None if the model has none
    cdef double trigram_share           # the trigram tagger's weight beside the first pass
    cdef double tagging_share           # the same where a sentence is only tagged
    cdef float* trigram_scores
    cdef object case_restorer           # None unless the schema asks for one
    cdef dict word_ids                  # of recent words; the automaton takes five times as long

    # The sentence that was read last.
    cdef readonly list tokens           # as they were given
    cdef readonly list forms            # as they are looked up and scored
    cdef int32_t words[MAX_TOKENS]      # the id of each token
    cdef TagChoices choices[MAX_TOKENS]  # the tags that each token may take
    cdef int32_t* columns               # room for those of the tokens that have more than the lexicon gives them
    cdef bint scored                    # whether `scores` is filled
    cdef float* scores                  # [token * tags + column]: a log probability, or minus infinity

    cpdef read(self, list tokens)
    cpdef score(self)
    cdef int mix(self, double trigram_share) except -1
    cdef void take_first_pass(self, int size) noexcept nogil
    cdef void add_choice(self, int token, int32_t column) noexcept nogil
