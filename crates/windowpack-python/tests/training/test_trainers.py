"""With Transformers' Trainer and TRL's SFTTrainer: the documented ways, and the likely mistakes."""

import re
from functools import partial
from pathlib import Path
from statistics import fmean

import pytest
import torch
import trl
from accelerate.utils import gather_object
from tiny import (
    CAPACITY,
    EVERY_SAMPLE,
    LENGTHS,
    MASKED,
    indices,
    loss_apart,
    on_two_ranks,
    tiny_model,
)
from tokenizers import Tokenizer, models, pre_tokenizers
from transformers import PreTrainedTokenizerFast, Trainer, TrainingArguments
from trl import SFTConfig, SFTTrainer

from windowpack import Collator, collate, pack_dataset

ROWS = pack_dataset(MASKED, CAPACITY)
STREAM = pack_dataset(MASKED.to_iterable_dataset(), CAPACITY)
RELEASED = partial(collate, return_tensors="pt")
KEEP = {"remove_unused_columns": False}
UNDISPATCHED = {"accelerator_config": {"dispatch_batches": False}}
GUIDE = Path(__file__).parents[4] / "docs/training.md"
BLOCKS = re.findall(r"```python\n(.*?)```", GUIDE.read_text("utf-8"), re.S)


def tokenizer():
    words = Tokenizer(models.WordLevel({"<eos>": 0, "a": 1, "b": 2}, "<eos>"))
    words.pre_tokenizer = pre_tokenizers.Whitespace()
    return PreTrainedTokenizerFast(tokenizer_object=words, eos_token="<eos>", pad_token="<eos>")


def trainer(kind, folder, rows, collator, ranks=1, **options):
    """Its one step takes all rows, so its loss is that of the whole data set."""
    usual = {
        "per_device_train_batch_size": 1,
        "per_device_eval_batch_size": 1,
        "gradient_accumulation_steps": len(ROWS) // ranks,
        "max_steps": 1,
        "save_strategy": "no",
    }
    arguments = (SFTConfig if kind is SFTTrainer else TrainingArguments)(
        str(folder), use_cpu=True, bf16=False, disable_tqdm=True, **usual | options
    )
    return kind(tiny_model(), arguments, collator, rows, processing_class=tokenizer())


def assert_loss_is_that_apart(trainer):
    loss = fmean(gather_object([trainer.train().training_loss]))
    assert loss == pytest.approx(loss_apart(is_masked=True), rel=1e-5)


@pytest.mark.filterwarnings("error:packed rows")
@pytest.mark.parametrize(("rows", "options"), [(ROWS, {}), (STREAM, UNDISPATCHED)])
@pytest.mark.parametrize(("kind", "own"), [(Trainer, {}), (SFTTrainer, {"max_length": None})])
def test_the_loss_is_that_of_the_sequences_apart(kind, own, rows, options, tmp_path):
    assert_loss_is_that_apart(trainer(kind, tmp_path, rows, Collator(), **KEEP | own | options))


@pytest.mark.parametrize(
    "rows", [ROWS, ROWS.shuffle(0).train_test_split(0.2)["train"], STREAM.shuffle(0)]
)
def test_a_trainer_that_strips_the_boundaries_is_noticed(rows, tmp_path):
    with pytest.warns(UserWarning, match=r"lost seq_lengths.*remove_unused_columns=False"):
        trainer(Trainer, tmp_path, rows, RELEASED).train()
    with pytest.raises(ValueError, match=r"no seq_lengths.*remove_unused_columns=False"):
        trainer(Trainer, tmp_path, rows, Collator(), **UNDISPATCHED).train()


@pytest.mark.parametrize("rows", [ROWS, STREAM])
def test_packing_again_is_noticed(rows, tmp_path):
    with pytest.warns(UserWarning, match=r"lost seq_lengths.*packing=False"):
        trainer(SFTTrainer, tmp_path, rows, None, packing=True)


