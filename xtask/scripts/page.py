"""Opens each of a list of files in the web page, and prints the page's own timings as JSON."""

import argparse
import json
import shutil
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

FINISHED = "performance.getEntriesByName('finished').length > 0"
WATCH_PICKER = """() => {
    performance.clearMarks();
    addEventListener('change', () => performance.mark('chosen'), {capture: true, once: true});
}"""
TIMINGS = """() => {
    const [chosen, checked, finished] =
        ['chosen', 'checked', 'finished'].map(name => performance.getEntriesByName(name)[0]);
    const {cost, status} = document.querySelector('#plan').dataset;
    const since = mark => (mark.startTime - (chosen?.startTime ?? 0)) / 1000;
    return {
        cost: Number(cost),
        proved: status === 'optimal',
        solving: checked.detail / 1000,
        verdict: since(checked),
        finished: since(finished),
    };
}"""


def timings(page: Page) -> dict[str, float]:
    page.wait_for_function(FINISHED, polling=20, timeout=120_000)
    return dict(page.evaluate(TIMINGS))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("page", type=Path)
    parser.add_argument("list", type=Path)
    arguments = parser.parse_args()
    files = json.loads(arguments.list.read_text())
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    visits = []
    with sync_playwright() as playwright:
        for batch in [[it] for it in files] if arguments.cold else [files]:
            with playwright.chromium.launch(executable_path=chromium) as browser:
                # The policy forbids Playwright's own polling.
                page = browser.new_page(bypass_csp=True)
                page.goto(arguments.page.as_uri())
                opening = timings(page)["verdict"]
                if not arguments.cold:
                    page.get_by_label("Few patterns").uncheck()
                    page.wait_for_selector("#plan[aria-busy=false]")
                for file in batch:
                    page.evaluate(WATCH_PICKER)
                    page.set_input_files("#picker", file)
                    visits.append({**timings(page), "opening": opening})
    print(json.dumps(visits))


if __name__ == "__main__":
    main()
