"""Roles, doubts and faults."""

import pytest
from visitor import EXAMPLE_STOCK, cost_of

LOADS = "--bin 4xweight=1200kg,volume=12m3@75 --bin weight=5t,volume=36m3@260"


def test_a_column_can_be_given_another_role(visitor):
    order = "Part,Length (mm),Finished (mm),Qty\nrail,1900,1150,8\npost,2500,2300,5\n"
    visitor.drop(order)
    assert visitor.roles() == ["Name", "Length", "Not used", "Quantity"]
    visitor.give_role(3, "Length")
    assert visitor.roles() == ["Name", "Not used", "Length", "Quantity"]
    assert visitor.cost() == cost_of(order, f"{EXAMPLE_STOCK} --size-column 3")
    visitor.give_role(4, "Not used")
    assert visitor.cost() == cost_of(order, f"{EXAMPLE_STOCK} --size-column 3 --count-column none")
    visitor.give_role(4, "Quantity")
    visitor.give_role(1, "Keep apart")
    assert visitor.cost() == cost_of(order, f"{EXAMPLE_STOCK} --size-column 3 --apart-column 1")
    assert "the packing is optimal" in visitor.check()


def test_a_column_of_the_stock_can_too(visitor):
    visitor.drop("Length (mm),Qty\n1900,8\n")
    visitor.give_role(3, "Not used", "stock")
    assert visitor.cost() > 0 and "free and has no quantity" in visitor.text(".question")
    visitor.press("Yes")
    assert visitor.cost() == 0, "the free offcuts are unlimited now"


def test_a_column_of_both_tables_is_asked_about_and_then_matched(visitor):
    visitor.drop("Length (mm),Qty,Alloy\n1900,2,soft\n1900,1,hard\n")
    stock = "Temper,Length (mm),Price\nsoft,6000,20\nhard,6000,35\n"
    visitor.drop(stock, "stock.csv", "#stock")
    assert visitor.cost() == 20 and "Must the two match?" in visitor.text(".question")
    for role in ("needs", "material"):
        visitor.answer("Must the two match?", f"Yes: Column Alloy as {role}")
        assert visitor.cost() == 55
        visitor.press("Undo")


def test_resources_are_matched_by_hand(visitor):
    visitor.choose("Load by weight")
    goods = "Goods,A (kg),B (l),C (m3),Qty\ntiles,900,4,1.2,7\nfoam,60,9,4,12\n"
    visitor.paste(goods.replace("A (kg)", "Weight (kg)").replace("C (m3)", "Volume (m3)"))
    visitor.cell(1, 2).fill("Net (kg)")
    visitor.settle()
    assert "No column counts against the limit" in visitor.text(".fault")
    visitor.give_role(2, "Weight")
    visitor.settle()
    visitor.give_role(4, "Volume")
    assert visitor.cost() == cost_of(goods, f"{LOADS} --size-column 2,4")
    visitor.give_role(2, "Quantity")
    assert visitor.settle() == "No plan yet"
    visitor.press("Ignore weight")
    visitor.give_role(5, "Quantity")
    assert visitor.cost() == cost_of(goods, "--bin 4x12m3@75 --bin 36m3@260 --size-column 4")


