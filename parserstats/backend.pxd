# The estimator and its cache, for other Cython extensions. Build with parserstats.get_include() in
# Cython's include_path.

from parserstats._model.event cimport Event


cdef enum Factor:
    # The distributions. model.schema.distributions[name].fields lists the fields that each one reads.
    HEAD, SUBCAT, GAP, MODIFIER, MODIFIER_WORD, TOP, TOP_WORD, MARK_TAG, MARK_WORD
    PRIOR_WORD, PRIOR_LABEL, TRANSITION, EMISSION, SPELLING


cdef class Scorer:
    cdef object _estimator
    cdef object _cache
    cdef const void* _distributions
    cdef void* _memory

    cdef double log_probability(self, Factor factor, const Event* event) noexcept nogil
