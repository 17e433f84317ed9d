"""Counting sizes partition by partition, for data too big for one machine."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._columns import Values, locate, number_distinct, to_column


@dataclass(frozen=True, eq=False)
class Histogram:
    """Distinct sizes in rising order, and the number of items of each."""

    sizes: NDArray[Any]
    counts: NDArray[np.int64]


Histogram.__module__ = "windowpack"


def histogram(sizes: Values) -> Histogram:
    """Counts the items of each size, which must be all integers or all floats."""
    column = to_column(sizes, "sizes")
    if column.dtype == object:
        raise TypeError("a histogram takes all integers or all floats, with none missing")
    _, firsts, counts = number_distinct(column)
    distinct = column[firsts]
    for index in firsts[~(np.isfinite(distinct) & (distinct >= 0))][:1]:
        raise ValueError(f"{locate('sizes', index, None)} is {column[index]}, which is not a size")
    return _add_up(distinct, counts)


def _add_up(sizes: NDArray[Any], counts: NDArray[np.int64]) -> Histogram:
    distinct, positions = np.unique(sizes, return_inverse=True)
    totals = np.zeros(len(distinct), dtype=np.int64)
    np.add.at(totals, positions, counts)
    return Histogram(distinct, totals)


def merge_histograms(parts: Iterable[Histogram]) -> tuple[Histogram, list[NDArray[np.int64]]]:
    """Adds up the partitions' histograms.

    Returns the total and each partition's offsets for `Packing.place`: how many items of each size
    the partitions before it hold.
    """
    parts = list(parts)
    filled = [part for part in parts if len(part.sizes)] or [histogram([])]
    types = {part.sizes.dtype for part in filled}
    if len(types) > 1 and np.result_type(*types).kind == "f":
        raise TypeError(f"the partitions' sizes have different types: {sorted(map(str, types))}")
    total = _add_up(
        np.concatenate([part.sizes for part in filled]),
        np.concatenate([part.counts for part in filled]),
    )
    before, offsets = np.zeros_like(total.counts), []
    for part in parts:
        offsets.append(before.copy())
        before[np.searchsorted(total.sizes, part.sizes)] += part.counts
    return total, offsets
