"""A packed Hugging Face `IterableDataset`, with the shards and the epochs of its source.

Only a step in the library's own pipeline keeps those: `map` cannot hold rows back until the end,
and `from_generator` hides the shards from workers and ranks.
"""

import copy
from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa
from datasets import DatasetInfo, IterableDataset, iterable_dataset

from .._arrow import ArrowSequences
from .._samples import unbatched
from .._stream import StreamPacker
from . import require_known
from .guard import PackedIterableDataset

# Where this is gone, `pack_shards` says so.
_Step: Any = getattr(iterable_dataset, "_BaseExamplesIterable", object)


def pack_shards(source: IterableDataset, packer: StreamPacker) -> IterableDataset:
    require_known("datasets", "pass epochs=1 to pack_dataset")
    info = source.info.copy()
    # Which columns go with the tokens is not known before the first rows are read.
    info.features = None
    return PackedIterableDataset(
        _Packing(source, packer),
        info,
        source.split,
        source._formatting,
        source._distributed,
        source._token_per_repo_id,
    )


class _Packing(_Step):  # type: ignore[misc]
    def __init__(self, source: IterableDataset, packer: StreamPacker) -> None:
        super().__init__()
        self.ex_iterable, self._packer = source._ex_iterable, packer
        self._features, self._tokens = source.features, source._token_per_repo_id

    def _batches(self, form: str | None) -> Iterator[Any]:
        info = DatasetInfo(features=self._features)
        source = IterableDataset(self.ex_iterable, info, token_per_repo_id=self._tokens)
        # Unlike a loop over the rows, this does not shard again within a worker.
        yield from source.with_format(form).iter(self._packer.batch_size)

    @property
    def iter_arrow(self) -> Callable[[], Iterator[tuple[int, pa.Table]]] | None:
        # Images and sounds are decoded only on their way into Python.
        decodes = self._features and any(self._features._column_requires_decoding.values())
        return self._iter_arrow if self.ex_iterable.iter_arrow and not decodes else None

    def _iter_arrow(self) -> Iterator[tuple[int, pa.Table]]:
        tables = self._packer.pack(map(ArrowSequences, self._batches("arrow")))
        return self._resumed(table.slice(at, 1) for table in tables for at in range(len(table)))

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any]]]:
        if self.iter_arrow:
            return ((key, table.to_pylist()[0]) for key, table in self._iter_arrow())
        return self._resumed(self._packer.pack_samples(unbatched(self._batches(None))))

    def _resumed(self, rows: Iterator[Any]) -> Iterator[tuple[int, Any]]:
        """A buffer depends on all before it, so a resume packs again and skips what was yielded."""
        state = self._state_dict or {"rows": 0}
        for number, row in enumerate(rows):
            if number >= state["rows"]:
                state["rows"] = number + 1
                yield number, row

    def _init_state_dict(self) -> dict[str, Any]:
        self._state_dict: dict[str, Any] = {"rows": 0, "type": "windowpack"}
        return self._state_dict

    @property
    def num_shards(self) -> int:
        return int(self.ex_iterable.num_shards)

    def shuffle_data_sources(self, *arguments: Any, **options: Any) -> "_Packing":
        return self._over(self.ex_iterable.shuffle_data_sources(*arguments, **options))

    def shard_data_sources(self, *arguments: Any, **options: Any) -> "_Packing":
        return self._over(self.ex_iterable.shard_data_sources(*arguments, **options))

    def reshard_data_sources(self) -> "_Packing":
        return self._over(self.ex_iterable.reshard_data_sources())

    def _over(self, examples: Any) -> "_Packing":
        other = copy.copy(self)
        other.ex_iterable = examples
        return other
