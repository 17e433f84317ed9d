"""Recognising the data loaders that drive a sampler in ways of their own.

Accelerate and torchdata tell a sampler nothing, yet change what its calls mean. So it looks at who
is calling. Neither library is imported, and for any other caller these functions find nothing.
"""

import sys
from types import FrameType


def _caller() -> FrameType | None:
    """The nearest frame outside this package."""
    frame: FrameType | None = sys._getframe()
    while frame and _package(frame) == __package__:
        frame = frame.f_back
    return frame


def _package(frame: FrameType | None) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0] if frame else ""


def accelerate_processes() -> int:
    """The processes among which a prepared loader deals what the sampler yields to it."""
    frame = _caller()
    if frame is None or _package(frame) != "accelerate":
        return 1
    return int(getattr(frame.f_locals.get("self"), "num_processes", 1))


def is_accelerate_counting() -> bool:
    """Whether a prepared loader is starting a pass, and gives its number as the epoch."""
    frame = _caller()
    outer = frame.f_back if frame and _package(frame) == "accelerate" else None
    return (
        outer is not None and _package(outer) == "accelerate" and outer.f_code.co_name == "__iter__"
    )


def is_torchdata() -> bool:
    return _package(_caller()) == "torchdata"
