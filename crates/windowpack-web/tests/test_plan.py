"""Stopping, printing, downloading and reloading."""

import csv
import json
import re

import pytest
from openpyxl import load_workbook
from visitor import RESOURCES, cost_of, windowpack

DOWNLOAD_AND_TYPE = """() => {
    document.querySelector('[data-download=xlsx]').click();
    for (const field of document.querySelectorAll('#job-name, #items-1-0')) {
        field.value += '1';
        field.dispatchEvent(new Event('input', {bubbles: true}));
    }
}"""


@pytest.mark.firefox
def test_stopping_keeps_the_best_plan_even_over_a_reload(visitor):
    visitor.start_long_search()
    best, bound = map(int, re.findall(r"\d+", visitor.text("#detail")))
    visitor.press("Stop and keep the best")
    assert visitor.settle().startswith("Not proved best")
    assert "You stopped the search" in visitor.text("#detail")
    loads = int(re.findall(r"\d+", visitor.text("#headline"))[0])
    assert bound < loads <= best
    sheet = visitor.text("#sheet")
    visitor.page.reload()
    visitor.settle()
    assert "You stopped the search" in visitor.text("#detail")
    assert visitor.text("#sheet") == sheet


def test_searching_again_never_gives_a_worse_plan(visitor):
    visitor.start_long_search()
    visitor.page.get_by_text("More options").click()
    visitor.page.get_by_label("Longest search").select_option("5")
    headline, sheet = visitor.settle(), visitor.text("#sheet")
    visitor.press("Search for 30 seconds")
    visitor.press("Stop and keep the best")
    assert (visitor.settle(), visitor.text("#sheet")) == (headline, sheet)
    assert f"valid: {re.findall('[0-9]+', headline)[0]} bins" in visitor.check()
    visitor.cell(2, 1).fill("a slip")
    visitor.settle()
    visitor.press("Undo")
    assert (visitor.settle(), visitor.text("#sheet")) == (headline, sheet)


def test_a_new_name_leaves_the_search_and_a_download_alone(visitor):
    visitor.start_long_search()
    workers = set(visitor.page.workers)
    visitor.name("Monday")
    visitor.press("Stop and keep the best")
    visitor.settle()
    assert set(visitor.page.workers) == workers and "Monday" in visitor.text("#sheet h1")
    with visitor.page.expect_download() as download:
        visitor.page.evaluate(DOWNLOAD_AND_TYPE)
    assert download.value.suggested_filename == "Monday-plan.xlsx"


def test_an_edit_ends_a_long_search(visitor):
    visitor.start_long_search()
    order = f"{RESOURCES}\n600,1,1,1,1\n600,1,1,1,1\n"
    visitor.drop(order)
    assert visitor.cost() == 2


def test_the_cut_sheet_alone_is_printed(visitor):
    text = " ".join(visitor.print(format="A4"))
    assert text.startswith("Cut sheet Garden shed")
    assert text.count("cut at") == visitor.text("#sheet").count("cut at") > 0
    assert not re.search("Download|Kerf|Open file|command line", text)

    visitor.page.get_by_label("Labels on A4").check()
    sheets = visitor.print(prefer_css_page_size=True)
    assert [it.count(", cut ") for it in sheets] == [21, 19]

    visitor.page.evaluate("addEventListener('beforeprint', () => { document.title = 'printed' })")
    visitor.press("Print")
    assert visitor.page.title() == "printed"


def test_the_downloads_hold_the_plan(visitor):
    rows = list(csv.DictReader(visitor.download("CSV").open()))
    assert sum(int(it["count"]) for it in rows) == 40
    assert "pattern" in rows[0]
    assert load_workbook(visitor.download("Workbook"))["Plan"].max_row == 1 + len(rows)
    job = visitor.download("Job")
    assert job.name == "Garden-shed-job.json"
    assert "patterns" in windowpack("solve", job), "the job asks for few patterns"


def test_a_job_shows_and_obeys_its_bin_cost_balance_and_multiple(visitor):
    job = {
        "windowpack_job": 1,
        "task": "load",
        "options": {"bin-cost": "€2.50", "balance": "true", "bin-multiple": "2"},
        "stock": [["Weight"], ["10 kg"]],
        "items": [["Weight (kg)", "Qty"], ["4", "5"], ["1", "2"]],
    }
    visitor.drop(json.dumps(job), "job.json")
    assert visitor.cost() == 10
    assert visitor.text("#headline") == "Proved best: 4 loads, €10.00"
    assert visitor.text("#rare summary small") == "Set: Cost of each, Use a multiple of, Even loads"
    assert "valid: 4 bins" in visitor.check()


def test_the_left_over_stock_serves_the_next_job(visitor):
    left = visitor.download("Left-over stock")
    assert "offcut" in left.read_text()
    order = "Length (mm),Qty\n480,30\n"
    visitor.drop(order)
    assert "rows of stock" in visitor.drop(left.read_bytes(), left.name)
    assert visitor.cost() == cost_of(order, f"--stock {left} --kerf 3mm --trim 10mm")


def test_a_reload_and_a_saved_job_lose_nothing(visitor):
    def shown():
        visitor.settle()
        fields = visitor.page.locator("#job :is(input, select)").all()
        return [it.input_value() for it in fields], visitor.text("#sheet")

    visitor.choose("Split work")
    visitor.set("bin-count", "4")
    visitor.choose("Cut bars")
    visitor.name("Deck 3/4")
    visitor.cell(2, 4).fill("oak")
    visitor.give_role(1, "Not used")
    visitor.set("kerf", "2,5 mm")
    before, job = shown(), visitor.download("Job")
    assert "Deck 3∕4" in before[1]  # noqa: RUF001
    visitor.page.reload()
    assert shown() == before
    visitor.choose("Split work")
    assert visitor.page.get_by_label("Number of workers").input_value() == "4"
    visitor.choose("Cut bars")
    visitor.press("Example")
    visitor.choose("Load by weight")
    visitor.drop(job.read_bytes(), job.name)
    assert shown() == before

    visitor.cell(3, 2).fill("half typed")
    visitor.reload()
    assert visitor.cell(3, 2).input_value() == "half typed"
