"""What is handed over: lists, labels and the workbook."""

import re

from openpyxl import load_workbook

CLIPPED = """() => [...document.querySelectorAll('.labels li, .labels b')]
    .filter(it => it.scrollHeight > it.clientHeight + 1).length"""


def test_each_load_is_printed_on_a_page_of_its_own(visitor):
    visitor.choose("Load by weight")
    loads = int(re.findall(r"\d+", visitor.text("#headline"))[0])
    visitor.page.get_by_label("A page for each load").check()
    _, *pages = visitor.print(format="A4")
    assert [it.split()[:2] for it in pages] == [["Load", str(it + 1)] for it in range(loads)]
    assert all(re.search(r"delivery.*Total \d+ kg of (1200 kg|5 t)", it) for it in pages)


def test_workers_have_names_and_speeds_and_a_pin_is_a_name(visitor):
    visitor.choose("Split work")
    visitor.press("New job")
    visitor.type_rows(["turn", "2 h", "3"], ["drill", "1 h", "3"])
    visitor.type_rows(["Lathe, old", "0,5"], ["Mill"], table="workers")
    assert visitor.cost() == 6
    visitor.press("Worker")
    visitor.page.keyboard.type("lathe, old")
    assert visitor.cost() == 12 and "the packing is optimal" in visitor.check()
    assert "turn pinned" in visitor.text("#sheet article:has-text('Lathe, old')")
    visitor.cell(3, 1, "workers").fill("LATHE, old")
    visitor.settle()
    assert "Two workers are called" in visitor.text("#workers .fault")
    visitor.cell(3, 1, "workers").fill("")
    visitor.set("bin-count", "3")
    visitor.settle()
    assert re.search("Worker 2 .*Worker 3", visitor.text("#sheet"))


def test_a_column_that_names_workers_is_asked_about(visitor):
    visitor.choose("Split work")
    visitor.paste("Task\tTime\tWho\nsweep\t2 h\tapprentice\nsaw\t3 h\t\n")
    assert visitor.cost() == 3
    visitor.answer("must go to", "Yes")
    assert visitor.cost() == 4


def test_together_and_apart_are_on_offer_and_say_that_copies_count(visitor):
    visitor.choose("Load by weight")
    visitor.press("Keep apart")
    visitor.page.keyboard.type("heavy")
    visitor.settle()
    assert "the copies of one row too" in visitor.text("#items")
    assert visitor.text("#sheet").count("1 Floor tiles apart: heavy") == 5
    visitor.press("Keep together")
    visitor.settle()
    assert "with all their copies" in visitor.text("#items")


def test_the_workbook_has_the_words_units_and_currency_of_the_job(visitor):
    visitor.choose("Load by weight")
    book = load_workbook(visitor.download("Workbook"))
    header, first, *_ = book["Plan"].values
    assert header[:5] == ("Load no.", "Vehicle", "Item", "Qty", "Weight each (kg)")
    assert first[0] == 1
    total = next(row[2] for row in book["Summary"].rows if row[0].value == "Total")
    assert total.value == visitor.cost() and "\u20ac" in total.number_format
    assert visitor.download("CSV").read_text().startswith("bin,item,name,size_weight,size_volume,")


def test_a_label_holds_its_name_or_says_that_it_does_not(visitor):
    name = "North wall, upper frame, left-hand diagonal brace, outer face no. 12"
    visitor.cell(2, 1).fill(name)
    visitor.cell(3, 1).fill(f"{name} {name}")
    visitor.settle()
    visitor.page.get_by_label("Labels on Letter").check()
    assert visitor.page.evaluate(CLIPPED) == 0
    assert visitor.page.locator(".labels").get_by_text(name, exact=True).count() == 4
    assert "On 14 labels the name is too long" in visitor.text(".labels .alert")


def test_needs_limits_on_labels_and_a_reserve_are_typed_in(visitor):
    visitor.choose("Load by weight")
    before = visitor.cost()
    visitor.press("Needs")
    visitor.page.keyboard.type("crane")
    visitor.settle()
    assert "no vehicle offers anything" in visitor.text("body") and not visitor.is_green()
    visitor.cell(3, 6, "stock").fill("Crane|lift")
    visitor.settle()
    assert visitor.roles("stock")[5] == "Offers" and visitor.cost() >= before
    loads = visitor.page.locator("#sheet article", has_text="Floor tiles").all_inner_texts()
    assert loads and all("Lorry" in it for it in loads)
    visitor.page.get_by_text("More options").click()
    visitor.set("max-labels", "Goods=1")
    visitor.set("reserve", "Weight=100 kg")
    visitor.settle()
    loads = visitor.page.locator("#sheet article", has_text="Floor tiles").all_inner_texts()
    assert not any("Paint" in it for it in loads) and "100 kg in reserve" in loads[0]
    assert "valid" in visitor.check()
