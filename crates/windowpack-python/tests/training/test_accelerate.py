"""With loaders that Accelerate has prepared, in one process and in two."""

import warnings
from itertools import islice

import pytest
from accelerate import Accelerator, DataLoaderConfiguration
from accelerate.utils import gather_object
from tiny import (
    CAPACITY,
    DATA,
    EVERY_SAMPLE,
    LENGTHS,
    indices,
    loss_apart,
    on_two_ranks,
    tiny_model,
)
from torch.utils.data import DataLoader

from windowpack import Collator, PackedBatchSampler


def prepared(accelerator, capacity=CAPACITY, **options):
    ranks = {"rank": accelerator.process_index, "world_size": accelerator.num_processes}
    sampler = PackedBatchSampler(LENGTHS, capacity, **ranks | options)
    loader = DataLoader(DATA, batch_sampler=sampler, collate_fn=Collator(packed=False))
    return sampler, accelerator.prepare(loader)


def packs(loader, steps=None):
    return list(map(indices, islice(loader, steps)))


def packs_of(accelerator, epoch):
    """What this rank gets without Accelerate."""
    sampler, _ = prepared(accelerator)
    sampler.set_epoch(epoch)
    return list(sampler)


def every_sample_comes_once_with_its_own_loss(accelerator):
    sampler, loader = prepared(accelerator, even_steps=True)
    model, seen, sums = accelerator.prepare(tiny_model()), [], []
    for batch in loader:
        loss, tokens = model(**batch).loss, int((batch["labels"] != -100).sum())
        accelerator.backward(loss)
        seen += indices(batch)
        sums.append((loss.item() * tokens, tokens))
    assert len(sums) == len(loader) == len(sampler)
    assert sorted(gather_object(seen)) == EVERY_SAMPLE
    total, tokens = map(sum, zip(*gather_object(sums), strict=True))
    assert total / tokens == pytest.approx(loss_apart(is_masked=False), rel=1e-5)


def epochs_advance_whoever_counts_them(accelerator):
    sampler, loader = prepared(accelerator)
    assert [packs(loader), packs(loader)] == [packs_of(accelerator, epoch) for epoch in (0, 1)]
    for chooser, epoch in (sampler, 7), (loader, 4), (sampler, 0):
        chooser.set_epoch(epoch)
        assert packs(loader) == packs_of(accelerator, epoch)


def a_loaded_position_is_kept(accelerator):
    sampler, loader = prepared(accelerator)
    sampler.set_epoch(3)
    taken = packs(loader, 5)
    assert sampler.state_dict() == sampler.state_dict(steps_done=5)
    resumed, again = prepared(accelerator)
    resumed.load_state_dict(sampler.state_dict(steps_done=5))
    assert taken + packs(again) == packs_of(accelerator, 3)
    resumed.set_epoch(3)
    assert packs(again) == packs_of(accelerator, 3)
    assert packs(again) == packs_of(accelerator, 4)


def steps_are_counted_without_world_size(accelerator):
    sampler, loader = prepared(accelerator, rank=0, world_size=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the prepared loader serves")
        whole, (resumed, again) = packs(loader), prepared(accelerator, rank=0, world_size=1)
        sampler.set_epoch(0)
        packs(loader, 5)
        resumed.load_state_dict(sampler.state_dict(steps_done=5))
        rest = packs(again)
    assert len(rest) == len(whole) - 5 and rest[:-1] == whole[5:-1]


CASES = [
    every_sample_comes_once_with_its_own_loss,
    epochs_advance_whoever_counts_them,
    a_loaded_position_is_kept,
    steps_are_counted_without_world_size,
]


def its_stateful_loader_resumes():
    config = DataLoaderConfiguration(use_stateful_dataloader=True)
    accelerator = Accelerator(cpu=True, dataloader_config=config)
    (sampler, loader), (resumed, again) = prepared(accelerator), prepared(accelerator)
    sampler.set_epoch(3)
    taken = packs(loader, 5)
    again.load_state_dict(loader.state_dict())
    resumed.set_epoch(3)
    assert taken + packs(again) == packs_of(accelerator, 3)
    resumed.set_epoch(4)
    assert packs(again) == packs_of(accelerator, 4)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", CASES)
def test_one_process(case):
    case(Accelerator(cpu=True))


def test_its_stateful_loader_in_one_process():
    its_stateful_loader_resumes()


def all_cases(_):
    warnings.simplefilter("error", RuntimeWarning)
    accelerator = Accelerator(cpu=True)
    assert accelerator.num_processes == 2
    for case in CASES:
        case(accelerator)
    its_stateful_loader_resumes()
    with pytest.raises(ValueError, match="serves 2 processes, but world_size is 3"):
        packs(prepared(accelerator, world_size=3)[1])
    with pytest.warns(RuntimeWarning, match="a pack comes twice or never; pass world_size=2"):
        packs(prepared(accelerator, capacity=LENGTHS.sum(), rank=0, world_size=1)[1])


def test_two_processes(tmp_path):
    on_two_ranks(all_cases, tmp_path)
