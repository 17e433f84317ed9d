"""Deciding which pieces of a table's sequences make each packed row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ._arguments import optional_count
from ._arrow import Pieces, Sequences
from ._packs import Packs, Rules, ranks_within

# Rows are made in batches of about this many tokens, which bounds the memory.
_BATCH_TOKENS = 1 << 21


@dataclass(frozen=True)
class PackedRows:
    """Row `i` is made, once it is asked for, of the pieces from `bounds[i]` to `bounds[i + 1]`."""

    sequences: Sequences
    pieces: Pieces
    bounds: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def between(self, start: int, end: int) -> pa.Table:
        return self.sequences.join(self.pieces, self.bounds[start : end + 1])


class Packer:
    """Packs tables under one set of rules, and notes what each loses."""

    def __init__(self, rules: Rules, strategy: str, seed: int, batch_size: object) -> None:
        self._rules, self._strategy, self._seed = rules, strategy, seed
        default_size = max(_BATCH_TOKENS // rules.capacity, 1)
        self.batch_size = optional_count("batch_size", batch_size) or default_size
        self.losses: list[str] = []

    def pack_table(self, table: pa.Table) -> pa.Table:
        rows = self.plan(table, None, "")
        starts = range(0, max(len(rows), 1), self.batch_size)
        return pa.concat_tables([rows.between(at, at + self.batch_size) for at in starts])

    def plan(self, table: pa.Table, indices: NDArray[Any] | None, prefix: str) -> PackedRows:
        """Packs the rows of `table` at `indices`, or all. A note on a loss starts with `prefix`."""
        sequences, longest = Sequences(table, indices), self._rules.longest
        kept = self._kept(sequences.lengths, prefix)
        chunks = -(-kept // longest)
        rows, starts = np.repeat(np.arange(len(kept)), chunks), ranks_within(chunks) * longest
        pieces = Pieces(rows, starts, np.minimum(kept[rows] - starts, longest))
        deal = Packs(pieces.lengths, self._rules).deal([self._seed])
        return PackedRows(sequences, pieces.take(deal.members), deal.bounds)

    def _kept(self, lengths: NDArray[np.int64], prefix: str) -> NDArray[np.int64]:
        """The tokens that remain of each sequence."""
        longest = self._rules.longest
        is_long = lengths > longest
        if self._strategy == "split" or not is_long.any():
            return lengths
        if self._strategy == "error":
            row = int(is_long.argmax())
            raise ValueError(
                f"row {row} has {self._rules.too_long(lengths[row])}; "
                "choose the strategy 'split', 'truncate' or 'drop'"
            )
        verb, rest = ("truncated", longest) if self._strategy == "truncate" else ("dropped", 0)
        kept = np.where(is_long, rest, lengths)
        self.losses.append(
            f"{prefix}{verb} {is_long.sum()} sequences of {len(lengths)}, which loses "
            f"{(lengths - kept).sum()} tokens of {lengths.sum()}; the strategy 'split' keeps "
            f"those beyond the first {longest}"
        )
        return kept
