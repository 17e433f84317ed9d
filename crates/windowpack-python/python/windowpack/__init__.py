"""Bin packing with count limits and optional items: few bins, and a bound anyone can check.

>>> import windowpack
>>> packing = windowpack.pack([0.1, 0.2, 0.3], capacity=0.3)
>>> packing.bin_count, packing.status, packing.bins
(2, 'optimal', [[0, 1], [2]])
"""

from importlib.metadata import version

from ._bins import Bin
from ._histogram import Histogram, histogram, merge_histograms
from ._pack import balance, pack
from ._packing import Group, Packing, Pattern

__version__ = version("windowpack")
__all__ = [
    "Bin",
    "Group",
    "Histogram",
    "Packing",
    "Pattern",
    "balance",
    "histogram",
    "merge_histograms",
    "pack",
]
