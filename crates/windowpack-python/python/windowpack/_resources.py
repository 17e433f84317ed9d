"""Several resources: capacities by name, and a column of sizes for each."""

import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _native
from ._arguments import text
from ._columns import Number, locate

Capacity: TypeAlias = Number | str | Mapping[str, Number | str] | Sequence[Number | str]

# Headers that hardly ever stand in a table without being meant, by the argument that takes them.
_MEANT_FOR = {
    "capacity": ["weight", "volume", "cpu", "memory", "gpu"],
    "counts": ["count", "counts", "quantity", "qty", "replicas"],
    "penalties": ["penalty"],
}


class Table(NamedTuple):
    """The sizes of each resource as the caller holds them, with their headers."""

    columns: list[Any]
    headers: list[str]
    names: list[Hashable] | None = None
    unused: Sequence[str] = ()


def is_listed(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def has_columns(sizes: Any) -> bool:
    first = sizes[0] if isinstance(sizes, list | tuple) and sizes else None
    return len(getattr(sizes, "shape", ())) == 2 or is_listed(first) or isinstance(first, Mapping)


def warn_of_unused(table: Table, **arguments: object) -> None:
    """Only the resources are read from a table, so another column may be lost unnoticed."""
    for header in table.unused:
        for argument, words in _MEANT_FOR.items():
            if arguments.get(argument) is None and any(
                _native.column_for(word, [header]) is not None
                and _native.column_for(word, table.headers) is None
                for word in words
            ):
                message = f"sizes[{header!r}] is not used; pass it in {argument}, or leave it out"
                warnings.warn(message, UserWarning, stacklevel=4)


def capacity_text(label: str, capacity: Any) -> str:
    """A capacity as the command line takes it."""
    if hasattr(capacity, "to_dict") and all(isinstance(name, str) for name in capacity.keys()):  # noqa: SIM118
        capacity = capacity.to_dict()
    if is_listed(capacity):
        capacity = {f"resource {number}": each for number, each in enumerate(capacity, 1)}
    if not isinstance(capacity, Mapping):
        return text(label, capacity)
    if not capacity:
        raise ValueError(f"{label} has no resources")
    for name in capacity:
        if not isinstance(name, str) or set(name) & set(",=@"):
            raise ValueError(f"{label} has the name {name!r}; a name is text without , = or @")
    return ",".join(f"{name}={text(f'{label}[{name!r}]', each)}" for name, each in capacity.items())


def to_table(sizes: Any, resources: list[str]) -> Table:
    """The columns for `resources`, out of a table, a dict of columns, or a row for each item."""
    headers = getattr(sizes, "column_names", None) or getattr(sizes, "columns", None)
    headers = getattr(getattr(sizes, "dtype", None), "names", None) if headers is None else headers
    if headers is not None:
        return _of_columns(sizes, list(headers), resources)
    if not isinstance(sizes, Mapping):
        return _of_rows(sizes, resources, None)
    rows = list(sizes.values())
    are_rows = all(
        isinstance(row, Mapping) or (is_listed(row) and len(row) == len(resources)) for row in rows
    )
    is_named = any(_native.column_for(it, list(map(str, sizes))) is not None for it in resources)
    if is_named or (not are_rows and (len(rows) == len(resources) or not _are_unnamed(resources))):
        return _of_columns(sizes, list(sizes), resources)
    if are_rows and len(rows) == len(resources) and _are_unnamed(resources) and is_listed(rows[0]):
        raise ValueError("sizes may be a dict of columns or of items; give capacity as a dict")
    return _of_rows(rows, resources, list(sizes))


def _are_unnamed(resources: list[str]) -> bool:
    return resources[0] == "resource 1"


def _keys_for(keys: list[Any], resources: list[str], owner: str) -> list[Any]:
    if _are_unnamed(resources) and len(keys) == len(resources):
        return keys
    if _are_unnamed(resources):
        raise ValueError(
            f"{owner} has the columns {keys}, but there are {len(resources)} capacities; "
            "give capacity as a dict, by the names of the columns"
        )
    found = []
    for name in resources:
        place = _native.column_for(name, list(map(str, keys)))
        if place is None or keys[place] in found:
            raise ValueError(f"{owner} has no single column for the resource {name!r}, in {keys}")
        found.append(keys[place])
    return found


def _of_columns(table: Any, keys: list[Any], resources: list[str]) -> Table:
    used = _keys_for(keys, resources, "sizes")
    unused = [str(key) for key in keys if key not in used]
    return Table([table[key] for key in used], list(map(str, used)), None, unused)


def _of_rows(rows: Any, resources: list[str], names: list[Hashable] | None) -> Table:
    if hasattr(rows, "__array__") and np.asarray(rows).dtype != object:
        array = np.asanyarray(rows)
        if array.ndim == 1 and (len(resources) == 1 or not len(array)):
            return Table([array] * len(resources), resources)
        if array.ndim != 2 or array.shape[1] != len(resources):
            raise ValueError(
                f"sizes has the shape {array.shape}, but needs a column for each of {resources}"
            )
        return Table(list(array.T), resources)
    rows, keys = list(rows), list[Any](range(len(resources)))
    has_keys = bool(rows) and isinstance(rows[0], Mapping)
    if has_keys:
        keys = _keys_for(list(rows[0]), resources, locate("sizes", 0, names))
    for index, row in enumerate(rows):
        if has_keys:
            is_whole = isinstance(row, Mapping) and all(key in row for key in keys)
        else:
            is_whole = is_listed(row) and len(row) == len(keys)
        if not is_whole:
            raise ValueError(
                f"{locate('sizes', index, names)} is {row!r}, "
                f"which is not a size for each of {resources}"
            )
    headers = list(map(str, keys)) if has_keys else resources
    unused = [str(key) for key in rows[0] if key not in keys] if has_keys else []
    return Table([[row[key] for row in rows] for key in keys], headers, names, unused)
