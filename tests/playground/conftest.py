import base64
import json
import os

import httpx
import numpy as np
import pytest

from batten.playground.server import Playground
from tests.playground.browsers import PATIENCE, find_browser, launch, settle


@pytest.fixture(scope="module")
def url():
    with Playground().in_background() as address:
        yield address


@pytest.fixture
def client(url):
    with httpx.Client(base_url=url, timeout=PATIENCE / 1000, trust_env=False) as client:
        yield client


@pytest.fixture
def ask(client):
    """Posts a question, and gives the reply with its arrays unpacked."""

    def unpacked(value):
        if "float64" not in value:
            return value
        return np.frombuffer(base64.b64decode(value["float64"]), "<f8").reshape(value["shape"])

    def post(route, status=200, **question):
        body = json.dumps({"pixel": 0.01, **question}, default=np.ndarray.tolist)
        response = client.post(f"api/{route}", content=body)
        assert response.status_code == status, response.text
        return response.json(object_hook=unpacked)

    return post


@pytest.fixture(scope="module")
def browser():
    required = os.environ.get("BATTEN_REQUIRE_BROWSER")
    give_up = pytest.fail if required else pytest.skip
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("Playwright is not installed")
    with sync_playwright() as playwright:
        if find_browser(playwright) is None:
            give_up("no Chromium was found; install one, or name it in BATTEN_TEST_BROWSER")
        with launch(playwright) as browser:
            yield browser


@pytest.fixture
def open_page(browser, url):
    """Opens the playground. A script's error, or a request to anywhere else, fails the test."""
    contexts, faults = [], []

    def on_console(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def open_(address=url, **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1360, "height": 820}} | options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", faults.append)
        page.on("console", on_console)
        page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
        page.goto(address)
        settle(page)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(open_page):
    return open_page()
