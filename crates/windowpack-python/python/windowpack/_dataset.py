"""Packing a tokenized data set, or a stream, into rows of a fixed length."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, TypeVar, cast

from ._arguments import optional_count, rank_among, whole
from ._columns import Number
from ._packs import DEFAULT_GAP, DEFAULT_WORK_LIMIT, Rules
from ._rows import Packer
from ._stream import StreamPacker, share_of

Data = TypeVar("Data")
Strategy = Literal["bfd", "bfd_split", "truncate", "split", "drop", "error", "wrapped"]


def pack_dataset(
    dataset: Data,
    seq_length: int,
    strategy: Strategy = "bfd",
    map_kwargs: Mapping[str, Any] | None = None,
    *,
    max_items: int | None = None,
    budgets: Mapping[str, int] | None = None,
    round_up: int | None = None,
    seed: int = 0,
    gap: Number | str | None = DEFAULT_GAP,
    work_limit: int = DEFAULT_WORK_LIMIT,
    buffer_size: int | None = None,
    epochs: int | None = None,
) -> Data:
    """Joins the sequences of a data set into as few rows of at most `seq_length` tokens as it can.

    Args:
        dataset: A Hugging Face `Dataset` or `IterableDataset`, a dictionary of those, or an Arrow
            `Table`. Columns with an entry for each token are joined, and any other becomes a list
            with a value for each sequence. A preference pair, with `chosen_ids`, `rejected_ids`
            and perhaps `prompt_ids`, is never cut or parted. Empty sequences are dropped.
        seq_length: The most tokens in a row.
        strategy: What happens to a longer sequence: "truncate" (or "bfd") cuts its end off, "split"
            (or "bfd_split") cuts it into chunks, "drop" leaves it out, and "error" refuses it.
            "wrapped" joins all sequences in their order, and cuts wherever a row is full.
        map_kwargs: For `Dataset.map`, which writes the rows: `desc`, `batch_size` and the options
            of its cache. `num_proc` is accepted, but one process does the work. A stream has
            no use for them.
        max_items: The most sequences in a row.
        budgets: Further limits of a row, by column, as in {"images": 8}. The column holds whole
            numbers, or lists that count by their length. A sequence that alone exceeds a budget is
            refused, unless the strategy is "drop".
        round_up: Each sequence counts as the next multiple of this. The padding is not written.
        seed: Seeds the order of the rows, and which sequences of equal length go where.
        gap: The search stops once the number of rows is proved this near to the least.
        work_limit: It stops after this much work too; 10**9 takes about a second.
        buffer_size: The sequences of a stream that are read before they are packed. As many again
            may be carried over from badly filled rows. By default four million tokens are read,
            and up to 34 million where the rows are hard to fill.
        epochs: For a stream: go through it so many times, shuffled as by `set_epoch`, and return a
            plain `IterableDataset` of lists with one shard. By default the result keeps the shards,
            the format and `set_epoch`, which relies on the internals of `datasets`.

    Returns:
        The same kind of data set in the same format, with the added column `seq_lengths`.

    Warns:
        UserWarning: Where tokens are lost, with their number and that of their sequences.
    """
    capacity = whole("seq_length", seq_length, least=1)
    rules = Rules(capacity, max_items, round_up, gap, work_limit, dict(budgets or {}))
    options = dict(map_kwargs or {})
    batch_size = optional_count("batch_size", options.pop("batch_size", None))
    packer, losses = Packer(rules, strategy, whole("seed", seed), batch_size), list[str]()
    stream_packer = StreamPacker(packer, optional_count("buffer_size", buffer_size))
    if _is_a(dataset, "datasets", "IterableDataset", "IterableDatasetDict"):
        packed = _pack_iterable(dataset, stream_packer, optional_count("epochs", epochs))
    elif epochs is not None:
        raise ValueError("epochs is for an IterableDataset; other data is packed once for all")
    elif _is_a(dataset, "pyarrow", "Table"):
        from ._arrow import PackedTable

        packed = PackedTable(dataset, None, packer, losses).whole(packer.batch_size)
    elif _is_a(dataset, "datasets", "Dataset", "DatasetDict"):
        from ._hugging_face import pack_splits

        packed = pack_splits(dataset, packer, options, losses)
    else:
        raise TypeError(
            f"dataset has the type {type(dataset).__name__}, which is neither a Hugging Face data "
            "set nor an Arrow Table; pack_stream takes any iterable of samples"
        )
    for loss in losses:
        warnings.warn(loss, UserWarning, stacklevel=2)
    return cast(Data, packed)


def _pack_iterable(source: Any, packer: StreamPacker, epochs: int | None) -> Any:
    if isinstance(source, dict):
        return type(source)(
            {name: _pack_iterable(it, packer, epochs) for name, it in source.items()}
        )
    if epochs is not None:
        from ._hugging_face import pack_epochs

        return pack_epochs(source, packer, epochs)
    from ._internals.stream import pack_shards

    return pack_shards(source, packer)


def pack_stream(
    samples: Iterable[Any],
    seq_length: int,
    strategy: Strategy = "bfd",
    *,
    max_items: int | None = None,
    budgets: Mapping[str, int] | None = None,
    round_up: int | None = None,
    seed: int = 0,
    gap: Number | str | None = DEFAULT_GAP,
    work_limit: int = DEFAULT_WORK_LIMIT,
    buffer_size: int | None = None,
    rank: int = 0,
    world_size: int = 1,
) -> Iterator[dict[str, Any]]:
    """Yields the rows that `pack_dataset` makes of a stream, for any iterable, even an endless one.

    Each sample is a mapping of columns or just its tokens. Lists, NumPy arrays and PyTorch tensors
    stay what they are. The arguments up to `buffer_size` are those of `pack_dataset`.

    With `rank` and `world_size`, each replica of the model packs the same samples and keeps its
    share of the rows. All get as many: the first rows come again to fill the last step.
    """
    capacity = whole("seq_length", seq_length, least=1)
    rules = Rules(capacity, max_items, round_up, gap, work_limit, dict(budgets or {}))
    packer = Packer(rules, strategy, whole("seed", seed), None)
    rows = StreamPacker(packer, optional_count("buffer_size", buffer_size)).pack_samples(samples)
    return share_of(rows, rank_among(rank, world_size), world_size)


def _is_a(value: object, module: str, *classes: str) -> bool:
    """Whoever has such a value has imported its module, so nobody else needs to."""
    return module in sys.modules and isinstance(
        value, tuple(getattr(sys.modules[module], name) for name in classes)
    )
