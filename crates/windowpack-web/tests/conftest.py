"""The built page in a browser, opened from the disk, and the command line to compare it with."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from visitor import Visitor

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


def pytest_configure(config):
    config.addinivalue_line("markers", "firefox: run in Firefox too")
    config.addinivalue_line("markers", "device: the options of the browser's context")


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("firefox"):
        metafunc.parametrize("visitor", ["browser", "firefox"], indirect=True)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def browser(playwright):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with playwright.chromium.launch(executable_path=chromium) as browser:
        yield browser


@pytest.fixture(scope="session")
def firefox(playwright):
    path = shutil.which("firefox") or shutil.which("firefox-esr")
    with playwright.firefox.launch(channel="moz-firefox", executable_path=path) as browser:
        yield browser


@pytest.fixture
def visitor(request, tmp_path):
    """Every test also shows that the page asks no server for anything, and throws no error."""
    name, device = getattr(request, "param", "browser"), request.node.get_closest_marker("device")
    options = {
        **({} if name == "firefox" else CLIPBOARD),
        **getattr(device, "kwargs", {}),
    }
    with request.getfixturevalue(name).new_context(**options) as context:
        page, requests, errors = context.new_page(), [], []
        context.on("request", lambda it: requests.append(it.url))
        context.on("weberror", lambda it: errors.append(it.error))
        page.on("dialog", lambda it: errors.append(it))
        address = Path(os.environ["WINDOWPACK_PAGE"]).as_uri()
        page.goto(address)
        visitor = Visitor(page, tmp_path)
        visitor.settle()
        yield visitor
        assert errors == []
        assert {it for it in requests if not it.startswith(("blob:", "data:"))} <= {address}
