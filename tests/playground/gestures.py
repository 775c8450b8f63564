"""What the tests do to the page, and read from it."""

import re

import numpy as np

import batten
from tests.playground.browsers import settle

START = batten.example("haron-2")
HELIX = "x,y,z\n0,0,0\n4,1,0.5\n5,5,1.25\n1,6,2\n"


def spots(page, selector):
    """Where each part of a path starts, in pixels of the window."""
    path = page.locator(selector).first.get_attribute("d")
    box = page.locator("#drawing").bounding_box()
    found = re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path)
    return np.array(found, dtype=float).reshape(-1, 2) + np.array([box["x"], box["y"]])


def handles(page):
    return spots(page, "#handles path")


def scale(page):
    """Pixels for each unit, while the first two points are those of the start."""
    return np.linalg.norm(np.diff(handles(page)[:2], axis=0)) / np.linalg.norm(START[1] - START[0])


def drag(page, start, shift):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(start + shift), steps=5)
    page.mouse.up()
    settle(page)


def download(page, format="CSV", button="Download"):
    page.get_by_role("button", name="Export").click()
    page.get_by_role("radio", name=format).check()
    with page.expect_download() as started:
        page.get_by_role("button", name=re.compile(f"^{button} ")).click()
    page.keyboard.press("Escape")
    return started.value.path()


def points_of(page):
    return np.loadtxt(download(page, button="download"), delimiter=",", skiprows=1)


def drop(page, name, text):
    transfer = page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [name, text],
    )
    page.dispatch_event("#drawing", "dragenter", {"dataTransfer": transfer})
    page.locator("#drop:visible").dispatch_event("drop", {"dataTransfer": transfer})


def wait_for_text(page, selector, text):
    page.locator(selector).filter(has_text=text, visible=True).wait_for()
    settle(page)


def measures(page, name):
    settle(page)
    return page.locator(f"[data-measure={name}]").all_inner_texts()
