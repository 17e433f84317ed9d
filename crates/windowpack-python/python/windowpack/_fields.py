"""What the columns of a tokenized data set hold, by their names and their lengths."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

TOKENS, SEQ_LENGTHS = "input_ids", "seq_lengths"
# A token is left out of the loss where one of these is 0.
LOSS_MASKS = tuple(
    f"{part}_{ending}"
    for part in ("completion", "assistant", "loss")
    for ending in ("mask", "masks")
)


# It is padding where one of these is 0.
ATTENTION_MASKS = ("attention_mask", "attention_masks")
# Stands for the length of a value that is not a list.
NO_LIST = -1

_PER_TOKEN = re.compile(
    "|".join(["labels", "position_ids", ".*token_type_ids", *ATTENTION_MASKS, *LOSS_MASKS])
)
# A list that is as long as the tokens in this share of the rows is meant to be so in all.
_USUALLY = 0.9

Lengths = Mapping[str, NDArray[np.int64]]


class Pair(NamedTuple):
    """The columns of a preference pair. The prompt, if there is one, starts both sequences."""

    prompt: str
    chosen: str
    rejected: str

    @staticmethod
    def among(names: Collection[str]) -> "Pair | None":
        for ending in ("ids", "input_ids"):
            pair = Pair(*(f"{part}_{ending}" for part in Pair._fields))
            if TOKENS not in names and pair.chosen in names and pair.rejected in names:
                return pair
        return None


@dataclass(frozen=True)
class Layout:
    """Columns in `per_token` are cut and joined. Any other has one value for each sequence."""

    per_token: tuple[str, ...]
    pair: Pair | None = None

    @staticmethod
    def infer(lengths: Lengths) -> "Layout":
        """From the length of each column's list in each row."""
        if SEQ_LENGTHS in lengths:
            raise ValueError(f"the column {SEQ_LENGTHS!r} exists; is this packed already?")
        if pair := Pair.among(lengths):
            return Layout((), pair)
        lists = [name for name, own in lengths.items() if not len(own) or own.max() > NO_LIST]
        if TOKENS in lengths:
            tokens = TOKENS
        elif lists:
            tokens = max(lists, key=lambda name: lengths[name].sum())
        else:
            raise TypeError(f"none of the columns {list(lengths)} holds tokens; tokenize first")

        def follows_tokens(name: str) -> bool:
            matches = np.count_nonzero(lengths[name] == lengths[tokens])
            return bool(_PER_TOKEN.fullmatch(name) or matches >= _USUALLY * len(lengths[name]))

        return Layout((tokens, *(it for it in lists if it != tokens and follows_tokens(it))))

    def measure(self, lengths: Lengths, step: int, first_row: int) -> NDArray[np.int64]:
        """The tokens of each row. A pair's two sequences are each rounded up to `step`."""
        names = self.per_token or [name for name in self.pair or () if name in lengths]
        for name in names:
            for row in np.flatnonzero(lengths[name] == NO_LIST)[:1]:
                raise ValueError(f"the column {name!r} has no list in row {first_row + row}")
        if self.pair:
            prompt = lengths.get(self.pair.prompt, 0)
            chosen, rejected = (-(-(prompt + lengths[it]) // step) for it in self.pair[1:])
            return (chosen + rejected) * step
        tokens = lengths[names[0]]
        for name in names[1:]:
            for row in np.flatnonzero(lengths[name] != tokens)[:1]:
                raise ValueError(
                    f"the column {name!r} has {lengths[name][row]} entries in row "
                    f"{first_row + row}, but {names[0]!r} has {tokens[row]}"
                )
        return tokens
