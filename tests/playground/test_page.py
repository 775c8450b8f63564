"""The page itself, in a real Chromium."""

import io

import numpy as np
import pytest

import batten
from batten.playground.importing import document
from batten.playground.server import Playground
from tests.playground.browsers import settle
from tests.playground.gestures import (
    HELIX,
    START,
    download,
    drag,
    drop,
    handles,
    measures,
    points_of,
    scale,
    spots,
    wait_for_text,
)


def test_drag_change_method_and_download(page):
    shift, pixels = np.array([60.0, -35.0]), scale(page)
    drag(page, handles(page)[4], shift)
    page.get_by_label("Method").select_option("foley")
    points = points_of(page)
    assert np.array_equal(np.delete(points, 4, axis=0), np.delete(START, 4, axis=0))
    assert (points[4] - START[4]) * pixels == pytest.approx(shift * [1, -1], abs=1)

    curve = batten.interpolate(points, "foley")
    assert float(measures(page, "length")[0]) == pytest.approx(curve.length, abs=1e-3)
    assert np.array_equal(np.loadtxt(download(page), delimiter=",", skiprows=1), curve.resample(40))
    saved = batten.load(download(page, "Saved curve"))
    assert np.array_equal(saved.control_points, curve.control_points)

    drawn = (spots(page, "#curve") - handles(page)[0]) * [1, -1] / pixels + points[0]
    assert curve.by_length().project(drawn).gap.max() * pixels < 0.1

    page.get_by_role("button", name="Undo").click()
    assert np.array_equal(points_of(page), START)
    page.keyboard.press("Control+Shift+Z")
    assert np.array_equal(points_of(page), points)


def test_a_dropped_file_keeps_its_third_coordinate_and_its_name_stays_text(page):
    name = "<b id=injected>helix<i>.csv"
    drop(page, name, HELIX)
    wait_for_text(page, "#source-name", name)
    assert page.locator("#injected").count() == 0
    page.get_by_label("Plane shown").select_option("0,2")
    drag(page, handles(page)[1], np.array([30.0, 30.0]))
    given = np.loadtxt(io.StringIO(HELIX), delimiter=",", skiprows=1)
    points = points_of(page)
    assert np.sign(points - given).tolist() == [[0, 0, 0], [1, 0, -1], [0, 0, 0], [0, 0, 0]]
    written = batten.read(download(page, "DXF"), format="dxf")[0].curve
    assert written.control_points == pytest.approx(batten.interpolate(points).control_points)


def test_bad_input_shows_a_message_and_keeps_the_points(page):
    drop(page, "<u>bad.csv", "x,y\n1,2\n3,oops\n5,6\n")
    wait_for_text(page, "#notice", "<u>bad.csv")
    assert "oops" in page.inner_text("#notice")
    page.get_by_role("spinbutton", name="Dots").fill("1e9")
    page.keyboard.press("Enter")
    wait_for_text(page, "#notice", "from 3 to 2000")
    assert np.array_equal(points_of(page), START)

    page.mouse.click(*handles(page)[0])
    page.get_by_label("x", exact=True).fill("1e300")
    page.keyboard.press("Enter")
    page.locator("#failure:visible").wait_for()
    assert page.inner_text("#source-size") == "7 points"
    page.get_by_role("button", name="Undo").click()
    page.locator("#failure").wait_for(state="hidden")
    assert ((handles(page) > 0) & (handles(page) < [1360, 820])).all()


def test_one_of_several_curves_is_picked(open_page):
    lines = [batten.Feature(START, name="a"), batten.Feature(START[:4], name="<b>b", closed=True)]
    with Playground(document("two.svg", lines)).in_background() as address:
        page = open_page(address)
        assert page.inner_text("#source-name") == "two.svg"
        page.get_by_label("Curve of the file").select_option(label="2. <b>b (4 points)")
        length = batten.interpolate(START[:4], closed=True).length
        assert float(measures(page, "length")[0]) == pytest.approx(length, abs=1e-3)
    page.get_by_label("Closed").uncheck()
    wait_for_text(page, "#failure", "does not answer")
    assert len(handles(page)) == 4


