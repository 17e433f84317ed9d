import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import windowpack
from windowpack import Bin, PackedBatchSampler, pack, pack_dataset, pack_stream

FIXTURES = Path(__file__).parents[3] / "fixtures"
CPU, MEMORY = [6, 2, 1, 5], [2, 30, 20, 12]
ROWS = list(zip(CPU, MEMORY, strict=True))
NODE = {"cpu": 8, "memory": 32}


@pytest.mark.parametrize(
    ("sizes", "capacity"),
    [
        ({"memory": MEMORY, "cpu": CPU}, NODE),
        ({"cpu": CPU, "memory": MEMORY}, [8, 32]),
        (pd.DataFrame({"name": list("abcd"), "vCPUs": CPU, "mem": MEMORY}), NODE),
        (pd.DataFrame(ROWS), (8, 32)),
        (pa.table({"cpu": CPU, "memory": MEMORY}), "cpu=8,memory=32"),
        (np.array(ROWS), np.array([8, 32])),
        (np.array(ROWS, dtype=np.float32), pd.Series(NODE)),
        (np.array(ROWS, dtype=[("cpu", "i4"), ("memory", "i8")]), NODE),
        (ROWS, NODE),
        ([{"memory": memory, "cpu": cpu} for cpu, memory in ROWS], NODE),
    ],
)
def test_every_container_gives_the_same_bins(sizes, capacity):
    packing = pack(sizes, capacity, proof=True)
    assert sorted(packing.bins) == [[0, 1], [2, 3]]
    assert sorted(packing.loads.tolist()) == [[6, 32], [8, 32]]
    assert list(packing.fills.values()) == [0.875, 1]
    assert packing.binding == list(packing.fills)[1]
    assert packing.check(strict=True) == 2


def test_named_items_units_penalties_and_counts():
    pods = {"web": {"cpu": "750m", "memory": "1Gi"}, "db": {"cpu": 2, "memory": "30Gi"}}
    node = {"cpu": 4, "memory": "32GiB"}
    packing = pack(pods, node, counts={"web": 3}, penalties={"web": 0.1})
    assert (packing.bins, packing.rejected_counts) == ([["web", "web", "db"]], {"web": 1})
    assert "--fill:100.0%" in packing._repr_html_()


@pytest.mark.parametrize(
    "bins",
    [
        ["1xcpu=8,memory=32@3", "cpu=6,memory=32@2"],
        [Bin(NODE, 3, 1), ({"memory": 32, "cpu": 6}, 2)],
        pd.DataFrame({"cpu": [8, 6], "memory": 32, "cost": [3, 2], "count": [1, None]}),
    ],
)
def test_kinds_of_bin(bins):
    packing = pack({"cpu": CPU, "memory": MEMORY}, bins=bins)
    assert (packing.cost, packing.bins_used) == (5, [1, 1])
    assert packing.stock_left == [Bin({"cpu": 6, "memory": 32}, 2)]
    assert pack([(6, 1)], bins=packing.stock_left).cost == 2


def test_a_column_that_looks_meant_is_not_left_out_in_silence(recwarn):
    table = {"cpu": CPU, "memory": MEMORY, "Qty": [2] * 4, "cpu_limit": CPU, "age": CPU}
    assert pack(table, NODE, counts=table["Qty"]).bin_count == 4
    assert not recwarn
    with pytest.warns(UserWarning, match=r"sizes\['Qty'\] is not used; pass it in counts"):
        pack(table, NODE)
    with pytest.warns(UserWarning, match=r"sizes\['GPUs'\] is not used; pass it in capacity"):
        pack([{"cpu": 1, "memory": 1, "GPUs": 1}], NODE)


def test_balance_minimises_the_fullest_share():
    packing = windowpack.balance(ROWS, 3, capacity={"cpu": 10, "memory": 40})
    assert (packing.cost, packing.status, packing.loads.shape) == (0.75, "optimal", (3, 2))


def test_pickles():
    stored = pickle.loads((FIXTURES / "formats/v3.pickle").read_bytes())
    for packing in (stored, pickle.loads(pickle.dumps(pack(ROWS, NODE)))):
        assert (packing.check(), packing.binding) == (2, "memory")
    version, problem, *_ = pack([1], 2).__getstate__()
    assert version == 2
    assert "resources" not in problem


