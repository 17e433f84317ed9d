"""PackedBatchSampler and collate."""

import json
import pickle
from contextlib import nullcontext
from itertools import islice, pairwise
from pathlib import Path

import numpy as np
import pytest

from windowpack import PackedBatchSampler, collate

LENGTHS = np.random.default_rng(0).integers(0, 100, 700)


@pytest.mark.parametrize("seed", range(30))
def test_ranks_share_every_sample_in_equally_many_steps(seed):
    random = np.random.default_rng(seed)
    capacity, world_size = int(random.integers(16, 200)), int(random.integers(1, 9))
    max_items, step = [None, 2, 5][seed % 3], [1, 8][seed % 2]
    lengths = random.integers(0, capacity // step * step + 1, random.integers(40, 400))
    rules = {"max_items": max_items, "round_up": step, "world_size": world_size, "seed": seed}
    rules["even_steps"] = seed % 5 == 0
    ranks = [PackedBatchSampler(lengths, capacity, rank=it, **rules) for it in range(world_size)]
    for epoch in range(2):
        packs = []
        for sampler in ranks:
            sampler.set_epoch(epoch)
            own = list(sampler)
            assert len(own) == len(sampler) == len(ranks[0])
            packs += own
        assert sorted(index for pack in packs for index in pack) == list(range(len(lengths)))
        assert all(0 < len(pack) <= (max_items or len(lengths)) for pack in packs)
        assert max(sum(-(-lengths[pack] // step) * step) for pack in packs) <= capacity


def test_epochs_deal_other_samples_into_the_same_patterns():
    sampler = PackedBatchSampler(LENGTHS, 128)
    first, again = list(sampler), list(sampler)
    sampler.set_epoch(1)
    second = list(sampler)
    assert len(first) == -(-LENGTHS.sum() // 128) and first == again
    patterns = [[sorted(LENGTHS[pack]) for pack in epoch] for epoch in (first, second)]
    assert patterns[0] != patterns[1] and sorted(patterns[0]) == sorted(patterns[1])
    assert len(set(map(frozenset, first)) & set(map(frozenset, second))) < len(first) / 5
    assert list(pickle.loads(pickle.dumps(sampler))) == second


def test_without_shuffling_packs_come_by_their_first_sample():
    sampler = PackedBatchSampler([2, 5, 6, 3, 8], 8, shuffle=False)
    sampler.set_epoch(3)
    assert list(sampler) == [[0, 2], [1, 3], [4]]


def test_extra_packs_are_filled_and_none_are_made_of_nothing():
    assert [len(pack) for pack in PackedBatchSampler([1] * 8, 100, world_size=4)] == [2]
    assert list(PackedBatchSampler([], 8, world_size=2)) == []
    assert list(PackedBatchSampler([], 8, shuffle=False)) == []


@pytest.mark.filterwarnings("ignore:the resumed epoch 2 has ended")
@pytest.mark.parametrize("done", [0, 5, None])
def test_resuming_within_an_epoch(done):
    first, second, resumed = (
        PackedBatchSampler(LENGTHS, 128, rank=rank, world_size=2) for rank in (0, 1, 1)
    )
    for sampler in first, second:
        sampler.set_epoch(2)
    whole, taken = list(second), len(list(islice(first, done)))
    resumed.load_state_dict(json.loads(json.dumps(first.state_dict())))
    resumed.set_epoch(2)
    iter(resumed)
    assert resumed.state_dict() == first.state_dict()
    assert (list(resumed), list(resumed), len(resumed)) == (whole[taken:], whole, len(whole))
    with pytest.warns(UserWarning, match="steps_done is 3") if taken else nullcontext():
        resumed.load_state_dict(first.state_dict(steps_done=3))
    assert list(resumed) == whole[3:]
    resumed.load_state_dict(first.state_dict())
    resumed.set_epoch(3)
    assert len(list(resumed)) == len(whole)


FORMATS = Path(__file__).parents[3] / "fixtures/formats"


@pytest.mark.filterwarnings("error")
def test_a_stored_state_of_version_1_resumes_exactly():
    sampler = PackedBatchSampler(list(range(1, 50)), 64, world_size=2)
    sampler.load_state_dict(json.loads((FORMATS / "v1-sampler.json").read_text()))
    assert list(sampler) == [
        [7, 10, 41],
        [22, 38],
        [27, 33],
        [24, 36],
        [14, 44],
        [20, 40],
        [17, 42],
    ]
    sampler.set_epoch(1)
    resumed = PackedBatchSampler(list(range(1, 50)), 64, world_size=2)
    resumed.load_state_dict(sampler.state_dict(steps_done=7))
    assert list(resumed) == [[3, 6, 18, 30], [26, 34], [14, 44]]


def test_a_sampler_that_a_release_pickled_goes_on():
    sampler = pickle.loads((FORMATS / "v1-sampler.pickle").read_bytes())
    fresh = PackedBatchSampler(list(range(1, 50)), 64, world_size=2)
    assert (sampler.epoch, len(list(sampler))) == (1, len(fresh) - 7)


def test_without_a_rank_the_packs_of_all_come_in_turn():
    every, *ranks = (
        PackedBatchSampler(LENGTHS, 128, rank=it, world_size=3) for it in (None, 0, 1, 2)
    )
    assert list(every) == [pack for step in zip(*ranks, strict=True) for pack in step]
    assert len(every) == 3 * len(ranks[0])
    list(islice(every, 4))
    with pytest.raises(ValueError, match="rank=None"):
        ranks[0].load_state_dict(every.state_dict())


def test_a_loaded_position_is_not_discarded_without_a_word():
    sampler = PackedBatchSampler(LENGTHS, 128)
    sampler.set_epoch(3)
    sampler.load_state_dict(sampler.state_dict(steps_done=5))
    with pytest.warns(RuntimeWarning, match="loaded for epoch 3"):
        sampler.set_epoch(0)


LONG = np.minimum(np.random.default_rng(0).lognormal(8.6, 1.1, 2000).astype(int) + 1, 32768)


def test_samples_of_distinct_lengths_get_other_companions():
    sampler, epochs = PackedBatchSampler(LONG, 32768, gap="1%"), []
    for epoch in range(3):
        sampler.set_epoch(epoch)
        epochs.append({frozenset(pack) for pack in sampler if len(pack) > 1})
    assert all(len(one & other) < len(one) / 5 for one, other in pairwise(epochs))


@pytest.mark.parametrize("shuffle", [False, True])
def test_even_steps_reorder_the_same_packs(shuffle):
    def steps(**options):
        options |= {"world_size": 8, "shuffle": shuffle, "gap": "1%"}
        ranks = [PackedBatchSampler(LONG, 32768, rank=rank, **options) for rank in range(8)]
        packs = list(zip(*ranks, strict=True))
        costs = np.array([[(LONG[pack] ** 2).sum() for pack in step] for step in packs])
        return sorted(pack for step in packs for pack in step), costs

    (packs, plain), (same, even) = steps(), steps(even_steps=True)
    assert packs == same and plain.max(axis=1).mean() > 1.5 * plain.mean()
    assert even.max(axis=1).mean() < 1.05 * even.mean()
    assert len(set(even.argmax(axis=1))) > 4, "no rank is always the slowest"
    assert abs(np.corrcoef(even.sum(axis=1), np.arange(len(even)))[0, 1]) < 0.6 or not shuffle


def test_a_state_of_other_data_or_other_packs_is_noticed():
    sampler = PackedBatchSampler(LENGTHS, 128)
    state = sampler.state_dict(steps_done=1)
    for other, name in [
        (PackedBatchSampler(LENGTHS[::-1], 128), "lengths"),
        (PackedBatchSampler(LENGTHS, 128, world_size=2), "world_size"),
        (PackedBatchSampler(LENGTHS, 128, even_steps=True), "even_steps"),
    ]:
        with pytest.raises(ValueError, match=name):
            other.load_state_dict(state)
    with pytest.raises(ValueError, match="newer windowpack"):
        sampler.load_state_dict(state | {"version": 2})
    with pytest.warns(RuntimeWarning, match="other packs"):
        sampler.load_state_dict(state | {"packs": 0})
    assert len(list(sampler)) == len(sampler) - 1


@pytest.mark.parametrize(
    ("lengths", "arguments", "message"),
    [
        ([3, 11], {}, r"lengths\[1\] is 11 tokens, more than a pack's 10"),
        ([9], {"round_up": 4}, "once rounded up"),
        ([1, -1], {}, r"lengths\[1\] is -1"),
        ([1.5], {}, "must be integers"),
        ([1, None], {}, "must be integers"),
        ([9, 9, 9], {"world_size": 2}, "3 item"),
        ([1], {"rank": 1}, "rank is 1"),
    ],
)
def test_errors(lengths, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        PackedBatchSampler(lengths, 10, **arguments)


def as_lists(batch):
    return {name: array.tolist() for name, array in batch.items()}


def test_collate_takes_samples_and_packed_rows_alike():
    packed = {"input_ids": [4, 5, 6, 7], "labels": [4, -100, 6, 7], "seq_lengths": [3, 1]}
    batch = collate([np.array([1, 2], np.uint16), {"input_ids": []}, packed])
    assert as_lists(batch) == {
        "input_ids": [[1, 2, 4, 5, 6, 7]],
        "position_ids": [[0, 1, 0, 1, 2, 0]],
        "labels": [[-100, 2, -100, -100, 6, -100]],
        "cu_seqlens": [0, 2, 5, 6],
    }
    assert (batch["labels"].dtype, batch["cu_seqlens"].dtype) == (np.int64, np.int32)


@pytest.mark.parametrize(
    "name", ["completion_mask", "assistant_masks", "loss_mask", "attention_mask"]
)
@pytest.mark.parametrize("kind", [int, bool, float])
def test_collate_trains_on_no_token_that_a_mask_rules_out(name, kind):
    sample = {
        "input_ids": [1, 2, 3, 4],
        "labels": [1, 2, -100, 4],
        name: np.array([1, 1, 1, 0], kind),
    }
    assert collate([sample])["labels"].tolist() == [[-100, 2, -100, -100]]


def test_collate_moves_padding_behind_its_sequence():
    row = {"input_ids": [0, 1, 2, 0, 0, 3, 4], "seq_lengths": [3, 4]}
    batch = collate([row | {"attention_mask": [0, 1, 1, 0, 0, 1, 1]}])
    assert batch["input_ids"].tolist() == [[1, 2, 0, 3, 4, 0, 0]]
    assert batch["labels"].tolist() == [[-100, 2, -100, -100, 4, -100, -100]]


def test_collate_pads_each_sequence():
    assert as_lists(collate([[1, 2, 3], [4]], round_up=2, pad_token_id=9)) == {
        "input_ids": [[1, 2, 3, 9, 4, 9]],
        "position_ids": [[0, 1, 2, 3, 0, 1]],
        "labels": [[-100, 2, 3, -100, -100, -100]],
        "cu_seqlens": [0, 4, 6],
    }


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ({"tokens": [1]}, "sample 1 has no input_ids"),
        ({"input_ids": [1, 2], "labels": [1]}, "2 tokens, but 1 labels"),
        ({"input_ids": [1, 2], "labels": 1}, "labels of sample 1"),
        ({"input_ids": [1, 2], "seq_lengths": [3]}, "seq_lengths of sample 1"),
        ({"input_ids": [1, 2], "completion_mask": [1]}, "2 tokens, but 1 completion_mask"),
        ({"chosen_ids": [1], "rejected_ids": []}, "a pair with no rejected_ids"),
        ([0.5], "input_ids of sample 1"),
    ],
)
def test_collate_errors(sample, message):
    with pytest.raises((TypeError, ValueError), match=message):
        collate([[1], sample])
