"""Threads, signals and worker processes."""

import _thread
import multiprocessing
import signal
import threading

import numpy as np
import pytest

from windowpack import pack

# Never proved optimal, so only an interrupt or a limit ends it.
HARD = np.random.default_rng(1).integers(250_000_000, 500_000_000, 50_000)


def solve(seed):
    sizes = np.random.default_rng(seed).integers(250, 500, 120)
    return pack(sizes, 1000, lp_engine="highs", work_limit=10**8)


@pytest.fixture
def interruptible():
    """A shell starts background jobs with SIGINT ignored, and Python then sets no handler."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_other_threads_run_during_a_solve_and_can_interrupt_it(interruptible):
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        pack(HARD, 10**9, time_limit=120)
    timer.join()


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
def test_workers_solve_after_their_parent_has(start):
    expected = [solve(seed).bins for seed in range(2)]
    with multiprocessing.get_context(start).Pool(2) as pool:
        packings = pool.map_async(solve, range(2)).get(timeout=300)
    assert [packing.bins for packing in packings] == expected
