"""Joining the samples of a pack into one row for a model."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import optional_count
from ._fields import ATTENTION_MASKS, LOSS_MASKS, SEQ_LENGTHS, TOKENS, Pair
from ._packs import bounds_of, ranks_within
from ._samples import fields_of

# The label that PyTorch's cross entropy ignores.
IGNORED = -100
KEEP_COLUMNS = "give a trainer remove_unused_columns=False, and SFTConfig also packing=False"

Batch = Iterable[Mapping[str, Any] | ArrayLike]


@dataclass(frozen=True, kw_only=True)
class Collator:
    """Makes the batch that a Transformers model takes as it is: `model(**batch)`.

    It joins the samples as `collate` does, into PyTorch tensors. In place of `cu_seqlens` it gives
    `cu_seq_lens_q`, `cu_seq_lens_k`, `max_length_q`, `max_length_k` and `seq_idx`. It adds
    `use_cache=False`, since a model with a cache lets the sequences attend to one another.

    Args:
        packed: Whether the samples are rows of `pack_dataset` or `pack_stream`, so that one without
            `seq_lengths` is an error. Pass False for the samples of a `PackedBatchSampler`.
        round_up: Each sequence is padded to a multiple of this, with ignored labels.
        pad_token_id: The token that pads.
    """

    packed: bool = True
    round_up: int | None = None
    pad_token_id: int = 0

    def __call__(self, samples: Batch) -> dict[str, Any]:
        import torch

        samples = list(samples)
        if self.packed and not all(SEQ_LENGTHS in fields_of(sample) for sample in samples):
            raise ValueError(
                f"a row has no {SEQ_LENGTHS}, so its sequences would attend to one another; "
                f"{KEEP_COLUMNS}. If each sample is one sequence, use Collator(packed=False)"
            )
        batch = collate(
            samples, round_up=self.round_up, pad_token_id=self.pad_token_id, return_tensors="pt"
        )
        bounds = batch.pop("cu_seqlens")
        lengths = bounds.diff()
        longest = max(lengths.tolist(), default=0)
        return batch | {
            "cu_seq_lens_q": bounds,
            "cu_seq_lens_k": bounds,
            "max_length_q": longest,
            "max_length_k": longest,
            "seq_idx": torch.arange(len(lengths), dtype=torch.int32).repeat_interleave(lengths)[
                None
            ],
            "use_cache": False,
        }


def collate(
    samples: Batch,
    *,
    round_up: int | None = None,
    pad_token_id: int = 0,
    return_tensors: Literal["np", "pt"] = "np",
) -> dict[str, Any]:
    """Joins samples into one row, with what a model needs to keep them apart.

    Args:
        samples: Each is a sequence of tokens, or a mapping with `input_ids` and perhaps `labels`.
            A row of `pack_dataset` counts as the sequences in its `seq_lengths`, and a preference
            pair as its chosen and then its rejected sequence.
        round_up: Each sequence is padded to a multiple of this, with ignored labels.
        pad_token_id: The token that pads.
        return_tensors: "np" for NumPy arrays, or "pt" for PyTorch tensors.

    Returns:
        `input_ids`, `position_ids` and `labels`, each int64 of the shape (1, tokens), and the int32
        boundaries `cu_seqlens`. A sequence's first label is -100, since the token before it belongs
        to another. So is the label of a pair's prompt, and any where `completion_mask`,
        `assistant_masks`, `loss_mask` or `attention_mask` is 0. Labels are not shifted.
    """
    if return_tensors not in ("np", "pt"):
        raise ValueError(f"return_tensors is {return_tensors!r}, which is neither 'np' nor 'pt'")
    step = optional_count("round_up", round_up) or 1
    parts = [_read(fields_of(sample), index) for index, sample in enumerate(samples)]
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


def _read(fields: Mapping[str, Any], index: int) -> tuple[NDArray[np.int64], ...]:
    """A sample's tokens, their labels, and the lengths of its sequences."""
    if pair := Pair.among(fields):
        return _read_pairs(fields, pair, index)
    if TOKENS not in fields:
        raise ValueError(f"sample {index} has no {TOKENS}")
    tokens = _integers(fields[TOKENS], TOKENS, index)
    if lost := [name for name in getattr(fields[TOKENS], "packed_with", ()) if name not in fields]:
        warnings.warn(lost_columns(lost), UserWarning, stacklevel=1)
    lengths = _integers(fields.get(SEQ_LENGTHS, [len(tokens)]), SEQ_LENGTHS, index)
    if lengths.sum() != len(tokens) or lengths.min(initial=0) < 0:
        hint = "; if SFTConfig cut the row, give it max_length=None" * int(
            lengths.sum() > len(tokens)
        )
        raise ValueError(
            f"the {SEQ_LENGTHS} of sample {index} are not parts of {len(tokens)} tokens{hint}"
        )

    def per_token(name: str, default: NDArray[np.int64]) -> NDArray[np.int64]:
        values = default if fields.get(name) is None else _integers(fields[name], name, index)
        if len(values) != len(tokens):
            raise ValueError(f"sample {index} has {len(tokens)} tokens, but {len(values)} {name}")
        return values

    def is_let_through(masks: Iterable[str]) -> Any:
        ones = np.ones_like(tokens)
        return np.all([ones, *(per_token(name, ones) for name in masks if name in fields)], axis=0)

    attended = is_let_through(ATTENTION_MASKS)
    labels = np.where(attended & is_let_through(LOSS_MASKS), per_token("labels", tokens), IGNORED)
    if attended.all():
        return tokens, labels, lengths
    # The batch has no mask. At its sequence's end, padding is seen by no token that counts.
    order = np.lexsort((~attended, np.repeat(np.arange(len(lengths)), lengths)))
    return tokens[order], labels[order], lengths


def _read_pairs(fields: Mapping[str, Any], pair: Pair, index: int) -> tuple[NDArray[np.int64], ...]:
    # A packed row has a list of pairs, and any other sample is one.
    columns = {
        it: fields[it] if SEQ_LENGTHS in fields else [fields[it]] for it in pair if it in fields
    }
    tokens, labels = [], []
    for number in range(len(columns[pair.chosen])):
        parts = {name: _integers(column[number], name, index) for name, column in columns.items()}
        prompt = parts.get(pair.prompt, np.zeros(0, dtype=np.int64))
        for name in pair.chosen, pair.rejected:
            if len(prompt) + len(parts[name]) == 0:
                raise ValueError(f"sample {index} has a pair with no {name}")
            tokens.append(np.concatenate([prompt, parts[name]]))
            labels.append(np.concatenate([np.full_like(prompt, IGNORED), parts[name]]))
    return np.concatenate(tokens), np.concatenate(labels), np.array(list(map(len, tokens)))


def _integers(values: Any, name: str, index: int) -> NDArray[np.int64]:
    array = np.asarray(values)
    # Masks also come as booleans and as floats.
    if array.ndim != 1 or (
        array.size and array.dtype.kind not in ("biuf" if "mask" in name else "iu")
    ):
        raise TypeError(f"the {name} of sample {index} are not one sequence of integers")
    return (array != 0 if "mask" in name else array).astype(np.int64)


def lost_columns(names: list[str]) -> str:
    """The warning for packed rows that have lost these columns."""
    harm = (
        "sequences attend to one another"
        if SEQ_LENGTHS in names
        else "masked tokens are trained on"
    )
    return f"packed rows have lost {' and '.join(names)}, so their {harm}; {KEEP_COLUMNS}"
