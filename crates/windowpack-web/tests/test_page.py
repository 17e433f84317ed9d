"""The page as a whole: safe, usable by all, and at home on any host."""

import functools
import http.server
import os
import threading
from pathlib import Path

import pytest
from visitor import Visitor

AXE = Path(__file__).parents[1] / "node_modules/axe-core/axe.min.js"
WITHOUT_SUSPENDING = """Blob = class extends Blob {
    constructor(parts, options) {
        const first = 'delete WebAssembly.Suspending; delete WebAssembly.promising;';
        super(options?.type === 'text/javascript' ? [first, ...parts] : parts, options);
    }
}"""
VIOLATIONS = "axe.run().then(it => it.violations.map(it => [it.id, it.nodes[0].html]))"


@pytest.fixture
def host():
    """A static host for the page, and the paths that it was asked for."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    handler = functools.partial(Handler, directory=Path(os.environ["WINDOWPACK_PAGE"]).parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", asked
        server.shutdown()


def test_a_static_host_is_asked_for_nothing_else_even_by_a_script(browser, host):
    address, asked = host
    with browser.new_page() as page:
        page.goto(address)
        page.get_by_text("Proved best").first.wait_for()
        attempt = "address => fetch(address).then(() => 'sent', () => 'refused')"
        assert [it.evaluate(attempt, address) for it in [page, *page.workers]] == ["refused"] * 3
        page.evaluate(
            """() => new Promise(done => {
                const markup = '<img src=x onerror="window.ran = 1">';
                document.body.insertAdjacentHTML('beforeend', markup);
                document.body.lastChild.addEventListener('error', () => done());
            })"""
        )
        assert page.evaluate("window.ran") is None
    assert asked == ["/"]


def test_a_search_stops_in_a_browser_that_cannot_suspend_it(browser, host, tmp_path):
    with browser.new_page() as page:
        page.add_init_script(WITHOUT_SUSPENDING)
        page.goto(host[0])
        visitor = Visitor(page, tmp_path)
        visitor.start_long_search()
        assert {it.evaluate("typeof WebAssembly.promising") for it in page.workers[:1]} == {
            "undefined"
        }
        visitor.press("Stop and keep the best")
        visitor.settle()
        assert "You stopped the search" in visitor.text("#detail")


@pytest.mark.parametrize("task", ["Cut bars", "Load by weight", "Split work"])
def test_names_stay_text(visitor, task):
    name = "<script>alert(1)</script><img src=x>&amp;"
    visitor.choose(task)
    visitor.page.get_by_label("Job", exact=True).fill(name)
    visitor.cell(2, 1).fill(name)
    visitor.settle()
    assert visitor.text("#sheet h1").count("<img src=x>&amp;") == 1
    assert name in visitor.text("#sheet").replace(visitor.text("#sheet h1"), "")
    visitor.cell(2, 2).fill(name)
    visitor.settle()
    assert name in visitor.text(".fault")
    assert "<img src=x>" in visitor.drop("", "<img src=x>")
    assert visitor.page.locator("img, main script").count() == 0


@pytest.mark.parametrize("width", [320, 1280])
def test_every_state_is_accessible_and_fits_the_screen(visitor, width):
    def inspect():
        visitor.settle()
        assert visitor.page.evaluate(VIOLATIONS) == []
        assert visitor.page.evaluate("document.documentElement.scrollWidth") <= width

    visitor.page.set_viewport_size({"width": width, "height": 700})
    visitor.page.evaluate(AXE.read_text())
    visitor.page.get_by_text("More options").click()
    visitor.name("Shed")
    visitor.jobs().wait_for()
    for task in ["Load by weight", "Split work", "Cut bars"]:
        visitor.choose(task)
        inspect()
    visitor.drop("Length,Wanted\n1900,9\n1200,7\n800,11\n")
    inspect()
    visitor.cell(2, 1).fill("9 m")
    inspect()


@pytest.mark.device(color_scheme="dark")
def test_the_page_follows_the_preferences_of_the_browser(visitor):
    def style(selector, name):
        return visitor.page.locator(selector).first.evaluate(f"it => getComputedStyle(it).{name}")

    visitor.page.evaluate(AXE.read_text())
    for task in ["Cut bars", "Load by weight"]:
        visitor.choose(task)
        assert visitor.page.evaluate(VIOLATIONS) == []
    assert style("#job", "backgroundColor") == "rgb(26, 31, 39)"
    session = visitor.page.context.new_cdp_session(visitor.page)
    session.send("Page.setFontSizes", {"fontSizes": {"standard": 32}})
    assert [style(it, "fontSize") for it in ["#items-1-0", ".windowpack"]] == ["32px", "30px"]
    visitor.page.emulate_media(media="print")
    assert style("#sheet h1", "color") == "rgb(0, 0, 0)"


@pytest.mark.device(is_mobile=True, has_touch=True, viewport={"width": 390, "height": 700})
def test_on_a_phone_enter_goes_to_the_next_cell_and_a_row_is_red_only_once_it_is_left(visitor):
    visitor.cell(6, 1).tap()
    for text in ["sill", "900"]:
        visitor.page.keyboard.type(text + "\n")
        visitor.settle()
        assert visitor.page.locator("[aria-invalid], .fault:not(.pending):visible").count() == 0
    visitor.page.keyboard.type("\n\n")
    assert visitor.page.locator(":focus").get_attribute("id") == "items-6-0"
    assert visitor.cell(6, 3).get_attribute("aria-invalid")
