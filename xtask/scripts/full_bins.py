"""Cuts full bins of three resources into ten items each: full_bins.py NAME ITEMS COUNT SEED FILE.

It writes a table in which every item has COUNT copies, and prints the capacity and the optimum.
"""

import json
import random
import sys
from itertools import pairwise
from pathlib import Path

RESOURCES = ["a", "b", "c"]
CAPACITY = 10**6
PER_BIN = 10


def main() -> None:
    items, count, seed = map(int, sys.argv[2:5])
    chance, bins = random.Random(seed), items // PER_BIN

    def pieces() -> list[int]:
        cuts = sorted(chance.sample(range(1, CAPACITY), PER_BIN - 1))
        return [end - start for start, end in pairwise([0, *cuts, CAPACITY])]

    rows = [row for _ in range(bins) for row in zip(*(pieces() for _ in RESOURCES), strict=True)]
    chance.shuffle(rows)
    lines = [[*RESOURCES, "count"], *([*map(str, row), str(count)] for row in rows)]
    Path(sys.argv[5]).write_text("".join(",".join(line) + "\n" for line in lines))
    capacity = ",".join(f"{name}={CAPACITY}" for name in RESOURCES)
    print(json.dumps({"capacity": capacity, "optimum": bins * count}))


if __name__ == "__main__":
    main()
