import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from windowpack import balance, pack

FIXTURES = Path(__file__).parents[3] / "fixtures"
JOBS = {"a": 4, "b": 3, "c": 2, "d": 6}


@pytest.mark.parametrize(
    "labels",
    [
        ["x", None, "x", ""],
        np.array([1.0, np.nan, 1.0, np.nan]),
        pd.Series([0, None, 0, None], dtype="Int64"),
        pd.Series(["x", None, "x", None], dtype="category"),
        {0: ("order", 1), 2: ("order", 1)},
    ],
)
def test_labels_in_any_container_bind_just_their_items(labels):
    together = pack([3, 3, 3, 3], 6, together=labels, proof=True)
    assert (sorted(together.bins), together.check(strict=True)) == ([[0, 2], [1, 3]], 2)
    apart = pack([3, 3, 3, 3], 12, apart=labels)
    assert apart.bin_count == apart.check(strict=True) == 2
    assert apart.assignment[0] != apart.assignment[2]


def test_conflicts_go_by_index_or_by_name_and_copies_are_apart():
    assert pack([1, 1, 1], 9, conflicts=np.array([[0, 1], [1, 2]])).bins == [[0, 2], [1]]
    assert pack(JOBS, 20, conflicts=[("a", "b"), {"b", "c"}, ["c", "a"]]).bin_count == 3
    assert pack([1], 9, counts=[10**6], apart=["replica"]).bin_count == 10**6
    pods = pd.DataFrame({"cpu": [1, 1, 1], "memory": [2, 2, 2]})
    assert pack(pods, {"cpu": 8, "memory": 8}, apart=["web", "web", None]).bin_count == 2


def test_unlike_bins_keep_their_numbers():
    split = balance(JOBS, speeds=[3, 0.01, 1], pins={"b": 2}, together={"a": 1, "c": 1})
    assert (split.cost, split.status, split.check(strict=True)) == (4, "optimal", 4)
    assert split.bins == [["a", "c", "d"], [], ["b"]]
    assert split.loads.tolist() == [12, 0, 3]
    assert split.assignment.tolist() == [0, 2, 0, 0]
    assert [it.bin for it in split.patterns] == [0, 2]
    assert "<h2>Worker 3</h2><p>speed 1</p>" in split._repr_html_()
    assert balance([5, 5], 3, pins=pd.Series([2, None])).bins[2] == [0]
    assert balance([10], speeds=[3]).cost == 10 / 3


def test_too_few_bins_for_a_label_leave_items_unplaced():
    with pytest.warns(RuntimeWarning, match="cannot hold"):
        split = balance([1, 1, 1], 2, apart=["x"] * 3)
    assert (split.status, len(split.unplaced)) == ("infeasible", 1)


def test_pickles():
    fresh = balance(JOBS, speeds=[2, 1], pins={"a": 1}, conflicts=[("b", "d")], proof=True)
    stored = pickle.loads((FIXTURES / "formats/v4.pickle").read_bytes())
    for split in (stored, pickle.loads(pickle.dumps(fresh))):
        assert (split.check(strict=True), split.bins) == (7, [["c", "d"], ["a", "b"]])
    assert "rules" not in pack([1], 2).__getstate__()[1]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            {"together": {"a": 1, "d": 1}, "conflicts": [("d", "a")]},
            r"sizes\['a'\] and sizes\['d'\]",
        ),
        ({"together": {"a": "x", "d": "x"}, "capacity": 9}, r'the set "x" \(sizes\[.a.\]'),
        ({"together": [[0, 1], [2], [3], []]}, "one label for each item"),
        ({"apart": ["x"]}, "apart has 1 values, but sizes has 4"),
        ({"apart": "abcd"}, "must be a sequence of labels"),
        ({"conflicts": [("a", "z")]}, "'z', which is not a name in sizes"),
        ({"conflicts": ["ab"]}, "not a pair"),
        ({"pins": {"c": 2}}, r"sizes\['c'\] is pinned to bin 2"),
        ({"pins": [0, -1, 0, 0]}, r"pins\['b'\] \(index 1\) is -1"),
        ({"speeds": [1, 0]}, "above zero"),
        ({"speeds": [1, 1, 1]}, "3 speed"),
    ],
)
def test_bad_rules_are_named(rules, message):
    with pytest.raises((TypeError, ValueError), match=message):
        balance(JOBS, 2, **rules)


def test_workers_have_names_in_pins_pages_and_pickles():
    split = balance({"a": 3, "b": 2}, workers=["mill", "lathe"], pins={"a": "lathe"})
    stored = (Path(__file__).parents[3] / "fixtures/formats/v7.pickle").read_bytes()
    for each in (split, pickle.loads(pickle.dumps(split)), pickle.loads(stored)):
        assert each.bins == [["b"], ["a"]] and "<h2>lathe</h2>" in each.to_html()
    with pytest.raises(ValueError, match="'saw', which is not a name in workers"):
        balance([3, 2], workers=["mill", "lathe"], pins=["saw", None])
