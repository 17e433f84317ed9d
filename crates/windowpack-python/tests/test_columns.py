"""Values arrive from every container as they were."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from windowpack import histogram, pack

BIG = 2**53 + 1
ENCODED = pa.array([4, None, 5]).dictionary_encode()


@pytest.mark.parametrize(
    "sizes",
    [
        ENCODED,
        pa.chunked_array([ENCODED]),
        pa.chunked_array([ENCODED[:1], ENCODED[1:]]),
        pd.Series(pd.arrays.ArrowExtensionArray(ENCODED)),
        pd.Categorical([4, None, 5]),
    ],
)
def test_a_null_in_a_dictionary_is_missing(sizes):
    with pytest.raises(ValueError, match=r"sizes\[1\] is missing"):
        pack(sizes, 10)
    assert pack([9, 9, 9], 10, penalties=sizes, bin_cost=20).rejected == [0, 2]


@pytest.mark.parametrize(
    "penalties",
    [
        pa.array([BIG, None]),
        pa.chunked_array([[BIG], [None]], pa.uint64()),
        pa.chunked_array([pa.array([BIG, None]).dictionary_encode()]),
        pd.array([BIG, None], dtype="Int64"),
        pd.Series([BIG, None], dtype="int64[pyarrow]"),
        pd.Series(pd.Categorical([BIG, None])),
    ],
)
def test_nullable_integers_keep_every_digit(penalties):
    packing = pack([9, 9], 10, penalties=penalties, bin_cost=2**54)
    assert packing.exact_cost == 2**54 + BIG


@pytest.mark.parametrize("kind", [np.int16, np.uint64, np.float32, np.float64])
def test_a_list_of_an_arrays_values_counts_like_the_array(kind):
    sizes = np.array([3.1, 1, 3.1]).astype(kind)
    listed, whole = histogram(list(sizes)), histogram(sizes)
    assert (listed.sizes.tolist(), listed.counts.tolist()) == (whole.sizes.tolist(), [1, 2])
