"""Races pack_dataset against TRL's on memory-mapped data sets: training.py HISTOGRAM...

Each is also packed with its lengths quartered, to show that memory does not follow the tokens.
It needs Linux, and three times the tokens' size in the temporary folder.
"""

import multiprocessing
import re
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import datasets
import numpy as np
import pyarrow as pa
from histograms import shuffled_lengths
from numpy.typing import NDArray
from trl.data_utils import pack_dataset

import windowpack

ROWS_PER_CHUNK = 1000
POLL_SECONDS = 0.01


def write(lengths: NDArray[np.int64], path: Path) -> None:
    schema = pa.schema([("input_ids", pa.list_(pa.int32()))])
    with pa.ipc.new_stream(str(path), schema) as writer:
        for start in range(0, len(lengths), ROWS_PER_CHUNK):
            offsets = np.cumsum([0, *lengths[start : start + ROWS_PER_CHUNK]], dtype=np.int32)
            lists = pa.ListArray.from_arrays(offsets, np.arange(offsets[-1], dtype=np.int32))
            writer.write_batch(pa.record_batch([lists], schema))


def own_megabytes() -> float:
    """Without the pages of mapped files, which the system takes back when it needs them."""
    kilobytes = re.findall(r"RssAnon:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes[0]) / 1000


def measure(path: Path, capacity: int, is_own: bool) -> str:
    """The rows, the seconds, and the most memory that packing added."""
    datasets.disable_progress_bars()
    dataset, samples = datasets.Dataset.from_file(str(path)), [own_megabytes()]

    def watch() -> None:
        while True:
            samples.append(own_megabytes())
            time.sleep(POLL_SECONDS)

    threading.Thread(target=watch, daemon=True).start()
    start = time.perf_counter()
    packed = (windowpack.pack_dataset if is_own else pack_dataset)(dataset, capacity)
    seconds = time.perf_counter() - start
    dataset.cleanup_cache_files()
    return f"{len(packed)} | {seconds:.1f} | {max(samples) - samples[0]:.0f}"


def race(name: str, lengths: NDArray[np.int64]) -> str:
    capacity = int(lengths.max())
    bound = windowpack.pack(lengths, capacity, gap="0.01%").lower_bound
    cells = [name, str(len(lengths)), f"{lengths.sum() / 1e6:.0f}", str(bound)]
    with tempfile.TemporaryDirectory() as folder:
        write(lengths, path := Path(folder) / "data.arrow")
        for is_own in (True, False):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                cells.append(process.submit(measure, path, capacity, is_own).result())
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| data | sequences | million tokens | bound | rows | s | MB | TRL's rows | s | MB |")
    print("| --- |" + " --: |" * 9)
    for file in map(Path, sys.argv[1:]):
        whole = shuffled_lengths(file)
        print(race(file.stem, whole))
        print(race(f"{file.stem}, quartered", -(-whole // 4)))
