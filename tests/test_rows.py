"""Grouping rows of integers."""

import numpy as np
import pytest

from parserstats._storage.grouping import total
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
