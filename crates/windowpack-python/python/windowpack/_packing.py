"""The result."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._bins import Bin
from ._columns import Values, exact_values, number_distinct, to_column, to_native
from ._problem import Items, Problem

_PICKLE_VERSION = 9
_FIELD_VERSIONS = {
    "resources": 3,
    "headers": 3,
    "more_sizes": 3,
    "rules": 4,
    "trim": 5,
    "exact_labels": 6,
    "workers": 7,
    "label_rules": 8,
    "reserve": 8,
    "earlier": 9,
    "frozen": 9,
    "max_moves": 9,
}
_MAX_LISTED_ITEMS = 2**31


@dataclass(frozen=True)
class Pattern:
    """`repeat` consecutive bins that each hold `items`: pairs of an item and its copies.

    `bin` is the index of their kind, and `offcut` the length that each leaves, if that is kept.
    With pins or speeds each bin is a kind of its own, so `bin` is its number.
    """

    repeat: int
    items: tuple[tuple[Any, int], ...]
    group: Any = None
    bin: int = 0
    offcut: int | float | None = None


@dataclass(frozen=True)
class Group:
    """One group's part of a packing. `bins` holds the numbers of its bins.

    They are a range, unless they were kept from an earlier plan.
    """

    bins: Sequence[int]
    cost: int | float
    lower_bound: int | float

    @property
    def bin_count(self) -> int:
        """The number of its bins."""
        return len(self.bins)


def _plain(text: str) -> int | float:
    return int(text) if text.isdigit() else float(Fraction(text))


def _decimal(text: str) -> Decimal:
    """Only a load made of sizes such as 1/3 has digits without end."""
    above, _, below = text.partition("/")
    return Decimal(above) / Decimal(below) if below else Decimal(above)


def _of_one_type(values: list[Any]) -> list[Any]:
    """Arrow and Polars take no column of tuples, or of mixed types."""

    def text(value: object) -> str:
        parts = value if isinstance(value, tuple) else [value]
        return " / ".join("" if it is None else str(it) for it in parts)

    is_plain = {type(it) for it in values if it is not None} in ({int}, {str}, {float}, {bool})
    return values if is_plain else [None if it is None else text(it) for it in values]


class Packing:
    """The result. An item is known by its index in `sizes`, or by its name in a dict."""

    def __init__(self, problem: Problem, items: Items, plan: _native.Plan) -> None:
        self._problem = problem
        self._items = items
        self._plan = plan

    @property
    def bin_count(self) -> int:
        """The number of bins."""
        return self._plan.bin_count

    @property
    def cost(self) -> int | float:
        """The cost of the bins and rejected items; from `balance`, the largest load or time."""
        return _plain(self._plan.cost)

    @property
    def lower_bound(self) -> int | float:
        """No packing costs less."""
        return _plain(self._plan.lower_bound)

    @property
    def exact_cost(self) -> Decimal:
        """`cost` with all its digits."""
        return _decimal(self._plan.cost)

    @property
    def exact_lower_bound(self) -> Decimal:
        """`lower_bound` with all its digits."""
        return _decimal(self._plan.lower_bound)

    @property
    def gap(self) -> float:
        """(cost - lower_bound) / cost."""
        return self._plan.gap

    @property
    def status(self) -> str:
        """Either "optimal", when the cost equals the lower bound, or "feasible".

        With unplaced items it is "infeasible" if the bins are proved too few, and else "unknown".
        """
        return self._plan.status

    @property
    def stop(self) -> str:
        """Why the run ended, such as "proved", "gap" or "time-limit"."""
        return self._plan.stop

    @property
    def is_fallback(self) -> bool:
        """Whether the scheme was stopped, so that this is a greedy plan without its guarantee."""
        return self._plan.is_fallback

    @cached_property
    def ledger(self) -> dict[str, Any] | None:
        """The scheme's theorem and what each stage added, as `scheme` in the JSON format."""
        stored = self._plan.with_ledger()
        return None if stored is None else dict(json.loads(stored)["scheme"])

    @cached_property
    def assignment(self) -> NDArray[np.int64]:
        """The bin of each item, -1 if left out. With counts, in the order of `np.repeat`."""
        rows = self._copies() if self._items.rows is None else self._items.rows
        return self._plan.place(rows, np.zeros(len(self._problem.sizes), dtype=np.uint64))

    @cached_property
    def bins(self) -> list[list[Any]]:
        """The items in each bin. With counts, an item appears once for each copy."""
        order = np.argsort(self.assignment, kind="stable")
        ends = np.searchsorted(self.assignment[order], np.arange(self._listed_bins + 1)).tolist()
        keys = (self._copies()[order] if self._items.rows is None else order).tolist()
        if self._items.names is not None:
            keys = [self._items.key(index) for index in keys]
        return [keys[start:end] for start, end in pairwise(ends)]

    @cached_property
    def loads(self) -> NDArray[np.float64]:
        """The total size in each bin, with the kerf. Several resources each have a column."""
        used = np.array(self._plan.loads()).reshape(-1, 1 + len(self._problem.more_sizes))
        used = np.repeat(used, [it.repeat for it in self.patterns], axis=0)
        loads = np.zeros((self._listed_bins, used.shape[1]))
        loads[self.bin_numbers] = used
        return loads if self._problem.more_sizes else loads[:, 0]

    @property
    def fills(self) -> dict[str, float]:
        """For each of several resources, the share of all bins that the items take."""
        return dict(zip(self._problem.resources, self._plan.fills()[0], strict=False))

    @property
    def binding(self) -> str | None:
        """The fullest of several resources."""
        index = self._plan.fills()[1]
        return None if index is None else self._problem.resources[index]

    @cached_property
    def bin_numbers(self) -> NDArray[np.int64]:
        """The numbers of the bins in use, rising. After an earlier plan they may have gaps."""
        firsts, repeats = np.array(self._plan.numbers(), dtype=np.int64).reshape(-1, 2).T
        before = np.cumsum(repeats) - repeats
        numbers: NDArray[np.int64] = np.arange(self.bin_count) + np.repeat(firsts - before, repeats)
        return numbers

    @cached_property
    def bin_names(self) -> dict[int, str]:
        """By their numbers, what the workers or the earlier plan call the bins, if they do."""
        return dict(self._plan.bin_names())

    @property
    def moves(self) -> list[tuple[Any, int, int, int]]:
        """After an earlier plan: the item, the copies, and the old and new bin of each move."""
        listed = self._plan.moves()[0]
        return [(self._items.key(row), count, old, new) for row, count, old, new in listed]

    @property
    def move_count(self) -> int:
        """The number of pieces that have changed bins."""
        return sum(count for _, count, _, _ in self._plan.moves()[0])

    @property
    def move_lower_bound(self) -> int:
        """No packing that costs as little moves fewer."""
        return self._plan.moves()[1]

    def to_table(self) -> dict[str, Any]:
        """A dict of columns for `pandas.DataFrame`, `polars.DataFrame` or `pyarrow.table`.

        It has a row for each item in each bin, in the order of `sizes`. The columns are the
        `item`'s index, its `name` and `group` if it has those, the `bin` or -1, its `bin_name` and
        `kind` if it has those, and the `count` of copies.
        """
        is_merged, bins = self._items.rows is not None, self.assignment
        items = np.arange(len(bins)) if is_merged else self._copies().astype(np.int64)
        starts = np.flatnonzero(np.diff(items, prepend=-1) | np.diff(bins, prepend=-2))
        counts, items, bins = np.diff(starts, append=len(bins)), items[starts], bins[starts]
        table: dict[str, Any] = {"item": items}
        if self._items.names is not None:
            table["name"] = _of_one_type([self._items.key(index) for index in items])
        if self._items.labels is not None:
            rows = items if self._items.rows is None else self._items.rows
            table["group"] = _of_one_type([self._items.label(row) for row in rows])
        table["bin"] = bins
        if self.bin_names:
            table["bin_name"] = [self.bin_names.get(number) for number in bins.tolist()]
        if self._problem.bins is not None:
            table["kind"] = np.append(self.bin_kinds, -1)[bins]
        return table | {"count": counts}

    @property
    def _listed_bins(self) -> int:
        """With fewer items than a fixed number of bins, each bin still has its entry."""
        return self._problem.bin_count or max(map(sum, self._plan.numbers()), default=0)

    @cached_property
    def patterns(self) -> list[Pattern]:
        """The bins in compact form. Equal items of a plain list go by the first of them."""
        labels = {
            index: self._items.label(row)
            for row, patterns, *_ in self._plan.groups()
            for index in patterns
        }
        offcuts = {index: _plain(length) for index, length in self._plan.offcuts()}
        return [
            Pattern(repeat, tuple(self._keyed(rows)), labels.get(index), kind, offcuts.get(index))
            for index, (repeat, rows, kind) in enumerate(self._plan.patterns())
        ]

    @cached_property
    def setups(self) -> list[list[Pattern]]:
        """The distinct patterns. Those of one list have the same sizes, from other items."""
        return [[self.patterns[index] for index in setup] for setup in self._plan.setups()]

    @property
    def pattern_count(self) -> int:
        """The number of `setups`, which `few_patterns` makes small."""
        return self._plan.pattern_count()[0]

    @property
    def pattern_lower_bound(self) -> int:
        """No packing of the same items has fewer distinct patterns, at any cost."""
        return self._plan.pattern_count()[1]

    @cached_property
    def bin_kinds(self) -> NDArray[np.int64]:
        """The kind of each bin, as an index into the `bins` that were given.

        An earlier plan's bin that is no longer used has -1.
        """
        kinds = np.array([it.bin for it in self.patterns], dtype=np.int64)
        kinds = np.repeat(kinds, [it.repeat for it in self.patterns])
        if self._problem.earlier is None:
            return kinds
        by_number = np.full(self._listed_bins, -1, dtype=np.int64)
        by_number[self.bin_numbers] = kinds
        return by_number

    @property
    def bins_used(self) -> list[int]:
        """The number of bins of each kind."""
        used = [0] * len(self._plan.bins())
        for pattern in self.patterns:
            used[pattern.bin] += pattern.repeat
        return used

    @property
    def stock_left(self) -> list[Bin]:
        """The unused bins and then the new offcuts, which cost nothing: `bins` for the next job."""
        stated, units, resources = self._problem.bins, self._plan.units, self._problem.resources
        labels = (
            [(it["name"], it["group"], it.get("offers")) for it in stated]
            if stated
            else [(None, None, None)] * len(self.bins_used)
        )

        def length(text: str, unit: str | None = units[0]) -> int | Fraction | str:
            return f"{text} {unit}" if unit else int(text) if text.isdigit() else Fraction(text)

        def capacity(texts: list[str]) -> Any:
            lengths = list(map(length, texts, units))
            return dict(zip(resources, lengths, strict=True)) if resources else lengths[0]

        kinds = self._plan.bins()
        has_trim = any(trim != "0" for *_, trim in kinds)
        left = [
            Bin(
                capacity(texts),
                Decimal(cost),
                None if count is None else count - used,
                name,
                group,
                length(trim) if has_trim else None,
                offers,
            )
            for (texts, cost, count, trim), used, (name, group, offers) in zip(
                kinds, self.bins_used, labels, strict=True
            )
            if count != used
        ]
        for index, offcut in self._plan.offcuts():
            pattern = self.patterns[index]
            _, group, offers = labels[pattern.bin]
            group = group if pattern.group is None else pattern.group
            left.append(Bin(length(offcut), 0, pattern.repeat, "offcut", group, offers=offers))
        return left

    @cached_property
    def groups(self) -> dict[Any, Group]:
        """Each group's part, by the first spelling of its label."""
        parts, start = {}, 0
        numbers = self._plan.numbers()
        for row, patterns, bin_count, cost, bound in self._plan.groups():
            bins: Sequence[int] = range(start, start + bin_count)
            if self._problem.earlier:
                bins = [it for at in patterns for it in range(numbers[at][0], sum(numbers[at]))]
            parts[self._items.label(row)] = Group(bins, _plain(cost), _plain(bound))
            start += bin_count
        return parts

    @property
    def notes(self) -> list[str]:
        """How units and commas were read, what looks implausible, and what had no effect."""
        return self._plan.notes

    @cached_property
    def rejected(self) -> list[Any]:
        """The items of which any copy is left out at its penalty."""
        return self._left_out(self._plan.rejected())

    @property
    def rejected_counts(self) -> dict[Any, int]:
        """The number of rejected copies of each item, keyed as in `patterns`."""
        return dict(self._keyed(self._plan.rejected()))

    @cached_property
    def unplaced(self) -> list[Any]:
        """The items that must be packed, and of which any copy found no room in the stock."""
        return self._left_out(self._plan.unplaced())

    @property
    def unplaced_counts(self) -> dict[Any, int]:
        """The number of unplaced copies of each item, keyed as in `patterns`."""
        return dict(self._keyed(self._plan.unplaced()))

    @cached_property
    def skipped(self) -> list[Any]:
        """The oversize items left out under oversize="skip"."""
        return self._left_out(self._plan.skipped())

    def check(
        self, *, strict: bool = False, proof: str | PathLike[str] | None = None
    ) -> int | float:
        """Checks the packing and its bound exactly, and returns the bound that is proved.

        That is below `lower_bound` only where a search proved the rest, and no proof of it is here.

        Args:
            strict: Refute a packing that claims more than is proved.
            proof: A file with the search's proof. Default: the one kept by `pack(proof=...)`.

        Raises:
            ValueError: If a claim is refuted.
        """
        stored = None if proof is None else (Path(proof).read_bytes(), str(proof))
        return _plain(self._plan.check(bool(strict), stored))

    def place(self, sizes: Values, offsets: ArrayLike) -> NDArray[np.int64]:
        """The bins of one partition's items, given the packing of all partitions' histogram.

        `offsets` is this partition's entry from `merge_histograms`.
        """
        if self._problem.more_sizes:
            raise ValueError("place takes one resource, as a histogram has")
        known = {size: row for row, size in enumerate(exact_values(self._problem.sizes, "sizes"))}
        before = np.asarray(offsets)
        if len(known) < len(self._problem.sizes):
            raise ValueError("place needs a packing of distinct sizes, such as a histogram's")
        if before.shape != (len(known),) or (
            before.size and (before.dtype.kind not in "iu" or before.min() < 0)
        ):
            raise ValueError(
                f"offsets must be {len(known)} counts, one for each size of the packing"
            )
        column = to_column(sizes, "sizes")
        numbers, firsts, _ = number_distinct(column)
        rows = [known.get(size) for size in exact_values(to_native(column[firsts]), "sizes")]
        if None in rows:
            index = firsts[rows.index(None)]
            raise ValueError(f"sizes[{index}] is {column[index]}, which the packing does not hold")
        return self._plan.place(np.array(rows, dtype=np.uint32)[numbers], before.astype(np.uint64))

    def _copies(self) -> NDArray[np.uint32]:
        """The row of each copy."""
        counts = np.array(
            [int(count) for count in exact_values(self._problem.counts, "counts")], dtype=np.int64
        )
        if counts.sum() > _MAX_LISTED_ITEMS:
            raise ValueError(f"{counts.sum()} items are too many to list; use patterns or place")
        return np.repeat(np.arange(len(counts), dtype=np.uint32), counts)

    def _keyed(self, rows: list[tuple[int, int]]) -> list[tuple[Any, int]]:
        return [(self._items.key(self._items.first_of(row)), count) for row, count in rows]

    def _left_out(self, rows: list[tuple[int, int]]) -> list[Any]:
        if self._items.rows is None or not rows:
            return [key for key, _ in self._keyed(rows)]
        affected = np.zeros(len(self._problem.sizes), dtype=bool)
        affected[[row for row, _ in rows]] = True
        return list(np.flatnonzero(affected[self._items.rows] & (self.assignment < 0)).tolist())

    # Pickles are kept, so the state is versioned and holds no class of this package.
    def __getstate__(self) -> tuple[Any, ...]:
        stored = self._plan.store(), self._plan.store_proof()
        version = 4 if self._problem.rules else 3 if self._problem.resources else 2
        kinds = self._problem.bins or []
        if self._problem.trim or self._plan.counts_patterns or any(it.get("trim") for it in kinds):
            version = 5
        if self._problem.exact_labels:
            version = 6
        if self._problem.workers:
            version = 7
        if self._problem.label_rules or self._problem.reserve:
            version = 8
        if self._problem.earlier:
            version = 9
        fields = vars(self._problem).items()
        problem = {key: it for key, it in fields if _FIELD_VERSIONS.get(key, 1) <= version}
        return version, problem, vars(self._items), *stored

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] not in range(1, _PICKLE_VERSION + 1):
            raise ValueError(f"this pickle has version {state[0]}; use a newer windowpack")
        self._problem, self._items = Problem(**state[1]), Items(**state[2])
        self._plan = _native.load(self._problem, state[3], state[4] if len(state) > 4 else None)

    def __repr__(self) -> str:
        figures = f"bin_count={self.bin_count}, cost={self.cost}, lower_bound={self.lower_bound}"
        fallback = ", is_fallback=True" if self.is_fallback else ""
        return f"Packing({figures}, status={self.status!r}{fallback})"

    def to_html(self) -> str:
        """The plan as a page to print. It has a list for each bin, or for lengths a cut sheet."""
        return self._html(is_page=True)

    def _repr_html_(self) -> str:
        return self._html(is_page=False)

    def _html(self, *, is_page: bool) -> str:
        return self._plan.html(self._names, is_page)

    def _csv(self) -> bytes:
        return self._plan.csv(self._names or [])

    @property
    def _names(self) -> list[str] | None:
        return None if self._items.names is None else list(map(str, self._items.names))


# The name in pickles must outlast this file's.
Group.__module__ = Packing.__module__ = Pattern.__module__ = "windowpack"
