"""With PyTorch's loaders and torchdata's. This folder runs in `cargo xtask test --training`."""

from functools import partial
from itertools import islice

import pytest
import torch
from datasets import Dataset
from tiny import (
    CAPACITY,
    DATA,
    EVERY_SAMPLE,
    LENGTHS,
    SAMPLES,
    SECONDS,
    indices,
    loss_apart,
    mean_loss,
    on_two_ranks,
    tiny_model,
)
from torch import distributed
from torch.utils.data import DataLoader
from torchdata.stateful_dataloader import StatefulDataLoader

from windowpack import Collator, PackedBatchSampler, collate, pack, pack_dataset, pack_stream


def loader(sampler, kind=DataLoader, workers=0, **options):
    options |= {"num_workers": workers, "timeout": SECONDS if workers else 0}
    return kind(DATA, batch_sampler=sampler, collate_fn=Collator(packed=False), **options)


def packs_of(epoch):
    sampler = PackedBatchSampler(LENGTHS, CAPACITY)
    sampler.set_epoch(epoch)
    return list(sampler)


@pytest.mark.parametrize("persistent", [False, True])
def test_workers_follow_epochs_and_resume(persistent):
    sampler = PackedBatchSampler(LENGTHS, CAPACITY)
    batches = loader(sampler, workers=2, persistent_workers=persistent)
    for epoch in range(2):
        sampler.set_epoch(epoch)
        whole = list(map(indices, batches))
        assert whole == list(sampler) and len(whole) == len(batches)
    taken = list(map(indices, islice(batches, 5)))
    assert sampler.state_dict() == sampler.state_dict(steps_done=5)

    resumed = PackedBatchSampler(LENGTHS, CAPACITY)
    resumed.load_state_dict(sampler.state_dict(steps_done=5))
    assert taken + list(map(indices, loader(resumed, workers=2))) == whole


@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.parametrize("saved", ["within", "at the last step", "after the loop"])
@pytest.mark.parametrize("first_epoch", [1, 2])
def test_a_stateful_loader_resumes_before_set_epoch(workers, saved, first_epoch):
    sampler, resumed = (PackedBatchSampler(LENGTHS, CAPACITY) for _ in range(2))
    batches, again = (loader(it, StatefulDataLoader, workers) for it in (sampler, resumed))
    sampler.set_epoch(1)
    steps = {"within": 5, "at the last step": len(sampler), "after the loop": None}[saved]
    done = len(list(islice(batches, steps)))
    again.load_state_dict(batches.state_dict())
    for epoch in range(first_epoch, 4):
        resumed.set_epoch(epoch)
        assert list(map(indices, again)) == packs_of(epoch)[done if epoch == 1 else 0 :]


@pytest.mark.parametrize("source", ["sampler", "data set", "padded", "stream"])
def test_packing_does_not_change_the_loss(source):
    step, tensors = 8 if source == "padded" else None, DATA.with_format("torch")
    if source == "sampler":
        batches = list(loader(PackedBatchSampler(LENGTHS, CAPACITY)))
    elif source == "stream":
        rows = list(pack_stream(tensors, CAPACITY, buffer_size=10))
        assert all(torch.is_tensor(row["input_ids"]) for row in rows)
        batches = [Collator()([row]) for row in rows]
    else:
        rows = pack_dataset(tensors, CAPACITY, round_up=step)
        batches = list(DataLoader(rows, collate_fn=Collator(round_up=step)))
    assert max(batch["input_ids"].numel() for batch in batches) <= CAPACITY
    alone = loss_apart(is_masked=False)
    assert mean_loss(tiny_model(), batches) == pytest.approx(alone, rel=1e-5)
    for needed in "position_ids", "use_cache":
        lacking = [{name: it for name, it in batch.items() if name != needed} for batch in batches]
        assert mean_loss(tiny_model(), lacking) != pytest.approx(alone, rel=1e-4)


@pytest.mark.parametrize("side", ["left", "right"])
def test_padded_samples_have_the_loss_of_their_tokens(side):
    def padded(values):
        return [0] * 3 + values if side == "left" else values + [0] * 3

    samples = [{"input_ids": padded(it), "attention_mask": padded([1] * len(it))} for it in SAMPLES]
    batch = partial(collate, return_tensors="pt")(samples)
    loss = mean_loss(tiny_model(use_cache=False), [batch])
    assert loss == pytest.approx(loss_apart(is_masked=False), rel=1e-5)


def test_lengths_in_torch_format():
    data = Dataset.from_dict({"length": LENGTHS, "weight": [0.1] * len(LENGTHS)}).with_format(
        "torch"
    )
    assert list(PackedBatchSampler(data["length"], CAPACITY)) == packs_of(0)
    assert pack(list(data["weight"])[:3], 0.3).bin_count == 1


@pytest.mark.parametrize("form", [None, "torch"])
def test_workers_share_the_shards_of_a_stream(form):
    rows = pack_dataset(DATA.to_iterable_dataset(4).with_format(form), CAPACITY, buffer_size=8)
    options = {"collate_fn": Collator(), "num_workers": 2, "timeout": SECONDS}
    batches, resumed = (StatefulDataLoader(rows, **options) for _ in range(2))
    whole = list(map(indices, batches))
    assert sorted(index for row in whole for index in row) == EVERY_SAMPLE
    taken = list(map(indices, islice(batches, 5)))
    resumed.load_state_dict(batches.state_dict())
    assert taken + list(map(indices, resumed)) == whole


def train(_):
    """Each step waits for the other rank's gradients, so uneven steps would fail."""
    distributed.init_process_group("gloo")
    model = torch.nn.parallel.DistributedDataParallel(tiny_model())
    rank = distributed.get_rank()
    sampler = PackedBatchSampler(LENGTHS, CAPACITY, rank=rank, world_size=2, even_steps=True)
    for epoch in range(2):
        sampler.set_epoch(epoch)
        seen = torch.zeros(len(SAMPLES))
        for batch in loader(sampler):
            seen[indices(batch)] += 1
            model(**batch).loss.backward()
        distributed.all_reduce(seen)
        assert seen.tolist() == [1] * len(SAMPLES)

    for shards in 1, 3:
        rows = pack_stream(DATA.to_iterable_dataset(shards), CAPACITY, rank=rank, world_size=2)
        seen = torch.zeros(len(SAMPLES))
        for batch in (Collator()([row]) for row in rows):
            seen[indices(batch)] += 1
            model(**batch).loss.backward()
        distributed.all_reduce(seen)
        assert seen.min() == 1


def test_two_ranks_train_in_step(tmp_path):
    on_two_ranks(train, tmp_path)
