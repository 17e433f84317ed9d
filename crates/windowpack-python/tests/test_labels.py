import pickle
from pathlib import Path

import pandas as pd
import pytest

from windowpack import Bin, balance, pack, read

FIXTURES = Path(__file__).parents[3] / "fixtures"


def deliveries():
    goods = pd.read_csv(FIXTURES / "examples/deliveries.csv")
    vans = pd.read_csv(FIXTURES / "examples/vans.csv")
    vans.columns = ["name", "capacity", "cost", "count", "cold"]
    needs, limit = {"cold": goods["Temperature"]}, {"customer": (goods["Customer"], 3)}
    return goods, pack(goods["Weight (kg)"], bins=vans, needs=needs, max_labels=limit, reserve=25)


def test_tables_with_gaps_keep_all_rules():
    goods, plan = deliveries()
    assert plan.status == "optimal"
    for rows, kind in zip(plan.bins, plan.bin_kinds, strict=True):
        load = goods.iloc[rows]
        assert load["Customer"].nunique() <= 3
        assert load["Weight (kg)"].sum() <= [975, 875, 1175][kind]
        assert kind >= (2 if "frozen" in set(load["Temperature"]) else load["Temperature"].any())
    stored = (FIXTURES / "formats/v8.pickle").read_bytes()
    for each in (pickle.loads(pickle.dumps(plan)), pickle.loads(stored)):
        assert each.cost == plan.cost and each.check() > 0 and "needs cold" in each.to_html()


def test_truth_values_lists_and_numbers_are_needs():
    vans = [Bin(10, cost=1), Bin(10, cost=5, offers={"cold": True, "zone": [1, 2]})]
    assert pack([5, 5], bins=vans, needs={"cold": [True, False]}).cost == 5
    assert pack([5, 5, 5], bins=vans, needs={"zone": [2.0, None, (1, 7)]}).cost == 6
    with pytest.raises(ValueError, match=r"sizes\['b'\] needs zone \"3\", and no bin offers"):
        pack({"a": 1, "b": 1}, bins=vans, needs={"zone": {"b": 3}})
    with pytest.raises(ValueError, match='no bin offers anything under "gpu"; give the bins'):
        pack([1], bins=vans, needs={"gpu": ["T4"]})


def test_the_stock_that_is_left_keeps_its_offers():
    bars = [Bin(10, count=2, offers={"grade": "S355"})]
    left = pack([4], bins=bars, needs={"grade": ["S355"]}, keep_offcuts=2).stock_left
    assert [(it.capacity, it.offers) for it in left] == [(10, bars[0].offers), (6, bars[0].offers)]


def test_limits_and_a_reserve_go_with_balancing():
    split = balance([5, 5, 1, 1], 2, max_labels={"suite": (list("aabb"), 1)})
    assert split.cost == 10
    assert pack([1] * 5, 10, max_per_label={"service": (["web"] * 5, 2)}).bin_count == 3
    pods = {"cpu": [2, 2], "memory": [1, 1]}
    assert pack(pods, {"cpu": 4, "memory": 8}, reserve={"cpu": "300m"}).bin_count == 2
    with pytest.raises(TypeError, match="pair of the labels and a limit"):
        pack([1], 10, max_labels={"customer": 3})


def test_read_takes_the_options():
    files = {"files": FIXTURES / "examples/deliveries.csv", "stock": FIXTURES / "examples/vans.csv"}
    reading = read(**files, needs_column="Temperature", max_labels={"Customer": 3}, reserve="25kg")
    assert [it["role"] for it in reading["columns"]] == ["name", "size", "label", "needs"]
