"""In a real Chromium: the page keeps the user's work, and files go in and out as they look."""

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
    wait_for_text,
)

TRACK = "x,y\n0,0\n400,-20\n620,150\n380,330\n60,260\n"


def drawing(shape):
    return f'<svg xmlns="http://www.w3.org/2000/svg">{shape}</svg>'


def from_first(points):
    """Free of place and of scale, but not of a mirror."""
    return (points - points[0]) / np.linalg.norm(points[1] - points[0])


def test_work_outlives_a_reload_and_back_until_a_fresh_start(page):
    drop(page, "track.csv", TRACK)
    wait_for_text(page, "#source-name", "track.csv")
    page.get_by_label("Closed").check()
    page.get_by_label("Method").select_option("chord")
    page.get_by_role("spinbutton", name="Dots").fill("25")
    settle(page)
    drag(page, handles(page)[2], np.array([-40.0, 15.0]))
    dots = download(page).read_text()
    for leave in page.reload, lambda: (page.goto(page.url + "icon.svg"), page.go_back()):
        leave()
        wait_for_text(page, "#source-name", "track.csv")
        assert download(page).read_text() == dots

    page.get_by_role("button", name="Start afresh").click()
    fresh = np.loadtxt(download(page), delimiter=",", skiprows=1)
    assert np.array_equal(fresh, batten.interpolate(START).resample(40))
    page.get_by_role("button", name="Undo").click()
    assert download(page).read_text() == dots


def test_kept_work_gives_way_to_another_file_on_the_same_port(open_page):
    with Playground().in_background() as address:
        page = open_page(address)
        page.get_by_label("Closed").check()
        settle(page)
    opened = document("other.csv", [batten.Feature(START[:4])])
    with Playground(opened, int(address.rstrip("/").rpartition(":")[2])).in_background():
        page.reload()
        wait_for_text(page, "#source-name", "other.csv")
        assert not page.get_by_label("Closed").is_checked()


@pytest.mark.parametrize("plane", ["0,1", "0,2", "1,2"])
def test_an_exported_svg_is_the_picture_on_the_screen(page, plane):
    drop(page, "helix.csv", HELIX)
    wait_for_text(page, "#source-name", "helix.csv")
    page.get_by_label("Plane shown").select_option(plane)
    (line,) = batten.read(download(page, "SVG"), format="svg")
    assert from_first(line.points) == pytest.approx(from_first(handles(page)), abs=1e-3)


def test_an_imported_svg_is_the_right_way_up_and_keeps_its_corners(page):
    corners = np.array([(10, 10), (190, 10), (190, 70), (10, 70)])
    drop(page, "box.svg", drawing('<rect x="10" y="10" width="180" height="60"/>'))
    wait_for_text(page, "#source-name", "box.svg")
    assert from_first(handles(page)) == pytest.approx(from_first(corners), abs=1e-3)
    assert float(measures(page, "length")[0]) == 480
    (line,) = batten.read(download(page, "SVG"), format="svg")
    assert np.array(line.curve.bounds) == pytest.approx(corners[[0, 2]])


def test_a_saved_control_polygon_opens_as_it_was(page):
    page.get_by_label("Family").select_option("control-polygon")
    saved = download(page, "Saved curve").read_text()
    page.get_by_role("button", name="Start afresh").click()
    drop(page, "curve.json", saved)
    wait_for_text(page, "#source-name", "curve.json")
    assert np.array_equal(points_of(page), START)
    length = batten.bspline(START).length
    assert float(measures(page, "length")[0]) == pytest.approx(length, abs=1e-3)


def test_undo_takes_back_closing_and_works_in_a_coordinate(page):
    page.mouse.click(*handles(page)[1])
    x, closed = page.get_by_label("x", exact=True), page.get_by_label("Closed")
    x.fill("2.5")
    x.press("Enter")
    closed.check()
    page.keyboard.press("Control+Z")
    assert not closed.is_checked()
    assert points_of(page)[1, 0] == 2.5

    x.press_sequentially("77")
    x.press("Control+Z")
    assert x.input_value() == "2.5"
    x.press("Control+Z")
    assert float(x.input_value()) == START[1, 0]
    assert np.array_equal(points_of(page), START)


def test_the_user_picks_columns(page):
    table = "a,b,c,d\n0,5,1,2\n1,7,4,3\n3,6,9,1\n"
    given = np.loadtxt(io.StringIO(table), delimiter=",", skiprows=1)
    drop(page, "four.csv", table)
    page.get_by_label("x is").select_option(label="3. c")
    assert "--" not in page.inner_text("#picker")
    page.get_by_role("button", name="Use these").click()
    wait_for_text(page, "#source-name", "four.csv")
    assert np.array_equal(points_of(page), given[:, [2, 1]])

    page.get_by_role("button", name="Columns").click()
    page.get_by_label("z is").select_option(label="4. d")
    page.get_by_role("button", name="Use these").click()
    wait_for_text(page, "#source-size", "in 3D")
    assert np.array_equal(points_of(page), given[:, [2, 1, 3]])
