"""Packing a tokenized data set into rows of a fixed length."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from ._arguments import whole
from ._columns import Number
from ._packs import DEFAULT_GAP, DEFAULT_WORK_LIMIT, Rules

Data = TypeVar("Data")
Strategy = Literal["bfd", "bfd_split", "truncate", "split", "drop", "error"]

_STRATEGIES = {"bfd": "truncate", "bfd_split": "split"} | {
    name: name for name in ("truncate", "split", "drop", "error")
}


def pack_dataset(
    dataset: Data,
    seq_length: int,
    strategy: Strategy = "bfd",
    map_kwargs: Mapping[str, Any] | None = None,
    *,
    max_items: int | None = None,
    round_up: int | None = None,
    seed: int = 0,
    gap: Number | str | None = DEFAULT_GAP,
    work_limit: int = DEFAULT_WORK_LIMIT,
) -> Data:
    """Joins the sequences of a data set into as few rows of at most `seq_length` tokens as it can.

    Args:
        dataset: A Hugging Face `Dataset` or `DatasetDict`, or an Arrow `Table`. Every column holds
            lists, of one length within a row. Empty sequences are dropped.
        seq_length: The most tokens in a row.
        strategy: What happens to a longer sequence: "truncate" (or "bfd") cuts its end off, "split"
            (or "bfd_split") cuts it into chunks, "drop" leaves it out, and "error" refuses it.
        map_kwargs: For `Dataset.map`, which writes the rows: `desc`, `batch_size` and the options
            of its cache. `num_proc` is accepted, but one process does the work.
        max_items: The most sequences in a row.
        round_up: Each sequence counts as the next multiple of this. The padding is not written.
        seed: Seeds the order of the rows, and which sequences of equal length go where.
        gap: The search stops once the number of rows is proved this near to the least.
        work_limit: It stops after this much work too; 10**9 takes about a second.

    Returns:
        The same kind of data set in the same format, with the added column `seq_lengths`.

    Warns:
        UserWarning: Where tokens are lost, with their number and that of their sequences.
    """
    rules = Rules(whole("seq_length", seq_length, least=1), max_items, round_up, gap, work_limit)
    if cast(str, strategy) == "wrapped":
        raise ValueError(
            "the strategy 'wrapped' needs no packing: it joins all tokens and cuts them every "
            "seq_length. To lose no token and cut only sequences that are too long, use 'split'"
        )
    if strategy not in _STRATEGIES:
        raise ValueError(f"strategy is {strategy!r}, which is none of {', '.join(_STRATEGIES)}")
    is_table = _is_a(dataset, "pyarrow", "Table")
    if not is_table and not _is_a(dataset, "datasets", "Dataset", "DatasetDict"):
        raise TypeError(
            f"dataset has the type {type(dataset).__name__}, but packing needs all lengths at "
            "once: pass a Dataset, a DatasetDict or an Arrow Table"
        )
    from ._rows import Packer

    options = dict(map_kwargs or {})
    packer = Packer(
        rules, _STRATEGIES[strategy], whole("seed", seed), options.pop("batch_size", None)
    )
    if is_table:
        packed = packer.pack_table(dataset)
    else:
        from ._hugging_face import pack_splits

        packed = pack_splits(dataset, packer, options)
    for loss in packer.losses:
        warnings.warn(loss, UserWarning, stacklevel=2)
    return cast(Data, packed)


def _is_a(value: object, module: str, *classes: str) -> bool:
    """Whoever has such a value has imported its module, so nobody else needs to."""
    return module in sys.modules and isinstance(
        value, tuple(getattr(sys.modules[module], name) for name in classes)
    )
