"""Writing the compressed arrays that sequences.pxd reads."""

from itertools import combinations, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..bits import numbers, pack, pack_bits, width_of
from ..grouping import total
from ..rows import Integers

SAMPLE = 64  # these three as in sequences.pxd
BLOCK = 256
MAX_TIERS = 4
TIER_COST = 1000  # bits; its headers, and something for the time that it takes
TIER_STARTS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16)  # the bits at which a new tier is tried
MORE_COST = 1.1  # bits a number: its flag that says whether it goes on in the next tier, and the ranks of the flags
WIDEST_LOW = 57  # bits; a packed array cannot be wider, unless it has whole words

_Integer = TypeVar("_Integer", bound=np.integer[Any])


def distinct_values(values: NDArray[_Integer]) -> tuple[NDArray[_Integer], Integers]:
    """The distinct values in order, and how often each occurs. None may be negative."""
    if (greatest := int(values.max(initial=0))) > len(values):
        return np.unique(values, return_counts=True)
    counts = total(values.astype(np.int64, copy=False), None, greatest + 1)  # for small values, quicker than sorting
    return np.flatnonzero(counts).astype(values.dtype), counts[counts > 0]


def places_among(distinct: NDArray[_Integer], values: NDArray[_Integer]) -> Integers:
    """The place of each value among their `distinct_values`."""
    if not len(distinct) or distinct[-1] > len(values):
        return np.searchsorted(distinct, values)
    places = np.zeros(int(distinct[-1]) + 1, np.int64)
    places[distinct] = np.arange(len(distinct))
    return places.take(values.astype(np.intp, copy=False))


def pack_rising(values: Integers) -> bytes:
    """Numbers that never fall, in about 2 + log2(mean gap) bits each."""
    size, greatest = len(values), int(values[-1]) if len(values) else 0
    width = min(range(WIDEST_LOW + 1), key=lambda width: size * width + (greatest >> width))
    high = values >> width
    zeros = np.arange(0, (greatest >> width) + 1, SAMPLE)
    zeros += np.searchsorted(high, zeros, side="right")
    high += np.arange(size)
    flags = np.zeros(size + (greatest >> width) + 1, bool)
    flags[high] = True
    return pack(values, width) + pack_bits(flags) + pack(zeros) + pack(high[::SAMPLE])


def pack_numbers(values: Integers, *, ranked: bool, tiered: bool) -> bytes:
    """Any 64-bit numbers. Each option is used only if it saves space.

    Args:
        values: The numbers.
        ranked: Allows each number to be stored as its rank by frequency.
        tiered: Allows small numbers to take fewer bits than great ones.
    """
    least = int(values.min()) % 2**64 if len(values) else 0
    codes = values.astype(np.uint64)
    codes -= np.uint64(least)
    distinct, counts = distinct_values(codes)
    common = distinct[:0]
    cost, starts = _cheapest_tiers(distinct, counts, tiered)
    if ranked and len(distinct):
        order = np.argsort(-counts, kind="stable")
        ranks = np.arange(len(order), dtype=np.uint64)
        ranked_cost, ranked_starts = _cheapest_tiers(ranks, counts[order], tiered)
        if ranked_cost + len(distinct) * width_of(distinct[-1]) < cost:
            common, starts = distinct[order], ranked_starts
            codes = ranks[np.argsort(order)][places_among(distinct, codes)]
    parts = [numbers(least), pack(common), numbers(len(starts) + 1)]
    for below, start in pairwise((0, *starts)):
        parts.append(pack(codes, start - below))
        codes >>= np.uint64(start - below)
        more = codes > 0
        parts += [pack_bits(more), pack(np.searchsorted(np.flatnonzero(more), np.arange(0, len(more), BLOCK)))]
        codes = codes[more]
    return b"".join([*parts, pack(codes)])


def _cheapest_tiers(distinct: NDArray[Any], counts: Integers, tiered: bool) -> tuple[float, tuple[int, ...]]:
    """The bits that some sorted numbers take, and the bit at which each tier after the first starts."""
    width, size = width_of(distinct.max(initial=0)), int(counts.sum())
    choices = [start for start in TIER_STARTS if tiered and start < width and size > TIER_COST // 8]
    reaching = {start: int(counts[distinct >= 1 << start].sum()) for start in choices}

    def cost(starts: tuple[int, ...]) -> float:
        sizes = [size, *(reaching[start] for start in starts)]
        widths = [end - start for start, end in pairwise((0, *starts, width))]
        bits = sum(count * bits for count, bits in zip(sizes, widths, strict=True))
        return bits + sum(MORE_COST * count + TIER_COST for count in sizes[:-1])

    return min((cost(starts), starts) for depth in range(MAX_TIERS) for starts in combinations(choices, depth))
