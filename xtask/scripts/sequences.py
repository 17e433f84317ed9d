"""Races windowpack against seqpacker on shuffled arrays: sequences.py HISTOGRAM..."""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import seqpacker
from histograms import shuffled_lengths

import windowpack

RUNS = 3


def race(path: Path) -> str:
    lengths = shuffled_lengths(path)
    capacity = int(lengths.max())

    def own(gap: str | None) -> int:
        packing = windowpack.pack(lengths, capacity, gap=gap)
        assert len(packing.assignment) == len(lengths)
        return packing.bin_count

    contenders: list[Callable[[], int]] = [
        lambda: own(None),
        lambda: own("0.01%"),
        # Its offsets are the cuts between bins.
        lambda: len(seqpacker.Packer(capacity).pack_flat(lengths)[1]) + 1,
    ]
    cells = [path.stem, str(len(lengths))]
    for run in contenders:
        seconds = []
        for _ in range(RUNS):
            start = time.perf_counter()
            bins = run()
            seconds.append(time.perf_counter() - start)
        cells += [str(bins), f"{statistics.median(seconds):.2f}"]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| data | lengths | bins | seconds | at 0.01% | seconds | seqpacker | seconds |")
    print("| --- |" + " --: |" * 7)
    for name in sys.argv[1:]:
        print(race(Path(name)))
