"""Columns of numbers in any container, without losing a digit."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Number: TypeAlias = int | float | Decimal | Fraction | np.integer[Any] | np.floating[Any]
Values: TypeAlias = ArrayLike | Iterable[Number | None]
# A numeric array, or an object array of each number's exact text, with None where one is missing.
Column: TypeAlias = NDArray[Any]
NativeColumn: TypeAlias = NDArray[Any] | list[str | None]

_NUMBER_TYPES = (int, float, Decimal, Fraction, np.integer, np.floating)
_PLAIN_NUMBER = re.compile(r"[-+\d.e\s]*", re.IGNORECASE)


class Distinct(NamedTuple):
    """Distinct values, numbered in order of appearance."""

    numbers: NDArray[np.uint32]
    firsts: NDArray[np.int64]
    counts: NDArray[np.int64]


def is_number(value: object) -> bool:
    return isinstance(value, _NUMBER_TYPES) and not isinstance(value, bool | np.timedelta64)


def is_missing(value: object) -> bool:
    is_nan = isinstance(value, float | np.floating) and np.isnan(value)
    return bool(is_nan) or value is None or type(value).__name__ == "NAType"


def exact_text(value: Any) -> str:
    """The number's digits. For a float these are the shortest that read back as it."""
    return str(int(value)) if isinstance(value, int) else str(value)


def locate(label: str, index: int, names: Sequence[Hashable] | None) -> str:
    return f"{label}[{index}]" if names is None else f"{label}[{names[index]!r}] (index {index})"


def unwrap(values: Any, label: str, kind: str = "numbers") -> NDArray[Any] | list[Any]:
    """The container's values as an array or a list, none of them changed on the way."""
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        return [None if value is np.ma.masked else value for value in values]
    if not hasattr(values, "__array__"):
        if isinstance(values, str | bytes | Mapping | set | frozenset) or not isinstance(
            values, Iterable
        ):
            raise TypeError(f"{label} must be a sequence of {kind}, not {type(values).__name__}")
        return list(values)
    if hasattr(values, "to_pylist") and hasattr(getattr(values, "type", None), "index_type"):
        # NumPy would take a null index of an Arrow dictionary for its first value.
        values = values.cast(values.type.value_type)
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"{label} must have one dimension, but has the shape {array.shape}")
    # Beside a missing value, integers have become floats, which keep only 53 bits.
    if array.dtype == np.float64 and not isinstance(values, np.ndarray) and np.isnan(array).any():
        for method in ("to_pylist", "to_list", "tolist"):
            if hasattr(values, method):
                return list(getattr(values, method)())
    return array


def columns_of(table: Any, label: str) -> dict[Any, list[Any]]:
    """The columns of a DataFrame, an Arrow table, a 2-D array or a dict, and else none."""
    headers = getattr(table, "column_names", None) or getattr(table, "columns", None)
    if isinstance(table, np.ndarray) and table.ndim == 2:
        table = dict(enumerate(table.T))
    keys = list(table if isinstance(table, Mapping) else [] if headers is None else headers)
    columns = {key: unwrap(table[key], f"{label}[{key!r}]", "values") for key in keys}
    if len(set(map(len, columns.values()))) > 1:
        raise ValueError(f"the columns of {label} differ in length")
    return {key: it if isinstance(it, list) else it.tolist() for key, it in columns.items()}


def to_column(
    values: Any,
    label: str,
    names: Sequence[Hashable] | None = None,
    *,
    units: bool = False,
    digits: bool = False,
) -> Column:
    """With `units`, strings such as "90s" are values too, and with `digits` even all as "2"."""
    values = unwrap(values, label)
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf" and values.itemsize <= 8:
        return np.require(values, values.dtype.newbyteorder("="), "A")
    values = list(values)
    numeric = _as_numeric(values)
    if numeric is None:
        # A data set in PyTorch's format gives a tensor without dimensions for each number.
        values = [np.asarray(it)[()] if getattr(it, "ndim", None) == 0 else it for it in values]
        numeric = _as_numeric(values)
    if numeric is not None:
        return numeric
    takes_text = digits or (units and any(isinstance(it, str) and _is_measure(it) for it in values))
    column = np.empty(len(values), dtype=object)
    for index, value in enumerate(values):
        if is_number(value) or (takes_text and isinstance(value, str)):
            text = exact_text(value)
            column[index] = None if text.lower() == "nan" else text
        elif not is_missing(value):
            raise TypeError(f"{locate(label, index, names)} is {value!r}, which is not a number")
    return column


def _as_numeric(values: list[Any]) -> Column | None:
    """The values as a numeric array, if one holds them all exactly."""
    types = set(map(type, values))
    if all(
        kind is int or (issubclass(kind, np.integer) and not issubclass(kind, np.timedelta64))
        for kind in types
    ):
        whole = values if types <= {int} else list(map(int, values))
        least, most = min(whole, default=0), max(whole, default=0)
        if max(-least, most) < 2**63:
            return np.array(whole, dtype=np.int64)
        return np.array(whole, dtype=np.uint64) if least >= 0 and most < 2**64 else None
    if types <= {float, np.float64}:
        return np.array(values, dtype=np.float64)
    return np.array(values) if types in ({np.float32}, {np.float16}) else None


def _is_measure(text: str) -> bool:
    """Whether it has digits and more. A column of plain digits is likelier a mistake."""
    return any(map(str.isnumeric, text)) and not _PLAIN_NUMBER.fullmatch(text)


def number_distinct(column: Column, *others: Column | None) -> Distinct:
    """Merges equal values, or rows that are equal in all columns, by counting."""
    for other in (each for each in others if each is not None):
        left, right = (number_distinct(each).numbers.astype(np.uint64) for each in (column, other))
        column = left << np.uint64(32) | right
    if column.dtype == object:
        seen: dict[Hashable, int] = {}
        column = np.array([seen.setdefault(text, len(seen)) for text in column], dtype=np.uint32)
    return Distinct(*_native.number_distinct(column.view(f"u{column.itemsize}")))


def label_texts(labels: list[Hashable]) -> list[str]:
    """Labels that Python holds equal, such as 1 and 1.0, get one text."""
    seen: dict[Hashable, str] = {None: ""}
    return [seen.setdefault(label, str(label)) for label in labels]


def to_native(column: Column) -> NativeColumn:
    """A private copy, in one of the types that the native module reads."""
    if column.dtype in (np.float32, np.float64):
        return column.copy()
    if column.dtype.kind in "iu" and int(column.max(initial=0)) < 2**63:
        return column.astype(np.int64)
    return [None if value is None or str(value) == "nan" else str(value) for value in column]


def exact_values(column: NativeColumn, label: str) -> list[Fraction]:
    """The values as exact fractions, so that equal numbers of different types are equal."""
    try:
        return [Fraction(str(value)) for value in column]
    except ValueError as error:
        raise ValueError(f"{label} must be finite numbers: {error}") from None
