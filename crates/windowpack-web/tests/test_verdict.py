"""Green means settled, and nothing of the example or of a misread cell hides behind it."""

import json

import pytest
from visitor import cost_of

GOODS = "Goods,Weight (kg),Volume (m3),Qty\ntiles,900,1,5\nfoam,50,4,2\n"


def new_job(visitor, task="Cut bars"):
    visitor.choose(task)
    visitor.press("New job")
    visitor.settle()


def test_an_open_question_stands_beside_the_verdict_and_in_the_print(visitor):
    visitor.drop("Length (mm),Wanted\n1900,9\n1200,7\n800,11\n")
    assert visitor.settle().startswith("Not settled") and not visitor.is_green()
    paper = " ".join(visitor.print())
    assert paper.startswith("Not settled") and "Wanted" in paper and "example" in paper
    assert "No cheaper plan exists" not in paper
    visitor.answer("Wanted", "Yes")
    assert not visitor.is_green()
    visitor.answer("example", "Yes, keep it")
    assert visitor.is_green() and visitor.print()[0].startswith("Cut sheet")


@pytest.mark.parametrize(
    ("options", "penalty", "headline", "problem"),
    [
        ({"oversize": "skip"}, "", "1 piece left out", "too large for any vehicle: safe"),
        ({"oversize": "own-bin"}, "", "Over the limit", "1 load with safe (9000 kg)"),
        ({}, "7", "1 piece left out", "at a cost of 7.00"),
    ],
)
def test_what_is_left_out_or_overloaded_is_not_green(visitor, options, penalty, headline, problem):
    items = [["Goods", "Weight (kg)", "Penalty"], ["safe", "9000", penalty], ["box", "5"]]
    job = {"windowpack_job": 1, "task": "load", "stock": [["Weight"], ["1 t"]], "items": items}
    visitor.drop(json.dumps({**job, "options": options}), "job.json")
    assert visitor.settle().startswith(headline) and not visitor.is_green()
    assert problem in visitor.text("#verdict") and problem in visitor.print()[0]


@pytest.mark.firefox
@pytest.mark.parametrize("start", ["New job", "Clear"])
def test_a_job_in_feet_and_inches_has_nothing_of_the_example(visitor, start):
    visitor.press(start)
    visitor.type_rows(["rail", "5' 11 1/2\"", "2"], ["brace", "48", "1"])
    visitor.settle()
    assert "Now fill in the stock" in visitor.text("#detail") and visitor.text(".fault") == ""
    visitor.type_rows(["16'"], table="stock")
    visitor.set("kerf", '1/8"')
    assert visitor.is_green()
    sheet = visitor.text(".sheet")
    assert "cut at 11' 11 1/8\"" in sheet and "mm" not in sheet and "Trim" not in sheet


def test_plain_numbers_beside_feet_are_asked_about(visitor):
    new_job(visitor)
    visitor.type_rows(["rail", "8'", "1"], ["brace", "6", "2"])
    visitor.type_rows(["108"], table="stock")
    assert visitor.settle().startswith("Not settled")
    visitor.answer("Are plain numbers inches?", "Yes")
    assert visitor.is_green() and visitor.cost() == 1
    visitor.page.keyboard.press("ControlOrMeta+Z")
    visitor.cell(3, 2).fill("48")
    visitor.cell(2, 1, "stock").fill("16'")
    visitor.settle()
    visitor.press("Read as in", ".fault")
    assert visitor.is_green() and visitor.cost() == 1


def test_a_bar_without_a_unit_is_not_taken_for_96_feet(visitor):
    new_job(visitor)
    visitor.type_rows(["rail", "4'", "4"])
    visitor.type_rows(["96"], table="stock")
    visitor.answer("Is it in", "Yes")
    assert visitor.is_green() and visitor.cost() == 2


def test_the_stock_has_a_decimal_mark_of_its_own(visitor):
    new_job(visitor)
    visitor.type_rows(["rail", "1.200 m", "2"])
    visitor.drop("L\u00e4nge (mm);Preis\n1.250;3\n6000;20\n", "lager.csv", "#stock")
    assert visitor.settle() == "No plan yet" and "ambiguous" in visitor.text("#stock .fault")
    visitor.press("Comma, as in 1.234,5", ".fault")
    assert visitor.cost() == 6 and visitor.is_green()


