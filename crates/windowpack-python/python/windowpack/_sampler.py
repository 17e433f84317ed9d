"""A batch sampler that yields packs."""

import warnings
import zlib
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import rank_among, whole
from ._columns import Number, Values, to_column
from ._dealing import exchanged, in_even_steps
from ._internals import loaders
from ._packs import DEFAULT_GAP, DEFAULT_WORK_LIMIT, Deal, Packs, Rules
from ._progress import Batch, Progress
from ._resources import to_table

_STATE_VERSION = 1
# With this many samples of each length, dealing them anew gives other companions without exchanges.
_PLENTY = 5


class PackedBatchSampler:
    """A `batch_sampler` for PyTorch's `DataLoader`, which yields the indices of one pack at a time.

    Over all ranks an epoch has every sample once, and every rank takes the same number of steps.
    Each rank computes the same plan by itself, so all must pass the same arguments but `rank`.
    Loop over `sampler.track(loader)` to resume from `state_dict()`.

    Args:
        lengths: The number of tokens of each sample. With further budgets, a dict or a table that
            has a column for each.
        capacity: The most tokens in a pack. For further budgets a dict with the tokens first, as in
            {"tokens": 4096, "images": 8}.
        max_items: The most samples in a pack.
        round_up: Each length counts as the next multiple of this.
        rank: This replica of the model, from 0. With None, it yields the packs of all in turn, for
            a loader that deals them, as one from `accelerator.prepare` does.
        world_size: The number of replicas. With `rank=None`, any multiple of it.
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
        rank: int | None = 0,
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
        self.world_size = whole("world_size", world_size, least=1)
        self.rank = None if rank is None else rank_among(rank, self.world_size)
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
        self._progress = Progress(self._packs.count)
        # The packs of one step, until a pass shows otherwise.
        self._width = self.world_size
        # An epoch, its packs for all ranks, and their digest.
        self._dealt: tuple[int, Deal, int] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Earlier releases pickled the position in steps.
        if "_first_step" in state:
            self._progress, self._width = Progress(self._packs.count), self.world_size
            self._progress.load(state["epoch"], state["_first_step"] * self.world_size)
            self._dealt = None

    @property
    def epoch(self) -> int:
        return self._progress.epoch

    @epoch.setter
    def epoch(self, epoch: int) -> None:
        self.set_epoch(epoch)

    def _deal(self) -> tuple[Deal, int]:
        """This epoch's packs for all ranks, and their digest."""
        if self._dealt is None or self._dealt[0] != self.epoch:
            packs, seed = self._packs, [self._seed, self.epoch]
            deal, sizes = packs.deal(seed if self._shuffle else None), packs.sizes.astype(np.int64)
            is_sparse = len(sizes) < _PLENTY * packs.distinct_sizes
            if self._exchanges and self._shuffle and self.epoch > 0 and is_sparse:
                random = np.random.default_rng([*seed, 1])
                deal = exchanged(deal, sizes, packs.amounts, self._rules, random)
            if self._even_steps and packs.count:
                deal = in_even_steps(deal, sizes, self.world_size)
            self._dealt = self.epoch, deal, _digest(*deal)
        return self._dealt[1:]

    @property
    def sampler(self) -> "PackedBatchSampler":
        """Itself, since trainers look for `set_epoch` on a batch sampler's `sampler`."""
        return self

    def set_epoch(self, epoch: int) -> None:
        """Chooses the epoch. A position that was loaded for the same epoch is kept."""
        self._progress.choose(whole("epoch", epoch))

    def track(self, loader: Collection[Batch]) -> Iterator[Batch]:
        """Yields a loader's batches for the rest of this epoch, and counts them for `state_dict`.

        The loader may fetch ahead, as with workers or after `accelerator.prepare`. Once a loop has
        reached its end, the next one has the next epoch, unless `set_epoch` chooses another.
        """
        packs, steps = self._packs.count, len(loader)
        width = packs // max(steps, 1) or 1
        if width * steps != packs or self.world_size % width:
            raise ValueError(
                f"the loader takes {steps} steps for the sampler's {packs} packs, which does not "
                f"go with world_size={self.world_size}; pass the number of processes, and skip "
                "no batches"
            )
        if not getattr(loader, "in_order", True):
            raise ValueError("a loader with in_order=False has no position to resume from")
        return self._progress.track(loader, width)

    def _own_rank(self) -> int | None:
        """None where the packs of all ranks are yielded, for the loader to deal."""
        replicas = None if self.rank is None else loaders.accelerate_replicas()
        if replicas == 1 and self.world_size > 1:
            warnings.warn(
                f"the prepared loader serves one replica of the model, but the {self.world_size} "
                "ranks get different packs; under tensor parallelism, pass rank=None",
                UserWarning,
                stacklevel=1,
            )
        if replicas is None or replicas == 1:
            return self.rank
        if self.world_size not in (1, replicas):
            raise ValueError(
                f"the prepared loader serves {replicas} processes, but world_size is "
                f"{self.world_size}; pass rank=None and world_size=accelerator.num_processes"
            )
        if self.world_size < replicas and (self._even_steps or self._packs.count % replicas):
            fault = "even_steps does nothing" if self._even_steps else "a pack comes twice or never"
            warnings.warn(
                f"the prepared loader serves {replicas} processes, so {fault}; pass "
                f"world_size={replicas} to PackedBatchSampler",
                RuntimeWarning,
                stacklevel=1,
            )
        self._width = replicas
        return None

    def __len__(self) -> int:
        """The packs that an epoch yields, which are as many on every rank and in every epoch."""
        return self._packs.count // (1 if self._own_rank() is None else self.world_size)

    def __iter__(self) -> Iterator[list[int]]:
        rank = self._own_rank()
        if self.rank is None and not self._progress.is_starting_tracked:
            self._width = loaders.accelerate_replicas() or 1
        firsts = self._progress.fetch(self._width, 1 if rank is None else self.world_size)
        return self._samples(firsts, rank or 0)

    def _samples(self, firsts: Iterator[int], rank: int) -> Iterator[list[int]]:
        members, bounds = self._deal()[0]
        for first in firsts:
            yield members[bounds[first + rank] : bounds[first + rank + 1]].tolist()

    def state_dict(self, steps_done: int | None = None) -> dict[str, int]:
        """The position after the last batch that training was handed, which serves every rank.

        `steps_done` overrides that with a number of this epoch's batches, those before a resume
        included. It warns where the two differ.
        """
        if steps_done is None:
            packs = self._progress.position()
        else:
            packs = self._progress.position_after(whole("steps_done", steps_done), self._width)
        step, beyond = divmod(packs, self.world_size)
        position = {"epoch": self.epoch, "step": step, "packs": self._deal()[1]}
        # A loader that deals among fewer replicas than `world_size` can stop within a step.
        position |= {"packs_beyond": beyond} if beyond else {}
        dealing = {"even_steps": int(self._even_steps), "exchanges": int(self._exchanges)}
        return {"version": _STATE_VERSION} | position | self._settings | dealing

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
        beyond = whole("packs_beyond", state.get("packs_beyond", 0))
        if beyond and self.rank is not None:
            raise ValueError("the state is of a sampler that differs from this one in rank=None")
        # A run that began without exchanges goes on without them, and so resumes exactly.
        self._exchanges, self._dealt = bool(state.get("exchanges")), None
        self._progress.load(epoch, step * self.world_size + beyond)
        if step + beyond and self.epoch == epoch and state["packs"] != self._deal()[1]:
            warnings.warn(
                "the state was taken with other packs, from another gap, work limit or release; "
                "the rest of this epoch may repeat some samples and miss others",
                RuntimeWarning,
                stacklevel=2,
            )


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
