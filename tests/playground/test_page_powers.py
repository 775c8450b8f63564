"""In a real Chromium: corners, smoothing, motion and offsets."""

import numpy as np
import pytest

import batten
from tests.playground.browsers import settle
from tests.playground.gestures import (
    START,
    download,
    drop,
    handles,
    measures,
    points_of,
    scale,
    spots,
    wait_for_text,
)


def length(page):
    return float(measures(page, "length")[0])


def test_auto_is_advised_and_monotone_offered(page):
    page.get_by_role("button", name="Use Auto").click()
    assert length(page) == pytest.approx(batten.interpolate(START, "auto").length, abs=1e-3)
    assert page.locator("#advice").is_hidden()
    page.get_by_label("Family").select_option("monotone")
    assert length(page) == pytest.approx(batten.monotone(START).length, abs=1e-3)


def test_a_corner_stays_with_its_point(page):
    page.mouse.click(*handles(page)[4])
    page.get_by_label("Corner").check()
    page.focus("#drawing")
    for key in "p", "p", "c", "p", "Delete":
        page.keyboard.press(key)
    curve = batten.interpolate(np.delete(START, 1, axis=0), corners=[1, 3])
    assert length(page) == pytest.approx(curve.length, abs=1e-3)
    assert sorted(spots(page, "#handles .corners").tolist()) == sorted(
        handles(page)[[1, 3]].tolist()
    )
    for _ in range(3):
        page.keyboard.press("Control+Z")
    assert length(page) == pytest.approx(batten.interpolate(START).length, abs=1e-3)


def test_the_noisy_example_is_smoothed_and_the_next_is_not(page):
    page.get_by_label("Load an example").select_option(label="noisy")
    points = points_of(page)
    assert length(page) == pytest.approx(batten.smooth(points).length, abs=0.01)
    assert length(page) < 0.9 * batten.interpolate(points).length
    page.get_by_role("spinbutton", name="Noise").fill("3")
    assert length(page) == pytest.approx(batten.smooth(points, noise=3).length, abs=0.01)
    page.get_by_label("Load an example").select_option(label="haron-2")
    assert length(page) == pytest.approx(batten.interpolate(START).length, abs=1e-3)


def test_play_follows_the_motion(page):
    drop(page, "straight.csv", "x,y\n0,0\n10,0\n")
    wait_for_text(page, "#source-name", "straight.csv")
    page.get_by_label("Motion within limits").check()
    page.get_by_role("spinbutton", name="Speed").fill("9")
    page.get_by_role("spinbutton", name="Acceleration").fill("0.4")
    wait_for_text(page, "#duration", "10.0 s")
    assert page.inner_text("#top-speed") == "2.00"
    shades = page.locator("#speeds path").evaluate_all(
        "paths => paths.map(path => +path.style.getPropertyValue('--speed'))"
    )
    assert shades == shades[::-1]
    assert (shades[0] < 0.1, max(shades)) == (True, 1)
    table = np.loadtxt(download(page, "Motion"), delimiter=",", skiprows=1)
    assert table[:20, 0] == pytest.approx(0.2 * table[:20, 2] ** 2, abs=1e-6)

    page.clock.install()
    page.get_by_role("button", name="Play").click()
    wait_for_text(page, "#clock", "speed")
    page.clock.pause_at(page.evaluate("Date.now() / 1000") + 3)
    page.clock.run_for(100)
    time = float(page.inner_text("#clock").split()[0])
    start, end = handles(page)[:, 0]
    x = 10 * (spots(page, "#racers .mover")[0, 0] - start) / (end - start)
    assert x == pytest.approx(0.2 * time**2 - 0.4 * max(time - 5, 0) ** 2, abs=0.11)


def test_an_offset_is_drawn_and_exported(page):
    pixels, path = scale(page), batten.interpolate(START).by_length()
    page.get_by_role("checkbox", name="Offset").check()
    page.get_by_role("spinbutton", name="To the left").fill("-0.25")
    settle(page)
    drawn = (spots(page, "#offset-curve") - handles(page)[0]) * [1, -1] / pixels + START[0]
    assert path.project(drawn).gap == pytest.approx(0.25, abs=1e-3)
    (line,) = batten.read(download(page, "DXF"), format="dxf")
    assert path.project(line.curve.resample(50)).gap == pytest.approx(0.25, abs=1e-4)
