"""Single arguments, checked and put in the form that the native module takes."""

from typing import Any

import numpy as np

from ._columns import exact_text, is_number


def text(name: str, value: object) -> str:
    if not isinstance(value, str) and not is_number(value):
        raise TypeError(f"{name} is {value!r}, which is neither a number nor a string")
    return exact_text(value)


def optional_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def whole(name: str, value: object, least: int = 0) -> int:
    if not isinstance(value, int | np.integer) or isinstance(value, bool):
        raise TypeError(f"{name} is {value!r}, which is not an integer")
    if not least <= int(value) < 2**64:
        raise ValueError(f"{name} is {value}, which is not from {least} to 2**64 - 1")
    return int(value)


def rank_among(rank: object, world_size: object) -> int:
    if (number := whole("rank", rank)) >= whole("world_size", world_size, least=1):
        raise ValueError(f"rank is {rank}, but the {world_size} ranks count from 0")
    return number


def optional_count(name: str, value: object) -> int | None:
    return None if value is None else whole(name, value, least=1)


def seconds(value: Any) -> float:
    if not is_number(value):
        raise TypeError(f"time_limit is {value!r}, which is not a number")
    if not float(value) >= 0:
        raise ValueError(f"time_limit is {value}, which is not zero or more seconds")
    return float(value)
