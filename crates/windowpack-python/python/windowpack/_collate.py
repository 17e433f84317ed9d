"""Joining the samples of a pack into one row for a model."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import whole
from ._packs import bounds_of, ranks_within

# The label that PyTorch's cross entropy ignores.
IGNORED = -100


def collate(
    samples: Iterable[Mapping[str, Any] | ArrayLike],
    *,
    round_up: int | None = None,
    pad_token_id: int = 0,
    return_tensors: Literal["np", "pt"] = "np",
) -> dict[str, Any]:
    """Joins samples into one row, with what a model needs to keep them apart.

    Args:
        samples: Each is a sequence of tokens, or a mapping with `input_ids` and perhaps `labels`.
            A row of `pack_dataset` counts as the sequences in its `seq_lengths`.
        round_up: Each sequence is padded to a multiple of this, with ignored labels.
        pad_token_id: The token that pads.
        return_tensors: "np" for NumPy arrays, or "pt" for PyTorch tensors.

    Returns:
        `input_ids`, `position_ids` and `labels`, each int64 of the shape (1, tokens), and the int32
        boundaries `cu_seqlens`. A sequence's first label is -100, since the token before it belongs
        to another. Labels are not shifted.
    """
    if return_tensors not in ("np", "pt"):
        raise ValueError(f"return_tensors is {return_tensors!r}, which is neither 'np' nor 'pt'")
    step = 1 if round_up is None else whole("round_up", round_up, least=1)
    parts = [_read(sample, index) for index, sample in enumerate(samples)]
    if not parts:
        raise ValueError("there are no samples to collate")
    tokens, labels, lengths = (np.concatenate(part) for part in zip(*parts, strict=True))
    lengths = lengths[lengths > 0]
    padded = -(-lengths // step) * step
    bounds, positions = bounds_of(padded), ranks_within(padded)
    is_real = positions < np.repeat(lengths, padded)

    def row(values: NDArray[np.int64], padding: int) -> NDArray[np.int64]:
        filled = np.full((1, len(positions)), padding, dtype=np.int64)
        filled[0, is_real] = values
        return filled

    batch: dict[str, Any] = {
        "input_ids": row(tokens, pad_token_id),
        "position_ids": positions[np.newaxis],
        "labels": row(labels, IGNORED),
        "cu_seqlens": bounds.astype(np.int32),
    }
    batch["labels"][0, bounds[:-1]] = IGNORED
    if return_tensors == "pt":
        import torch

        return {name: torch.from_numpy(array) for name, array in batch.items()}
    return batch


def _read(sample: Any, index: int) -> tuple[NDArray[np.int64], ...]:
    """A sample's tokens, their labels, and the lengths of its sequences."""
    fields = sample if isinstance(sample, Mapping) else {"input_ids": sample}
    if "input_ids" not in fields:
        raise ValueError(f"sample {index} has no input_ids")

    def integers(name: str, default: Any = None) -> NDArray[np.int64]:
        values = np.asarray(fields.get(name, default))
        if values.ndim != 1 or (values.size and values.dtype.kind not in "iu"):
            raise TypeError(f"the {name} of sample {index} are not one sequence of integers")
        return values.astype(np.int64)

    tokens = integers("input_ids")
    labels, lengths = integers("labels", tokens), integers("seq_lengths", [len(tokens)])
    if len(labels) != len(tokens):
        raise ValueError(f"sample {index} has {len(tokens)} tokens, but {len(labels)} labels")
    if lengths.sum() != len(tokens) or lengths.min(initial=0) < 0:
        raise ValueError(f"the seq_lengths of sample {index} are not parts of {len(tokens)} tokens")
    return tokens, labels, lengths
