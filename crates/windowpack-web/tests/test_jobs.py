"""No work is lost: the list of jobs, their histories, other tabs, and earlier versions."""

import json
import random

import pytest
from playwright.sync_api import expect
from visitor import FIXTURES, cost_of

TIMES = "Task,Time (min)\nsand,30\npaint,45\n"
FIELDS = """() => [...document.querySelectorAll('#job-name, #job tbody input, #setting-kerf')]
    .map(it => it.value).filter(it => it)"""
FILL_STORAGE = """stores => new Promise(done => {
    indexedDB.open('windowpack').onsuccess = ({target: {result}}) => {
        const transaction = result.transaction(Object.keys(stores), 'readwrite');
        for (const [name, records] of Object.entries(stores))
            records.forEach(([key, value]) => transaction.objectStore(name).put(value, key));
        transaction.oncomplete = () => done();
    };
})"""
WITHOUT_STORAGE = "indexedDB.open = () => { throw new DOMException('no', 'SecurityError') }"
WITHOUT_MESSAGES = "BroadcastChannel.prototype.postMessage = () => {}"


def type_deck(visitor):
    visitor.press("New job")
    visitor.name("Deck")
    visitor.type_rows(["joist", "2 m", "4"])
    visitor.type_rows(["4 m", "9"], table="stock")
    assert visitor.cost() == 18


@pytest.mark.firefox
def test_a_second_tab_and_a_restart_leave_a_typed_job_alone(visitor):
    other = visitor.second_tab()
    type_deck(visitor)
    other.choose("Load by weight")
    other.cell(2, 4).fill("9")
    other.settle()
    fresh = other.second_tab()
    expect(fresh.jobs()).to_have_text(["Friday\u2019s delivery", "Deck"])
    fresh.reopen("Deck")
    assert fresh.cost() == 18
    fresh.cell(2, 3).fill("6")
    expect(visitor.cell(2, 3)).to_have_value("6")
    assert visitor.cost() == 27


@pytest.mark.firefox
def test_two_tabs_that_change_one_job_at_once_both_keep_theirs(visitor):
    type_deck(visitor)
    other = visitor.second_tab()
    visitor.page.evaluate(WITHOUT_MESSAGES)
    other.page.evaluate("addEventListener('visibilitychange', it => it.stopPropagation(), true)")
    visitor.cell(2, 3).fill("6")
    visitor.settle()
    other.cell(2, 3).fill("8")
    expect(other.jobs()).to_have_text(["Deck (copy)", "Deck"])
    assert (other.cost(), visitor.cost()) == (36, 27)


def test_a_large_file_is_stored_beside_the_other_jobs(visitor):
    type_deck(visitor)
    rows = "".join(f"{row} {'x' * 290},2000\n" for row in range(19_000))
    visitor.drop("Part,Length (mm)\n" + rows, "large.csv")
    visitor.settle()
    visitor.reload()
    assert visitor.text("#items .extent, #unsaved") == "19,000 rows, 19,000 pieces"
    visitor.reopen("Deck")
    assert visitor.cost() == 18


@pytest.mark.firefox
def test_a_file_opens_as_a_new_job(visitor):
    visitor.choose("Split work")
    visitor.name("Rota")
    visitor.choose("Cut bars")
    type_deck(visitor)
    assert "as a new job" in visitor.drop(TIMES, "times.csv")
    assert visitor.page.get_by_role("radio", name="Split work").is_checked()
    visitor.press("Back to \u201cDeck\u201d")
    visitor.settle()
    assert "copied from \u201cDeck\u201d" in visitor.drop("Length (m),Qty\n4,1\n", "fence.csv")
    assert visitor.cost() == 9
    expect(visitor.jobs()).to_have_text(["fence", "times", "Deck", "Rota"])


@pytest.mark.parametrize("label", ["Plan as JSON", "Proof", "CSV", "Workbook"])
def test_a_plan_is_not_taken_for_a_job(visitor, label):
    plan = visitor.download(label)
    assert "a plan that windowpack wrote" in visitor.drop(plan.read_bytes(), plan.name)
    assert visitor.row(2)[0] == "Wall plate"


def test_a_job_is_copied_deleted_and_brought_back(visitor):
    type_deck(visitor)
    visitor.jobs()
    visitor.press("Copy Deck")
    visitor.settle()
    visitor.cell(2, 3).fill("2")
    visitor.press("Delete Deck")
    expect(visitor.jobs()).to_have_text(["Deck (copy)"])
    visitor.press("Bring it back")
    assert visitor.cost() == 18
    visitor.press("Delete Deck (copy)")
    expect(visitor.jobs()).to_have_text(["Deck"])
    visitor.reload()
    expect(visitor.jobs()).to_have_text(["Deck"])


@pytest.mark.firefox
def test_undo_goes_back_over_typing_answers_and_a_reload(visitor):
    visitor.drop("Length (mm),Wanted\n1900,9\n1200,7\n800,11\n")
    costs = [visitor.cost()]
    visitor.answer("Wanted", "Yes")
    costs.append(visitor.cost())
    visitor.cell(2, 2).fill("")
    visitor.page.keyboard.type("120")
    costs.append(visitor.cost())
    visitor.reload()
    for keys, cost in [("Z", 1), ("Z", 0), ("Y", 1), ("Shift+Z", 2)]:
        visitor.page.keyboard.press(f"ControlOrMeta+{keys}")
        assert visitor.cost() == costs[cost]
    assert len(set(costs)) == 3


