"""A program written against release 8bb98bc. It must keep working, so it is never edited."""

import pickle

import pyarrow as pa
import pytest

from windowpack import (
    Bin,
    Group,
    PackedBatchSampler,
    Pattern,
    balance,
    collate,
    pack,
    pack_dataset,
    pack_stream,
)

SAMPLES = [{"input_ids": list(range(length))} for length in (6, 2, 4, 4)]
LIMITS = {"max_items": 2, "round_up": 2, "seed": 1, "gap": 0, "work_limit": 10**9}


def test_cutting_from_a_stock(tmp_path):
    bars = [
        Bin(capacity="3m", cost=9, count=None, name="new", group=None, trim="10mm"),
        Bin("1m", 0, 1, "offcut", "oak"),
    ]
    packing = pack(
        {"rail": 1400, "stile": 900},
        bins=bars,
        counts={"rail": 4},
        groups=["pine", "oak"],
        size_unit="mm",
        kerf="3mm",
        trim="10mm",
        round_up="1mm",
        keep_offcuts="150mm",
        few_patterns=True,
        proof=tmp_path / "proof.json",
    )
    for each in (packing, pickle.loads(pickle.dumps(packing))):
        assert (each.cost, each.bins_used, each.bin_kinds.tolist()) == (18, [2, 1], [0, 0, 1])
        assert each.check(strict=True, proof=tmp_path / "proof.json") == 18
        assert each.patterns[0] == Pattern(2, (("rail", 2),), group="pine", bin=0, offcut=174)
        assert (len(each.setups), each.pattern_count, each.pattern_lower_bound) == (2, 2, 2)
        assert each.groups["pine"] == Group(bins=range(2), cost=18, lower_bound=18)
        assert each.groups["oak"].bin_count == 1
        assert [(kind.name, kind.count) for kind in each.stock_left] == [
            ("new", None),
            ("offcut", 2),
        ]
        assert (each.unplaced, each.unplaced_counts) == ([], {})
        assert isinstance(each.notes, list)
        assert "Cut sheet" in each.to_html()


def test_a_stock_that_falls_short():
    with pytest.warns(RuntimeWarning):
        packing = pack([6, 6], bins=[Bin(10, count=1)])
    assert (packing.status, len(packing.unplaced)) == ("infeasible", 1)


def test_resources_and_rules():
    packing = pack(
        {"cpu": [2, 2, 1, 1], "memory": [1, 1, 1, 1]},
        {"cpu": 4, "memory": 8},
        together=["a", None, "a", None],
        apart=["x", "x", None, None],
        conflicts=[(2, 3)],
        balance=True,
        bin_multiple=2,
    )
    assert sorted(packing.bins) == [[0, 2], [1, 3]]
    assert (packing.fills, packing.binding) == ({"cpu": 0.75, "memory": 0.25}, "cpu")
    assert packing.loads.tolist() == [[3, 2], [3, 2]]


def test_a_fixed_number_of_bins():
    packing = balance(
        sizes=[4, 2],
        bin_count=2,
        max_items=3,
        capacity=20,
        counts=[1, 4],
        together=None,
        apart=None,
        conflicts=None,
        kerf=0,
        trim=None,
        round_up=None,
        size_unit=None,
        oversize="error",
        method="auto",
        time_limit=600,
        work_limit=10**9,
        gap=0,
        threads=1,
        seed=1,
        lp_engine="auto",
        proof=True,
    )
    assert (packing.cost, packing.check(strict=True), packing.loads.tolist()) == (6, 6, [6, 6])
    assert balance([2, 2, 2], speeds=[2, 1], pins=[1, None, None]).bins == [[1, 2], [0]]


def test_packed_rows():
    table = pa.Table.from_pylist(SAMPLES)
    options = {"budgets": None, "buffer_size": None, **LIMITS}
    whole = pack_dataset(dataset=table, seq_length=8, strategy="bfd", map_kwargs=None, **options)
    streamed = list(pack_stream(samples=SAMPLES, seq_length=8, strategy="split", **options))
    for rows in (whole.to_pylist(), streamed):
        assert sorted(sorted(row["seq_lengths"]) for row in rows) == [[2, 6], [4, 4]]

    batch = collate(samples=[[7], [8, 9]], round_up=2, pad_token_id=5, return_tensors="np")
    assert {name: values.tolist() for name, values in batch.items()} == {
        "input_ids": [[7, 5, 8, 9]],
        "position_ids": [[0, 1, 0, 1]],
        "labels": [[-100, -100, -100, 9]],
        "cu_seqlens": [0, 2, 4],
    }


def test_a_sampler_resumes():
    def sampler():
        ranks = {"rank": 0, "world_size": 1, "shuffle": True, "even_steps": False}
        return PackedBatchSampler(lengths=[6, 2, 4, 4], capacity=8, **ranks, **LIMITS)

    first, second = sampler(), sampler()
    first.set_epoch(epoch=3)
    packs = list(first)
    assert (len(first), sorted(map(sorted, packs))) == (2, [[0, 1], [2, 3]])
    assert first.sampler is first
    second.load_state_dict(state=first.state_dict(steps_done=1))
    assert (second.epoch, list(second)) == (3, packs[1:])
