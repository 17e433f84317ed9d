"""Reading the lengths of an Arrow table's sequences, and joining pieces of them into rows."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._packs import bounds_of

SEQ_LENGTHS = pa.field("seq_lengths", pa.list_(pa.int32()))


class Pieces(NamedTuple):
    """Runs of tokens: the row of each, its first token within that, and its length."""

    rows: NDArray[np.int64]
    starts: NDArray[np.int64]
    lengths: NDArray[np.int64]

    def take(self, indices: Any) -> "Pieces":
        return Pieces(self.rows[indices], self.starts[indices], self.lengths[indices])


class _ListColumn:
    """A column of lists. Arrow's own `take` would first copy all of its chunks into one."""

    def __init__(self, field: pa.Field, column: pa.ChunkedArray, rows: NDArray[np.int64]) -> None:
        is_large = pa.types.is_large_list(field.type)
        if not (
            is_large or pa.types.is_list(field.type) or pa.types.is_fixed_size_list(field.type)
        ):
            raise TypeError(
                f"the column {field.name!r} holds {field.type}, but every column must hold a list "
                "with an entry for each token; remove it"
            )
        self.field = field.with_type(
            (pa.large_list if is_large else pa.list_)(field.type.value_field)
        )
        chunks = [chunk for chunk in column.chunks if len(chunk)]
        self._values = [chunk.values for chunk in chunks]
        self._first_rows = bounds_of(np.array([len(chunk) for chunk in chunks], dtype=np.int64))
        none = np.zeros(0, dtype=np.int64)
        self._starts = np.concatenate([none, *map(_starts, chunks)])
        self.lengths = pc.list_value_length(column).fill_null(-1).to_numpy()[rows]
        for row in np.flatnonzero(self.lengths < 0)[:1]:
            raise ValueError(f"the column {field.name!r} has no list in row {row}")

    def join(self, pieces: Pieces, bounds: NDArray[np.int64]) -> pa.Array:
        chunks = np.searchsorted(self._first_rows, pieces.rows, side="right") - 1
        starts = self._starts[pieces.rows] + pieces.starts
        runs = zip(chunks.tolist(), starts.tolist(), pieces.lengths.tolist(), strict=True)
        values = pa.concat_arrays([self._values[chunk].slice(at, n) for chunk, at, n in runs])
        return _lists(bounds_of(pieces.lengths)[bounds], values, self.field.type)


def _starts(chunk: pa.Array) -> Any:
    """Where each list starts in `chunk.values`."""
    if pa.types.is_fixed_size_list(chunk.type):
        return (chunk.offset + np.arange(len(chunk))) * chunk.type.list_size
    return chunk.offsets.to_numpy()[:-1]


def _lists(bounds: NDArray[np.int64], values: pa.Array, kind: pa.DataType) -> pa.Array:
    if pa.types.is_large_list(kind):
        return pa.LargeListArray.from_arrays(bounds, values, kind)
    return pa.ListArray.from_arrays(pa.array(bounds, pa.int32()), values, kind)


class Sequences:
    """The `rows` of a table, by default all, as sequences. It copies none of their tokens."""

    def __init__(self, table: pa.Table, rows: NDArray[Any] | None = None) -> None:
        self._rows = np.arange(table.num_rows) if rows is None else rows.astype(np.int64)
        if SEQ_LENGTHS.name in table.column_names:
            raise ValueError(f"the column {SEQ_LENGTHS.name!r} exists; is this packed already?")
        self._columns = [
            _ListColumn(*_typed(field, column), self._rows)
            for field, column in zip(table.schema, table.columns, strict=True)
        ]
        self.schema = pa.schema([*(column.field for column in self._columns), SEQ_LENGTHS])
        self.lengths = np.zeros(0, dtype=np.int64)
        if not self._columns:
            return
        first, *others = self._columns
        self.lengths = first.lengths.astype(np.int64)
        for other in others:
            for row in np.flatnonzero(other.lengths != self.lengths)[:1]:
                raise ValueError(
                    f"the column {other.field.name!r} has {other.lengths[row]} entries in row "
                    f"{row}, but {first.field.name!r} has {self.lengths[row]}"
                )

    def join(self, pieces: Pieces, bounds: NDArray[np.int64]) -> pa.Table:
        """A table whose row `i` is made of the pieces from `bounds[i]` to `bounds[i + 1]`."""
        pieces, bounds = pieces.take(slice(bounds[0], bounds[-1])), bounds - bounds[0]
        if len(bounds) == 1:
            return self.schema.empty_table()
        pieces = pieces._replace(rows=self._rows[pieces.rows])
        columns = [column.join(pieces, bounds) for column in self._columns]
        lengths = _lists(bounds, pa.array(pieces.lengths, pa.int32()), SEQ_LENGTHS.type)
        return pa.Table.from_arrays([*columns, lengths], schema=self.schema)


def _typed(field: pa.Field, column: pa.ChunkedArray) -> tuple[pa.Field, pa.ChunkedArray]:
    """A column without rows may have no type yet."""
    if pa.types.is_null(field.type) and not len(column):
        field = field.with_type(pa.list_(pa.null()))
        return field, pa.chunked_array([], field.type)
    return field, column