def test_the_mouse_adds_deletes_pans_and_zooms(page):
    before = handles(page)
    on_curve, beside = spots(page, "#dots path")[12], before[-1] + [90, 40]
    page.mouse.click(*on_curve)
    wait_for_text(page, "#source-size", "8 points")
    page.mouse.click(*beside)
    page.mouse.click(*before[0], button="right")
    expected = np.vstack([before[1], on_curve, before[2:], beside])
    assert handles(page) == pytest.approx(expected, abs=1.5)

    drag(page, before[0] - [150, 0], np.array([20.0, 10.0]))
    panned = handles(page)
    assert panned - expected == pytest.approx(np.tile([20, 10], (8, 1)), abs=1.5)
    page.get_by_role("button", name="Zoom in").click()
    assert np.ptp(handles(page), axis=0) == pytest.approx(1.5 * np.ptp(panned, axis=0), abs=0.1)


def test_the_keyboard_alone_edits(page):
    pixels = scale(page)
    page.focus("#drawing")
    for key in "n", "n", "Shift+ArrowUp", "p", "p", "Delete", "p", "Enter":
        page.keyboard.press(key)
    wait_for_text(page, "#source-size", "7 points")
    expected = START[:6].copy()
    expected[1, 1] += 20 / pixels
    curve = batten.interpolate(expected)
    expected = np.insert(expected, 5, curve(curve.nodes[4:6].mean()), axis=0)
    assert points_of(page) == pytest.approx(expected, abs=0.01)


def test_touch_at_phone_width(open_page):
    page = open_page(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    session = page.context.new_cdp_session(page)

    def gesture(starts, ends):
        steps = [("touchStart", starts), ("touchMove", ends), ("touchEnd", [])]
        for kind, fingers in steps:
            touches = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(fingers)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
        settle(page)

    before = handles(page)
    gesture([before[1]], [before[1] + [30, -30]])
    moved = handles(page)
    assert moved[1] - before[1] == pytest.approx([30, -30], abs=1)
    gesture([(140, 330), (220, 330)], [(120, 330), (240, 330)])
    assert handles(page) == pytest.approx([180, 330] + 1.5 * (moved - [180, 330]), abs=1)
    page.touchscreen.tap(30, 200)
    wait_for_text(page, "#source-size", "8 points")


def test_overlays_layers_and_the_race(page):
    page.get_by_label("Chord").uncheck()
    page.get_by_label("Fair").check()
    assert measures(page, "loops") == ["0", "1", "0"]
    assert len(spots(page, "#loops .uniform")) == 1
    page.get_by_role("checkbox", name="Control polygon").check()
    page.get_by_label("Curvature comb").check()
    page.get_by_label("Parameters and knots").uncheck()
    coarse = page.inner_text(".table .error")
    page.get_by_label("Table size").fill("40")
    settle(page)
    assert len(spots(page, "#control-points")) == len(batten.interpolate(START).control_points)
    assert len(spots(page, "#comb")) > 100
    assert page.locator("#strip").is_hidden()
    assert float(page.inner_text(".table .error")[:-1]) < float(coarse[:-1]) / 10
    assert page.inner_text(".distance .error") == "exact"

    page.get_by_role("button", name="Play").click()
    first = page.locator("#racers .distance").get_attribute("d")
    page.locator(f'#racers .distance:not([d="{first}"])').wait_for(state="attached")
    page.get_by_role("button", name="Stop").click()
    assert page.locator("#racers path").count() == 0


def test_moves_made_during_a_slow_reply_become_one_request(page):
    held, sent = [], []
    page.on("request", lambda request: "api/scene" in request.url and sent.append(request))
    page.route("**/api/scene", lambda route: held.append(route), times=1)
    start = handles(page)[0]
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(start - 80), steps=20)
    page.mouse.up()
    page.locator("#waiting:visible").wait_for()
    assert len(sent) == 1
    held[0].continue_()
    settle(page)
    assert [request.post_data_json["dragging"] for request in sent] == [True, False]
    assert spots(page, "#curve")[0] == pytest.approx(start - 80, abs=1)


def test_the_code_is_copied_and_the_theme_switches(open_page):
    page = open_page(permissions=["clipboard-read", "clipboard-write"], color_scheme="dark")
    brightness = "+getComputedStyle(document.documentElement).backgroundColor.match(/\\d+/)"
    assert page.evaluate(brightness) < 50
    page.get_by_role("button", name="light and dark").click()
    assert page.evaluate(brightness) > 200
    page.get_by_label("Family").select_option("catmull-rom")
    page.get_by_role("slider", name="Exponent").fill("0.5")
    page.get_by_role("button", name="Export").click()
    page.get_by_role("button", name="Copy the command").click()
    page.get_by_text("Copied").wait_for()
    assert page.evaluate("navigator.clipboard.readText()") == (
        "batten resample points.csv -n 40 --spline catmull-rom --alpha 0.5 -o even.csv"
    )
