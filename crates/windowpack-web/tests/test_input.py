"""Typing, pasting and dropping, with costs compared to the command line's."""

import io
import json
import shlex

import pytest
from openpyxl import Workbook
from visitor import EXAMPLE_STOCK, FIXTURES, cost_of

ORDER = "Part,Length (mm),Qty\nrail,1250,8\npost,2100,5\nbrace,640,11\n"


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("task", ["Cut bars", "Load by weight", "Split work"])
def test_each_example_is_proved_and_the_command_line_agrees(visitor, task):
    visitor.choose(task)
    assert visitor.cost() == cost_of(visitor.download("Job").read_bytes())
    assert "the packing is optimal" in visitor.check()
    assert visitor.text(".question, .notes") == "" and visitor.is_green()


@pytest.mark.firefox
def test_an_order_is_typed_with_the_keyboard_alone(visitor):
    keyboard = visitor.page.keyboard
    while visitor.text(":focus") != "Clear":
        keyboard.press("Tab")
    keyboard.press("Enter")
    rows = [["top rail", "1250 mm", "8"], ["a post", "6' 10\"", "5"], ["a brace", "640", "11"]]
    for row in rows:
        for cell in [*row, ""]:
            keyboard.type(cell)
            keyboard.press("Tab")
    visitor.type_rows(["4.8 m"], table="stock")
    order = "Part\tLength\tQty\n" + "".join("\t".join(row) + "\n" for row in rows)
    assert visitor.cost() == cost_of(order, "--capacity 4.8m")
    visitor.cell(3, 1).press("Alt+Delete")
    assert visitor.row(3)[0] == "a brace"


def test_a_large_table_is_searched(visitor):
    visitor.drop("Part,Length (mm)\n" + "".join(f"part {it},900\n" for it in range(500)))
    visitor.page.get_by_label("Search in Parts").fill("PART 49")
    assert "15 rows found" in visitor.text("#items .pager")
    visitor.cell(501, 2).fill("901")
    visitor.page.keyboard.press("ArrowUp")
    assert visitor.page.locator(":focus").get_attribute("aria-label") == "Length (mm), row 500"
    visitor.settle()
    assert "901 mm" in visitor.text("#sheet")


def test_the_plan_follows_the_stock_and_the_saw(visitor):
    visitor.drop(ORDER)
    before = visitor.cost()
    for column, text in enumerate(["6 m", "€2.60/m", "3"], 1):
        visitor.cell(5, column, "stock").fill(text)
    visitor.set("kerf", '1/8"')
    visitor.set("trim", "")
    stock = "--bin 4.8m@14.90 --bin 3.6m@11.50 --bin 2x2100mm@0 --bin 3x6m@2.60/m --kerf 1/8in"
    assert before != visitor.cost() == cost_of(ORDER, stock)
    assert visitor.is_green()


@pytest.mark.parametrize("at", [None, (1, 1), (3, 2)])
def test_a_pasted_table_replaces_the_old_one(visitor, at):
    visitor.paste(ORDER.replace(",", "\t").replace("\n", "\r\n"), at and visitor.cell(*at))
    assert visitor.cost() == cost_of(ORDER, EXAMPLE_STOCK)
    visitor.press("Undo", "#notice")
    assert visitor.row(2)[0] == "Wall plate"


def test_pasted_cells_go_where_the_cursor_is(visitor):
    visitor.paste('rail\t1250\t8\n"post\nleft"\t2100\t5\n', visitor.cell(2, 1))
    assert visitor.row(4) == ["", "", "", ""], "no row of the example stays"
    visitor.paste("brace\t640\t1\n", visitor.cell(4, 1))
    visitor.paste("8\n5\n11\n", visitor.cell(2, 3))
    assert visitor.cost() == cost_of(ORDER, EXAMPLE_STOCK)
    visitor.paste("45 x 95\n\n45 x 70\n", visitor.cell(2, 4))
    assert [visitor.row(row)[3] for row in (2, 3, 4)] == ["45 x 95", "", "45 x 70"]


@pytest.mark.parametrize("at", [None, (2, 1)])
@pytest.mark.parametrize(
    ("text", "answer", "meant"),
    [
        ("1250\t8\n2100\t5\n", "Length, then quantity", "8 x 1250\n5 x 2100"),
        ("8\t1250\n5\t2100\n", "Quantity, then length", "8 x 1250\n5 x 2100"),
        ("4000\t3000\n4100\t3100\n", "All are lengths", "4000\n3000\n4100\n3100"),
        ("4000,5\n3000,5\n", "The comma marks decimals", "4000.5\n3000.5"),
    ],
)
def test_numbers_without_a_header_take_one_click(visitor, at, text, answer, meant):
    assert "There is no header" in visitor.paste(text, at and visitor.cell(*at))
    visitor.press(answer)
    visitor.page.get_by_text("Opened the pasted text").wait_for()
    assert visitor.cost() == cost_of(meant, EXAMPLE_STOCK)


def test_plain_numbers_get_their_unit_by_one_click(visitor):
    order = "Length,Qty\n47.25,9\n22.5,8\n"
    visitor.drop(order)
    visitor.press("in", ".notes")
    assert visitor.cost() == cost_of(order, f"{EXAMPLE_STOCK} --size-unit in") > 0


