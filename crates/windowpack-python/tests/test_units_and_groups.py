import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from windowpack import Group, Pattern, pack

FORMATS = Path(__file__).parents[3] / "fixtures" / "formats"
LABELS = ["Oak", "Steel", " oak", "STEEL"]

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("sizes", "options", "fits", "too_small"),
    [
        (["7m30s", "90s"], {}, "9m", "539s"),
        (pd.Series(["4:16", "1:02:30"]), {}, "1:06:46", "1:06:45"),
        ({"a": "7' 3 1/2\"", "b": "1in"}, {"kerf": "1/8in"}, "2251.075mm", "2251.07mm"),
        ([1, 3], {"size_unit": "KiB"}, "4096B", "4kB"),
        ([1, 2049], {"round_up": "2KiB"}, "6KiB", "6143B"),
        (np.array([9, 0, 8]), {"round_up": 8}, 24, 23),
    ],
)
def test_units_and_rounding_are_exact(sizes, options, fits, too_small):
    assert [pack(sizes, it, **options).check() for it in (fits, too_small)] == [1, 2]


@pytest.mark.parametrize(
    ("sizes", "capacity", "options", "message"),
    [
        (["5kg"], "6cm", {}, r"sizes\[0\].* kg .* cm"),
        ([5], "6cm", {"kerf": "1s"}, "kerf in s .* capacity in cm"),
        (["5cm", "3 cubits"], "6cm", {}, r"sizes\[1\] is 3 cubits"),
        (["7cm"], "6cm", {}, "7 cm, more than the capacity 6cm"),
        ([5], 6, {"bin_cost": "2m"}, "a cost has no unit"),
        ([5], 6, {"size_unit": "cubit"}, "size_unit is cubit"),
        ([5], 6, {"round_up": 4}, "8 once rounded up"),
        ([5], 6, {"groups": ["a", "b"]}, "groups has 2 values"),
    ],
)
def test_bad_input_names_the_cause(sizes, capacity, options, message):
    with pytest.raises(ValueError, match=message):
        pack(sizes, capacity, **options)


@pytest.mark.parametrize(
    ("sizes", "capacity", "options", "message"),
    [
        (["5m", "90cm", 30], "6m", {}, 'read as "cm"; if that is wrong, pass size_unit'),
        ([100], "6950,7000", {}, "the one number 6950.7"),
        (["1,5m"], "2m", {}, "the one number 1.5"),
        ([1, 1], 2, {"groups": ["a", None]}, "no group"),
    ],
)
def test_a_guess_is_a_warning(sizes, capacity, options, message):
    with pytest.warns(UserWarning, match=message) as caught:
        packing = pack(sizes, capacity, **options)
    assert packing.notes == [str(it.message) for it in caught]


def test_plain_numbers_get_notes_but_no_warning():
    assert "less than 1%" in pack([1], "4.7GB").notes[-1]
    assert "no items" in pack([], 1).notes[0]


@pytest.mark.parametrize(
    "groups",
    [LABELS, np.array(LABELS), pd.Categorical(LABELS), pa.array(LABELS).dictionary_encode()],
)
def test_groups_share_no_bin(groups):
    packing = pack([5, 5, 5, 6], 10, groups=groups)
    assert sorted(packing.bins) == [[0, 2], [1], [3]]
    assert packing.groups == {"Oak": Group(range(1), 1, 1), "Steel": Group(range(1, 3), 2, 2)}
    assert [it.group for it in packing.patterns] == ["Oak", "Steel", "Steel"]
    assert packing.check() == 3


def test_labels_come_back_as_they_were_given():
    numbered = pack([5, 5, 5], 10, groups=np.array([7, 3, 7]))
    assert numbered.patterns == [Pattern(1, ((0, 2),), 7), Pattern(1, ((1, 1),), 3)]
    named = pack({"a": 5, "b": 5}, 10, groups={"b": ("ash", 2), "a": ("oak", 2)})
    assert list(named.groups) == [("oak", 2), ("ash", 2)]


def test_version_2_pickles_load_with_their_units_and_groups():
    fresh = pack(["119.5cm", "795mm", "1m"], "2m", groups=["Oak", "oak", "Steel"], round_up="1cm")
    for stored in ((FORMATS / "v2.pickle").read_bytes(), pickle.dumps(fresh)):
        packing = pickle.loads(stored)
        assert (packing.bins, list(packing.groups)) == ([[0, 1], [2]], ["Oak", "Steel"])
        assert packing.check() == 2 and "119.5 cm" in packing._repr_html_()


def test_exact_labels_keep_spellings_apart_also_in_a_pickle():
    assert pack([1, 1], 9, groups=["Pod", "pod"]).bin_count == 1
    assert pack([1, 1], 9, apart=["Caf\u00e9", "Cafe\u0301"]).bin_count == 2
    assert pack([1, 1], 9, apart=["Pod", "pod"], exact_labels=True).bin_count == 1
    plan = pack([1, 1], 9, groups=["Pod", "pod"], exact_labels=True)
    stored = (FORMATS / "v6.pickle").read_bytes()
    assert [pickle.loads(it).check() for it in (pickle.dumps(plan), stored)] == [2, 2]
