"""Columns of numbers in any container, without losing a digit."""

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


class Distinct(NamedTuple):
    """Distinct values, numbered in order of appearance."""

    numbers: NDArray[np.uint32]
    firsts: NDArray[np.int64]
    counts: NDArray[np.int64]


def is_number(value: object) -> bool:
    return isinstance(value, _NUMBER_TYPES) and not isinstance(value, bool | np.timedelta64)


def exact_text(value: Any) -> str:
    """The number's digits. For a float these are the shortest that read back as it."""
    return str(int(value)) if isinstance(value, int) else str(value)


def locate(label: str, index: int, names: Sequence[Hashable] | None) -> str:
    return f"{label}[{index}]" if names is None else f"{label}[{names[index]!r}] (index {index})"


def to_column(values: Any, label: str, names: Sequence[Hashable] | None = None) -> Column:
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        values = [None if value is np.ma.masked else value for value in values]
    elif hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise ValueError(f"{label} must have one dimension, but has the shape {array.shape}")
        if array.dtype.kind in "iuf" and array.itemsize <= 8:
            return np.require(array, array.dtype.newbyteorder("="), "A")
        values = array
    elif isinstance(values, str | bytes | Mapping | set | frozenset) or not isinstance(
        values, Iterable
    ):
        raise TypeError(f"{label} must be a sequence of numbers, not {type(values).__name__}")
    return _from_objects(list(values), label, names)


def _from_objects(values: list[Any], label: str, names: Sequence[Hashable] | None) -> Column:
    types = set(map(type, values))
    if types <= {int} and all(abs(end(values, default=0)) < 2**63 for end in (min, max)):
        return np.array(values, dtype=np.int64)
    if types == {float}:
        return np.array(values, dtype=np.float64)
    column = np.empty(len(values), dtype=object)
    for index, value in enumerate(values):
        if is_number(value):
            text = exact_text(value)
            column[index] = None if text.lower() == "nan" else text
        elif value is not None and type(value).__name__ != "NAType":
            raise TypeError(f"{locate(label, index, names)} is {value!r}, which is not a number")
    return column


def number_distinct(column: Column, other: Column | None = None) -> Distinct:
    """Merges equal values, or equal pairs of values, by counting."""
    if other is not None:
        left, right = (number_distinct(each).numbers.astype(np.uint64) for each in (column, other))
        column = left << np.uint64(32) | right
    if column.dtype == object:
        seen: dict[str | None, int] = {}
        column = np.array([seen.setdefault(text, len(seen)) for text in column], dtype=np.uint32)
    return Distinct(*_native.number_distinct(column.view(f"u{column.itemsize}")))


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
