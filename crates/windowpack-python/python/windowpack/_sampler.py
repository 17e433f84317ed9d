"""A batch sampler that yields packs."""

import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import whole
from ._columns import Number, Values, to_column
from ._packs import DEFAULT_GAP, DEFAULT_WORK_LIMIT, Deal, Packs, Rules

_STATE_VERSION = 1


class PackedBatchSampler:
    """A `batch_sampler` for PyTorch's `DataLoader`, which yields the indices of one pack at a time.

    Over all ranks an epoch has every sample once, and every rank takes the same number of steps.
    Each rank computes the same plan by itself, so all must pass the same arguments but `rank`.

    Args:
        lengths: The number of tokens of each sample.
        capacity: The most tokens in a pack.
        max_items: The most samples in a pack.
        round_up: Each length counts as the next multiple of this.
        rank: This process, from 0.
        world_size: The number of processes.
        shuffle: Whether each epoch has other companions for a sample, and another order of packs.
        seed: Seeds the shuffle.
        gap: The search stops once the number of packs is proved this near to the least.
        work_limit: It stops after this much work too; 10**9 takes about a second.

    Raises:
        ValueError: If a sample does not fit a pack, or they are too few to give each rank as many
            packs.
    """

    def __init__(
        self,
        lengths: Values,
        capacity: int,
        *,
        max_items: int | None = None,
        round_up: int | None = None,
        rank: int = 0,
        world_size: int = 1,
        shuffle: bool = True,
        seed: int = 0,
        gap: Number | str | None = DEFAULT_GAP,
        work_limit: int = DEFAULT_WORK_LIMIT,
    ) -> None:
        rules = Rules(whole("capacity", capacity, least=1), max_items, round_up, gap, work_limit)
        self.rank, self.world_size = whole("rank", rank), whole("world_size", world_size, least=1)
        if self.rank >= self.world_size:
            raise ValueError(f"rank is {rank}, but the {world_size} ranks count from 0")
        self._seed, self._shuffle = whole("seed", seed), bool(shuffle)
        checked = _checked_lengths(lengths, rules)
        self._packs = Packs(checked, rules, self.world_size)
        # Stored states hold this, so it never changes.
        self._settings = {
            "lengths": _digest(checked),
            "capacity": rules.capacity,
            "max_items": int(max_items or 0),
            "round_up": int(round_up or 1),
            "world_size": self.world_size,
            "shuffle": int(self._shuffle),
            "seed": self._seed,
        }
        self._begin(0)

    def _begin(self, epoch: int) -> None:
        self.epoch, self._step, self._first_step = epoch, 0, 0
        self._dealt: tuple[Deal, int] | None = None

    def _deal(self) -> tuple[Deal, int]:
        """This epoch's packs for all ranks, and their digest."""
        if self._dealt is None:
            deal = self._packs.deal([self._seed, self.epoch] if self._shuffle else None)
            self._dealt = deal, _digest(*deal)
        return self._dealt

    def set_epoch(self, epoch: int) -> None:
        """Chooses the epoch. A position that was loaded for the same epoch is kept."""
        if whole("epoch", epoch) != self.epoch:
            self._begin(int(epoch))

    def __len__(self) -> int:
        """The steps of a whole epoch, which are the same on every rank and in every epoch."""
        return self._packs.count // self.world_size

    def __iter__(self) -> Iterator[list[int]]:
        self._step = self._first_step
        return self._steps(self._deal()[0], self._step)

    def _steps(self, deal: Deal, first: int) -> Iterator[list[int]]:
        # Not before the first step, since a DataLoader with workers drops its first iterator.
        self._first_step = 0
        for step in range(first, len(self)):
            pack = step * self.world_size + self.rank
            self._step = step + 1
            yield deal.members[deal.bounds[pack] : deal.bounds[pack + 1]].tolist()

    def state_dict(self, steps_done: int | None = None) -> dict[str, int]:
        """The position within the epoch, which serves every rank.

        By default that is after the last pack that was yielded. A `DataLoader` with workers fetches
        ahead, so pass the `steps_done` in this epoch, those before a resume included.
        """
        step = self._step if steps_done is None else self._checked_step("steps_done", steps_done)
        position = {"epoch": self.epoch, "step": step, "packs": self._deal()[1]}
        return {"version": _STATE_VERSION} | position | self._settings

    def load_state_dict(self, state: Mapping[str, int]) -> None:
        """Makes the next iteration go on from where `state` was taken."""
        if missing := {"version", "epoch", "step", "packs", *self._settings} - state.keys():
            raise ValueError(f"this is no state of a PackedBatchSampler: it lacks {min(missing)!r}")
        if state["version"] != _STATE_VERSION:
            raise ValueError(f"this state has version {state['version']}; use a newer windowpack")
        for name, own in self._settings.items():
            if state[name] != own:
                raise ValueError(f"the state is of a sampler that differs from this one in {name}")
        step = whole("step", state["step"])
        self._begin(whole("epoch", state["epoch"]))
        if step > 0 and state["packs"] != self._deal()[1]:
            warnings.warn(
                "the state was taken with other packs, from another gap, work limit or release; "
                "the rest of this epoch may repeat some samples and miss others",
                RuntimeWarning,
                stacklevel=2,
            )
        self._step = self._first_step = min(step, len(self))

    def _checked_step(self, name: str, step: int) -> int:
        if whole(name, step) > len(self):
            raise ValueError(f"{name} is {step}, but an epoch has {len(self)} steps")
        return int(step)


def _checked_lengths(lengths: Values, rules: Rules) -> NDArray[np.int64]:
    column = to_column(lengths, "lengths")
    if column.dtype.kind not in "iu" and len(column):
        raise TypeError("lengths must be integers, with none missing")
    for index in np.flatnonzero(column < 0)[:1]:
        raise ValueError(f"lengths[{index}] is {column[index]}, which is negative")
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
