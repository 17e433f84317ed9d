"""The problem as the native module takes it, and how its rows relate to the caller's items."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._columns import Column, NativeColumn, is_number, number_distinct, to_column, to_native


@dataclass(frozen=True)
class Problem:
    sizes: NativeColumn
    counts: NativeColumn
    penalties: NativeColumn | None
    capacity: str
    max_items: int | None
    bin_cost: str
    kerf: str
    oversize: str


@dataclass(frozen=True)
class Items:
    """Either the caller's items are the rows, or equal ones were merged into a row."""

    names: list[Hashable] | None = None
    # When merged: the row of each item, and the first item of each row.
    rows: NDArray[np.uint32] | None = None
    firsts: NDArray[np.int64] | None = None

    def first_of(self, row: int) -> int:
        return row if self.firsts is None else int(self.firsts[row])

    def key(self, index: int) -> Any:
        """What the caller knows an item by."""
        return index if self.names is None else self.names[index]


def _beside(
    values: Any, label: str, names: list[Hashable] | None, length: int, default: int | None
) -> Column:
    """A column with one value for each size: given as such, by name, or once for all."""
    if is_number(values):
        return np.broadcast_to(to_column([values], label), length)
    if isinstance(values, Mapping):
        if names is None:
            raise TypeError(f"{label} can be a dict only if sizes is one")
        if unknown := values.keys() - set(names):
            raise ValueError(f"{label} has the name {unknown.pop()!r}, which sizes lacks")
        values = [values.get(name, default) for name in names]
    column = to_column(
        values, label, names if hasattr(values, "__len__") and len(values) == length else None
    )
    if len(column) != length:
        raise ValueError(f"{label} has {len(column)} values, but sizes has {length}")
    return column


def to_rows(
    sizes: Any, counts: Any, penalties: Any
) -> tuple[Items, NativeColumn, NativeColumn, NativeColumn | None]:
    names = list(sizes) if isinstance(sizes, Mapping) else None
    sizes = to_column(sizes if names is None else list(sizes.values()), "sizes", names)
    if penalties is not None:
        penalties = _beside(penalties, "penalties", names, len(sizes), None)
    if counts is None and names is None:
        rows, firsts, counts = number_distinct(sizes, penalties)
        items = Items(rows=rows, firsts=firsts)
        sizes, penalties = sizes[firsts], None if penalties is None else penalties[firsts]
    else:
        items = Items(names)
        counts = _beside(1 if counts is None else counts, "counts", names, len(sizes), 1)
    return (
        items,
        to_native(sizes),
        to_native(counts),
        None if penalties is None else to_native(penalties),
    )
