"""With PyTorch and Transformers: `cargo xtask test --training`."""

import subprocess
import sys
from datetime import timedelta
from functools import partial
from itertools import islice

import numpy as np
import pytest
import torch
from datasets import Dataset
from torch import distributed
from torch.utils.data import DataLoader
from transformers import LlamaConfig, LlamaForCausalLM

from windowpack import PackedBatchSampler, collate, pack_dataset

CAPACITY, VOCABULARY, SECONDS = 48, 200, 120
RANDOM = np.random.default_rng(0)
LENGTHS = RANDOM.integers(2, 40, 61)
# A sample's first token is its index.
SAMPLES = [[index, *RANDOM.integers(0, VOCABULARY, n - 1)] for index, n in enumerate(LENGTHS)]
DATA = Dataset.from_dict({"input_ids": SAMPLES})
TO_TENSORS = partial(collate, return_tensors="pt")


def loader(sampler, **options):
    return DataLoader(DATA, batch_sampler=sampler, collate_fn=TO_TENSORS, **options)


def indices(batch):
    return batch["input_ids"][0, batch["cu_seqlens"][:-1]].tolist()


def tiny_model():
    torch.manual_seed(0)
    shape = {"hidden_size": 32, "intermediate_size": 32, "num_attention_heads": 2}
    config = LlamaConfig(
        vocab_size=VOCABULARY, num_hidden_layers=2, initializer_range=0.5, use_cache=False, **shape
    )
    return LlamaForCausalLM(config)


def mean_loss(model, batches, names):
    """Over all predicted tokens."""
    weights = [(batch["labels"][0, 1:] != -100).sum() for batch in batches]
    with torch.no_grad():
        losses = [model(**{name: batch[name] for name in names}).loss for batch in batches]
    return float(sum(map(torch.mul, losses, weights)) / sum(weights))


@pytest.mark.parametrize("persistent", [False, True])
def test_workers_follow_epochs_and_resume(persistent):
    sampler = PackedBatchSampler(LENGTHS, CAPACITY)
    batches = loader(sampler, num_workers=2, persistent_workers=persistent, timeout=SECONDS)
    for epoch in range(2):
        sampler.set_epoch(epoch)
        whole = list(map(indices, batches))
        assert whole == list(sampler) and len(whole) == len(batches)
    taken = list(map(indices, islice(batches, 5)))
    assert sampler.state_dict()["step"] > 5, "the workers have fetched ahead"

    resumed = PackedBatchSampler(LENGTHS, CAPACITY)
    resumed.load_state_dict(sampler.state_dict(steps_done=5))
    assert taken + list(map(indices, loader(resumed, num_workers=2, timeout=SECONDS))) == whole


@pytest.mark.parametrize("source", ["sampler", "data set", "padded"])
def test_packing_does_not_change_the_loss(source):
    if source == "sampler":
        batches = list(loader(PackedBatchSampler(LENGTHS, CAPACITY)))
    else:
        step = 8 if source == "padded" else None
        rows = pack_dataset(DATA.with_format("torch"), CAPACITY, round_up=step)
        batches = list(DataLoader(rows, collate_fn=partial(TO_TENSORS, round_up=step)))
    assert max(batch["input_ids"].numel() for batch in batches) <= CAPACITY
    model, plain = tiny_model(), ["input_ids", "labels"]
    alone = mean_loss(model, [dict.fromkeys(plain, torch.tensor([it])) for it in SAMPLES], plain)
    # Transformers keeps attention within a sequence where positions start again.
    assert mean_loss(model, batches, [*plain, "position_ids"]) == pytest.approx(alone, rel=1e-5)
    assert mean_loss(model, batches, plain) != pytest.approx(alone, rel=1e-4)


def train(rank, store):
    """One of two ranks. Each step waits for the other's gradients, so uneven steps would fail."""
    distributed.init_process_group("gloo", store, timedelta(seconds=SECONDS), 2, rank)
    model = torch.nn.parallel.DistributedDataParallel(tiny_model())
    sampler = PackedBatchSampler(LENGTHS, CAPACITY, rank=rank, world_size=2)
    for epoch in range(2):
        sampler.set_epoch(epoch)
        seen = torch.zeros(len(SAMPLES))
        for batch in loader(sampler):
            seen[indices(batch)] += 1
            del batch["cu_seqlens"]
            model(**batch).loss.backward()
        distributed.all_reduce(seen)
        assert seen.tolist() == [1] * len(SAMPLES)
    distributed.destroy_process_group()


def test_two_ranks_train_in_step(tmp_path, monkeypatch):
    monkeypatch.setenv("GLOO_SOCKET_IFNAME", "lo0" if sys.platform == "darwin" else "lo")
    store = (tmp_path / "store").as_uri()
    ranks = [subprocess.Popen([sys.executable, __file__, str(rank), store]) for rank in range(2)]
    try:
        assert [rank.wait(2 * SECONDS) for rank in ranks] == [0, 0]
    finally:
        for rank in ranks:
            rank.kill()


if __name__ == "__main__":
    train(int(sys.argv[1]), sys.argv[2])
