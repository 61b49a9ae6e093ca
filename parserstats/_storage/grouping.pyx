"""The passes that number and add up groups of rows. Each would be several in NumPy, some of them with the GIL."""

from libc.stdint cimport int32_t, int64_t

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


def merged(
    const int32_t[:, ::1] left not None,
    const int64_t[::1] left_counts not None,
    const int32_t[:, ::1] right not None,
    const int64_t[::1] right_counts not None,
) -> tuple | None:
    """The rows of two tables in one, with the counts of equal rows added. A table is indexed by column and then row.

    Both must be sorted, with distinct rows. If one is not, the result is None.
    """
    cdef Py_ssize_t width = left.shape[0], lefts = left.shape[1], rights = right.shape[1], i = 0, j = 0, row = 0, column
    cdef int order
    if (right.shape[0], left_counts.shape[0], right_counts.shape[0]) != (width, lefts, rights):
        raise ValueError("the tables and their counts do not fit together")
    rows, counts = np.empty((width, lefts + rights), np.int32), np.zeros(lefts + rights, np.int64)
    cdef int32_t[:, ::1] both = rows
    cdef int64_t[::1] count_of = counts
    with nogil:
        while i < lefts or j < rights:
            order = 1 if i == lefts else -1 if j == rights else compare(left, i, right, j)
            for column in range(width):
                both[column, row] = left[column, i] if order <= 0 else right[column, j]
            if row and compare(both, row - 1, both, row) >= 0:
                break
            if order <= 0:
                count_of[row] += left_counts[i]
                i += 1
            if order >= 0:
                count_of[row] += right_counts[j]
                j += 1
            row += 1
    return (rows[:, :row], counts[:row]) if i == lefts and j == rights else None


cdef inline int compare(
    const int32_t[:, ::1] left, Py_ssize_t i, const int32_t[:, ::1] right, Py_ssize_t j
) noexcept nogil:
    """-1, 0 or 1, as row `i` of one table comes before, equals or comes after row `j` of another."""
    cdef Py_ssize_t column
    for column in range(left.shape[0]):
        if left[column, i] != right[column, j]:
            return -1 if left[column, i] < right[column, j] else 1
    return 0
