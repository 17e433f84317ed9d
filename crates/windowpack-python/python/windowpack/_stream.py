"""Packing sequences that come one after another, a buffer at a time."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle, islice
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._fields import Layout, Lengths
from ._packs import Amounts, bounds_of
from ._rows import Measured, Packer, Pieces, Rows, Tally
from ._samples import Samples

# The default buffer reads this many tokens, or as many as it has carried over if those are more.
_READ = 1 << 22
# It carries over at most this many rows' worth, kept between the two numbers of tokens.
_CARRIED_ROWS, _CARRIED = 1024, (1 << 23, 1 << 25)
# It is full with this many sequences too, since short ones take more memory than their tokens.
_SEQUENCES = 1 << 16
# Sequences are read this many at a time.
_BATCH = 100
# A row with a larger share empty is badly filled.
_WASTE = 0.0003
# The first search of a buffer gets this much work for each token: less than reading it takes.
_QUICK_WORK = 1
# Searches with this many times more work follow while they might save this share of the rows.
_MORE_WORK, _WORTH = 8, 0.001

Self = TypeVar("Self", bound="Sequences")


class Sequences(Measured, Protocol):
    """Some sequences of a stream, however they are stored."""

    def lengths(self) -> Lengths: ...

    def followed_by(self: Self, others: Sequence[Self]) -> Self: ...

    def cut(self: Self, layout: Layout, pieces: Pieces) -> Self:
        """The pieces, as sequences of their own."""

    def join(self, layout: Layout, rows: Rows) -> Iterator[Any]:
        """The packed rows, singly or in tables."""


class StreamPacker:
    """Reads a buffer's worth, packs it, and carries the badly filled rows over to the next."""

    def __init__(self, packer: Packer, buffer_size: int | None) -> None:
        self.packer, self.most_sequences = packer, buffer_size or _SEQUENCES
        carried = np.clip(_CARRIED_ROWS * float(packer.rules.capacity), *_CARRIED)
        self.read = np.inf if buffer_size else _READ
        self.most_carried = np.inf if buffer_size else float(carried)
        # Whole batches fill a buffer with hardly any excess.
        self.batch_size = -(-self.most_sequences // -(-self.most_sequences // _BATCH))

    def pack_samples(self, samples: Iterable[Any]) -> Iterator[dict[str, Any]]:
        def batches() -> Iterator[Samples]:
            source, names = iter(samples), list[str]()
            while batch := Samples.read(islice(source, self.batch_size), names):
                names = batch.names
                yield batch

        return self.pack(batches())

    def pack(self, batches: Iterable[Sequences]) -> Iterator[Any]:
        buffer, tally, reported = None, Tally(), 0
        for batch in batches:
            lengths = batch.lengths()
            buffer = buffer or _Buffer(self, Layout.infer(lengths))
            amounts = self.packer.amounts(batch, tally.sequences)
            buffer.add(batch, self.packer.kept(buffer.layout, lengths, amounts, tally))
            if buffer.is_full():
                # The stream may never end, so its first loss is reported at once.
                if tally.lost and not reported:
                    loss, reported = self.packer.loss(buffer.layout, tally), tally.lost
                    warnings.warn(f"so far {loss}", UserWarning, stacklevel=2)
                yield from buffer.drain(is_last=False)
        if buffer:
            if tally.lost > reported:
                warnings.warn(self.packer.loss(buffer.layout, tally), UserWarning, stacklevel=2)
            yield from buffer.drain(is_last=True)


def share_of(rows: Iterator[Any], rank: int, world_size: int) -> Iterator[Any]:
    """One row of each step. The first rows come again to fill the last step, as in Accelerate."""
    step = first = list(islice(rows, world_size))
    while step:
        yield [*step, *islice(cycle(first), world_size - len(step))][rank]
        step = list(islice(rows, world_size))


class _Buffer:
    def __init__(self, stream: StreamPacker, layout: Layout) -> None:
        self._stream, self._packer, self.layout = stream, stream.packer, layout
        self._batches: list[Sequences] = []
        self._lengths: list[NDArray[np.int64]] = []
        self._new_sequences = self._new_tokens = self._carried_tokens = self._rows_done = 0

    def add(self, batch: Sequences, lengths: NDArray[np.int64]) -> None:
        self._batches.append(batch)
        self._lengths.append(lengths)
        self._new_sequences += len(lengths)
        self._new_tokens += int(lengths.sum())

    def is_full(self) -> bool:
        enough = max(self._stream.read, self._carried_tokens)
        return self._new_sequences >= self._stream.most_sequences or self._new_tokens >= enough

    def drain(self, is_last: bool) -> Iterator[Any]:
        """Yields the rows, and keeps the pieces of those that are carried over."""
        if not self._batches:
            return
        sequences = self._batches[0].followed_by(self._batches[1:])
        amounts = self._packer.amounts(sequences)
        rows, carried = self._arrange(np.concatenate(self._lengths), amounts, is_last)
        pieces = rows.take(carried).pieces
        self._batches, self._lengths = [], []
        if len(carried):
            self.add(sequences.cut(self.layout, pieces), pieces.lengths)
        self._new_sequences, self._new_tokens, self._carried_tokens = (
            0,
            0,
            int(pieces.lengths.sum()),
        )
        rows = rows.take(np.delete(np.arange(len(rows)), carried))
        self._rows_done += len(rows)
        for start in range(0, len(rows), size := self._packer.batch_size):
            yield from sequences.join(self.layout, rows.between(start, start + size))

    def _arrange(
        self, lengths: NDArray[np.int64], amounts: Amounts, is_last: bool
    ) -> tuple[Rows, NDArray[np.int64]]:
        """The rows, and which of them to carry over."""
        rules, work = self._packer.rules, _QUICK_WORK * max(int(lengths.sum()), _READ)
        while True:
            limited = replace(rules, work_limit=min(work, rules.work_limit))
            rows, least = self._packer.arrange(lengths, amounts, limited, self._rows_done)
            loads = np.diff(bounds_of(rules.padded(rows.pieces.lengths))[rows.bounds])
            counts = np.diff(rows.bounds)
            # A row is judged by what is scarcest: tokens, places for sequences, or a budget.
            fills = [loads / rules.longest, counts / (rules.max_items or np.inf)]
            for amount, budget in zip(amounts, rules.budgets.values(), strict=True):
                taken = np.diff(bounds_of(amount[rows.pieces.sequences])[rows.bounds])
                fills.append(taken / max(budget, 1))
            wastes = 1 - max(fills, key=np.sum)
            worst = np.argsort(-wastes, kind="stable")[: 0 if is_last else None]
            # However small the buffer, it has room for one row.
            has_room = bounds_of(loads[worst])[:-1] < self._stream.most_carried
            has_room &= bounds_of(counts[worst])[:-1] < self._stream.most_sequences
            allowed = 0 if self._packer.strategy == "wrapped" else _WASTE
            carried = worst[has_room & (wastes[worst] > allowed)]
            saving = min(len(rows) - least, wastes.sum() - wastes[carried].sum())
            # The bound of a quick search is often a row or two short.
            worth = max(_WORTH * (len(rows) + is_last * self._rows_done), 2)
            if saving <= worth or work >= rules.work_limit:
                return rows, carried
            work *= _MORE_WORK