def test_a_typed_stock_with_a_point_for_thousands_is_asked_about(visitor):
    new_job(visitor)
    visitor.type_rows(["rail", "1200", "2"])
    visitor.type_rows(["1.250", "3"], ["6000", "20"], table="stock")
    visitor.answer("Do the points mark thousands?", "Yes")
    assert visitor.cost() == 6


@pytest.mark.parametrize("way", ["header", "answer", "menu of the goods", "menu of the stock"])
def test_any_column_is_tied_to_any_limit(visitor, way):
    new_job(visitor, "Load by weight")
    visitor.drop(GOODS)
    header = "Max load (kg)" if way == "header" else "Zul. Last (kg)"
    visitor.drop(f"Name,{header},Volume (m3),Price\nVan,1000,20,75\n", target="#stock")
    assert visitor.is_green() == (way == "header")
    if way == "answer":
        visitor.answer("Does that limit a vehicle too?", "Yes")
    elif way == "menu of the goods":
        visitor.give_role(2, header)
    elif way == "menu of the stock":
        visitor.give_role(2, "Weight (kg) limit", "stock")
    assert visitor.is_green()
    assert visitor.cost() == cost_of(GOODS, "--bin weight=1t,volume=20m3@75") == 375


def test_a_limit_that_is_left_empty_counts_once_the_goods_have_it(visitor):
    new_job(visitor, "Load by weight")
    visitor.type_rows(["tiles", "900 kg", "", "5"])
    visitor.type_rows(["Van", "2 t", "", "75"], table="stock")
    assert visitor.is_green() and visitor.cost() == 225
    visitor.cell(2, 3).fill("4 m3")
    assert not visitor.is_green()
    visitor.cell(2, 3, "stock").fill("5 m3")
    assert visitor.is_green() and visitor.cost() == 375


def test_limits_that_match_no_header_are_tied_one_by_one(visitor):
    new_job(visitor, "Load by weight")
    visitor.drop("Goods,A,B,Qty\ntiles,900,1,5\n")
    visitor.drop("Name,X,Y,Price\nVan,20,1000,75\n", target="#stock")
    assert visitor.settle() == "No plan yet"
    visitor.give_role(2, "Y")
    assert visitor.settle() == "No plan yet"
    visitor.give_role(3, "X")
    assert visitor.cost() == 375


@pytest.mark.parametrize("answer", ["No quantity column", "Write 1 in the empty cells"])
def test_quantities_that_are_typed_later_count(visitor, answer):
    new_job(visitor)
    visitor.type_rows(["2 m"], table="stock")
    visitor.type_rows(["rail", "2 m"], ["post", "2 m"])
    visitor.settle()
    visitor.press(answer, ".fault")
    assert visitor.cost() == 2
    visitor.cell(2, 3).fill("5")
    visitor.settle()
    if answer.startswith("No"):
        assert "quantity" in visitor.text(".fault")
        visitor.cell(3, 3).fill("1")
    assert visitor.cost() == 6


def test_a_shortage_names_the_missing_parts_and_what_to_add(visitor):
    new_job(visitor)
    visitor.type_rows(["beam", "5 m", "2", "oak"], ["rail", "5 m", "1", "pine"])
    visitor.type_rows(["3 m", "", "", "oak"], ["6 m", "", "", "pine"], table="stock")
    assert visitor.settle() == "Not everything fits: 2 pieces missing"
    said = "Missing: 2 x beam (5 m); no bar for oak is that long, so add one of at least 5 m."
    assert visitor.text("#problems") == said and "lack of stock" not in visitor.text("#sheet")


def test_a_left_over_stock_keeps_its_currency_and_obeys_the_trim(visitor):
    left = visitor.download("Left-over stock")
    new_job(visitor)
    visitor.type_rows(["rail", "1795 mm", "2"])
    visitor.drop(left.read_bytes(), left.name)
    assert visitor.settle() == "Proved best: 1 bar, \u20ac14.90"
    assert visitor.page.locator("#setting-trim").input_value() == "10 mm"
    visitor.set("trim", "2 mm")
    assert visitor.settle() == "Proved best: 1 bar, \u20ac11.50"
