"""Kinds of bin."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypedDict

import numpy as np

from ._arguments import optional_text, text, whole
from ._columns import Number, is_missing


@dataclass(frozen=True)
class Bin:
    """A kind of bin. Without a cost it costs its capacity, and without a count it is unlimited."""

    capacity: Number | str
    cost: Number | str | None = None
    count: int | None = None
    name: str | None = None
    group: Hashable = None


Bin.__module__ = "windowpack"

BinLike = Bin | Number | str | tuple[Any, ...] | Mapping[str, Any]


class BinRow(TypedDict):
    capacity: str
    cost: str | None
    count: int | None
    name: str | None
    group: str | None


def _to_bin(label: str, value: object) -> Bin:
    names = [field.name for field in fields(Bin)]
    if isinstance(value, Mapping):
        if value.keys() - names or "capacity" not in value:
            raise ValueError(
                f"{label} has the keys {list(value)}; it needs capacity, and takes {names}"
            )
        return Bin(**value)
    if isinstance(value, tuple | list | np.ndarray):
        if not 1 <= len(value) <= len(names):
            raise ValueError(f"{label} has {len(value)} values; it takes the first of {names}")
        return Bin(*value)
    return value if isinstance(value, Bin) else Bin(text(label, value))


def _count(label: str, count: object) -> int | None:
    """A column with gaps holds its counts as floats."""
    if is_missing(count) or count == math.inf:
        return None
    return whole(label, int(count) if isinstance(count, float) and count.is_integer() else count)


def to_bin_rows(bins: Any, group_names: Mapping[Hashable, str]) -> list[BinRow]:
    """`group_names` has the names that the items' labels were given."""
    if hasattr(bins, "to_pylist"):
        bins = bins.to_pylist()
    elif hasattr(bins, "columns"):
        bins = bins.to_dict("records")
    if isinstance(bins, str | Mapping) or not isinstance(bins, Iterable):
        raise TypeError(f"bins is {bins!r}, which is not a list of kinds of bin")
    rows = []
    for index, value in enumerate(bins):
        label = f"bins[{index}]"
        kind = _to_bin(label, value)
        row = BinRow(
            capacity=text(f"{label}.capacity", kind.capacity),
            cost=optional_text(f"{label}.cost", None if is_missing(kind.cost) else kind.cost),
            count=_count(f"{label}.count", kind.count),
            name=None if is_missing(kind.name) else str(kind.name),
            group=None if is_missing(kind.group) else group_names.get(kind.group, str(kind.group)),
        )
        rows.append(row)
    return rows
