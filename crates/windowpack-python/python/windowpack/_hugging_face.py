"""Packed rows as Hugging Face data sets: through `map` and so into its cache, or as a stream."""

import hashlib
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from datasets import Dataset, DatasetDict, Features, IterableDataset

from ._arrow import PackedTable
from ._fields import SEQ_LENGTHS
from ._internals import fingerprint, rows_in_use
from ._internals.guard import guarded
from ._rows import Packer
from ._samples import unbatched
from ._stream import StreamPacker

_PASSED_ON = (
    "cache_file_name",
    "desc",
    "keep_in_memory",
    "load_from_cache_file",
    "new_fingerprint",
    "writer_batch_size",
)
# Copying tokens is bound by the disk, so more processes would gain little.
_IGNORED = ("num_proc", "suffix_template")


def pack_splits(data: Any, packer: Packer, options: dict[str, Any], losses: list[str]) -> Any:
    """Packs a `Dataset`, or each one of a `DatasetDict`, and adds to `losses` what each loses."""
    if isinstance(data, Dataset):
        return _pack(data, packer, options, losses)
    if options.get("cache_file_name") or options.get("new_fingerprint"):
        raise ValueError("splits cannot share a cache file or a fingerprint; use cache_file_names")
    files, packed = options.pop("cache_file_names", None) or {}, DatasetDict()
    for name, split in data.items():
        own: list[str] = []
        try:
            packed[name] = _pack(split, packer, options | {"cache_file_name": files.get(name)}, own)
        except (TypeError, ValueError) as error:
            error.args = (f"split {name!r}: {error}",)
            raise
        losses += [f"split {name!r}: {loss}" for loss in own]
    return packed


def _pack(dataset: Dataset, packer: Packer, options: dict[str, Any], losses: list[str]) -> Dataset:
    if unknown := options.keys() - {*_PASSED_ON, *_IGNORED}:
        known = ", ".join(sorted(["batch_size", *_PASSED_ON, *_IGNORED]))
        raise ValueError(f"map_kwargs has {min(unknown)!r}, but packing takes only {known}")
    rows = PackedTable(dataset.data.table, rows_in_use(dataset), packer, losses)
    info = dataset.info.copy()
    info.features = _features(dataset, rows)
    if len(rows) == 0:
        packed = Dataset(rows.between(0, 0), info, dataset.split)
    else:
        passed = {name: options[name] for name in _PASSED_ON if options.get(name) is not None}
        defaults = {"desc": "Packing", "new_fingerprint": _fingerprint(dataset, rows)}
        packed = guarded(_write(dataset, rows, info.features, packer.batch_size, defaults | passed))

    form = dataset.format
    is_whole = form["columns"] == dataset.column_names
    columns = None if is_whole else [*form["columns"], SEQ_LENGTHS]
    packed.set_format(form["type"], columns, form["output_all_columns"], **form["format_kwargs"])
    return packed


def _write(
    dataset: Dataset,
    rows: PackedTable,
    features: Features,
    batch_size: int,
    options: dict[str, Any],
) -> Dataset:
    """Maps over the table's first rows, which only count the progress and locate the cache."""
    steps = min(len(rows), dataset.data.num_rows)
    table = Dataset(dataset.data, dataset.info.copy(), dataset.split, None, fingerprint(dataset))

    def batch(_: pa.Table, indices: list[int]) -> pa.Table:
        return rows.between(indices[0] * len(rows) // steps, (indices[-1] + 1) * len(rows) // steps)

    counter = table.select(range(steps), new_fingerprint=fingerprint(dataset))
    counter.set_format("arrow")
    return counter.map(
        batch,
        with_indices=True,
        batched=True,
        batch_size=max(batch_size * steps // len(rows), 1),
        features=features,
        **options,
    )


def _features(dataset: Dataset, rows: PackedTable) -> Features:
    """Those of the rows, with what the data set knows of its values, such as their class names."""
    features = Features.from_arrow_schema(rows.between(0, 0).schema)
    for name, feature in dataset.features.items():
        entry = getattr(feature, "feature", None) if name in rows.layout.per_token else feature
        if entry is not None and hasattr(features[name], "feature"):
            features[name].feature = entry
    return features


def _fingerprint(dataset: Dataset, rows: PackedTable) -> str:
    """Names the cache file. `map` would hash the function, and so all tokens in memory."""
    digest = hashlib.blake2b(fingerprint(dataset).encode(), digest_size=8)
    for array in (*rows.rows.pieces, rows.rows.bounds):
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()


def pack_epochs(source: IterableDataset, packer: StreamPacker, epochs: int) -> IterableDataset:
    """A stream of one shard. Accelerate deals its rows, so that all ranks take as many steps."""
    return IterableDataset.from_generator(partial(_rows_of_epochs, source, packer, epochs))


def _rows_of_epochs(source: IterableDataset, packer: StreamPacker, epochs: int) -> Iterator[Any]:
    plain = source.with_format(None)
    for epoch in range(source.epoch, source.epoch + epochs):
        plain.set_epoch(epoch)
        # A loop over the rows would see only one worker's shards.
        yield from packer.pack_samples(unbatched(plain.iter(packer.batch_size)))
