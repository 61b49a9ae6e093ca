# cython: language_level=3
"""Somebody else's extension, which calls the estimator and its cache without the GIL."""

from parserstats.backend cimport HEAD, Event, Scorer


def head_score(Scorer scorer, int parent, int head, int word, int tag):
    cdef Event event
    cdef double score
    event.parent, event.head, event.word, event.tag = parent, head, word, tag
    with nogil:
        score = scorer.log_probability(HEAD, &event)
    return score
