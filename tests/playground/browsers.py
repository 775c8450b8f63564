"""Starting a Chromium, for the tests and for the manual's screenshot."""

import os
import shutil

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]
PATIENCE = 300_000
"""Milliseconds. The first reply may wait for the compiler, on a busy machine."""


def find_browser(playwright):
    """BATTEN_TEST_BROWSER, or else one on the PATH, or else Playwright's own, or else None."""
    if named := os.environ.get("BATTEN_TEST_BROWSER"):
        return shutil.which(named) or named
    return next(
        filter(None, map(shutil.which, [*_NAMES, playwright.chromium.executable_path])), None
    )


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_browser(playwright), args=_OFFLINE)


def settle(page):
    """Wait until the drawing shows the reply to the last change."""
    page.wait_for_selector("#drawing[aria-busy=false]", timeout=PATIENCE)
