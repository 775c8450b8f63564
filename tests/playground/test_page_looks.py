"""In a real Chromium: all can be read, at each width."""

import re

import numpy as np
import pytest

from tests.playground.browsers import settle
from tests.playground.gestures import drop, wait_for_text

TEXT_EDGES = """cells => cells.map(cell => {
    const text = new Range();
    text.selectNodeContents(cell);
    const { left, right } = text.getBoundingClientRect();
    return [left, right];
})"""


def rows(points):
    return "".join(f"{x},{y}\n" for x, y in points)


def test_long_measures_stand_apart(open_page):
    page = open_page(viewport={"width": 1280, "height": 720})
    angles = np.linspace(0, 6, 140)
    drop(page, "lap.csv", rows(965 * np.c_[np.cos(angles), np.sin(angles)]))
    wait_for_text(page, "[data-measure=excess] >> nth=0", "0.00")
    edges = np.array(page.locator("#measures tbody tr:first-child td").evaluate_all(TEXT_EDGES))
    assert (edges[1:, 0] - edges[:-1, 1]).min() >= 8
    assert edges.max() < 1280


def test_nothing_is_clipped_at_720(open_page):
    page = open_page(viewport={"width": 720, "height": 800})
    lines = "[[[7, 45], [7.1, 45.2], [7.3, 45.1]], [[8, 45], [8, 46]]]"
    drop(page, "two walks.geojson", f'{{"type": "MultiLineString", "coordinates": {lines}}}')
    wait_for_text(page, "#notice", "metres east")
    assert page.evaluate("document.documentElement.scrollWidth") == 720
    box = page.get_by_role("button", name="Export").bounding_box()
    assert box["x"] + box["width"] < 720
    assert page.locator("#notice-text").evaluate("text => text.scrollHeight <= text.clientHeight")


@pytest.mark.parametrize("count", [79, 2000])
def test_a_lanes_ticks_stand_apart(open_page, count):
    page = open_page(viewport={"width": 1280, "height": 720})
    page.get_by_role("spinbutton", name="Dots").fill(str(count))
    settle(page)
    lane = page.locator(".distance .lane")
    shares = (
        np.array(re.findall(r"M(\S+)", lane.locator(".steps").get_attribute("d")), float) / 1000
    )
    step = int(re.search(r"one dot in (\d+)", page.inner_text("#thinning"))[1])
    assert shares == pytest.approx(np.linspace(0, 1, count)[::step])
    assert 3.5 < shares[1] * lane.bounding_box()["width"] < 10


def test_the_arrow_keys_go_through_the_examples(page):
    page.get_by_label("Load an example").focus()
    for key, name in ("Down", "haron-3"), ("Down", "haron-4"), ("Up", "haron-3"):
        page.keyboard.press(f"Arrow{key}")
        assert page.inner_text("#source-name") == name


def test_a_question_ends_in_its_own_mark(page):
    page.route("**/api/scene", lambda route: route.abort())
    page.get_by_label("Closed").check()
    wait_for_text(page, "#failure", "does not answer")
    assert page.inner_text("#failure").endswith("running?")