@pytest.mark.parametrize(
    ("sizes", "capacity", "options", "message"),
    [
        ({"cpu": CPU}, NODE, {}, "no single column for the resource 'memory'"),
        ({"cpu": CPU, "memory": [1]}, NODE, {}, r"sizes\['memory'\] has 1 values"),
        ([(1, 2), (1,)], NODE, {}, r"sizes\[1\] is \(1,\), which is not a size for each"),
        (np.ones((2, 3)), NODE, {}, r"the shape \(2, 3\)"),
        ([1, 2], NODE, {}, "not a size for each"),
        ([(1, None)], NODE, {}, r"sizes\['memory'\]\[0\] is missing"),
        ([(1, 2), (1, 33)], NODE, {}, r"sizes\[1\] is too large for every bin, for lack of memory"),
        ({"a": (1, 2), "b": (3, 4)}, [8, 8], {}, "give capacity as a dict"),
        (pd.DataFrame(np.ones((1, 3))), [8, 8], {}, "there are 2 capacities"),
        (pd.DataFrame({"weight": CPU, "volume": MEMORY}), 40, {}, "give each a capacity"),
        (ROWS, NODE, {"kerf": 1}, "cannot go with a kerf"),
        (ROWS, NODE, {"method": "scheme"}, "takes one resource"),
        (ROWS, None, {"bins": [(NODE,), ({"cpu": 8},)]}, "bin 1 has no capacity for"),
    ],
)
def test_errors(sizes, capacity, options, message):
    with pytest.raises(ValueError, match=message):
        pack(sizes, capacity, **options)


def samples(count):
    random = np.random.default_rng(1)
    return random.integers(1, 300, count), random.integers(0, 4, count)


def test_the_sampler_keeps_to_a_second_budget_in_every_epoch():
    tokens, images = samples(400)
    lengths, capacity = {"tokens": tokens, "images": images}, {"tokens": 512, "images": 5}
    ranks = [PackedBatchSampler(lengths, capacity, rank=rank, world_size=2) for rank in range(2)]
    assert 2 * len(ranks[0]) <= max(tokens.sum() / 512, images.sum() / 5) + 3
    for epoch in range(3):
        packs = [it for rank in ranks for it in (rank.set_epoch(epoch) or rank)]
        assert sorted(index for it in packs for index in it) == list(range(400))
        assert all(tokens[it].sum() <= 512 and images[it].sum() <= 5 for it in packs)
    other = PackedBatchSampler(lengths, capacity | {"images": 6}, world_size=2)
    with pytest.raises(ValueError, match="differs"):
        other.load_state_dict(ranks[0].state_dict())
    with pytest.raises(ValueError, match=r"lengths\['images'\]\[\d+\] is 3, more than"):
        PackedBatchSampler(lengths, capacity | {"images": 2})


@pytest.mark.parametrize("as_lists", [False, True])
def test_data_sets_and_streams_keep_to_a_second_budget(as_lists):
    tokens, images = samples(300)
    column = [["x.png"] * count if as_lists else count for count in images.tolist()]
    table = pa.table({"input_ids": [[1] * count for count in tokens], "images": column})
    whole = pack_dataset(table, 512, budgets={"images": 5}).to_pylist()
    stream = list(pack_stream(table.to_pylist(), 512, budgets={"images": 5}, buffer_size=100))
    for rows in (whole, stream):
        counts = [sum(map(len, it["images"]) if as_lists else it["images"]) for it in rows]
        assert (max(counts), sum(counts)) == (5, images.sum())
        assert max(len(it["input_ids"]) for it in rows) <= 512
        assert len(rows) <= 1.03 * max(images.sum() / 5, tokens.sum() / 512) + 1

    with pytest.raises(ValueError, match="has 3 of 'images', more than the budget of 2"):
        pack_dataset(table, 512, budgets={"images": 2})
    with pytest.warns(UserWarning, match=f"dropped {(images > 2).sum()} sequences"):
        pack_dataset(table, 512, "drop", budgets={"images": 2})
    with pytest.raises(ValueError, match="budgets has 'frames'"):
        pack_dataset(table, 512, budgets={"frames": 2})
