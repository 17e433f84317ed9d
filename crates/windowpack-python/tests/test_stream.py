"""Streams: pack_stream, and pack_dataset on an IterableDataset."""

import pickle
from itertools import count, islice

import datasets
import numpy as np
import pytest
from datasets import Dataset, IterableDataset, IterableDatasetDict
from datasets.distributed import split_dataset_by_node
from test_dataset import LENGTHS, numbered, pieces_of, unpacked

from windowpack import pack_dataset, pack_stream

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DATA = Dataset.from_dict(numbered(LENGTHS[:600]))
SEQUENCES = [row for row in DATA["input_ids"] if row]
SOURCES = {
    "arrow": DATA.to_iterable_dataset(4),
    "shuffled": DATA.to_iterable_dataset(4).shuffle(0, buffer_size=30, max_buffer_input_shards=1),
    "mapped": DATA.to_iterable_dataset(4).map(dict),
    "generated": IterableDataset.from_generator(
        lambda shards: (row for at in shards for row in DATA.shard(4, at)),
        gen_kwargs={"shards": [0, 1, 2, 3]},
    ),
}


@pytest.fixture(params=SOURCES)
def rows(request):
    return pack_dataset(SOURCES[request.param], 64, buffer_size=50, max_items=4)


def test_every_pass_and_epoch_has_every_sequence_once(rows):
    first = list(rows)
    assert isinstance(rows, IterableDataset) and unpacked(rows, 64, 4) == SEQUENCES
    assert list(rows) == first
    rows.set_epoch(2)
    assert list(rows) != first and sorted(it for row in rows for it in pieces_of(row)) == SEQUENCES


@pytest.mark.parametrize("world_size", [2, 3])
def test_ranks_share_the_sequences(rows, world_size):
    shares = [split_dataset_by_node(rows, rank, world_size) for rank in range(world_size)]
    assert sorted(piece for share in shares for piece in unpacked(share, 64)) == SEQUENCES


@pytest.mark.parametrize("form", [None, "numpy"])
def test_a_state_resumes_at_the_same_row(rows, form):
    rows = rows.with_format(form)
    whole, taken = list(map(pieces_of, rows)), list(map(pieces_of, islice(rows, 77)))
    rows.load_state_dict(rows.state_dict())
    assert taken + list(map(pieces_of, rows)) == whole


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_epochs_make_a_plain_stream_that_needs_no_internals(source, monkeypatch):
    monkeypatch.setattr(datasets, "__version__", "99.0.0")
    rows = pack_dataset(source, 64, buffer_size=50, epochs=3)
    assert type(rows) is IterableDataset and rows.num_shards == 1
    whole, taken = list(map(pieces_of, rows)), list(map(pieces_of, islice(rows, 77)))
    pieces = [piece for row in whole for piece in row]
    first, second = pieces[: len(SEQUENCES)], pieces[2 * len(SEQUENCES) :]
    assert first != second and sorted(first) == sorted(second) == SEQUENCES
    rows.load_state_dict(rows.state_dict())
    assert taken + list(map(pieces_of, rows)) == whole
    with pytest.raises(RuntimeError, match=r"datasets>=.*this is 99\.0\.0.*epochs="):
        pack_dataset(source, 64)
    with pytest.warns(RuntimeWarning, match="cannot warn"):
        assert unpacked(pack_dataset(DATA, 64), 64) == SEQUENCES


def test_a_state_of_rows_that_were_shuffled_is_noticed():
    rows = pack_dataset(SOURCES["arrow"], 64).shuffle(0).map(dict)
    with pytest.warns(UserWarning, match="shuffle before packing"):
        rows.load_state_dict(rows.state_dict())


@pytest.mark.parametrize(
    ("length", "shares"), [(0, [[], [], []]), (1, [[0]] * 3), (4, [[0, 3], [1, 0], [2, 1]])]
)
def test_ranks_get_equally_many_rows(length, shares):
    samples = [[token] for token in range(length)]
    for rank, share in enumerate(shares):
        rows = pack_stream(samples, 1, "wrapped", rank=rank, world_size=3)
        assert [row["input_ids"][0] for row in rows] == share


def test_formats_splits_and_pickles():
    splits = {
        "a": SOURCES["arrow"].with_format("numpy"),
        "b": SOURCES["mapped"].with_format("arrow"),
    }
    packed = pack_dataset(IterableDatasetDict(splits), 64)
    assert isinstance(next(iter(packed["a"]))["input_ids"], np.ndarray)
    assert next(iter(packed["b"])).column_names == ["input_ids", "mask", "seq_lengths"]
    assert unpacked(pickle.loads(pickle.dumps(packed["a"])), 64) == SEQUENCES


@pytest.mark.parametrize("buffer_size", [1, 30, 250])
def test_an_endless_stream_is_held_in_a_bounded_buffer(buffer_size):
    # No two of these fit a row, so every row is badly filled.
    read = count()
    rows = pack_stream(([next(read)] * 6 for _ in count()), 10, buffer_size=buffer_size)
    done = len(list(islice(rows, 1000)))
    assert done == 1000 and next(read) <= done + 2 * buffer_size + 3


def test_badly_filled_rows_wait_for_their_partners():
    samples = [[1] * 7] * 20 + [[2] * 3] * 20
    assert [len(row["input_ids"]) for row in pack_stream(samples, 10, buffer_size=20)] == [10] * 20


def test_the_default_buffer_packs_nearly_as_well_as_the_whole():
    lengths = np.minimum(np.random.default_rng(0).lognormal(8, 1, 12_000).astype(int) + 1, 8192)
    tokens = np.zeros(8192, np.int8)
    rows = sum(1 for _ in pack_stream((tokens[:length] for length in lengths), 8192))
    assert lengths.sum() > 10 * 2**22 and rows <= 1.001 * lengths.sum() / 8192


def test_values_keep_their_types():
    thing = object()
    samples = [
        {"input_ids": [1, 2**40], "flags": [True, False], "weights": np.ones(2, np.float16)},
        {"input_ids": [3], "flags": [True], "weights": np.ones(1, np.float16), "thing": thing},
    ]
    (row,) = pack_stream(samples, 3, "wrapped")
    assert row.pop("weights").dtype == np.float16 and row["flags"][0] is True
    assert row == {
        "input_ids": [1, 2**40, 3],
        "flags": [True, False, True],
        "thing": [None, thing],
        "seq_lengths": [2, 1],
    }
    assert list(pack_stream([], 3)) == list(pack_stream([[], []], 3)) == []


def test_a_loss_is_reported_at_once_and_again_in_full():
    with pytest.warns(UserWarning) as caught:
        assert len(list(pack_stream([[1] * 5] * 6, 4, buffer_size=2))) == 6
    first, last = (str(warning.message) for warning in caught)
    assert first.startswith("so far truncated 2 sequences of 2")
    assert last.startswith("truncated 6 sequences of 6, which loses 6 tokens of 30")


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ({"input_ids": [1] * 5, "labels": [1] * 5}, "row 250 has 5 tokens"),
        ({"input_ids": [1], "labels": []}, "'labels' has 0 entries in row 250"),
        ({"input_ids": [1]}, "'labels' has no list in row 250"),
        ("some text", "'input_ids' has no list in row 250"),
    ],
)
def test_an_error_counts_rows_from_the_start(sample, message):
    with pytest.raises(ValueError, match=message):
        list(pack_stream([{"input_ids": [1], "labels": [1]}] * 250 + [sample], 4, "error"))
