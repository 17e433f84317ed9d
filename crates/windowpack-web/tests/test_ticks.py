"""Bars that are ticked as cut stay as they are while the order changes."""

import csv

import pytest


def bars(visitor):
    """The names and counts of the parts in each bar."""
    found = {}
    for row in csv.DictReader(visitor.download("CSV").read_text().splitlines()):
        found.setdefault(int(row["bin"]), set()).add((row["name"], int(row["count"])))
    return found


def box(visitor, bar):
    return visitor.page.get_by_role("checkbox", name=f"Bar {bar + 1} is cut", exact=True)


def tick(visitor, bar, state="true"):
    box(visitor, bar).click()
    visitor.page.wait_for_selector(f"[data-bin='{bar}'][aria-checked={state}]")
    visitor.settle()


@pytest.fixture
def half_cut(visitor):
    """Two bars of 1,000 mm have room for 400 mm and 300 mm, and the one with the post is cut."""
    visitor.drop("Length,Price\n1000 mm,5\n", target="#stock")
    visitor.drop("Part,Length (mm),Qty\npost,600,1\nrail,700,1\n")
    bar = next(bar for bar, parts in bars(visitor).items() if ("post", 1) in parts)
    tick(visitor, bar)
    return bar


def add_brace(visitor):
    for column, text in enumerate(["brace", "350", "1"], 1):
        visitor.cell(4, column).fill(text)


def test_a_ticked_bar_stays_through_an_edit_and_a_reload(visitor, half_cut):
    add_brace(visitor)
    assert visitor.cost() == 15 and bars(visitor)[half_cut] == {("post", 1)}
    assert "that keep the frozen bins" in visitor.check()
    visitor.reload()
    assert visitor.cost() == 15 and box(visitor, half_cut).is_checked()
    tick(visitor, half_cut, "false")
    assert visitor.cost() == 10 and bars(visitor)[half_cut] == {("post", 1), ("brace", 1)}


def test_clearing_the_ticks_can_be_undone(visitor, half_cut):
    add_brace(visitor)
    visitor.press("Clear the ticks and plan afresh")
    assert visitor.cost() == 10
    visitor.page.keyboard.press("ControlOrMeta+Z")
    assert visitor.cost() == 15 and box(visitor, half_cut).is_checked()


def test_a_part_that_is_cut_cannot_change_its_length(visitor, half_cut):
    visitor.cell(2, 2).fill("650")
    visitor.settle()
    assert f"Bar \u201c{half_cut + 1}\u201d is frozen" in visitor.text(".fault")
    visitor.press("Unfreeze it")
    assert visitor.cost() == 10


def test_a_new_order_gets_the_stock_but_not_the_ticks(visitor, half_cut):
    visitor.drop("Part,Length (mm),Qty\npost,600,1\nbrace,350,1\n", name="next.csv")
    assert visitor.cost() == 5
