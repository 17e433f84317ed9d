"""Recognising the data loader that drives a sampler, where `track` was not told of it.

Loaders tell a sampler nothing, yet change what its calls mean. So it looks at who is calling. No
library is imported, and for any other caller these functions find nothing.
"""

import sys
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

from . import require_known

_REMEDY = "give the sampler rank=None for a prepared loader, and loop over sampler.track(loader)"


def _callers() -> Iterator[tuple[str, FrameType]]:
    """The frames of the loaders that have called this package, with their libraries."""
    frame: FrameType | None = sys._getframe()
    while frame and _library(frame) == "windowpack":
        frame = frame.f_back
    while frame and _library(frame) in ("torch", "accelerate", "torchdata"):
        yield _library(frame), frame
        frame = frame.f_back


def _library(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _called_by(library: str) -> list[FrameType]:
    """The callers' frames, if the nearest is of `library`."""
    callers = list(_callers())
    if not callers or callers[0][0] != library:
        return []
    require_known(library, _REMEDY)
    return [frame for _, frame in callers]


def is_torchdata() -> bool:
    return bool(_called_by("torchdata"))


def is_accelerate_counting() -> bool:
    """Whether a prepared loader is starting a pass, and gives its number as the epoch."""
    return any(frame.f_code.co_name == "__iter__" for frame in _called_by("accelerate")[1:2])


def accelerate_replicas() -> int | None:
    """The replicas of the model among which a prepared loader deals what the sampler yields."""
    for frame in _called_by("accelerate")[:1]:
        if (processes := int(getattr(frame.f_locals.get("self"), "num_processes", 1))) > 1:
            return processes
    # With one replica, even on several ranks, it leaves the sampler to PyTorch's loader.
    return None if _caller_with("end_of_dataloader") is None else 1


def _caller_with(attribute: str) -> Any:
    owners = (frame.f_locals.get("self") for _, frame in _callers())
    return next((owner for owner in owners if hasattr(owner, attribute)), None)


def batches_ahead() -> Callable[[], int]:
    """A function that counts the batches which the caller has fetched, but not yet handed over."""
    libraries = {library for library, _ in _callers()}
    prepared, iterator = _caller_with("end_of_dataloader"), _caller_with("_send_idx")
    # Keeping the iterator itself would keep its workers running after a loop was left.
    counters = vars(iterator) if iterator is not None else {}

    def count() -> int:
        for library in libraries:
            require_known(library, _REMEDY)
        with_workers: int = counters.get("_send_idx", 0) - counters.get("_rcvd_idx", 0)
        return with_workers + (prepared is not None and not prepared.end_of_dataloader)

    return count
