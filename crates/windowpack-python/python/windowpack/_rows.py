"""Deciding which pieces of the sequences make each packed row, from their lengths alone."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ._fields import Layout, Lengths
from ._packs import Amounts, Packs, Rules, bounds_of, ranks_within, runs_at

_STRATEGIES = {"bfd": "truncate", "bfd_split": "split"} | {
    name: name for name in ("truncate", "split", "drop", "error", "wrapped")
}
# Rows are made in batches of about this many tokens, which bounds the memory.
_BATCH_TOKENS = 1 << 21


class Pieces(NamedTuple):
    """Runs of tokens: the sequence of each, its first token within that, and its length."""

    sequences: NDArray[np.int64]
    starts: NDArray[np.int64]
    lengths: NDArray[np.int64]

    def take(self, indices: Any) -> "Pieces":
        return Pieces(self.sequences[indices], self.starts[indices], self.lengths[indices])


@dataclass(frozen=True)
class Rows:
    """Row `i` is made of the pieces from `bounds[i]` to `bounds[i + 1]`."""

    pieces: Pieces
    bounds: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def take(self, indices: NDArray[np.int64]) -> "Rows":
        places, bounds = runs_at(self.bounds, indices)
        return Rows(self.pieces.take(places), bounds)

    def between(self, start: int, end: int) -> "Rows":
        return self.take(np.arange(start, min(end, len(self))))


class Measured(Protocol):
    def amounts(self, name: str) -> Any:
        """For each sequence, the number in that column or the length of its list."""


@dataclass
class Tally:
    """The sequences that were read, and what was lost of them."""

    sequences: int = 0
    tokens: int = 0
    too_long: int = 0
    lost: int = 0


class Packer:
    """Packs sequences under one set of rules."""

    def __init__(self, rules: Rules, strategy: str, seed: int, batch_size: int | None) -> None:
        if strategy not in _STRATEGIES:
            raise ValueError(f"strategy is {strategy!r}, which is none of {', '.join(_STRATEGIES)}")
        self.rules, self.strategy, self.seed = rules, _STRATEGIES[strategy], seed
        if self.strategy == "wrapped" and (rules.max_items is not None or rules.budgets):
            raise ValueError(
                "the strategy 'wrapped' fills every row, so it takes no max_items and no budgets"
            )
        self.batch_size = batch_size or max(_BATCH_TOKENS // rules.capacity, 1)

    def amounts(self, sequences: Measured, first_row: int = 0) -> Amounts:
        """What each sequence takes of each budget. A missing value takes nothing."""
        amounts = []
        for name in self.rules.budgets:
            column = np.asarray(sequences.amounts(name))
            is_whole = column.dtype.kind in "iubf" and (column >= 0) & (column % 1 == 0)
            for row in np.flatnonzero(~np.broadcast_to(is_whole, len(column)))[:1]:
                raise ValueError(
                    f"the column {name!r} has {column[row]} in row {first_row + row}, "
                    "which is neither a whole number nor a list"
                )
            amounts.append(column.astype(np.int64))
        return amounts

    def kept(
        self, layout: Layout, lengths: Lengths, amounts: Amounts, tally: Tally
    ) -> NDArray[np.int64]:
        """The tokens that remain of each sequence. The sequences are added to `tally`."""
        whole = layout.measure(lengths, self.rules.step, tally.sequences)
        is_long, cuts = whole > self.rules.longest, self.strategy in ("split", "wrapped")
        if layout.pair and self.strategy == "wrapped":
            raise ValueError("the strategy 'wrapped' would cut preference pairs; choose 'drop'")
        if is_long.any() and (self.strategy == "error" or (cuts and layout.pair)):
            row = int(is_long.argmax())
            remedy = (
                "'drop', as a pair stays whole" if layout.pair else "'split', 'truncate' or 'drop'"
            )
            raise ValueError(
                f"row {tally.sequences + row} has {self.rules.too_long(whole[row])}; "
                f"choose the strategy {remedy}"
            )
        rest = self.rules.longest if self._truncates(layout) else 0
        kept = whole if cuts else np.where(is_long, rest, whole)
        for (name, budget), amount in zip(self.rules.budgets.items(), amounts, strict=True):
            is_over = amount > budget
            if is_over.any() and self.strategy != "drop":
                row = int(is_over.argmax())
                raise ValueError(
                    f"row {tally.sequences + row} has {amount[row]} of {name!r}, more than the "
                    f"budget of {budget}; raise that, or choose the strategy 'drop'"
                )
            is_long, kept = is_long | is_over, np.where(is_over, 0, kept)
        tally.sequences += len(whole)
        tally.tokens += int(whole.sum())
        tally.too_long += int(is_long.sum())
        tally.lost += int((whole - kept).sum())
        return kept

    def _truncates(self, layout: Layout) -> bool:
        # A pair that lost its ends might no longer show why one was chosen.
        return self.strategy == "truncate" and not layout.pair

    def loss(self, layout: Layout, tally: Tally) -> str:
        verb = "truncated" if self._truncates(layout) else "dropped"
        remedy = f"the strategy 'split' keeps those beyond the first {self.rules.longest}"
        if self.rules.budgets:
            remedy = "they exceed seq_length or a budget"
        return (
            f"{verb} {tally.too_long} {'pairs' if layout.pair else 'sequences'} of "
            f"{tally.sequences}, which loses {tally.lost} tokens of {tally.tokens}; "
            f"{'a pair stays whole, so raise seq_length to keep them' if layout.pair else remedy}"
        )

    def arrange(
        self, lengths: NDArray[np.int64], amounts: Amounts, rules: Rules, *seeds: int
    ) -> tuple[Rows, int]:
        """Rows for the first `lengths` tokens of each sequence, and a bound on their number."""
        if self.strategy == "wrapped":
            # Each sequence starts where the one before it ended, padding included.
            offsets = bounds_of(rules.padded(lengths))[:-1]
            pieces = self._cut(lengths, offsets % rules.longest)
            counts = np.bincount((offsets[pieces.sequences] + pieces.starts) // rules.longest)
            return Rows(pieces, bounds_of(counts)), len(counts)
        pieces = self._cut(lengths, np.zeros_like(lengths))
        # Each piece of a split sequence keeps its other columns whole.
        packs = Packs(pieces.lengths, [it[pieces.sequences] for it in amounts], rules)
        deal = packs.deal([self.seed, *seeds])
        return Rows(pieces.take(deal.members), deal.bounds), packs.lower_bound

    def _cut(self, lengths: NDArray[np.int64], offsets: NDArray[np.int64]) -> Pieces:
        """Cuts each sequence wherever a row would end, if it started at its offset in a row."""
        longest = self.rules.longest
        counts = np.where(lengths > 0, -(-(offsets + lengths) // longest), 0)
        sequences = np.repeat(np.arange(len(lengths)), counts)
        row_starts = ranks_within(counts) * longest - offsets[sequences]
        starts = np.maximum(row_starts, 0)
        return Pieces(
            sequences, starts, np.minimum(row_starts + longest, lengths[sequences]) - starts
        )
