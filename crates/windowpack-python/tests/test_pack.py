import math
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import windowpack
from windowpack import Pattern, pack

SIZES = [6, 3, 6, 4, 1, 10]
FORMATS = Path(__file__).parents[3] / "fixtures" / "formats"


@pytest.mark.parametrize(
    "sizes",
    [
        SIZES,
        tuple(SIZES),
        iter(SIZES),
        [6, 3.0, Decimal(6), Fraction(8, 2), np.int8(1), np.float32(10)],
        *(np.array(SIZES, dtype=code) for code in "bBhHiIlLqQefdgO"),
        np.array(SIZES, dtype=">i4"),
        np.repeat(SIZES, 3)[::3],
        np.array(SIZES[::-1])[::-1],
        np.array([(0, size) for size in SIZES], dtype="u1,i8")["f1"],
        np.ma.array(SIZES),
        pd.Series(SIZES, index=list("abcdef")),
        pd.Series(SIZES, dtype="Int64"),
        pd.Series(SIZES, dtype="int32[pyarrow]"),
        pa.array(SIZES),
        pa.array([Decimal(size) for size in SIZES]),
        pa.chunked_array([SIZES[:2], SIZES[2:]]),
    ],
)
def test_every_container_gives_the_same_packing(sizes):
    packing = pack(sizes, 10)
    assert (packing.bin_count, packing.cost, packing.lower_bound) == (3, 3, 3)
    assert (packing.gap, packing.status, packing.check()) == (0, "optimal", 3)
    assert packing.bins == [[0, 1, 4], [2, 3], [5]]
    assert packing.assignment.tolist() == [0, 0, 1, 1, 0, 2]


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_a_float_means_its_shortest_decimal(dtype):
    assert pack(np.array([0.1, 0.2], dtype=dtype), 0.3).bin_count == 1


def test_no_digit_is_lost():
    assert pack([0.1, 0.20000000000000004], 0.3).bin_count == 2
    assert pack([2**60 + 1, 0.5], 2**60 + 1).bin_count == 2
    assert pack(np.array([2**63 + 1] * 2, dtype=np.uint64), 2**64 + 1).bin_count == 2
    assert pack([9], 10, penalties=Decimal("1e-17")).exact_cost == Decimal("1e-17")


def test_a_dict_gives_names():
    sizes = {"<a>": 6, "b": 5, "c": 4, "huge": 11}
    packing = pack(sizes, 10, penalties={"b": 0.25}, oversize="skip")
    assert (packing.bins, packing.rejected, packing.skipped) == ([["<a>", "c"]], ["b"], ["huge"])
    assert (packing.assignment.tolist(), packing.cost) == ([0, -1, 0, -1], 1.25)
    assert "&lt;a&gt;" in packing._repr_html_()


@pytest.mark.parametrize("missing", [None, math.nan, pd.NA])
def test_equal_sizes_keep_their_own_penalties(missing):
    packing = pack([6, 6, 6, 6], 10, penalties=[0.5, missing, 2.0, 0.5])
    assert (packing.rejected, packing.rejected_counts, packing.cost) == ([0, 3], {0: 2}, 3)


def test_counts_in_the_billions_stay_compact():
    packing = pack([6, 4], 10, counts=[5 * 10**9, 5 * 10**9])
    assert packing.patterns == [Pattern(5 * 10**9, ((0, 1), (1, 1)))]
    with pytest.raises(ValueError, match="too many to list"):
        _ = packing.assignment
    few = pack([6, 0, 2], 10, counts=[2, 0, 4])
    assert (few.bins, few.assignment.tolist()) == ([[0, 2, 2]] * 2, [0, 1, 0, 0, 1, 1])


@pytest.mark.parametrize("method", ["auto", "greedy", "scheme"])
def test_the_assignment_is_a_packing(method):
    sizes = np.random.default_rng(1).integers(0, 90, 20_000)
    packing = pack(sizes, 128, max_items=3, method=method, kerf=1, epsilon=1 / 3)
    counts = np.bincount(packing.assignment)
    assert len(counts) == packing.bin_count and counts.min() >= 1 and counts.max() <= 3
    assert (np.bincount(packing.assignment, sizes) + counts - 1).max() <= 128


def test_nothing_to_pack():
    packing = pack([], 1)
    assert (packing.bin_count, packing.bins, packing.assignment.tolist()) == (0, [], [])


def test_options_reach_the_solver():
    sizes = np.random.default_rng(1).integers(250_000, 500_000, 3000)
    assert pack(sizes, "1MB", time_limit=0).stop == "time-limit"
    assert pack(sizes, 10**6, work_limit=0, threads=1, seed=3).stop == "work-limit"
    assert pack(sizes, 10**6, gap="1%", lp_engine="highs").stop == "gap"
    assert pack([1], 1, bin_cost="2.50").cost == 2.5


