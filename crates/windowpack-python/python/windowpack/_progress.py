"""How far training has come through a sampler's packs. Positions count the packs of all ranks."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ._internals import loaders

Batch = TypeVar("Batch")


@dataclass
class _Pass:
    """One loop over a loader."""

    # The packs of all ranks that make one step.
    width: int
    fetched: int
    # Counts the steps that were fetched, but not yet handed to training.
    ahead: Callable[[], int] = int
    # The steps that `track` has handed over, if the loop is its own.
    tracked: int | None = None
    has_ended: bool = False

    def __getstate__(self) -> dict[str, Any]:
        # A copy has no loader, so the count stands still.
        return vars(replace(self, ahead=self.ahead().__int__))


class Progress:
    """The epoch, and the position in it. Passes start at a loaded one until one has ended."""

    def __init__(self, packs: int) -> None:
        self._packs, self.is_starting_tracked = packs, False
        # Whether the epoch was chosen since the last pass began.
        self._is_chosen = False
        # The number that a prepared loader gave its last pass.
        self._loader_pass = 0
        self._begin(0)

    def _begin(self, epoch: int, start: int = 0) -> None:
        self.epoch, self._start, self._stays_ended = epoch, start, False
        self._pass: _Pass | None = None

    def choose(self, epoch: int) -> None:
        # A prepared loader counts its passes from 0 even after a resume.
        if self.is_starting_tracked:
            return
        if loaders.is_accelerate_counting():
            passes, self._loader_pass = epoch - self._loader_pass, epoch
            epoch = self.epoch if self._is_chosen else max(self.epoch + passes, 0)
            if passes and self._pass:
                self._begin(epoch)
        elif self._start and epoch < self.epoch and not (self._pass and self._pass.has_ended):
            warnings.warn(
                f"set_epoch({epoch}) discards the position that was loaded for epoch "
                f"{self.epoch}; to resume, count the epochs from sampler.epoch",
                RuntimeWarning,
                stacklevel=3,
            )
        if epoch != self.epoch or self._stays_ended:
            self._begin(epoch)
        self._is_chosen = True

    def load(self, epoch: int, position: int) -> None:
        # A StatefulDataLoader loads only as its pass starts, after the set_epoch that followed.
        chosen = self.epoch if self._is_chosen and loaders.is_torchdata() else None
        if chosen is not None and chosen > epoch:
            epoch, position = chosen, 0
        self._begin(epoch, min(position, self._packs))
        # With workers it passes over an ended epoch twice, and the second time must not repeat it.
        self._stays_ended = chosen == epoch and position >= self._packs
        self._is_chosen = True

    def track(self, batches: Iterable[Batch], width: int) -> Iterator[Batch]:
        if self._pass and self._pass.tracked is not None and self._pass.has_ended:
            self._begin(self.epoch + (not self._is_chosen))
        own = self._pass = _Pass(width, self._start, tracked=0)
        self.is_starting_tracked = True
        try:
            for own.tracked, batch in enumerate(batches, 1):
                self.is_starting_tracked = False
                if own.fetched == self._start:
                    raise ValueError("this loader does not have the sampler as its batch_sampler")
                yield batch
        finally:
            self.is_starting_tracked = False
        own.has_ended = True

    def fetch(self, width: int, stride: int) -> Iterator[int]:
        """A pass that yields the first of every `stride` packs, of which `width` make a step."""
        if not self.is_starting_tracked:
            self._close_pass()
        return self._fetched(width, stride)

    def _close_pass(self) -> None:
        last = self._pass
        if self._start and last and last.has_ended and not self._stays_ended and not last.ahead():
            # A look at the only batch that was left cannot be told from training on it.
            if self._packs - self._start <= last.width:
                warnings.warn(
                    f"the resumed epoch {self.epoch} has ended, and this pass repeats all of it; "
                    "call set_epoch with the next, or loop over sampler.track(loader)",
                    UserWarning,
                    stacklevel=1,
                )
            self._start = 0
        self._pass = None

    def _fetched(self, width: int, stride: int) -> Iterator[int]:
        # The position is read at the first step, since loaders make iterators early and drop some.
        if not (self.is_starting_tracked and self._pass):
            self._pass = _Pass(width, self._start, loaders.batches_ahead())
        own, self._is_chosen = self._pass, False
        for first in range(self._start, self._packs, stride):
            own.fetched = first + stride
            yield first
        own.has_ended |= own.tracked is None

    def position(self) -> int:
        """After the last batch that was handed to training."""
        if self._pass is None:
            return self._start
        own, steps = self._pass, self._pass.tracked
        # A StatefulDataLoader asks as it fetches, and keeps each answer with its batch.
        if loaders.is_torchdata():
            return own.fetched
        if steps is None:
            steps = max(-(-(own.fetched - self._start) // own.width) - own.ahead(), 0)
        return min(self._start + steps * own.width, self._packs)

    def position_after(self, steps_done: int, usual_width: int) -> int:
        """By the caller's own count, which is held against what the loader has handed over."""
        width = self._pass.width if self._pass else usual_width
        if steps_done > (most := -(-self._packs // width)):
            raise ValueError(f"steps_done is {steps_done}, but an epoch has {most} steps")
        counted = -(-self.position() // width)
        if counted and steps_done != counted:
            warnings.warn(
                f"steps_done is {steps_done}, but {counted} batches of this epoch were handed "
                "over, counting those before a resume; so this state would "
                f"{'repeat' if steps_done < counted else 'skip'} samples. Leave steps_done out",
                UserWarning,
                stacklevel=3,
            )
        return min(steps_done * width, self._packs)
