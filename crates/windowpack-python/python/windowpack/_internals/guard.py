"""Packed data sets that warn when they lose what keeps their sequences apart.

A trainer removes the columns that it does not know, and a packed row then passes for one long
sequence. No collator can tell, so the data set itself has to.
"""

import functools
import inspect
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any, SupportsIndex

import pyarrow.compute as pc
from datasets import Dataset, IterableDataset

from .._collate import lost_columns
from .._fields import LOSS_MASKS, SEQ_LENGTHS, TOKENS
from . import is_known, require_known, unknown_version


class _Tokens(list[Any]):
    """A list that takes attributes."""


class _Guarded:
    def __reduce_ex__(self, _: SupportsIndex) -> tuple[Any, ...]:
        # A pickle holds the plain class, so that it opens without this package.
        return object.__new__, (_PLAIN[type(self)],), super().__reduce_ex__(2)[2]


class PackedDataset(_Guarded, Dataset):  # type: ignore[misc]
    pass


class PackedIterableDataset(_Guarded, IterableDataset):  # type: ignore[misc]
    # What was applied to the packed rows: "shuffle", or an endless "repeat".
    applied: frozenset[str] = frozenset()

    @property
    def n_shards(self) -> int:
        """Accelerate gives each rank shards of its own if there are enough under this old name.

        Shards pack into unlike numbers of rows, so a rank would wait for one that has ended. With
        one shard, Accelerate deals the rows evenly instead. Workers go by `num_shards`.
        """
        if "accelerate" in sys.modules:
            require_known("accelerate", "pass epochs=1 to pack_dataset")
        return int(self.num_shards) if "repeat" in self.applied else 1

    def __iter__(self) -> Iterator[Any]:
        # A trainer strips a stream's rows one by one, so the tokens tell `collate` what to expect.
        for row in super().__iter__():
            tokens = row.get(TOKENS) if isinstance(row, dict) else None
            if isinstance(tokens, list):
                tokens = row[TOKENS] = _Tokens(tokens)
            if hasattr(tokens, "__dict__"):
                vars(tokens)["packed_with"] = [SEQ_LENGTHS, *(it for it in LOSS_MASKS if it in row)]
            yield row


_GUARDED = {Dataset: PackedDataset, IterableDataset: PackedIterableDataset}
_PLAIN: dict[type, type] = {own: plain for plain, own in _GUARDED.items()}


def guarded(data: Any) -> Any:
    """Puts a new data set, or each in a dictionary of them, under guard. Other values pass."""
    if not is_known("datasets"):
        remedy = "mind yourself that packed rows keep their columns, as they cannot warn"
        warnings.warn(unknown_version("datasets", remedy), RuntimeWarning, stacklevel=1)
        return data
    for each in data.values() if isinstance(data, dict) else [data]:
        if type(each) in _GUARDED and SEQ_LENGTHS in (each.column_names or [SEQ_LENGTHS]):
            each.__class__ = _GUARDED[type(each)]
    return data


def _watched(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def watched(data: Any, *arguments: Any, **options: Any) -> Any:
        result = method(data, *arguments, **options)
        if method.__name__ in ("select_columns", "remove_columns"):
            named = arguments[0] if arguments else options["column_names"]
            named = {named} if isinstance(named, str) else set(named)
            before = set(data.column_names or [TOKENS, SEQ_LENGTHS])
            after = before & named if method.__name__ == "select_columns" else before - named
            lost = [name for name in (SEQ_LENGTHS, *LOSS_MASKS) if name in before - after]
            if lost and TOKENS in after:
                warnings.warn(lost_columns(lost), UserWarning, stacklevel=2)
            if SEQ_LENGTHS in lost:
                result.__class__ = _PLAIN.get(type(result), type(result))
                return result
        if method.__name__ == "map" and _is_cut(result):
            warnings.warn(
                f"packed rows were cut, and no longer match their {SEQ_LENGTHS}; "
                "if SFTConfig did that, give it max_length=None",
                UserWarning,
                stacklevel=2,
            )
        if method.__name__ == "load_state_dict" and "shuffle" in data.applied:
            warnings.warn(
                "a state does not hold the rows in a shuffle's buffer, so they are skipped; "
                "shuffle before packing",
                UserWarning,
                stacklevel=2,
            )
        if isinstance(guarded(result), PackedIterableDataset) and hasattr(data, "applied"):
            is_endless = method.__name__ == "repeat" and None in (*arguments, *options.values())
            is_noted = is_endless or method.__name__ == "shuffle"
            result.applied = data.applied | ({method.__name__} if is_noted else set())
        return result

    return watched


def _is_cut(data: Any) -> bool:
    if not isinstance(data, Dataset) or not {TOKENS, SEQ_LENGTHS} <= set(data.column_names):
        return False
    try:
        tokens = pc.sum(pc.list_value_length(data.data[TOKENS]), min_count=0)
        return bool(pc.less(tokens, pc.sum(pc.list_flatten(data.data[SEQ_LENGTHS]))).as_py())
    except NotImplementedError:
        # The map has made something else of these columns.
        return False


# Every method that makes a data set makes a plain one, so each has to pass the guard on.
for _plain, _own in _GUARDED.items():
    for _name, _method in vars(_plain).items():
        if inspect.isfunction(_method) and not _name.startswith("_"):
            setattr(_own, _name, _watched(_method))