@pytest.mark.parametrize(
    ("sizes", "options", "error", "message"),
    [
        ([1, 1, -2], {}, ValueError, r"sizes\[2\] is -2, which is negative"),
        (np.array([1, 1, np.nan]), {}, ValueError, r"sizes\[2\] is missing"),
        ([1.0, math.inf], {}, ValueError, r"sizes\[1\] is inf"),
        (pa.array([1, None]), {}, ValueError, r"sizes\[1\] is missing"),
        (np.ma.array([1, 2], mask=[0, 1]), {}, ValueError, r"sizes\[1\] is missing"),
        ([1, 1, 11], {}, ValueError, r"sizes\[2\] is 11, more than the capacity 10"),
        ({"a": 1, "b": 11}, {}, ValueError, r"sizes\['b'\] \(index 1\) is 11"),
        ([1, "2"], {}, TypeError, r"sizes\[1\] is '2'"),
        ([1, True], {}, TypeError, r"sizes\[1\] is True"),
        (np.array([1j]), {}, TypeError, r"sizes\[0\]"),
        (np.ones((2, 2)), {}, ValueError, "one dimension"),
        (5, {}, TypeError, "sequence of numbers"),
        ([1, 1], {"counts": [1, 2.5]}, ValueError, r"counts\[1\] is 2.5"),
        ([1, 1], {"counts": [1]}, ValueError, "counts has 1 values, but sizes has 2"),
        ([1, 1], {"penalties": [0, -0.5]}, ValueError, r"penalties\[1\] is -0.5"),
        ({"a": 1}, {"penalties": {"b": 1}}, ValueError, "'b'"),
        ([1], {"max_items": 0}, ValueError, "max_items is 0"),
        ([1], {"max_items": 2.5}, TypeError, "max_items is 2.5"),
        ([1], {"method": "best"}, ValueError, "method is best"),
        ([1], {"time_limit": -1}, ValueError, "time_limit is -1"),
        ([1], {"method": "scheme", "max_items": 2, "penalties": 1}, ValueError, "not both"),
    ],
)
def test_bad_input_names_the_index_and_the_value(sizes, options, error, message):
    with pytest.raises(error, match=message):
        pack(sizes, 10, **options)


def test_a_packing_pickles_and_outlives_changes_to_its_input():
    sizes = np.array(SIZES)
    packing = pack(sizes, 10, penalties=[None] * 5 + [0.5])
    sizes[:] = 0
    copy = pickle.loads(pickle.dumps(packing))
    assert (copy.bins, copy.rejected, copy.check()) == ([[0, 1, 4], [2, 3]], [5], 2.5)


def test_version_1_pickles_load():
    merged, named = pickle.loads((FORMATS / "v1.pickle").read_bytes())
    assert (merged.bins, merged.rejected, merged.check()) == ([[0, 1, 4], [2, 3]], [5], 2.5)
    assert (named.bins, named.check()) == ([["a", "b", "b"]], 1)


def test_partitions_together_place_every_item():
    random = np.random.default_rng(2)
    parts = [random.integers(1, 60, length) for length in (500, 1, 900)]
    parts.insert(1, np.array([]))
    total, offsets = windowpack.merge_histograms(map(windowpack.histogram, parts))
    packing = pack(total.sizes, 50, counts=total.counts, penalties=0.6)
    bins = np.concatenate([packing.place(*pair) for pair in zip(parts, offsets, strict=True)])
    sizes = np.concatenate(parts)
    assert np.array_equal(bins[np.argsort(sizes, kind="stable")], packing.assignment)
    with pytest.raises(ValueError, match=r"sizes\[1\] is 99"):
        packing.place([1, 99], offsets[0])
    with pytest.raises(ValueError, match="one more item"):
        packing.place(parts[-1], total.counts)


def test_the_scheme_says_what_it_did():
    sizes = [7, 6, 5, 4, 3] * 9
    done = pack(sizes, 20, method="scheme", epsilon="1/4")
    assert (done.is_fallback, done.notes) == (False, [])
    assert done.ledger["guarantee"]["epsilon"] == "1/4"
    assert done.ledger["stages"][0]["lemma"] == "Lemma 1"
    assert pickle.loads(pickle.dumps(done)).ledger == done.ledger

    with pytest.warns(RuntimeWarning, match="so this is a greedy plan"):
        stopped = pack(sizes, 20, method="scheme", work_limit=0)
    for each in (stopped, pickle.loads(pickle.dumps(stopped))):
        assert (each.is_fallback, each.ledger) == (True, None)
        assert "is_fallback=True" in repr(each) and "greedy plan" in each._repr_html_()

    assert "epsilon has no effect" in pack(sizes, 20, epsilon="1/4").notes[0]
