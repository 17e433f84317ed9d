"""All that relies on other libraries' internals, and the check that their versions are known.

The training guide's ways do not depend on the call stack, on swapped classes or on private base
classes. Calls that were released with those get them from here.
"""

import functools
import re
import sys
from importlib.metadata import requires
from typing import Any


@functools.cache
def _supported() -> dict[str, tuple[str, str]]:
    """For each library in the package's extras: the oldest version, and the first unknown one."""
    supported = {}
    for requirement in requires("windowpack") or ():
        if "<" in requirement:
            name, oldest, unknown = (
                re.findall(it, requirement)[0] for it in (r"\w+", r">=([\d.]+)", r"<([\d.]+)")
            )
            supported[name] = oldest, unknown
    return supported


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


def is_known(library: str) -> bool:
    """Whether the imported version of a library is a supported one."""
    oldest, unknown = map(_numbers, _supported()[library])
    return oldest <= _numbers(sys.modules[library].__version__) < unknown


def unknown_version(library: str, remedy: str) -> str:
    oldest, unknown = _supported()[library]
    return (
        f"windowpack knows the internals of {library}>={oldest},<{unknown}, but this is "
        f"{sys.modules[library].__version__}; install one of those, or {remedy}"
    )


def require_known(library: str, remedy: str) -> None:
    if not is_known(library):
        raise RuntimeError(unknown_version(library, remedy))


def rows_in_use(dataset: Any) -> Any:
    """Shuffling, filtering and selecting leave a data set's table as it is, and list these."""
    indices = _private(dataset, "_indices")
    return None if indices is None else indices.column(0).to_numpy()


def fingerprint(dataset: Any) -> str:
    return str(_private(dataset, "_fingerprint"))


def _private(dataset: Any, name: str) -> Any:
    if not hasattr(dataset, name):
        raise RuntimeError(unknown_version("datasets", "pack dataset.with_format('arrow')[:]"))
    return getattr(dataset, name)
