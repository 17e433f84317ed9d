"""Packs of sequences for training: solved once, and dealt anew as often as asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import optional_count, whole
from ._columns import Number
from ._pack import pack

DEFAULT_GAP = "0.01%"
# Some seconds. A limit on work, unlike one on time, gives every process the same packs.
DEFAULT_WORK_LIMIT = 5 * 10**9

# For each of the budgets, what every sequence takes of it.
Amounts = Sequence[NDArray[np.int64]]


@dataclass(frozen=True)
class Rules:
    """What a pack may hold, and how long to search for few of them."""

    capacity: int
    max_items: int | None
    round_up: int | None
    gap: Number | str | None
    work_limit: int
    # Further resources by name, such as the most images in a pack.
    budgets: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        optional_count("max_items", self.max_items)
        whole("work_limit", self.work_limit)
        for name, budget in self.budgets.items():
            whole(f"the budget of {name!r}", budget)
        if (optional_count("round_up", self.round_up) or 1) > self.capacity:
            raise ValueError(f"round_up is {self.round_up}, more than a pack's {self.capacity}")

    @property
    def step(self) -> int:
        return int(self.round_up or 1)

    @property
    def longest(self) -> int:
        """The longest sequence that fits a pack."""
        return self.capacity - self.capacity % self.step

    def padded(self, lengths: NDArray[np.int64]) -> NDArray[np.int64]:
        return -(-lengths // self.step) * self.step

    def too_long(self, length: int) -> str:
        rounded = f" once rounded up to a multiple of {self.round_up}" if self.round_up else ""
        return f"{length} tokens, more than a pack's {self.capacity}{rounded}"


class Deal(NamedTuple):
    """Pack `i` holds the sequences `members[bounds[i]:bounds[i + 1]]`."""

    members: NDArray[np.int64]
    bounds: NDArray[np.int64]

    def in_order(self, packs: NDArray[np.int64]) -> "Deal":
        places, bounds = runs_at(self.bounds, packs)
        return Deal(self.members[places], bounds)


def bounds_of(counts: NDArray[Any]) -> NDArray[np.int64]:
    """Where consecutive runs of these lengths start, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def ranks_within(counts: NDArray[Any]) -> NDArray[np.int64]:
    """0, 1, 2 and so on within each of consecutive runs of these lengths."""
    bounds = bounds_of(counts)
    return np.arange(bounds[-1]) - np.repeat(bounds[:-1], counts)


def runs_at(
    bounds: NDArray[np.int64], runs: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The places in these runs, one run after another, and the runs' new bounds."""
    counts = bounds[runs + 1] - bounds[runs]
    return np.repeat(bounds[runs], counts) + ranks_within(counts), bounds_of(counts)


class Packs:
    """A packing of sequences, in which those of equal length and amounts may change places."""

    def __init__(
        self, lengths: NDArray[Any], amounts: Amounts, rules: Rules, multiple: int = 1
    ) -> None:
        sizes = -(-lengths.astype(np.int64) // rules.step)
        # NumPy sorts narrow integers by radix.
        self.sizes = sizes.astype(np.min_scalar_type(sizes.max(initial=0)))
        self.amounts, capacity = amounts, rules.capacity // rules.step
        if amounts:
            rows = np.column_stack([sizes, *amounts])
            distinct, keys, counts = np.unique(
                rows, axis=0, return_inverse=True, return_counts=True
            )
            self._keys = keys.ravel()
        else:
            (distinct, counts), self._keys = np.unique(self.sizes, return_counts=True), self.sizes
        packing = pack(
            distinct,
            [capacity, *rules.budgets.values()] if amounts else capacity,
            rules.max_items,
            counts=counts,
            bin_multiple=multiple if multiple > 1 else None,
            gap=rules.gap,
            work_limit=rules.work_limit,
        )
        self.count, self.lower_bound = packing.bin_count, int(packing.lower_bound)
        self.distinct_sizes = len(distinct)
        # Each pack's places, as ranks among the sequences sorted by size.
        self._places = np.argsort(packing.assignment, kind="stable")
        self._counts = np.bincount(packing.assignment, minlength=self.count)

    def deal(self, seed: list[int] | None) -> Deal:
        """The packs in an order drawn from `seed`; without one, by their first sequences."""
        starts = bounds_of(self._counts)[:-1]
        if seed is None:
            members = np.argsort(self._keys, kind="stable")[self._places]
            members = members[np.lexsort((members, np.repeat(starts, self._counts)))]
            order = np.argsort(members[starts])
        else:
            random = np.random.default_rng(seed)
            drawn = random.permutation(len(self.sizes))
            members = drawn[np.argsort(self._keys[drawn], kind="stable")][self._places]
            order = random.permutation(self.count)
        return Deal(members, bounds_of(self._counts)).in_order(order)
