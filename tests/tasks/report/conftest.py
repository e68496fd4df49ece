import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def open_page(browser):
    """Opens a file offline, far from the town's time zone. The test fails on any console message or request."""
    context = browser.new_context(offline=True, timezone_id="America/Los_Angeles")
    noise = []
    context.on("console", lambda message: noise.append(message.text))
    context.on("weberror", lambda error: noise.append(error.error.stack))
    context.on("request", lambda request: request.url.startswith("file:") or noise.append(request.url))

    def open_page(path, width=1280):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert noise == []
