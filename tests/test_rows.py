"""Grouping rows of integers."""

import numpy as np
import pytest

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
