"""A program written against release eef8e3d. It must keep working, so it is never edited."""

import pickle
from decimal import Decimal

import numpy as np
import pytest

import windowpack
from windowpack import Histogram, Packing, Pattern, histogram, merge_histograms, pack


def test_every_argument_and_attribute():
    packing = pack(
        {"half": 499, "spare": 900, "huge": 2000},
        "1kB",
        2,
        penalties={"spare": 0.5},
        counts={"half": 4},
        bin_cost="2.50",
        kerf="1/8",
        oversize="skip",
        method="auto",
        epsilon="1/4",
        time_limit=600,
        work_limit=10**9,
        gap="0%",
        threads=1,
        seed=1,
        lp_engine="highs",
    )
    for each in (packing, pickle.loads(pickle.dumps(packing))):
        assert isinstance(each, Packing)
        assert (each.bin_count, each.cost, each.lower_bound, each.gap) == (2, 5.5, 5.5, 0)
        assert each.exact_cost == each.exact_lower_bound == Decimal("5.5")
        assert (each.status, each.stop, each.check()) == ("optimal", "proved", 5.5)
        assert each.assignment.tolist() == [0, 0, 1, 1, -1, -1]
        assert each.bins == [["half", "half"]] * 2
        assert each.patterns == [Pattern(repeat=2, items=(("half", 2),))]
        assert (each.rejected, each.skipped) == (["spare"], ["huge"])
        assert each.rejected_counts == {"spare": 1}
        assert "half" in each._repr_html_()
    assert isinstance(windowpack.__version__, str)


def test_partitions():
    parts = [np.array([6, 4]), np.array([4, 6])]
    total, offsets = merge_histograms(parts=[histogram(sizes=part) for part in parts])
    assert isinstance(total, Histogram)
    assert (total.sizes.tolist(), total.counts.tolist()) == ([4, 6], [2, 2])
    packing = pack(sizes=total.sizes, capacity=10, max_items=None, counts=total.counts)
    assert packing.place(sizes=parts[1], offsets=offsets[1]).tolist() == [1, 1]


def test_errors():
    with pytest.raises(ValueError):
        pack([11], 10)
    with pytest.raises(TypeError):
        pack([object()], 10)
