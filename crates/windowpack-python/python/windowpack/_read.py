"""How files are understood, as the command line's `read` gives it."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native

Path = str | os.PathLike[str]


def _paths(paths: Path | Iterable[Path]) -> list[str]:
    if isinstance(paths, str | os.PathLike):
        return [os.fspath(paths)]
    return [os.fspath(path) for path in paths]


def _setting(value: object) -> object:
    """A list or a dict as the command line has it."""
    if isinstance(value, Mapping):
        return ",".join(f"{name}={each}" for name, each in value.items())
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else value


def read(
    files: Path | Iterable[Path],
    *,
    bins: Iterable[object] = (),
    stock: Path | Iterable[Path] = (),
    names: Path | None = None,
    from_: Path | None = None,
    **settings: object,
) -> dict[str, Any]:
    """Says how `files` are understood, exactly as `windowpack read --format json` does.

    The keywords are that command's options with underscores, such as `size_column="Length"`, and
    `bins` has the texts of `--bin`. An input that is refused raises nothing: its error is the first
    of the result's `diagnostics`.
    """
    if isinstance(bins, str):
        raise TypeError(f"bins is {bins!r}, which is not a list")
    listed, earlier = (None if it is None else os.fspath(it) for it in (names, from_))
    kinds = [str(_setting(kind)) for kind in bins]
    given = [(name, _setting(value)) for name, value in settings.items()]
    reading: dict[str, Any] = json.loads(
        _native.read_files(_paths(files), _paths(stock), listed, earlier, kinds, given)
    )
    return reading
