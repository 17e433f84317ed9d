import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import windowpack
from windowpack import Bin

FORMATS = Path(__file__).parents[3] / "fixtures" / "formats"
PODS = {"a": 6, "b": 4, "c": 7, "d": 3, "e": 5}


def test_each_form_of_a_plan_keeps_the_items_in_their_bins(tmp_path):
    today = windowpack.pack(PODS, 10)
    places = dict(zip(PODS, today.assignment.tolist(), strict=True))
    pd.DataFrame(today.to_table()).to_csv(tmp_path / "plan.csv", index=False)
    tables = [make(today.to_table()) for make in (dict, pd.DataFrame, pl.DataFrame, pa.table)]
    others = [today.assignment, today.bins, pd.Series(places)[::-1]]
    for earlier in [today, places, *others, tmp_path / "plan.csv", *tables]:
        tomorrow = windowpack.pack(PODS | {"f": 5}, 10, from_=earlier, proof=True)
        assert tomorrow.assignment.tolist() == [*places.values(), places["e"]]
        assert (tomorrow.moves, tomorrow.check(strict=True)) == ([], 3)


def test_equal_items_of_a_plain_list_each_stay_where_they_were():
    sizes = np.random.default_rng(0).integers(2, 7, 200).tolist()
    today = windowpack.pack(sizes, 10)
    tomorrow = windowpack.pack([*sizes, 10], 10, from_=today, max_moves=0)
    assert tomorrow.assignment.tolist() == [*today.assignment, today.bin_count]


def test_numbers_keep_their_gaps_in_every_view():
    earlier = {"a": 0, "b": 3, "c": 5, "d": 5}
    groups = dict.fromkeys("abcd", "oak")
    sizes = {name: PODS[name] for name in earlier}
    plan = windowpack.pack(sizes, bins=[10], groups=groups, from_=earlier, frozen=[5])
    [(item, count, old, new)] = plan.moves
    assert (earlier[item], count, {old, new}, plan.move_lower_bound) == (old, 1, {0, 3}, 1)
    assert plan.bin_numbers.tolist() == plan.groups["oak"].bins == [new, 5]
    assert (plan.bins[5], plan.bins[old], plan.loads[new]) == (["c", "d"], [], 10)
    assert (plan.bin_kinds[old], plan.bin_kinds[new]) == (-1, 0)
    assert "Changes to the earlier plan" in plan.to_html()
    assert pickle.loads(pickle.dumps(plan)).moves == plan.moves


def test_a_stored_pickle_keeps_its_moves():
    plan = pickle.loads((FORMATS / "v9.pickle").read_bytes())
    assert (plan.moves, plan.bin_names, plan.check()) == ([("b", 1, 1, 0)], {0: "n1", 2: "n3"}, 2)


def test_named_bins_take_pins_and_keep_their_names():
    nodes = [Bin(10, 1, 1, "n1"), Bin(10, 1, 1, "n2"), Bin(10, 1, 1, "n3")]
    plan = windowpack.pack(
        {"a": 6, "b": 4, "c": 7}, bins=nodes, from_={"a": "n1", "b": "n1"}, pins={"c": "n3"}
    )
    assert plan.to_table()["bin_name"] == ["n1", "n1", "n3"]
    split = windowpack.balance(PODS, workers=["x", "y"], from_=dict.fromkeys(PODS, "y"))
    assert (split.cost, split.move_count) == (13, 2)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="pass it as from_"):
        windowpack.pack(PODS, 10, frozen=[0])
    with pytest.raises(ValueError, match='holds 1 piece "z" that the order no longer has'):
        windowpack.pack(PODS, 10, from_={"a": 0, "z": 0}, frozen="0")
    with pytest.warns(UserWarning, match="plan of another job"):
        windowpack.pack(PODS, 10, from_={"x": 0, "y": 1})


def as_series(table):
    return list(map(pl.Series, table.values()))


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame, pa.table, as_series])
def test_groups_may_have_several_columns(make):
    groups = make({"day": [1, 1, 2, 1], "region": ["eu", "us", "eu", "eu"]})
    plan = windowpack.pack([1, 2, 3, 4], 10, groups=groups, counts=[1, 1, 5, 1], balance=True)
    assert list(plan.groups) == [(1, "eu"), (1, "us"), (2, "eu")]
    assert pa.table(plan.to_table()).to_pydict() == {
        "item": [0, 1, 2, 2, 3],
        "group": ["1 / eu", "1 / us", "2 / eu", "2 / eu", "1 / eu"],
        "bin": [0, 1, 2, 3, 0],
        "count": [1, 1, *[it.items[0][1] for it in plan.patterns[2:]], 1],
    }