@pytest.mark.parametrize(
    ("order", "if_so"),
    [
        ("Length (mm),Wanted\n1900,9\n1200,7\n800,11\n", "--count-column 2"),
        ("Length (mm),Qty,Enabled\n1900,9,yes\n1200,7,no\n", "--where Enabled=yes"),
        (
            "Length (mm),Qty,Description\n900,1,SHS 50x50\n800,1,RHS 80x40\n700,1,SHS 25x25\n",
            "--group-column 3",
        ),
        ("Length (mm)\n900\n1300\n1400\n3600\n", "--total-rows skip"),
        ("Material,Length (mm),Qty\n2x4,700,1\n2 x 4,700,1\n2x6,700,1\n", "--group-column none"),
        ("3 x 900\n1200 x 5\n4 x 3000\n", "--count-column 2"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("answer", ["Yes", "No"])
def test_one_click_answers_a_doubt(visitor, order, if_so, answer):
    visitor.drop(order)
    before = visitor.cost()
    assert before == cost_of(order, EXAMPLE_STOCK)
    visitor.answer("example", "Yes, keep it")
    assert "1 open question" in visitor.text("#detail")
    visitor.press(answer, ".question")
    visitor.page.locator(".question").wait_for(state="detached")
    after = cost_of(order, f"{EXAMPLE_STOCK} {if_so}")
    assert before != after
    assert visitor.cost() == (after if answer == "Yes" else before)
    visitor.page.reload()
    visitor.settle()
    assert visitor.text(".question") == ""


def test_doubts_that_no_option_settles_are_answered_too(visitor):
    visitor.choose("Load by weight")
    visitor.drop("Total weight (kg),Volume (m3),Qty\n4500,1,5\n1200,4,12\n")
    visitor.press("Yes", ".question")
    each = "Weight (kg),Volume (m3),Qty\n900,1,5\n100,4,12\n"
    assert visitor.cost() == cost_of(each, LOADS)

    visitor.drop(each)
    visitor.drop("Capacity (kg),Price\n2000,50\n", target="#stock")
    visitor.press("Yes", ".question")
    visitor.cell(2, 3, "stock").fill("10")
    assert visitor.cost() == cost_of(each, "--bin weight=2000kg,volume=10m3@50")


def test_a_doubt_about_the_stock_is_answered(visitor):
    visitor.drop("Length (mm),Qty\n1900,8\n")
    visitor.drop("Length (mm),Price,Bundle\n2000,1,3\n2100,5,9\n", target="#stock")
    assert visitor.cost() == 8
    visitor.press("Yes", ".question")
    assert visitor.cost() == 3 + 5 * 5


@pytest.mark.parametrize(
    ("table", "row", "column", "text", "says"),
    [
        ("items", 3, 2, "18x0", "“18x0” is not a number"),
        ("items", 3, 2, '64" + 12" tail', '“64" + 12" tail” is not a number'),
        ("items", 4, 3, "2.5", "not a whole number"),
        ("items", 2, 2, "9 m", "more than the stock length"),
        ("items", 5, 2, "3 kg", "does not compare"),
        ("items", 2, 2, "1,250", "ambiguous"),
        ("stock", 3, 2, "cheap", "“cheap”"),
        ("stock", 2, 1, "", "is empty"),
        ("stock", 3, 1, "5 kg", "does not compare"),
    ],
)
def test_a_fault_stands_at_its_cell_and_the_input_stays(visitor, table, row, column, text, says):
    before, cell = visitor.cost(), visitor.cell(row, column, table)
    old = cell.input_value()
    cell.fill(text)
    cell.blur()
    assert visitor.settle() == "No plan yet"
    message = visitor.text("#" + cell.get_attribute("aria-describedby"))
    assert says in message and "--" not in message
    assert (cell.input_value(), visitor.text("#sheet")) == (text, "")
    assert visitor.page.get_by_role("button", name="Print").is_disabled()
    cell.fill(old)
    assert (visitor.cost(), visitor.text(".fault")) == (before, "")


@pytest.mark.parametrize(
    ("task", "name", "text"),
    [
        ("Cut bars", "kerf", "thin"),
        ("Cut bars", "kerf", "3 kg"),
        ("Cut bars", "trim", "3 m"),
        ("Cut bars", "keep-offcuts", "5 min"),
        ("Cut bars", "max-items", "0"),
        ("Split work", "bin-count", "2"),
        ("Split work", "bin-count", "0"),
    ],
)
def test_a_fault_stands_at_its_option(visitor, task, name, text):
    visitor.choose(task)
    visitor.page.get_by_text("More options").click()
    visitor.set(name, text)
    visitor.settle()
    assert visitor.page.locator("[aria-invalid]").get_attribute("id") == f"setting-{name}"


def test_a_remedy_is_a_button(visitor):
    order = "Length (mm),Qty\n9000,1\n1900,8\n"
    visitor.drop(order)
    visitor.press("Leave it out", ".fault")
    assert visitor.cost() == cost_of(order, f"{EXAMPLE_STOCK} --oversize skip")
    assert "Left out, as too long for any bar" in visitor.text("#problems")


def test_a_fault_far_down_a_file_is_brought_into_view(visitor):
    visitor.drop("Part,Length (mm)\n" + "a,900\n" * 500 + "b,9,5\n" + "c,900\n" * 99)
    visitor.settle()
    visitor.press("Show me")
    assert visitor.page.locator(":focus").get_attribute("aria-label") == "Column 3, row 502"


def test_a_row_at_fault_is_deleted_by_one_click_and_comes_back(visitor):
    visitor.drop("Length (mm),Qty\n1900,8\nask Bo,1\n")
    visitor.press("Delete the row", ".fault")
    assert visitor.cost() == cost_of("Length (mm),Qty\n1900,8\n", EXAMPLE_STOCK)
    visitor.press("Undo")
    assert visitor.row(3) == ["ask Bo", "1"]


def test_a_message_about_one_thing_is_in_the_singular(visitor):
    visitor.cell(3, 2, "stock").fill("")
    visitor.settle()
    assert "1 kind of bar has no price" in visitor.text(".question")