def test_another_encoding_keeps_the_edits(visitor):
    visitor.drop("Part,Length (mm),Qty\nT\u00fcr,900,1\nSt\u00fctze,800,2\n".encode("cp850"))
    visitor.cell(3, 3).fill("7")
    visitor.cell(4, 1).fill("new")
    visitor.page.locator("#items-remove-3").wait_for()
    visitor.cell(4, 2).fill("500")
    visitor.cell(4, 3).fill("1")
    visitor.settle()
    before = visitor.row(3)
    visitor.page.locator(".notes button").last.click()
    visitor.page.get_by_text("and kept your edits").wait_for()
    assert visitor.row(3)[0] != before[0]
    assert (visitor.row(3)[1:], visitor.row(4)) == (["800", "7"], ["new", "500", "1"])


def test_jobs_last_as_long_as_the_tab_where_nothing_can_be_stored(visitor):
    visitor.page.add_init_script(WITHOUT_STORAGE)
    visitor.reload()
    type_deck(visitor)
    assert "cannot store" in visitor.text("#unsaved")
    visitor.press("Example")
    visitor.reopen("Deck")
    assert visitor.cost() == 18


def store_as_version_1(visitor, stored):
    store = "it => { sessionStorage.clear(); localStorage['windowpack-1'] = it }"
    visitor.page.evaluate(store, json.dumps(stored))
    visitor.reload()


@pytest.mark.firefox
def test_the_first_version_of_the_storage_opens_with_its_answers(visitor):
    stored = json.loads((FIXTURES / "formats/v1-page-storage.json").read_bytes())
    split = stored["works"]["split"]["job"]
    split["options"] = {"speeds": "2, 1", "pin-column": "4"}
    split["items"] = [["Task", "Time", "Qty", "Who"], ["a", "4 h", "1", "1"], ["b", "2 h", "1"]]
    store_as_version_1(visitor, stored)
    # The stock's "Bundle" was answered with no. The question about the file is open.
    order = "3 x 900\n1200 x 5\n4 x 3000\n"
    assert visitor.cost() == cost_of(order, "--bin 4m@1 --bin 6m@5 --kerf 3mm --trim 10mm")
    visitor.answer("order.csv", "Yes")
    expect(visitor.page.locator("#items .extent")).to_have_text("3 rows, 3,905 pieces")
    visitor.reload()
    expect(visitor.jobs()).to_have_text(["order", "Fitting week"])
    visitor.choose("Split work")
    assert visitor.cost() == cost_of(json.dumps(split)) == 4
    assert (visitor.row(2)[3], visitor.row(2, "workers")) == ("Worker 2", ["Worker 1", "2"])


def test_the_third_version_of_the_storage_opens_with_its_history(visitor):
    stored = json.loads((FIXTURES / "formats/v3-page-storage.json").read_bytes())
    visitor.page.evaluate(FILL_STORAGE, stored)
    fresh = visitor.second_tab()
    assert (fresh.cost(), fresh.row(2)) == (27, ["joist", "2 m", "6", ""])
    fresh.press("Undo")
    assert fresh.cost() == 18


# The policy forbids Playwright's own polling.
@pytest.mark.device(bypass_csp=True)
@pytest.mark.parametrize("seed", [1, 2])
def test_random_edits_undos_reloads_and_tabs_leave_each_job_as_it_was_left(visitor, seed):
    """The model of a job is each state that it has had, and its place among those."""
    numbers, tabs = random.Random(seed), [visitor, visitor.second_tab()]
    states, places, shown = {}, {}, {}

    def look(tab):
        tab.settle()
        return tab.page.evaluate(FIELDS)

    def begin(tab):
        name = shown[tab] = f"job {len(states)}"
        tab.press(numbers.choice(["New job", "Example"]))
        tab.settle()
        tab.name(name)
        states[name], places[name] = [look(tab)], 0

    def change(tab, step):
        name, removers = shown[tab], tab.page.locator("#items .remove")
        tab.page.locator("#top h1").click()
        if removers.count() > 0 and numbers.random() < 0.3:
            removers.nth(numbers.randrange(removers.count())).click()
        elif numbers.random() < 0.2:
            tab.set("kerf", f"{step} mm")
        else:
            row = 2 + numbers.randrange(removers.count() + 1)
            tab.cell(row, numbers.randint(1, 3)).fill(str(100 + step))
        states[name][places[name] + 1 :] = [look(tab)]
        places[name] += 1

    def travel(tab, label, way):
        if 0 <= places[shown[tab]] + way < len(states[shown[tab]]):
            tab.press(label, "#job")
            places[shown[tab]] += way

    for tab in tabs:
        begin(tab)
    for step in range(60):
        tab, draw = numbers.choice(tabs), numbers.random()
        if draw < 0.4:
            change(tab, step)
        elif draw < 0.7:
            travel(tab, *numbers.choice([("Undo", -1), ("Undo", -1), ("Redo", 1)]))
        elif draw < 0.8:
            tab.reload()
        elif draw < 0.95:
            shown[tab] = numbers.choice(sorted(states))
            tab.reopen(shown[tab])
        else:
            begin(tab)
        for each in tabs:
            wanted = states[shown[each]][places[shown[each]]]
            each.page.wait_for_function(f"it => String(({FIELDS})()) === String(it)", arg=wanted)
    fresh = visitor.second_tab()
    for name in states:
        fresh.reopen(name)
        assert look(fresh) == states[name][places[name]]
