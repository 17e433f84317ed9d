"""The documented code runs, with its own assertions."""

import doctest
import re
from pathlib import Path

import pytest

import windowpack

ROOT = Path(__file__).parents[3]
BLOCKS = [
    pytest.param(block, id=f"{page}-{index}")
    for page in ("README.md", "docs/python.md")
    for index, block in enumerate(
        re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    )
]


@pytest.mark.parametrize("block", BLOCKS)
def test_recipe(block):
    assert "assert " in block
    exec(block, {})


def test_docstring_and_stubs():
    assert doctest.testmod(windowpack) == (0, 3)
    assert {"py.typed", "_native.pyi"} <= {
        path.name for path in Path(windowpack.__file__).parent.iterdir()
    }
    assert len(BLOCKS) >= 3