def test_an_order_from_a_message_is_pasted(visitor):
    visitor.paste("8 x 1250 rail\n5 x 2100 post\n11 x 640 brace", visitor.cell(2, 1))
    assert visitor.cost() == cost_of(ORDER, EXAMPLE_STOCK)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("order.csv", ORDER),
        ("de.csv", "Auftrag 7\nTeil;Länge;Stück\n;m;\nA;1,25;8\nB;2,1;5\n".encode("cp1252")),
        ("utf16.txt", ORDER.replace(",", "\t").encode("utf-16")),
        ("order.xlsx", workbook(Cuts=[["Length (m)", "Qty"], [1.125, 8], ["0,64", 11]])),
        ("order.json", '{"cuts": [{"id": "a", "cut": {"length": "1.25m"}, "qty": 8}]}'),
    ],
)
def test_a_dropped_file_costs_what_it_does_on_the_command_line(visitor, name, content):
    assert visitor.drop(content, name).startswith(f"Opened {name}")
    assert visitor.cost() == cost_of(content, EXAMPLE_STOCK)


@pytest.mark.parametrize(
    "rules",
    [
        {"capacity": 100, "kerf": "1/8", "max_items": 3},
        {"capacity": 100, "bin_cost": 2.125},
        {"bins": [{"capacity": 100, "cost": 7}, {"capacity": 64, "cost": 3, "count": 2}]},
        {"bin_count": 3},
        {"speeds": [2, 1]},
        {"capacity": [100, 7], "items": [{"size": [30, 3], "count": 9}, {"size": [45, 1]}]},
        {"bin_count": 2, "capacity": [200, 20], "items": [{"size": [30, 3], "count": 9}]},
    ],
)
def test_a_file_that_states_its_problem_keeps_nothing_of_the_example(visitor, rules):
    content = json.dumps({"items": [{"size": 33, "count": 7}, {"size": 21, "count": 5}], **rules})
    visitor.drop(content, "problem.json")
    assert visitor.cost() == cost_of(content)


def test_the_buttons_open_parts_and_stock(visitor):
    parts, rack = FIXTURES / "examples/frame.csv", FIXTURES / "examples/rack.csv"
    for table, path in [("#items", parts), ("#stock", rack)]:
        with visitor.page.expect_file_chooser() as chooser:
            visitor.press("Open file", table)
        chooser.value.set_files(path)
        visitor.page.get_by_text(f"Opened {path.name}").wait_for()
    assert visitor.settle().startswith("Not everything fits")
    assert "infeasible" in visitor.check()


@pytest.mark.parametrize("name", ["B", '2" pipe', "--kerf 3, it's"])
def test_a_workbook_asks_for_its_sheet(visitor, name):
    content = workbook(A=[["Length (mm)"], [100]], **{name: [["Length (mm)", "Qty"], [2000, 9]]})
    assert "Several sheets" in visitor.drop(content, "two.xlsx")
    assert visitor.row(2)[0] == "Wall plate"
    visitor.press(name)
    visitor.page.get_by_text("Opened two.xlsx").wait_for()
    assert visitor.cost() == cost_of(content, f"{EXAMPLE_STOCK} --sheet={shlex.quote(name)}")


def test_a_file_of_other_resources_gets_a_stock_for_those(visitor):
    pods = (FIXTURES / "examples/pods.csv").read_text()
    visitor.drop(pods)
    visitor.settle()
    assert "Now fill in the vehicles" in visitor.text("#detail")
    visitor.cell(2, 1, "stock").fill("8")
    visitor.cell(2, 2, "stock").fill("64GiB")
    assert visitor.cost() == cost_of(pods, "--capacity cpu=8,memory=64GiB")


def test_goods_with_a_weight_alone_keep_the_vehicles(visitor):
    goods = "Goods,Weight (kg),Qty\ntiles,900,7\n"
    visitor.drop(goods)
    visitor.press("Ignore volume")
    assert visitor.cost() == cost_of(goods, "--bin 4x1200kg@75 --bin 5t@260")


@pytest.mark.parametrize("header", ["Weight", "Weight (kg)", "Length (m)"])
def test_a_visitor_who_chose_to_split_stays_there(visitor, header):
    work = f"Task\t{header}\na\t2\nb\t9\nc\t4\nd\t7\ne\t5\n"
    visitor.choose("Split work")
    visitor.paste(work)
    assert visitor.cost() == cost_of(work, "--speeds 1,1,0.5") == 11


@pytest.mark.parametrize(
    "content",
    [
        "Length\n" + "100\n" * 20_001,
        "Length," + ",".join(f"c{it}" for it in range(100)) + "\n100\n",
        b"0" * 10_000_001,
        '{"capacity": 9, "items": [1, 2], "conflicts": [[0, 1]]}',
        b"PAR1\x15",
    ],
    ids=["rows", "columns", "bytes", "conflicts", "format"],
)
def test_a_file_beyond_the_page_is_refused_and_the_job_stays(visitor, content):
    before = visitor.cost()
    assert "Use the command line" in visitor.drop(content)
    assert (visitor.row(2)[0], visitor.cost()) == ("Wall plate", before)


def test_too_many_pieces_are_refused_and_the_command_line_takes_the_job(visitor):
    visitor.cell(2, 3).fill("5000000")
    visitor.settle()
    assert "Use the command line" in visitor.text("#detail")
    assert cost_of(visitor.download("Job").read_bytes()) > 5_000_000
