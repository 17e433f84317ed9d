"""Kinds of bin."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypedDict

import numpy as np

from ._arguments import optional_text, text, whole
from ._columns import Number, is_missing
from ._placement import values_text
from ._resources import Capacity, capacity_text


@dataclass(frozen=True)
class Bin:
    """A kind of bin. Without a cost it costs its capacity, and without a count it is unlimited.

    With several resources the capacity is a dict by their names, and the default cost is 1.
    A cost may be for a length, as in "4.15/m". `trim` takes the place of that of `pack`.
    `offers` says what it has for each of the `needs` of `pack`, as in {"gpu": ["A100", "T4"]}.
    """

    capacity: Capacity
    cost: Number | str | None = None
    count: int | None = None
    name: str | None = None
    group: Hashable = None
    trim: Number | str | None = None
    offers: Mapping[str, Any] | None = field(default=None, hash=False)


Bin.__module__ = "windowpack"

BinLike = Bin | Number | str | tuple[Any, ...] | Mapping[str, Any]


class _Offers(TypedDict, total=False):
    offers: dict[str, str]


class BinRow(_Offers):
    capacity: str
    cost: str | None
    count: int | None
    name: str | None
    group: str | None
    trim: str | None


def _to_bin(label: str, value: object, needs: list[str]) -> Bin:
    names = [it.name for it in fields(Bin)]
    if isinstance(value, Mapping):
        if offers := {key: value[key] for key in needs if key in value}:
            rest = {key: it for key, it in value.items() if key in names or key not in offers}
            return replace(_to_bin(label, rest, []), offers=offers)
        resources = {key: each for key, each in value.items() if key not in names}
        if "capacity" not in value and len(resources) > 1:
            return Bin(resources, **{key: value[key] for key in value.keys() - resources})
        if value.keys() - names or "capacity" not in value:
            raise ValueError(
                f"{label} has the keys {list(value)}; it needs capacity or a key for each of "
                f"several resources, and takes {names}"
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


def to_bins(bins: Any, needs: list[str]) -> list[Bin]:
    """The kinds of bin, each with its capacity as text. A table may have a column for each need."""
    if hasattr(bins, "to_pylist"):
        bins = bins.to_pylist()
    elif hasattr(bins, "columns"):
        bins = bins.to_dict("records")
    if isinstance(bins, str | Mapping) or not isinstance(bins, Iterable):
        raise TypeError(f"bins is {bins!r}, which is not a list of kinds of bin")
    kinds = [_to_bin(f"bins[{index}]", value, needs) for index, value in enumerate(bins)]
    return [
        replace(kind, capacity=capacity_text(f"bins[{index}].capacity", kind.capacity))
        for index, kind in enumerate(kinds)
    ]


def to_bin_rows(kinds: list[Bin], group_names: Mapping[Hashable, str]) -> list[BinRow]:
    """`group_names` has the names that the items' labels were given."""
    rows = []
    for index, kind in enumerate(kinds):
        label = f"bins[{index}]"
        row = BinRow(
            capacity=str(kind.capacity),
            cost=optional_text(f"{label}.cost", None if is_missing(kind.cost) else kind.cost),
            count=_count(f"{label}.count", kind.count),
            name=None if is_missing(kind.name) else str(kind.name),
            group=None if is_missing(kind.group) else group_names.get(kind.group, str(kind.group)),
            trim=optional_text(f"{label}.trim", None if is_missing(kind.trim) else kind.trim),
        )
        if kind.offers:
            row["offers"] = {name: values_text(it) for name, it in kind.offers.items()}
        rows.append(row)
    return rows
