import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from windowpack import balance, pack

FORMATS = Path(__file__).parents[3] / "fixtures" / "formats"

pytestmark = pytest.mark.filterwarnings("error")


def test_the_cost_is_the_largest_load():
    sizes = np.array([3, 3, 2, 2, 2])
    split = balance(sizes, 2)
    assert (split.cost, split.status, split.check()) == (6, "optimal", 6)
    assert np.bincount(split.assignment, sizes).tolist() == split.loads.tolist() == [6, 6]
    assert balance({"a": "1min", "b": "20s", "c": "40s"}, 2).bins == [["a"], ["b", "c"]]
    assert balance([Fraction(1, 3)] * 4, 2).exact_cost == Decimal(2) / 3


def test_every_rank_has_its_entry_and_with_a_limit_the_same_count():
    few = balance([5, 4], 3)
    assert (few.bins, few.loads.tolist(), few.bin_count) == ([[0], [1], []], [5, 4, 0], 2)
    assert [len(it) for it in balance([9, 1, 1, 1, 1, 1], 2, max_items=3).bins] == [3, 3]


def test_a_cap_that_cannot_be_met_warns():
    with pytest.warns(RuntimeWarning, match="cannot hold all items"):
        assert balance([6, 6, 6], 2, capacity=10).status == "infeasible"


def test_pack_levels_and_makes_multiples():
    assert sorted(pack([1] * 40, 15, balance=True).loads) == [13, 13, 14]
    assert pack([1] * 40, 15, bin_multiple=4).loads.tolist() == [10] * 4
    with pytest.raises(ValueError, match="too few items"):
        pack([1], 15, bin_multiple=4)
    with pytest.raises(ValueError, match="cannot go with penalties"):
        pack([1], 15, balance=True, penalties=1)
    with pytest.raises(ValueError, match="bin_count is 0"):
        balance([1], 0)


def test_pickles_keep_the_number_of_bins():
    for stored in (
        (FORMATS / "v2-loads.pickle").read_bytes(),
        pickle.dumps(balance([3, 3, 2, 2, 2], 2)),
    ):
        split = pickle.loads(stored)
        assert (split.check(), split.bins) == (6, [[0, 1], [2, 3, 4]])


def test_a_remedy_names_only_what_balance_takes():
    with pytest.raises(ValueError, match=r"sizes\[1\] is 9, more than the capacity 8") as error:
        balance([1, 9], 2, capacity=8)
    assert str(error.value).endswith("raise the capacity, or pass oversize='skip'")
