"""Streaming keys, values and sentences into flat arrays."""

from cpython.array cimport array
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from parserstats._storage.interning cimport Interner, push32, push64

import operator
from numbers import Real

import numpy as np


cdef class ValueColumn:
    """Integers, until a real number turns them all into reals."""

    cdef array codes
    cdef bint real, negative, unsigned

    def __cinit__(self):
        self.codes = array("q")

    def values(self):
        return np.frombuffer(self.codes, np.float64 if self.real else np.uint64 if self.unsigned else np.int64)

    cdef add(self, value):
        if type(value) is not int:
            if not isinstance(value, (float, Real)) and not hasattr(value, "__index__"):
                raise TypeError(f"the value {value!r} is not a number")
            value = operator.index(value) if hasattr(value, "__index__") else float(value)
        if type(value) is float and not self.real:
            earlier = self.values().tolist()
            self.codes, self.real = array("q"), True
            for integer in earlier:
                self.add_real(integer)
        if self.real:
            self.add_real(value)
        else:
            self.add_integer(value)

    cdef add_integer(self, value):
        cdef int64_t code
        try:
            code = value
            self.negative |= code < 0
        except OverflowError:
            if not 0 < value < 2**64:
                raise ValueError(f"the value {value} does not fit in 64 bits") from None
            code, self.unsigned = <int64_t><uint64_t>value, True
        if self.negative and self.unsigned:
            raise ValueError("a column cannot hold both negative values and values of 2**63 or more")
        push64(self.codes, code)

    cdef add_real(self, value):
        cdef double real = value
        cdef int64_t code
        if type(value) is int and real != value:
            raise ValueError(f"the integer {value} would be rounded in a column of real numbers")
        memcpy(&code, &real, 8)
        push64(self.codes, code)


cdef class Rows:
    """The first item decides how many key and value columns there are."""

    cdef readonly list vocabularies     # an Interner for each key column; all the same one if shared
    cdef readonly list keys
    cdef readonly list values
    cdef readonly bint plain_values     # whether values came as numbers rather than tuples
    cdef readonly Py_ssize_t size
    cdef bint shared

    def __cinit__(self, bint shared):
        self.shared, self.vocabularies, self.keys, self.values = shared, [Interner()], [array("i")], []

    def extend(self, items):
        cdef tuple words, numbers
        cdef Py_ssize_t i
        for key, value in items:
            if not isinstance(key, (tuple, list, str)):
                raise TypeError(f"a key must be a tuple of strings, not {key!r}")
            words = (key,) if isinstance(key, str) else tuple(key)
            plain = not isinstance(value, (tuple, list))
            numbers = (value,) if plain else tuple(value)
            if not self.size:
                self.start(len(words), len(numbers), plain)
            if len(words) != len(self.keys) or len(numbers) != len(self.values):
                raise ValueError(
                    f"it has {len(words)} key and {len(numbers)} value columns, "
                    f"but the first has {len(self.keys)} and {len(self.values)}"
                )
            for i in range(len(words)):
                push32(<array>self.keys[i], (<Interner>self.vocabularies[i]).add_word(text_of(words[i])))
            for i in range(len(numbers)):
                (<ValueColumn>self.values[i]).add(numbers[i])
            self.size += 1

    cdef start(self, int keys, int values, bint plain):
        if not keys:
            raise ValueError("a key needs at least one string")
        self.vocabularies = [self.vocabularies[0] if self.shared else Interner() for _ in range(keys)]
        self.keys = [array("i") for _ in range(keys)]
        self.values = [ValueColumn() for _ in range(values)]
        self.plain_values = plain


def collect_sentences(sentences, bint characters):
    """The distinct tokens, and the number of every token, with -1 after each sentence."""
    cdef Interner vocabulary = Interner()
    cdef array tokens = array("i")
    for sentence in sentences:
        if isinstance(sentence, str) != characters:
            wanted = "a string" if characters else "a list of tokens (or pass characters=True)"
            raise TypeError(f"each sentence must be {wanted}, not {repr(sentence)[:60]}")
        for token in sentence:
            push32(tokens, vocabulary.add_word(text_of(token)))
        push32(tokens, -1)
    return vocabulary, np.frombuffer(tokens, np.int32)


cdef inline str text_of(token):
    if not isinstance(token, str):
        raise TypeError(f"{token!r} is not a string")
    return <str>token
