"""The page's main flow, in a second browser."""

import os
import re

import numpy as np
import pytest

import batten
from tests.playground.firefox import eventually, find_firefox, running_firefox

TRACK = np.array([(0, 0), (40, -2), (62, 15), (38, 33), (6, 26)], dtype=float)


@pytest.fixture
def firefox(tmp_path):
    if find_firefox() is None:
        (pytest.fail if os.environ.get("BATTEN_REQUIRE_BROWSER") else pytest.skip)(
            "no Firefox was found"
        )
    with running_firefox(tmp_path) as browser:
        yield browser


def test_open_drag_reload_play_and_download(firefox, url, tmp_path):
    def wait_for(selector, text=""):
        found = f"document.querySelector('{selector}')?.textContent.includes('{text}')"
        eventually(lambda: firefox.evaluate(f"{found} && drawing.ariaBusy === 'false'"))

    def downloaded(button, name):
        firefox.click(button)
        file = tmp_path / name
        eventually(lambda: file.exists() and file.stat().st_size)
        return np.loadtxt(file, delimiter=",", skiprows=1)

    batten.write(tmp_path / "track.csv", TRACK)
    firefox.call("Navigate", url=url)
    wait_for("#source-name", "haron-2")
    firefox.type("#file", str(tmp_path / "track.csv"))
    wait_for("#source-name", "track.csv")
    for control in "#closed", "#use-auto":
        firefox.click(control)
    wait_for("#measures .chosen", "Auto")

    path = firefox.evaluate("document.querySelector('#handles path').getAttribute('d')")
    box = firefox.evaluate("drawing.getBoundingClientRect().toJSON()")
    spots = np.array(re.findall(r"M([\d.]+) ([\d.]+)", path), float) + np.array(
        [box["x"], box["y"]]
    )
    firefox.drag(spots[2], spots[2] + (-30, 20))
    firefox.call("Refresh")
    wait_for("#notice", "as you left it")
    firefox.click("#motionShown")
    firefox.click("#play")
    wait_for("#racers .mover")
    firefox.click("#play")

    firefox.click("#export")
    firefox.click("[value=csv]")
    wait_for("#download", "even.csv")
    dots, points = downloaded("#download", "even.csv"), downloaded("#download-points", "points.csv")
    pixels = (spots[1, 0] - spots[0, 0]) / 40
    assert (points - TRACK) * pixels == pytest.approx(np.outer(np.eye(5)[2], (-30, -20)), abs=1)
    assert np.array_equal(dots, batten.interpolate(points, "auto", closed=True).resample(40))
