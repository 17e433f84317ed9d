"""Races windowpack against seqpacker on a shuffled array: sequences.py HISTOGRAM.

HISTOGRAM is a size,count CSV, and the capacity is its largest size.
"""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import seqpacker

import windowpack

RUNS = 5


def main() -> None:
    histogram = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, dtype=np.int64)
    lengths = np.repeat(histogram[:, 0], histogram[:, 1])
    np.random.default_rng(0).shuffle(lengths)
    capacity = int(lengths.max())

    def own(packing: windowpack.Packing) -> str:
        assert len(packing.assignment) == len(lengths)
        return f"{packing.bin_count} ({packing.status})"

    contenders: dict[str, Callable[[], object]] = {
        "windowpack": lambda: own(windowpack.pack(lengths, capacity)),
        "windowpack, greedy": lambda: own(windowpack.pack(lengths, capacity, method="greedy")),
        "seqpacker, pack_sequences": lambda: seqpacker.pack_sequences(lengths, capacity).num_bins,
        # Its offsets are the cuts between bins.
        "seqpacker, pack_flat": lambda: len(seqpacker.Packer(capacity).pack_flat(lengths)[1]) + 1,
    }
    print(f"{len(lengths)} lengths, capacity {capacity}, median of {RUNS} runs\n")
    print("| solver | bins | seconds |\n| --- | --: | --: |")
    for name, run in contenders.items():
        seconds = []
        for _ in range(RUNS):
            start = time.perf_counter()
            bins = run()
            seconds.append(time.perf_counter() - start)
        print(f"| {name} | {bins} | {statistics.median(seconds):.3f} |")


if __name__ == "__main__":
    main()
