"""Placement rules, in the form that the native module takes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias, TypedDict

import numpy as np

from ._arguments import text, whole
from ._columns import Values, is_missing, label_texts, locate, unwrap

Labels: TypeAlias = Values | Iterable[Hashable] | Mapping[Any, Hashable]


# The keyword, the name, the labels, and the limit or 0.
LabelRule: TypeAlias = tuple[str, str, list[str], int]
LABEL_RULES = ["needs", "max_labels", "max_per_label"]


class Rules(TypedDict):
    """Each list of labels or pins is empty, or has an entry for each row."""

    together: list[str]
    apart: list[str]
    conflicts: list[tuple[int, int]]
    pins: list[int | None]
    speeds: list[str] | None


class _Keys:
    """What the caller knows the items by: their names, or else their indices."""

    def __init__(self, names: list[Hashable] | None, length: int) -> None:
        self.names, self.length = names, length
        self._rows = None if names is None else {name: row for row, name in enumerate(names)}

    def row(self, key: Any, label: str) -> int:
        if self._rows is not None and isinstance(key, Hashable) and key in self._rows:
            return self._rows[key]
        is_index = isinstance(key, int | np.integer) and not isinstance(key, bool)
        if self._rows is None and is_index and 0 <= key < self.length:
            return int(key)
        known = f"an index below {self.length}" if self._rows is None else "a name in sizes"
        raise ValueError(f"{label} has {key!r}, which is not {known}")

    def column(self, values: Any, label: str) -> list[Any]:
        """A value for each item, with None for a missing one."""
        if values is None:
            return []
        if isinstance(values, Mapping):
            by_row = {self.row(key, label): value for key, value in values.items()}
            values = [by_row.get(row) for row in range(self.length)]
        values = unwrap(values, label, "labels")
        if len(values) != self.length:
            raise ValueError(f"{label} has {len(values)} values, but sizes has {self.length}")
        listed = values.tolist() if isinstance(values, np.ndarray) else values
        return [None if is_missing(value) else value for value in listed]

    def labels(self, values: Any, label: str) -> list[str]:
        column = self.column(values, label)
        for row, value in enumerate(column):
            # [[0, 1], [2, 3]] is meant as sets of items, and would pass as two labels.
            if isinstance(value, list | set | frozenset | np.ndarray):
                place = locate(label, row, self.names)
                raise TypeError(f"{place} is {value!r}, but {label} takes one label for each item")
        return label_texts(column)

    def pair(self, pair: Any) -> tuple[int, int]:
        keys = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else []
        if len(keys) != 2:
            raise ValueError(f"conflicts has {pair!r}, which is not a pair of items")
        return self.row(keys[0], "conflicts"), self.row(keys[1], "conflicts")

    def pin(self, row: int, pin: Any) -> int | None:
        # Beside a missing value, a table holds whole numbers as floats.
        if isinstance(pin, float) and pin.is_integer():
            pin = int(pin)
        return None if pin is None else whole(locate("pins", row, self.names), pin)


def to_rules(given: Mapping[str, Any], names: list[Hashable] | None, length: int) -> Rules:
    """`given` has the arguments by their names."""
    keys, conflicts, speeds = _Keys(names, length), given.get("conflicts"), given.get("speeds")
    return Rules(
        together=keys.labels(given.get("together"), "together"),
        apart=keys.labels(given.get("apart"), "apart"),
        conflicts=[] if conflicts is None else [keys.pair(pair) for pair in conflicts],
        pins=[keys.pin(*it) for it in enumerate(keys.column(given.get("pins"), "pins"))],
        speeds=None if speeds is None else [text("a speed", it) for it in unwrap(speeds, "speeds")],
    )


def values_text(cell: Any) -> str:
    """What is needed or offered: one value, or a list of them. True is a value, and False none."""
    values = cell if isinstance(cell, list | tuple | set | frozenset | np.ndarray) else [cell]
    said = [it for it in values if not is_missing(it) and it is not False and it is not np.False_]
    return "|".join(sorted(map(str, said)))


def to_label_rules(
    given: Mapping[str, Any], names: list[Hashable] | None, length: int
) -> list[LabelRule]:
    """`given` has the arguments by their names."""
    keys, rules = _Keys(names, length), list[LabelRule]()
    for keyword in LABEL_RULES:
        form = "what each item needs" if keyword == "needs" else "a pair of the labels and a limit"
        columns = {} if given.get(keyword) is None else given[keyword]
        if not isinstance(columns, Mapping):
            raise TypeError(f"{keyword} takes a dict from a name to {form}")
        for name, value in columns.items():
            label = f"{keyword}[{name!r}]"
            if keyword == "needs":
                cells = [values_text(it) for it in keys.column(value, label)]
                rules.append((keyword, str(name), cells, 0))
            elif isinstance(value, tuple) and len(value) == 2:
                most = whole(f"the limit of {label}", value[1], least=1)
                rules.append((keyword, str(name), keys.labels(value[0], label), most))
            else:
                raise TypeError(f"{label} is not {form}")
    return rules


def numbered(pins: Any, names: Iterable[str | None], label: str) -> Any:
    """`pins` with the number of each bin in place of its name. `label` is what has the names."""
    numbers = {name: number for number, name in enumerate(names)}

    def number(pin: Any) -> Any:
        if isinstance(pin, str) and pin not in numbers:
            raise ValueError(f"pins has {pin!r}, which is not a name in {label}")
        return numbers[pin] if isinstance(pin, str) else pin

    if isinstance(pins, Mapping):
        return {key: number(pin) for key, pin in pins.items()}
    return [number(pin) for pin in unwrap(pins, "pins", "labels")]
