import pickle
from pathlib import Path

import numpy as np
import pytest

from windowpack import balance, pack

FIXTURES = Path(__file__).parents[3] / "fixtures"
SIZES = np.loadtxt(FIXTURES / "classic/above_the_program.csv", int, delimiter=",", skiprows=1)[:, 0]


def test_without_a_proof_a_strict_check_fails():
    packing = pack(SIZES, 10_000)
    assert (packing.status, packing.lower_bound, packing.check()) == ("optimal", 4, 3)
    with pytest.raises(ValueError, match="only 3 is proved"):
        packing.check(strict=True)
    assert pack([6, 6], 10).check(strict=True) == 2


def test_a_kept_proof_is_checked_and_pickled():
    packing = pack(SIZES, 10_000, proof=True)
    stored = (FIXTURES / "formats/v2-proof.pickle").read_bytes()
    for each in (packing, pickle.loads(pickle.dumps(packing)), pickle.loads(stored)):
        assert each.check() == each.check(strict=True) == 4


def test_a_proof_in_a_file_serves_any_packing_of_its_items(tmp_path):
    pack(SIZES, 10_000, proof=(path := tmp_path / "proof.json"))
    assert pack(SIZES, 10_000, seed=5).check(proof=str(path)) == 4
    with pytest.raises(ValueError, match="other items"):
        pack(SIZES[1:], 10_000).check(proof=path)
    path.write_text(path.read_text().replace('"units":4', '"units":5'))
    with pytest.raises(ValueError, match="wrong proof at node"):
        pack(SIZES, 10_000).check(proof=path)
    path.write_text("{}")
    with pytest.raises(ValueError, match="not a valid proof"):
        pack(SIZES, 10_000).check(proof=path)


def test_loads_and_shortages_are_proved():
    split = balance(SIZES, 3, proof=True)
    assert split.check(strict=True) == split.cost > 10_000
    with pytest.warns(RuntimeWarning):
        short = pack(SIZES, bins=["3x10000"], proof=True)
    assert short.status == "infeasible"
    short.check(strict=True)


def test_a_path_that_cannot_be_written_is_refused_before_solving(tmp_path):
    with pytest.raises(ValueError, match="folder that exists"):
        pack(SIZES, 10_000, proof=tmp_path / "nowhere" / "proof.json")
    with pytest.raises(TypeError, match="nor a path"):
        pack(SIZES, 10_000, proof=1)
