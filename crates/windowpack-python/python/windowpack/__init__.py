"""Bin packing with count limits and optional items: few bins, and a bound anyone can check.

>>> import windowpack
>>> packing = windowpack.pack([0.1, 0.2, 0.3], capacity=0.3)
>>> packing.bin_count, packing.status, packing.bins
(2, 'optimal', [[0, 1], [2]])
"""

from importlib.metadata import version

from ._bins import Bin
from ._collate import Collator, collate
from ._dataset import pack_dataset, pack_stream
from ._histogram import Histogram, histogram, merge_histograms
from ._model import check_model
from ._pack import balance, pack
from ._packing import Group, Packing, Pattern
from ._read import read
from ._sampler import PackedBatchSampler

__version__ = version("windowpack")
__all__ = [
    "Bin",
    "Collator",
    "Group",
    "Histogram",
    "PackedBatchSampler",
    "Packing",
    "Pattern",
    "balance",
    "check_model",
    "collate",
    "histogram",
    "merge_histograms",
    "pack",
    "pack_dataset",
    "pack_stream",
    "read",
]
