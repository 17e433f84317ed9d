"""The problem as the native module takes it, and how its rows relate to the caller's items."""

from collections.abc import Hashable, Mapping, Sized
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._bins import BinRow
from ._columns import (
    Column,
    NativeColumn,
    columns_of,
    is_missing,
    is_number,
    label_texts,
    number_distinct,
    to_column,
    to_native,
    unwrap,
)
from ._placement import LABEL_RULES, LabelRule, Rules, to_label_rules, to_rules
from ._resources import Table, has_columns, to_table, warn_of_unused


@dataclass(frozen=True)
class Problem:
    sizes: NativeColumn
    counts: NativeColumn
    penalties: NativeColumn | None
    capacity: str | None
    max_items: int | None
    bin_cost: str
    kerf: str
    oversize: str
    # A version 1 pickle lacks these.
    groups: list[str] | None = None
    round_up: str | None = None
    size_unit: str | None = None
    bins: list[BinRow] | None = None
    keep_offcuts: str | None = None
    bin_count: int | None = None
    balance: bool = False
    bin_multiple: int | None = None
    # Only version 3 has these: the resources' names, their columns' headers, and all but the first.
    resources: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    more_sizes: list[NativeColumn] = field(default_factory=list)
    # Only version 4 has this.
    rules: Rules | None = None
    # Only version 5 has this.
    trim: str | None = None
    # Only version 6 has this.
    exact_labels: bool = False
    # Only version 7 has this.
    workers: list[str] | None = None
    # Only version 8 has these.
    label_rules: list[LabelRule] = field(default_factory=list)
    reserve: str | None = None
    # Only version 9 has these: the plan's name, its table, and the names that the items have there.
    earlier: tuple[str, bytes, list[str]] | None = None
    frozen: str | None = None
    max_moves: int | None = None


@dataclass(frozen=True)
class Items:
    """Either the caller's items are the rows, or equal ones were merged into a row."""

    names: list[Hashable] | None = None
    # When merged: the row of each item, and the first item of each row.
    rows: NDArray[np.uint32] | None = None
    firsts: NDArray[np.int64] | None = None
    # The group of each row, as the caller gave it.
    labels: list[Hashable] | None = None

    def first_of(self, row: int) -> int:
        return row if self.firsts is None else int(self.firsts[row])

    def label(self, row: int) -> Hashable:
        return None if self.labels is None else self.labels[row]

    def key(self, index: int) -> Any:
        """What the caller knows an item by."""
        return index if self.names is None else self.names[index]


class Rows(NamedTuple):
    items: Items
    # A column for each resource.
    sizes: list[NativeColumn]
    headers: list[str]
    counts: NativeColumn
    penalties: NativeColumn | None
    groups: list[str] | None
    rules: Rules | None
    label_rules: list[LabelRule]


def _in_order(values: Any, label: str, names: list[Hashable] | None, default: int | None) -> Any:
    """A dict's values in the order of the sizes; anything else as it is."""
    if not isinstance(values, Mapping):
        return values
    if names is None:
        raise TypeError(f"{label} can be a dict only if sizes is one")
    if unknown := values.keys() - set(names):
        raise ValueError(f"{label} has the name {unknown.pop()!r}, which sizes lacks")
    return [values.get(name, default) for name in names]


def _of_length(column: Column, label: str, length: int) -> Column:
    if len(column) != length:
        raise ValueError(f"{label} has {len(column)} values, but sizes has {length}")
    return column


def _beside(
    values: Any, label: str, names: list[Hashable] | None, length: int, default: int | None
) -> Column:
    """A column with one value for each size: given as such, by name, or once for all."""
    if is_number(values):
        return np.broadcast_to(to_column([values], label), length)
    values = _in_order(values, label, names, default)
    column = to_column(
        values, label, names if hasattr(values, "__len__") and len(values) == length else None
    )
    return _of_length(column, label, length)


def _is_column(value: object) -> bool:
    """Tuples and texts are labels."""
    return isinstance(value, Sized) and not isinstance(value, tuple | str | bytes | frozenset)


def _labels(groups: Any, names: list[Hashable] | None, length: int) -> Column:
    if isinstance(groups, list) and groups and _is_column(groups[0]):
        groups = dict(enumerate(groups))
    if not isinstance(groups, Mapping) or all(map(_is_column, groups.values())):
        rows = zip(*columns_of(groups, "groups").values(), strict=True)
        groups = [tuple(None if is_missing(it) else it for it in row) for row in rows] or groups
    labels = unwrap(_in_order(groups, "groups", names, None), "groups", "labels")
    if not isinstance(labels, np.ndarray) or labels.dtype.kind not in "iu":
        labels = np.fromiter(labels.tolist() if isinstance(labels, np.ndarray) else labels, object)
    return _of_length(labels, "groups", length)


def to_sizes(sizes: Any, resources: list[str]) -> Table:
    """The sizes as checked columns of one length."""
    if not resources:
        names = list(sizes) if isinstance(sizes, Mapping) else None
        values = sizes if names is None else list(sizes.values())
        try:
            return Table([to_column(values, "sizes", names, units=True)], [], names)
        except (TypeError, ValueError) as error:
            if not has_columns(values):
                raise
            remedy = "for several resources, give each a capacity, as in {'weight': 9, 'volume': 8}"
            raise type(error)(f"{error}; {remedy}") from None
    given, columns = to_table(sizes, resources), list[Column]()
    for values, header in zip(given.columns, given.headers, strict=True):
        column = to_column(values, f"sizes[{header!r}]", given.names, units=True, digits=True)
        if columns and len(column) != len(columns[0]):
            raise ValueError(
                f"sizes[{header!r}] has {len(column)} values, "
                f"but sizes[{given.headers[0]!r}] has {len(columns[0])}"
            )
        columns.append(column)
    return given._replace(columns=columns)


def to_rows(
    sizes: Any,
    resources: list[str],
    counts: Any,
    penalties: Any,
    groups: Any,
    may_merge: bool,
    **rules: Any,
) -> Rows:
    columns, headers, names, _ = table = to_sizes(sizes, resources)
    warn_of_unused(table, counts=counts, penalties=penalties)
    length = len(columns[0])
    if penalties is not None:
        penalties = _beside(penalties, "penalties", names, length, None)
    if groups is not None:
        groups = _labels(groups, names, length)
    rows = firsts = None
    has_rules = any(rules[it] is not None for it in rules.keys() - LABEL_RULES)
    # A rule about one item would bind all that were merged with it.
    if (
        may_merge
        and counts is None
        and names is None
        and all(rules[it] is None for it in rules.keys() - {"speeds"})
    ):
        rows, firsts, counts = number_distinct(*columns, penalties, groups)
        columns = [column[firsts] for column in columns]
        penalties, groups = (None if it is None else it[firsts] for it in (penalties, groups))
    else:
        counts = _beside(1 if counts is None else counts, "counts", names, length, 1)
    labels = None if groups is None else [None if is_missing(it) else it for it in groups.tolist()]
    return Rows(
        Items(names, rows, firsts, labels),
        list(map(to_native, columns)),
        headers,
        to_native(counts),
        None if penalties is None else to_native(penalties),
        None if labels is None else label_texts(labels),
        to_rules(rules, names, length) if has_rules else None,
        to_label_rules(rules, names, length),
    )
