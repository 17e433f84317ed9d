"""Sequences as Python values, which keep their types: lists, arrays, tensors or anything else."""

import sys
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from ._fields import NO_LIST, SEQ_LENGTHS, TOKENS, Layout, Lengths
from ._rows import Pieces, Rows


def fields_of(sample: Any) -> Mapping[str, Any]:
    """A sample is a mapping of columns, or just its tokens."""
    return sample if isinstance(sample, Mapping) else {TOKENS: sample}


def unbatched(batches: Iterable[Mapping[str, Any]]) -> Iterator[dict[str, Any]]:
    """The samples in batches that have a list for each column."""
    for batch in batches:
        for values in zip(*batch.values(), strict=True):
            yield dict(zip(batch, values, strict=True))


class Samples:
    """A value that a sample lacks counts as None."""

    def __init__(self, samples: list[dict[str, Any]], names: list[str]) -> None:
        self._samples, self.names = samples, names

    @staticmethod
    def read(source: Iterable[Any], names: list[str]) -> "Samples":
        """The samples of `source`, which have the columns `names` and perhaps more."""
        samples = [{name: _compact(it) for name, it in fields_of(each).items()} for each in source]
        return Samples(samples, list(dict.fromkeys(chain(names, *samples))))

    def __len__(self) -> int:
        return len(self._samples)

    def lengths(self) -> Lengths:
        return {
            name: np.array([_length(it.get(name)) for it in self._samples], dtype=np.int64)
            for name in self.names
        }

    def amounts(self, name: str) -> Any:
        if name not in self.names:
            raise ValueError(f"budgets has {name!r}, which is none of {self.names}")
        values = (sample.get(name) for sample in self._samples)
        return [0 if it is None else it if _length(it) == NO_LIST else len(it) for it in values]

    def followed_by(self, others: Sequence["Samples"]) -> "Samples":
        every = [self, *others]
        return Samples([sample for each in every for sample in each._samples], every[-1].names)

    def cut(self, layout: Layout, pieces: Pieces) -> "Samples":
        return Samples(list(self._parts(layout, pieces)), self.names)

    def join(self, layout: Layout, rows: Rows) -> Iterator[dict[str, Any]]:
        for start, end in pairwise(rows.bounds.tolist()):
            pieces = rows.pieces.take(slice(start, end))
            parts = list(self._parts(layout, pieces))
            row = {name: [_restored(part.get(name)) for part in parts] for name in self.names}
            joined = {name: _joined(row[name]) for name in layout.per_token}
            yield row | joined | {SEQ_LENGTHS: pieces.lengths.tolist()}

    def _parts(self, layout: Layout, pieces: Pieces) -> Iterator[dict[str, Any]]:
        for sequence, start, length in zip(*(each.tolist() for each in pieces), strict=True):
            sample = self._samples[sequence]
            if layout.per_token and length < len(sample[layout.per_token[0]]):
                sample = sample | {
                    it: sample[it][start : start + length] for it in layout.per_token
                }
            yield sample


def _compact(value: Any) -> Any:
    """In a list an integer takes 40 bytes, and a buffer holds millions."""
    if isinstance(value, list) and value and type(value[0]) is int:
        try:
            return array("i", value)
        except (TypeError, OverflowError):
            pass
    return value


def _restored(value: Any) -> Any:
    return value.tolist() if isinstance(value, array) else value


def _length(value: Any) -> int:
    is_text = isinstance(value, str | bytes)
    is_list = getattr(value, "ndim", 0) or (isinstance(value, Sequence) and not is_text)
    return len(value) if is_list else NO_LIST


def _joined(parts: list[Any]) -> Any:
    torch = sys.modules.get("torch")
    if torch and all(isinstance(part, torch.Tensor) for part in parts):
        return torch.cat(parts)
    if any(hasattr(part, "ndim") for part in parts):
        return np.concatenate(parts)
    tokens: list[Any] = []
    for part in parts:
        tokens += part
    return tokens
