"""The passes that number and add up groups of rows. Each would be several in NumPy, some of them with the GIL."""

from libc.stdint cimport int64_t

import numpy as np


def sorted_ranks(int64_t[::1] keys, int row_bits) -> tuple:
    """Each key's place among the distinct keys, and one row for each of those. The keys are overwritten.

    If they have room for `row_bits` more, their rows are sorted inside them, which is twice as quick. 0 says not.
    """
    cdef Py_ssize_t size = keys.shape[0], i
    cdef int64_t mask = (<int64_t>1 << row_bits) - 1, count = 0, last = 0, key, row
    cdef const int64_t[::1] order = keys
    if row_bits:
        if size > mask + 1:
            raise ValueError(f"{size} rows cannot be numbered in {row_bits} bits")
        with nogil:
            for i in range(size):
                keys[i] = <int64_t>(<unsigned long long>keys[i] << row_bits) | i
        np.asarray(keys).sort()
    else:
        order, mask = np.argsort(keys).astype(np.int64, copy=False), -1
    numbers, examples = np.empty(size, np.int64), np.empty(size + 1, np.int64)
    cdef int64_t[::1] number_of = numbers, example_of = examples
    with nogil:
        for i in range(size):
            row = order[i] & mask
            key = keys[i] >> row_bits if row_bits else keys[row]
            example_of[count] = row  # the next row overwrites it, unless this one begins a group
            count += (key != last) | (i == 0)
            number_of[row], last = count - 1, key
    return numbers, examples[:count]


def total(groups: object, counts: object, Py_ssize_t size) -> np.ndarray:
    """The sum of the counts in each of `size` groups. With no counts, each row counts once."""
    cdef const int64_t[::1] group_of = np.ascontiguousarray(groups, np.int64)
    cdef const int64_t[::1] count_of = None if counts is None else np.ascontiguousarray(counts, np.int64)
    cdef bint has_counts = counts is not None
    cdef Py_ssize_t rows = group_of.shape[0], i = 0
    if has_counts and count_of.shape[0] != rows:
        raise ValueError(f"there are {count_of.shape[0]} counts for {rows} rows")
    sums = np.zeros(size, np.int64)
    cdef int64_t[::1] sum_of = sums
    with nogil:
        while i < rows and 0 <= group_of[i] < size:
            sum_of[group_of[i]] += count_of[i] if has_counts else 1
            i += 1
    if i < rows:
        raise ValueError(f"there is no group {group_of[i]} among {size}")
    return sums
