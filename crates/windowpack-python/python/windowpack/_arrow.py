"""Sequences in an Arrow table: reading their lengths, and joining pieces of them into rows."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._fields import NO_LIST, SEQ_LENGTHS, Layout, Lengths
from ._packs import bounds_of
from ._rows import Packer, Pieces, Rows, Tally

_LENGTHS = pa.field(SEQ_LENGTHS, pa.list_(pa.int32()))


class PackedTable:
    """The packed rows of a whole table, or of its rows at `indices`, made as they are asked for."""

    def __init__(
        self, table: pa.Table, indices: NDArray[Any] | None, packer: Packer, losses: list[str]
    ) -> None:
        self._sequences, tally = ArrowSequences(table, indices), Tally()
        lengths = self._sequences.lengths()
        self.layout = Layout.infer(lengths)
        amounts = packer.amounts(self._sequences)
        kept = packer.kept(self.layout, lengths, amounts, tally)
        self.rows, _ = packer.arrange(kept, amounts, packer.rules)
        if tally.lost:
            losses.append(packer.loss(self.layout, tally))

    def __len__(self) -> int:
        return len(self.rows)

    def between(self, start: int, end: int) -> pa.Table:
        return self._sequences.table(self.layout, self.rows.between(start, end))

    def whole(self, batch_size: int) -> pa.Table:
        starts = range(0, max(len(self), 1), batch_size)
        return pa.concat_tables([self.between(start, start + batch_size) for start in starts])


class ArrowSequences:
    """The `rows` of a table, by default all, as sequences. It copies none of their tokens."""

    def __init__(self, table: pa.Table, rows: NDArray[Any] | None = None) -> None:
        self._table = table
        self._rows = np.arange(table.num_rows) if rows is None else rows.astype(np.int64)
        self._columns = [_Column(*each) for each in zip(table.schema, table.columns, strict=True)]

    def lengths(self) -> Lengths:
        return {column.field.name: column.lengths()[self._rows] for column in self._columns}

    def amounts(self, name: str) -> Any:
        if name not in self._table.column_names:
            raise ValueError(f"budgets has {name!r}, which is none of {self._table.column_names}")
        return self._columns[self._table.column_names.index(name)].amounts()[self._rows]

    def followed_by(self, others: Sequence["ArrowSequences"]) -> "ArrowSequences":
        tables = [each._table for each in (self, *others)]
        return ArrowSequences(pa.concat_tables(tables, promote_options="permissive"))

    def cut(self, layout: Layout, pieces: Pieces) -> "ArrowSequences":
        pieces = pieces._replace(sequences=self._rows[pieces.sequences])
        columns = {
            column.field.name: column.tokens(pieces, np.arange(len(pieces.lengths) + 1))
            if column.field.name in layout.per_token
            else column.values(pieces)
            for column in self._columns
        }
        return ArrowSequences(pa.table(columns))

    def table(self, layout: Layout, rows: Rows) -> pa.Table:
        fields = [
            it.field.with_type(
                it.list_type() if it.field.name in layout.per_token else pa.list_(it.field.type)
            )
            for it in self._columns
        ]
        schema = pa.schema([*fields, _LENGTHS])
        if not len(rows):
            return pa.Table.from_arrays([pa.nulls(0, it.type) for it in schema], schema=schema)
        pieces = rows.pieces._replace(sequences=self._rows[rows.pieces.sequences])
        columns = [
            column.tokens(pieces, rows.bounds)
            if field.name in layout.per_token
            else _lists(rows.bounds, column.values(pieces), field.type)
            for column, field in zip(self._columns, schema, strict=False)
        ]
        lengths = _lists(rows.bounds, pa.array(pieces.lengths, pa.int32()), _LENGTHS.type)
        return pa.Table.from_arrays([*columns, lengths], schema=schema)

    def join(self, layout: Layout, rows: Rows) -> Iterator[pa.Table]:
        yield self.table(layout, rows)


class _Column:
    """Arrow's own `take` would first copy all chunks of a column into one."""

    def __init__(self, field: pa.Field, column: pa.ChunkedArray) -> None:
        self.field, self._column = field, column
        self._is_large = pa.types.is_large_list(field.type)
        self._is_list = (
            self._is_large
            or pa.types.is_list(field.type)
            or pa.types.is_fixed_size_list(field.type)
        )
        self._chunks = [chunk for chunk in column.chunks if len(chunk)]
        self._first_rows = bounds_of(np.array(list(map(len, self._chunks)), dtype=np.int64))
        lists = self._chunks if self._is_list else []
        self._tokens = [chunk.values for chunk in lists]
        self._starts = np.concatenate([np.zeros(0, dtype=np.int64), *map(_starts, lists)])

    def lengths(self) -> NDArray[np.int64]:
        if not self._is_list:
            return np.full(len(self._column), NO_LIST)
        return np.array(pc.list_value_length(self._column).fill_null(NO_LIST), dtype=np.int64)

    def amounts(self) -> Any:
        if self._is_list or self._column.null_count == len(self._column):
            return np.maximum(self.lengths(), 0)
        if pa.types.is_integer(self.field.type) or pa.types.is_floating(self.field.type):
            return self._column.fill_null(0).to_numpy()
        return self._column.to_numpy()

    def list_type(self) -> pa.DataType:
        # A column without rows may have no type yet.
        entry = self.field.type.value_field if self._is_list else pa.null()
        return pa.large_list(entry) if self._is_large else pa.list_(entry)

    def tokens(self, pieces: Pieces, bounds: NDArray[np.int64]) -> pa.Array:
        """Lists, of which number `i` joins the pieces from `bounds[i]` to `bounds[i + 1]`."""
        starts = self._starts[pieces.sequences] + pieces.starts
        tokens = _gather(self._tokens, self._chunks_of(pieces), starts, pieces.lengths)
        return _lists(bounds_of(pieces.lengths)[bounds], tokens, self.list_type())

    def values(self, pieces: Pieces) -> pa.Array:
        """The whole value of each piece's sequence."""
        chunks = self._chunks_of(pieces)
        starts = pieces.sequences - self._first_rows[chunks]
        return _gather(self._chunks, chunks, starts, np.ones_like(starts))

    def _chunks_of(self, pieces: Pieces) -> NDArray[np.int64]:
        return np.searchsorted(self._first_rows, pieces.sequences, side="right") - 1


def _gather(arrays: list[pa.Array], *runs: NDArray[np.int64]) -> pa.Array:
    """Joins runs, given by their arrays, their starts and their lengths."""
    each = zip(*(run.tolist() for run in runs), strict=True)
    return pa.concat_arrays([arrays[array].slice(start, length) for array, start, length in each])


def _starts(chunk: pa.Array) -> Any:
    """Where each list starts in `chunk.values`."""
    if pa.types.is_fixed_size_list(chunk.type):
        return (chunk.offset + np.arange(len(chunk))) * chunk.type.list_size
    return chunk.offsets.to_numpy()[:-1]


def _lists(bounds: NDArray[np.int64], values: pa.Array, kind: pa.DataType) -> pa.Array:
    if pa.types.is_large_list(kind):
        return pa.LargeListArray.from_arrays(bounds, values, kind)
    return pa.ListArray.from_arrays(pa.array(bounds, pa.int32()), values, kind)
