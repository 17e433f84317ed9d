"""What the races in Python share."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def shuffled_lengths(path: Path) -> NDArray[np.int64]:
    """The lengths in a size,count CSV. The largest is the capacity."""
    histogram = np.loadtxt(path, delimiter=",", skiprows=1, dtype=np.int64)
    return np.random.default_rng(0).permutation(np.repeat(histogram[:, 0], histogram[:, 1]))
