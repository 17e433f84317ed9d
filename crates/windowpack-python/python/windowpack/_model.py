"""Trying whether a model keeps packed sequences apart."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arguments import optional_count
from ._collate import Collator

# Odd lengths, so that no boundary falls on the edge of a kernel's block.
_LENGTHS = (13, 11, 7)
# Differences are relative to the size of the output. Below this one they are rounding.
_ROUNDING = 1e-5
# A row of another shape takes other kernels, which differ by more.
_OTHER_KERNELS = 0.02
# In coarse numbers, noise shows only in some trials.
_NOISE_TRIALS = 4


def check_model(model: Any, seq_length: int | None = None) -> None:
    """Confirms that a model gives a sequence in a `Collator`'s batch the output that it has alone.

    It runs a few short rows, and leaves the model as it was. The answer depends on the attention
    implementation and on the kernels that are installed, so check the model that you will train,
    on its device.

    Args:
        model: A Transformers model with an output for each token, such as a causal language model.
        seq_length: The most tokens in a row, by default the positions that the model has. Some
            models change all positions of a row once one of its sequences is long.

    Raises:
        ValueError: If the sequences of a row affect one another, or the model refuses the batch.
    """
    import torch

    embeddings = getattr(model, "module", model).get_input_embeddings()
    random, words = np.random.default_rng(0), embeddings.num_embeddings

    def drawn(length: int) -> Any:
        # Special tokens lie at the ends of a vocabulary.
        return random.integers(words // 8, words // 2 + 1, length)

    before, probe, after = map(drawn, _LENGTHS)
    name, device = type(model).__name__, embeddings.weight.device

    longest = optional_count("seq_length", seq_length) or _positions(model)

    def run(batch: dict[str, Any], start: int = 0) -> Any:
        """The output for the probe, which starts at `start` in the first row."""
        moved = {key: it.to(device) if torch.is_tensor(it) else it for key, it in batch.items()}
        try:
            output = model(**moved)
        except (TypeError, ValueError, IndexError) as error:
            raise ValueError(f"{name} does not take a packed batch: {error}") from error
        output = output if torch.is_tensor(output) else output[0]
        if output.shape[:2] != batch["input_ids"].shape:
            raise ValueError(
                f"{name} has no output for each token, so a row counts as one sequence"
            )
        return output[0, start : start + len(probe)]

    def unpacked(others: int) -> Any:
        """With so many other rows in the batch."""
        rows = np.stack([probe, *(drawn(len(probe)) for _ in range(others))])
        return run({"input_ids": torch.from_numpy(rows)})

    def packed(first: Any, last: Any, offset: int = 0) -> Any:
        """Between two sequences, of which the first has its positions moved by `offset`."""
        batch = Collator(packed=False)([first, probe, last])
        del batch["labels"]
        batch["position_ids"][0, : len(first)] += offset
        return run(batch, len(first))

    with _evaluating(model), torch.no_grad():
        usual = packed(before, after)
        leak = _difference(usual, packed(drawn(len(before)), drawn(len(after))))
        shift = _difference(unpacked(0), usual)
        # The rows of a batch never see one another, so this is the noise of kernels and experts.
        noise = max(_difference(unpacked(2), unpacked(2)) for _ in range(_NOISE_TRIALS))
        allowed = max(_ROUNDING, 4 * noise)
        precision = 16 * torch.finfo(embeddings.weight.dtype).eps
        if not (leak <= allowed and shift <= max(_OTHER_KERNELS, precision)):
            raise ValueError(
                f"{name} does not keep packed sequences apart: a sequence's output changes by "
                f"{leak:.2%} with its neighbours, and differs by {shift:.2%} from its output "
                "alone. Use an attention implementation or kernels that take the boundaries, or "
                "do not pack"
            )
        # The end of a long sequence stands in for all of it. The short row after it undoes any
        # scaling that the model keeps.
        beside_long = packed(before, after, max(longest - len(before), 0))
        if not (leak := _difference(packed(before, after), beside_long)) <= allowed:
            raise ValueError(
                f"{name} does not keep packed sequences apart: a sequence's output changes by "
                f"{leak:.2%} beside one of {longest} tokens, as where a row's longest sequence "
                "scales all positions. Pass the seq_length that you pack to, and keep that below "
                "the length at which the scaling sets in"
            )


def _positions(model: Any) -> int:
    config = getattr(getattr(model, "module", model), "config", None)
    text = getattr(config, "get_text_config", lambda: config)()
    return getattr(text, "max_position_embeddings", None) or 0


@contextmanager
def _evaluating(model: Any) -> Iterator[None]:
    modes = {module: module.training for module in model.modules()}
    try:
        model.eval()
        yield
    finally:
        for module, mode in modes.items():
            module.training = mode


def _difference(first: Any, second: Any) -> float:
    """The largest over the tokens. Logits mean the same after a shift, so they are centred."""
    first, second = (it.float() - it.float().mean(-1, keepdim=True) for it in (first, second))
    return float(((first - second).norm(dim=-1) / first.norm(dim=-1)).max())
