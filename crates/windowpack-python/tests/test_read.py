"""Readings and their diagnostics."""

import json
import os
import subprocess

import pytest

import windowpack

ORDER = "Length (mm),Wanted\n1900,9\n1200,7\n"


def test_the_reading_is_that_of_the_command_line(tmp_path):
    (order := tmp_path / "order.csv").write_text(ORDER)
    (rack := tmp_path / "rack.csv").write_text("A,B\n6 m,24\n")
    options = ["--stock", rack, "--stock-size-column", "A", "--stock-cost-column", "B"]
    command = [os.environ["WINDOWPACK"], "read", order, "--bin", "4m@9", *options, "--format=json"]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    reading = windowpack.read(
        order, bins=["4m@9"], stock=rack, stock_size_column="A", stock_cost_column="B"
    )
    assert reading == printed
    assert [it["role"] for it in reading["stock"][0]["columns"]] == ["capacity", "cost"]


def test_a_fix_is_a_keyword(tmp_path):
    (order := tmp_path / "order.csv").write_text(ORDER)
    [doubt] = windowpack.read([order], capacity="6m")["diagnostics"]
    [edit] = next(it for it in doubt["fixes"] if it["answer"])["edits"]
    keywords = {edit["role"]["setting"].replace("-", "_"): edit["role"]["value"]}
    fixed = windowpack.read(order, capacity="6m", **keywords)
    assert (fixed["pieces"], fixed["diagnostics"]) == (16, [])


def test_a_refused_input_raises_nothing_and_a_bad_keyword_does(tmp_path):
    (pods := tmp_path / "pods.csv").write_text("cpu,memory\n9,2\n")
    error = windowpack.read(pods, capacity={"cpu": 8, "memory": 32})["diagnostics"][0]
    assert (error["level"], error["code"], error["at"]["line"]) == ("error", "oversize", 2)
    with pytest.raises(TypeError, match="no keyword blade"):
        windowpack.read(pods, blade=3)
    with pytest.raises(ValueError, match="kerf is thin"):
        windowpack.read(pods, kerf="thin")
