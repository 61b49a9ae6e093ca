"""Grouping rows of integers."""

from collections import Counter

import numpy as np
import pytest

from parserstats._counting.count_table import CountTable
from parserstats._storage.grouping import merged, total
from parserstats._storage.rows import group


@pytest.mark.parametrize("bits", [(), (3, 3), (26, 26), (27, 26), (62,), (40, 40, 2), (2, 63)])
@pytest.mark.parametrize("size", [0, 1, 1000])
def test_rows_are_numbered_in_sorted_order_however_wide_they_are(bits, size):
    random = np.random.default_rng(0)
    columns = [random.choice([0, 1, 2 ** (width - 1), 2**width - 1], size) for width in bits]
    rows = [tuple(int(column[row]) for column in columns) for row in range(size)]
    numbers, examples = group(columns, size)
    distinct = [rows[example] for example in examples]
    assert distinct == sorted(set(rows))
    assert [distinct[number] for number in numbers] == rows


def test_totals_are_exact_and_may_count_rows():
    groups = np.array([2, 0, 2], np.int32)
    assert total(groups, np.array([2**60, 5, 1]), 4).tolist() == [5, 0, 2**60 + 1, 0]
    assert total(groups, None, 3).tolist() == [1, 0, 2]


@pytest.mark.parametrize(("groups", "counts"), [([0, 2], [1, 1]), ([-1], [1]), ([0, 1], [1])])
def test_totals_refuse_rows_that_do_not_fit(groups, counts):
    with pytest.raises(ValueError, match=r"no group|1 counts for 2 rows"):
        total(np.array(groups), np.array(counts), 2)


@pytest.mark.parametrize("sizes", [(9,), (0, 0), (0, 9), (1, 1), (40, 30), (5, 0, 50, 2, 20)])
@pytest.mark.parametrize("raw", [(), (0,), (1,), (0, 1)], ids="unsorted {}".format)
def test_tables_add_up_whether_or_not_they_are_sorted(sizes, raw):
    random, tables, expected = np.random.default_rng(0), [], Counter()
    for number, size in enumerate(sizes):
        columns = {name: random.choice([0, 1, 2**31 - 1], size) for name in "abc"}
        counts = random.choice([-1, 3, 2**40], size)
        for *row, count in zip(*columns.values(), counts, strict=True):
            expected[tuple(row)] += count
        tables.append(CountTable(columns, counts) if number in raw else CountTable.of(columns, counts))
    found = CountTable.sum(tables)
    rows = zip(*(found[name] for name in "abc"), strict=True)
    assert list(zip(rows, found.counts, strict=True)) == sorted(expected.items())


def test_only_tables_that_are_sorted_and_fit_together_are_merged():
    def table(*column):
        return np.array([column], np.int32), np.ones(len(column), np.int64)

    assert [each.tolist() for each in merged(*table(1, 3), *table(2, 3))] == [[[1, 2, 3]], [1, 1, 2]]
    assert merged(*table(1, 3), *table(3, 3)) is merged(*table(3, 1), *table()) is None
    with pytest.raises(ValueError, match="do not fit"):
        merged(table(1, 2)[0], table(1)[1], *table(2))
