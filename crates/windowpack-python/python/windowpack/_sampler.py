"""A batch sampler that yields packs."""

import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _loaders
from ._arguments import whole
from ._columns import Number, Values, to_column
from ._dealing import exchanged, in_even_steps
from ._packs import DEFAULT_GAP, DEFAULT_WORK_LIMIT, Deal, Packs, Rules
from ._resources import to_table

_STATE_VERSION = 1
# With this many samples of each length, dealing them anew gives other companions without exchanges.
_PLENTY = 5


class PackedBatchSampler:
    """A `batch_sampler` for PyTorch's `DataLoader`, which yields the indices of one pack at a time.

    Over all ranks an epoch has every sample once, and every rank takes the same number of steps.
    Each rank computes the same plan by itself, so all must pass the same arguments but `rank`.
    The loader may go through `accelerator.prepare`, and may be a `StatefulDataLoader`.

    Args:
        lengths: The number of tokens of each sample. With further budgets, a dict or a table that
            has a column for each.
        capacity: The most tokens in a pack. For further budgets a dict with the tokens first, as in
            {"tokens": 4096, "images": 8}.
        max_items: The most samples in a pack.
        round_up: Each length counts as the next multiple of this.
        rank: This process, from 0.
        world_size: The number of processes.
        shuffle: Whether each epoch has another order of packs, and other companions for a sample
            where any fit.
        even_steps: Whether the ranks get packs of like attention cost at each step.
        seed: Seeds the shuffle.
        gap: The search stops once the number of packs is proved this near to the least.
        work_limit: It stops after this much work too; 10**9 takes about a second.

    Raises:
        ValueError: If a sample does not fit a pack, or they are too few to give each rank as many
            packs.
    """

    def __init__(
        self,
        lengths: Values | Mapping[str, Values],
        capacity: int | Mapping[str, int],
        *,
        max_items: int | None = None,
        round_up: int | None = None,
        rank: int = 0,
        world_size: int = 1,
        shuffle: bool = True,
        even_steps: bool = False,
        seed: int = 0,
        gap: Number | str | None = DEFAULT_GAP,
        work_limit: int = DEFAULT_WORK_LIMIT,
    ) -> None:
        columns, budgets = [lengths], {}
        if isinstance(capacity, Mapping):
            if not capacity:
                raise ValueError("capacity has no resources")
            columns = to_table(lengths, list(capacity)).columns
            (_, capacity), *further = capacity.items()
            budgets = dict(further)
        capacity = whole("capacity", capacity, least=1)
        rules = Rules(capacity, max_items, round_up, gap, work_limit, budgets)
        self.rank, self.world_size = whole("rank", rank), whole("world_size", world_size, least=1)
        if self.rank >= self.world_size:
            raise ValueError(f"rank is {rank}, but the {world_size} ranks count from 0")
        self._seed, self._shuffle = whole("seed", seed), bool(shuffle)
        checked = _checked_lengths(columns[0], rules)
        amounts = [
            _checked_amounts(column, name, budget, len(checked))
            for column, (name, budget) in zip(columns[1:], budgets.items(), strict=True)
        ]
        self._rules, self._packs = rules, Packs(checked, amounts, rules, self.world_size)
        self._even_steps, self._exchanges = bool(even_steps), True
        # Stored states hold this, so it never changes.
        self._settings = {
            "lengths": _digest(checked, *amounts, np.array(list(budgets.values()))),
            "capacity": rules.capacity,
            "max_items": int(max_items or 0),
            "round_up": rules.step,
            "world_size": self.world_size,
            "shuffle": int(self._shuffle),
            "seed": self._seed,
        }
        # Whether the epoch was chosen since the last pass began.
        self._is_chosen = False
        # What a prepared loader has shown: its last pass, and the packs it takes for each step.
        self._loader_pass: int | None = None
        self._packs_per_step = 1
        self._begin(0)

    def _begin(self, epoch: int) -> None:
        self.epoch, self._step, self._first_step = epoch, 0, 0
        self._is_running = self._stays_ended = False
        self._dealt: tuple[Deal, int] | None = None

    def _deal(self) -> tuple[Deal, int]:
        """This epoch's packs for all ranks, and their digest."""
        if self._dealt is None:
            packs, seed = self._packs, [self._seed, self.epoch]
            deal, sizes = packs.deal(seed if self._shuffle else None), packs.sizes.astype(np.int64)
            is_sparse = len(sizes) < _PLENTY * packs.distinct_sizes
            if self._exchanges and self._shuffle and self.epoch > 0 and is_sparse:
                random = np.random.default_rng([*seed, 1])
                deal = exchanged(deal, sizes, packs.amounts, self._rules, random)
            if self._even_steps and packs.count:
                deal = in_even_steps(deal, sizes, self.world_size)
            self._dealt = deal, _digest(*deal)
        return self._dealt

    @property
    def sampler(self) -> "PackedBatchSampler":
        """Itself, since trainers look for `set_epoch` on a batch sampler's `sampler`."""
        return self

    def set_epoch(self, epoch: int) -> None:
        """Chooses the epoch. A position that was loaded for the same epoch is kept."""
        epoch = whole("epoch", epoch)
        if _loaders.is_accelerate_counting():
            # The loader counts from 0 even after a resume, so only its progress is followed.
            passes, self._loader_pass = epoch - (self._loader_pass or 0), epoch
            epoch = self.epoch if self._is_chosen else max(self.epoch + passes, 0)
        elif self._first_step and epoch < self.epoch:
            warnings.warn(
                f"set_epoch({epoch}) discards the loaded position, step {self._first_step} "
                f"of epoch {self.epoch}; to resume, count the epochs from sampler.epoch",
                RuntimeWarning,
                stacklevel=2,
            )
        if epoch != self.epoch or self._stays_ended:
            self._begin(epoch)
        self._is_chosen = True

    def _ranks(self, processes: int) -> range:
        """Those whose packs are yielded: all, where Accelerate deals them among its `processes`."""
        if processes == 1:
            return range(self.rank, self.rank + 1)
        if self.world_size not in (1, processes):
            raise ValueError(
                f"the prepared loader serves {processes} processes, but world_size is "
                f"{self.world_size}; pass world_size={processes}"
            )
        if self.world_size == 1:
            self._packs_per_step = processes
            if self._even_steps or self._packs.count % processes:
                fault = (
                    "even_steps does nothing" if self._even_steps else "a pack comes twice or never"
                )
                warnings.warn(
                    f"the prepared loader serves {processes} processes, so {fault}; pass "
                    f"world_size={processes} to PackedBatchSampler",
                    RuntimeWarning,
                    stacklevel=1,
                )
        return range(self.world_size)

    def __len__(self) -> int:
        """The steps of a whole epoch, which are the same on every rank and in every epoch."""
        return self._step_count * len(self._ranks(_loaders.accelerate_processes()))

    @property
    def _step_count(self) -> int:
        return self._packs.count // self.world_size

    def __iter__(self) -> Iterator[list[int]]:
        self._step = self._first_step
        return self._steps(self._ranks(_loaders.accelerate_processes()))

    def _steps(self, ranks: range) -> Iterator[list[int]]:
        # The position is read at the first step, since loaders make iterators early and drop some.
        deal, first = self._deal()[0], self._first_step
        if not self._stays_ended:
            self._first_step = 0
        self._is_chosen, self._is_running = False, True
        for step in range(first, self._step_count):
            self._step = step + 1
            for pack in (step * self.world_size + rank for rank in ranks):
                yield deal.members[deal.bounds[pack] : deal.bounds[pack + 1]].tolist()
        self._is_running = False

    def state_dict(self, steps_done: int | None = None) -> dict[str, int]:
        """The position within the epoch, which serves every rank.

        By default that is after the last pack that was yielded. A `DataLoader` that has workers or
        is prepared by Accelerate fetches ahead, so pass the `steps_done` in this epoch, those
        before a resume included.
        """
        is_prepared = self._loader_pass is not None and not _loaders.is_torchdata()
        if steps_done is None and is_prepared and self._is_running:
            warnings.warn(
                "a prepared loader fetches ahead, so this state would skip packs that were not "
                "trained on; pass steps_done",
                RuntimeWarning,
                stacklevel=2,
            )
        step = self._step if steps_done is None else self._step_after(steps_done)
        position = {"epoch": self.epoch, "step": step, "packs": self._deal()[1]}
        dealing = {"even_steps": int(self._even_steps), "exchanges": int(self._exchanges)}
        return {"version": _STATE_VERSION} | position | self._settings | dealing

    def _step_after(self, steps_done: int) -> int:
        most = -(-self._step_count // self._packs_per_step)
        if whole("steps_done", steps_done) > most:
            raise ValueError(f"steps_done is {steps_done}, but an epoch has {most} steps")
        return min(int(steps_done) * self._packs_per_step, self._step_count)

    def load_state_dict(self, state: Mapping[str, int]) -> None:
        """Makes the next iteration go on from where `state` was taken."""
        if missing := {"version", "epoch", "step", "packs", *self._settings} - state.keys():
            raise ValueError(f"this is no state of a PackedBatchSampler: it lacks {min(missing)!r}")
        if state["version"] != _STATE_VERSION:
            raise ValueError(f"this state has version {state['version']}; use a newer windowpack")
        for name, own in (self._settings | {"even_steps": self._even_steps}).items():
            if state.get(name, 0) != own:
                raise ValueError(f"the state is of a sampler that differs from this one in {name}")
        epoch, step = whole("epoch", state["epoch"]), whole("step", state["step"])
        # A run that began without exchanges goes on without them, and so resumes exactly.
        self._exchanges = bool(state.get("exchanges"))
        # A StatefulDataLoader loads only as its pass starts, after the set_epoch that followed.
        chosen = self.epoch if self._is_chosen and _loaders.is_torchdata() else None
        if chosen is not None and chosen > epoch:
            epoch, step = chosen, 0
        self._begin(epoch)
        if step > 0 and state["packs"] != self._deal()[1]:
            warnings.warn(
                "the state was taken with other packs, from another gap, work limit or release; "
                "the rest of this epoch may repeat some samples and miss others",
                RuntimeWarning,
                stacklevel=2,
            )
        self._step = self._first_step = min(step, self._step_count)
        # With workers it passes over an ended epoch twice, and the second time must not repeat it.
        self._stays_ended = chosen == epoch and step >= self._step_count
        self._is_chosen = True


def _whole_numbers(values: Any, label: str) -> NDArray[Any]:
    column = to_column(values, label)
    if column.dtype.kind not in "iu" and len(column):
        raise TypeError(f"{label} must be integers, with none missing")
    for index in np.flatnonzero(column < 0)[:1]:
        raise ValueError(f"{label}[{index}] is {column[index]}, which is negative")
    return column


def _checked_amounts(values: Any, name: str, budget: int, samples: int) -> NDArray[np.int64]:
    column = _whole_numbers(values, label := f"lengths[{name!r}]")
    if len(column) != samples:
        raise ValueError(f"{label} has {len(column)} values, but there are {samples} samples")
    for index in np.flatnonzero(column > budget)[:1]:
        raise ValueError(f"{label}[{index}] is {column[index]}, more than a pack's {budget}")
    return column.astype(np.int64)


def _checked_lengths(lengths: Any, rules: Rules) -> NDArray[np.int64]:
    column = _whole_numbers(lengths, "lengths")
    for index in np.flatnonzero(column > rules.longest)[:1]:
        raise ValueError(
            f"lengths[{index}] is {rules.too_long(column[index])}; truncate or split that sample"
        )
    return column.astype(np.int64)


def _digest(*arrays: NDArray[Any]) -> int:
    digest = 0
    for array in arrays:
        digest = zlib.crc32(np.ascontiguousarray(array, "<i8").data, digest)
    return digest