def test_rows_that_are_cut_are_noticed(tmp_path):
    with pytest.warns(UserWarning, match=r"rows were cut.*max_length=None"):
        cut = trainer(SFTTrainer, tmp_path, ROWS, Collator(), max_length=CAPACITY // 2)
    with pytest.raises(ValueError, match="max_length=None"):
        cut.train()


@pytest.mark.parametrize("rows", [ROWS, STREAM])
def test_a_mask_that_is_stripped_is_noticed(rows, tmp_path):
    with pytest.warns(UserWarning, match="lost completion_mask"):
        trainer(SFTTrainer, tmp_path, rows, Collator(), max_length=None, **UNDISPATCHED).train()


def train_on_two_ranks(folder):
    assert len(ROWS) % 2 == 0, "or Accelerate would repeat a row"
    for kind, own in (Trainer, {}), (SFTTrainer, {"max_length": None}):
        for rows, options in (ROWS, {}), (STREAM, UNDISPATCHED):
            each = trainer(kind, folder, rows, Collator(), 2, **KEEP | own | options)
            seen = [index for batch in each.get_train_dataloader() for index in indices(batch)]
            assert len(seen) < len(EVERY_SAMPLE) and sorted(gather_object(seen)) == EVERY_SAMPLE
            assert_loss_is_that_apart(each)


def finish_streams_on_two_ranks(folder):
    """Each run goes past the end of its stream, whose shards pack into unlike numbers of rows."""
    options = KEEP | UNDISPATCHED | {"gradient_accumulation_steps": 4, "max_steps": 6}
    for kind, own, shards, epochs in (
        (SFTTrainer, {"max_length": None}, 4, None),
        (SFTTrainer, {"max_length": None, "dataloader_num_workers": 2}, 4, 1),
        (Trainer, {"dataloader_num_workers": 2}, 3, None),
        (Trainer, {}, 5, 1),
    ):
        source = MASKED.select(LENGTHS.argsort()).to_iterable_dataset(shards)
        rows = pack_dataset(source, CAPACITY, epochs=epochs)
        each = trainer(kind, folder, rows, Collator(), **options | own)
        packs = gather_object([list(map(indices, each.get_train_dataloader()))])
        assert len(packs[0]) == len(packs[1]) < 4 * 6
        distinct = set(map(tuple, packs[0] + packs[1]))
        assert sorted(index for pack in distinct for index in pack) == EVERY_SAMPLE
        assert 2 * len(packs[0]) - len(distinct) <= own.get("dataloader_num_workers", 1)
        assert each.train().global_step == 6 and each.evaluate(rows)["eval_loss"] > 0

    endless = pack_dataset(source, CAPACITY).repeat(None)
    each = trainer(SFTTrainer, folder, endless, Collator(), max_length=None, **options)
    assert each.get_train_dataloader().dataset.num_shards in (2, 3)
    assert each.train().global_step == 6


def test_streams_finish_on_two_ranks(tmp_path):
    on_two_ranks(finish_streams_on_two_ranks, tmp_path)


@pytest.mark.parametrize(("kind", "own"), [(Trainer, {}), (SFTTrainer, {"max_length": None})])
def test_a_loss_mask_is_heeded(kind, own, tmp_path):
    rows = pack_dataset(MASKED.rename_column("completion_mask", "loss_mask"), CAPACITY)
    assert_loss_is_that_apart(trainer(kind, tmp_path, rows, Collator(), **KEEP | own))


@pytest.mark.parametrize("epochs", [None, 2])
def test_a_trainer_resumes_a_stream(epochs, tmp_path):
    rows = pack_dataset(MASKED.to_iterable_dataset(3).shuffle(0), CAPACITY, epochs=epochs)
    options = {"gradient_accumulation_steps": 4, "max_steps": 5, "save_strategy": "steps"}
    whole, resumed = (
        trainer(Trainer, tmp_path, rows, Collator(), save_steps=2, **KEEP | UNDISPATCHED | options)
        for _ in range(2)
    )
    whole.train(), resumed.train(str(tmp_path / "checkpoint-2"))
    assert torch.equal(whole.model.lm_head.weight, resumed.model.lm_head.weight)


def test_two_ranks(tmp_path):
    on_two_ranks(train_on_two_ranks, tmp_path)


@pytest.mark.parametrize("block", BLOCKS[1:], ids=range(1, len(BLOCKS)))
def test_the_guide_runs(block, tmp_path, monkeypatch):
    """Its first block downloads a model, so these values stand in for it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ACCELERATE_USE_CPU", "true")
    monkeypatch.setattr(trl, "SFTConfig", partial(SFTConfig, use_cpu=True, bf16=False))
    model = tiny_model()
    names = {"model": model, "tokenizer": tokenizer(), "dataset": MASKED}
    exec(block, names)
    for arguments in (it for it in names.values() if isinstance(it, TrainingArguments)):
        assert arguments.train_batch_size == arguments.eval_batch_size == 1
    has_learnt = not torch.equal(model.lm_head.weight, tiny_model().lm_head.weight)
    assert has_learnt or "assert " in block
