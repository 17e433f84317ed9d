"""What a visitor does, by the labels that the page shows."""

import base64
import io
import json
import os
import random
import re
import shlex
import subprocess
from decimal import Decimal
from pathlib import Path

from pypdf import PdfReader

FIXTURES = Path(__file__).parents[3] / "fixtures"
EXAMPLE_STOCK = "--bin 4.8m@14.90 --bin 3.6m@11.50 --bin 2x2100mm@0 --kerf 3mm --trim 10mm"
RESOURCES = "weight,volume,cpu,memory,gpu"
DROP = """([target, name, content]) => {
    const dataTransfer = new DataTransfer();
    const bytes = Uint8Array.from(atob(content), it => it.charCodeAt(0));
    dataTransfer.items.add(new File([bytes], name));
    for (const type of ['dragover', 'drop']) {
        const event = new DragEvent(type, {dataTransfer, bubbles: true, cancelable: true});
        if (document.querySelector(target).dispatchEvent(event)) throw new Error('not taken');
    }
}"""


def windowpack(*arguments, given=None):
    command = [os.environ["WINDOWPACK"], *map(str, arguments)]
    done = subprocess.run(command, input=given, capture_output=True)
    assert done.returncode in (0, 3), done.stderr.decode()
    return done.stdout.decode()


def cost_of(content, options=""):
    """The command line's cost for a file with this content."""
    given = content.encode() if isinstance(content, str) else content
    plan = windowpack("solve", "-", "--format=json", *shlex.split(options), given=given)
    return json.loads(plan, parse_float=Decimal)["cost"]


class Visitor:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def settle(self):
        """Waits until the page has answered the last change, and returns its headline."""
        self.page.wait_for_selector("#plan[aria-busy=false]")
        return self.text("#headline")

    def text(self, selector):
        return " ".join(
            " ".join(self.page.locator(selector).filter(visible=True).all_inner_texts()).split()
        )

    def cost(self):
        """The cost that is proved best for the job as it stands, settled or not."""
        self.settle()
        status = self.page.locator("#plan").get_attribute("data-status")
        assert status == "optimal", self.text("#verdict, .fault")
        return Decimal(self.page.locator("#plan").get_attribute("data-cost"))

    def is_green(self):
        self.settle()
        return self.page.locator("#plan").get_attribute("data-state") == "proved"

    def name(self, text):
        self.page.get_by_label("Job", exact=True).fill(text)

    def type_rows(self, *rows, table="items"):
        for row, cells in enumerate(rows, 2):
            for column, text in enumerate(cells, 1):
                self.cell(row, column, table).fill(text)

    def jobs(self):

        self.page.locator("#jobs").evaluate("it => { it.open = true }")
        return self.page.locator("#jobs .open-job")

    def reopen(self, name):
        self.jobs().get_by_text(name, exact=True).click()
        self.settle()

    def reload(self):
        self.page.reload()
        self.settle()

    def second_tab(self):
        page = self.page.context.new_page()
        page.goto(self.page.url)
        other = Visitor(page, self.folder)
        other.settle()
        return other

    def answer(self, about, label):
        self.settle()
        question = self.page.locator(".question", has_text=about)
        question.get_by_role("button", name=label, exact=True).click()
        self.settle()

    def print(self, **options):
        """The text of each page."""
        self.settle()
        sheets = PdfReader(io.BytesIO(self.page.pdf(**options))).pages
        return [" ".join(it.extract_text().split()) for it in sheets]

    def cell(self, row, column, table="items"):
        """Rows and columns count from 1, and the header is row 1, as the page shows them."""
        return self.page.locator(f"#{table}-{row - 1}-{column - 1}")

    def row(self, row, table="items"):
        cells = self.page.locator(f"#{table} [data-row='{row - 1}']").all()
        return [it.input_value() for it in cells]

    def roles(self, table="items"):
        self.settle()
        return self.page.locator(f"#{table} .roles option:checked").all_text_contents()

    def give_role(self, column, role, table="items"):
        menu = self.page.locator(f"#{table}").get_by_label(f"Role of column {column}")
        menu.select_option(label=role)

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()

    def set(self, name, value):
        self.page.locator(f"#setting-{name}").fill(value)

    def choose(self, task):
        self.page.get_by_role("radio", name=task).check()
        self.settle()

    def _await_notice(self, action):
        self.page.evaluate("document.querySelector('#notice').replaceChildren()")
        action()
        self.page.wait_for_selector("#notice > div")
        return self.text("#notice p")

    def drop(self, content, name="order.csv", target="#items"):
        content = content.encode() if isinstance(content, str) else content
        arguments = [target, name, base64.b64encode(content).decode()]
        return self._await_notice(lambda: self.page.evaluate(DROP, arguments))

    def paste(self, text, cell=None):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        (cell or self.page.locator("#top h1")).click()
        return self._await_notice(lambda: self.page.keyboard.press("ControlOrMeta+V"))

    def download(self, label):
        self.settle()
        self.page.locator("#checking").evaluate("it => { it.open = true }")
        with self.page.expect_download() as download:
            self.press(label, "#plan")
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def check(self):
        """What the command line says of the page's job, plan and proof."""
        job, plan, proof = map(self.download, ["Job", "Plan as JSON", "Proof"])
        return windowpack("check", job, plan, "--proof", proof)

    def start_long_search(self):
        """Five resources and hundreds of unlike items leave a gap that no search closes."""
        numbers = random.Random(1)
        rows = [",".join(str(numbers.randint(1, 400)) for _ in range(5)) for _ in range(600)]
        self.choose("Load by weight")
        self.drop(f"{RESOURCES}\n1000,1000,1000,1000,1000\n", target="#stock")
        self.drop("\n".join([RESOURCES, *rows]))
        self.page.get_by_text(
            re.compile(r"Best so far: \d+ loads. No plan .* \d+ loads")
        ).wait_for()
