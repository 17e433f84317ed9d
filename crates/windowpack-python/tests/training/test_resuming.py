"""Stopping and resuming a sampler, in the guide's way and in those of earlier releases."""

import pickle
import sys
import warnings
from itertools import islice

import pytest
from accelerate import Accelerator, skip_first_batches
from accelerate.data_loader import prepare_data_loader
from accelerate.utils import gather_object
from tiny import CAPACITY, DATA, EVERY_SAMPLE, LENGTHS, SECONDS, indices, on_two_ranks
from torch.distributed.device_mesh import init_device_mesh
from torch.utils.data import DataLoader

from windowpack import Collator, PackedBatchSampler

pytestmark = pytest.mark.filterwarnings("error:.*(steps_done|epoch)")


def started(state=None, workers=0, prepare=None, **ranks):
    sampler = PackedBatchSampler(LENGTHS, CAPACITY, **ranks)
    options = {"num_workers": workers, "timeout": SECONDS if workers else 0}
    loader = DataLoader(DATA, batch_sampler=sampler, collate_fn=Collator(packed=False), **options)
    if state:
        sampler.load_state_dict(state)
    return sampler, prepare(loader) if prepare else loader


def two_epochs(stops, is_tracked=True, **options):
    """The packs that a run is handed, if it is stopped after each number of steps in `stops`."""
    state, seen = None, []

    def batches(sampler, loader):
        for epoch in range(sampler.epoch, 2):
            if not is_tracked:
                sampler.set_epoch(epoch)
            yield from sampler.track(loader) if is_tracked else loader

    for steps in [*stops, None]:
        sampler, loader = started(state, **options)
        if state and steps != 0 and 0 < state["step"] < 10:
            next(iter(loader))
        run = batches(sampler, loader)
        seen += map(indices, islice(run, steps))
        state = sampler.state_dict()
    return seen


def stops_lose_and_repeat_nothing(**options):
    whole = two_epochs([], **options)
    steps = len(whole) // 2
    assert whole[:steps] != whole[steps:]
    # Twice within an epoch, just before its end, at its end, and just after.
    assert two_epochs([3, 0, 4, steps - 9, 1, 1, 1], **options) == whole
    return sorted(index for pack in whole[:steps] for index in pack)


@pytest.mark.parametrize("is_tracked", [True, False])
@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.parametrize("is_prepared", [False, True])
def test_a_state_is_after_the_last_batch_that_was_handed_over(is_tracked, workers, is_prepared):
    prepare = Accelerator(cpu=True).prepare if is_prepared else None
    seen = stops_lose_and_repeat_nothing(is_tracked=is_tracked, workers=workers, prepare=prepare)
    assert seen == EVERY_SAMPLE


def test_a_wrong_count_is_noticed():
    sampler, loader = started(workers=2)
    list(islice(loader, 8))
    with pytest.warns(UserWarning, match="steps_done is 2, but 8 batches.*repeat"):
        sampler.state_dict(steps_done=2)
    sampler, loader = started(pickle.loads(pickle.dumps(sampler)).state_dict(), workers=2)
    list(islice(loader, 9))
    with pytest.warns(UserWarning, match="steps_done is 9, but 17 batches"):
        sampler.state_dict(steps_done=9)


def test_a_look_at_the_only_batch_left_is_harmless_or_noticed():
    sampler, loader = started(workers=2)
    state = sampler.state_dict(steps_done=len(sampler) - 1)
    sampler.load_state_dict(state)
    last = indices(next(iter(loader)))
    assert list(map(indices, sampler.track(loader))) == [last]
    sampler.load_state_dict(state)
    next(iter(loader))
    with pytest.warns(UserWarning, match="this pass repeats all of it"):
        next(iter(loader))


def test_batches_that_accelerate_skips_are_counted():
    sampler, loader = started(prepare=Accelerator(cpu=True).prepare)
    list(islice(skip_first_batches(loader, 5), 2))
    assert sampler.state_dict()["step"] == 7


def test_track_refuses_a_loader_that_it_cannot_count():
    (sampler, loader), (_, other) = started(prepare=Accelerator(cpu=True).prepare), started()
    with pytest.raises(ValueError, match="does not have the sampler"):
        next(sampler.track(other))
    with pytest.raises(ValueError, match="skip no batches"):
        sampler.track(skip_first_batches(loader, 5))
    with pytest.raises(ValueError, match="in_order=False"):
        sampler.track(DataLoader(DATA, batch_sampler=sampler, in_order=False))


@pytest.mark.parametrize("library", ["accelerate", "torch"])
def test_only_track_serves_an_unknown_version(library, monkeypatch):
    sampler, loader = started(prepare=Accelerator(cpu=True).prepare, rank=None)
    monkeypatch.setattr(sys.modules[library], "__version__", "99.0")
    list(islice(sampler.track(loader), 3))
    assert sampler.state_dict()["step"] == 3
    with pytest.raises(RuntimeError, match=f"{library}>=.*this is 99.0.*sampler.track"):
        next(iter(loader)), sampler.state_dict()


def resume_on_two_ranks(folder):
    warnings.filterwarnings("error", ".*(steps_done|epoch|prepared loader)")
    accelerator = Accelerator(cpu=True)
    rank, prepare = accelerator.process_index, accelerator.prepare
    for options in (
        {"rank": None, "prepare": prepare, "workers": 1},
        {"rank": None, "prepare": prepare, "is_tracked": False},
        {"rank": rank, "prepare": prepare, "is_tracked": False, "workers": 1},
        {"rank": rank, "prepare": prepare},
        {"rank": rank},
    ):
        seen = stops_lose_and_repeat_nothing(world_size=2, **options)
        assert sorted(gather_object(seen)) == EVERY_SAMPLE

    runs = []
    for is_resumed in False, True:
        accelerator = Accelerator(cpu=True)
        sampler, loader = started(prepare=accelerator.prepare, rank=None, world_size=2)
        accelerator.register_for_checkpointing(sampler)
        if is_resumed:
            accelerator.load_state(folder)
        runs += map(indices, islice(sampler.track(loader), None if is_resumed else 5))
        accelerator.wait_for_everyone()
        accelerator.save_state(folder)
        accelerator.wait_for_everyone()
    assert sorted(gather_object([index for pack in runs for index in pack])) == EVERY_SAMPLE

    # Both ranks now hold one replica of the model.
    mesh = init_device_mesh("cpu", (2,), mesh_dim_names=("tp",))
    options = {
        "world_size": 2,
        "prepare": lambda it: prepare_data_loader(it, torch_device_mesh=mesh),
    }
    assert stops_lose_and_repeat_nothing(rank=None, **options) == EVERY_SAMPLE
    first, second = gather_object([two_epochs([], rank=None, **options)])
    assert first == second
    with pytest.warns(UserWarning, match="under tensor parallelism, pass rank=None"):
        next(iter(started(rank=rank, **options)[1]))


def test_two_ranks(tmp_path):
    on_two_ranks(resume_on_two_ranks, tmp_path)
