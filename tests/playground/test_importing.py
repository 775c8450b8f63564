import json
import tempfile

import numpy as np
import pytest
from pyproj import Geod

import batten
from batten.playground.limits import MOST_LINES, MOST_POINTS


@pytest.fixture
def upload(client):
    def post(name, content, status=200):
        response = client.post("api/read", params={"name": name}, content=content)
        assert response.status_code == status, response.text
        return response.json()

    return post


def geojson(*lines):
    return json.dumps({"type": "MultiLineString", "coordinates": lines})


def test_a_name_is_never_a_path(upload, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    kept = tmp_path / "kept.csv"
    kept.write_text("x,y\n7,7\n8,9\n")
    for name in str(kept), "../kept.csv", "a\0b.", "-":
        assert upload(name, "x,y\n0,1\n2,3\n")["lines"][0]["points"] == [[0, 1], [2, 3]]
    assert upload(str(kept), "", 400)["error"] == f"{kept} is empty"
    assert list(tmp_path.iterdir()) == [kept]
    assert kept.read_text() == "x,y\n7,7\n8,9\n"


def test_degrees_become_metres_even_across_the_antimeridian(upload):
    degrees = np.array([(179.99, 60.0), (-179.98, 60.01), (-179.98, 60.03)])
    (line,) = upload("walk.geojson", geojson(degrees.tolist()))["lines"]
    steps = np.diff(line["points"], axis=0)
    assert np.hypot(*steps.T) == pytest.approx(Geod(ellps="WGS84").line_lengths(*degrees.T))
    assert (steps[0] > 0).all()
    assert "metres east and north" in line["remark"]


def test_a_line_that_cannot_be_shown_leaves_the_others(upload):
    wide, small = [(-80, 0), (0, 10), (80, 0)], [(0, 0), (1, 1)]
    failed, shown = upload("two.geojson", geojson(wide, small))["lines"]
    assert "too much of the Earth" in failed["failure"]
    assert len(shown["points"]) == 2
    assert "too much of the Earth" in upload("one.geojson", geojson(wide), 400)["error"]


def test_an_exact_curve_gives_points_on_it(upload):
    drawing = '<svg xmlns="http://www.w3.org/2000/svg"><circle r="5"/></svg>'
    (line,) = upload("circle.svg", drawing)["lines"]
    points = np.array(line["points"])
    assert len(points) > 8
    assert np.hypot(*points.T) == pytest.approx(5)
    assert line["closed"]
    assert "a new one" in line["remark"]


def test_a_saved_curve_gives_its_points_back(ask, upload):
    points = batten.example("haron-4")
    saved = ask("export", points=points, curve="hybrid", format="json")["file"]
    assert upload(saved["name"], saved["text"])["lines"][0]["points"] == pytest.approx(points)


def test_limits_are_stated(upload):
    rows = "".join(f"{row},{row % 7}\n" for row in range(MOST_POINTS + 1))
    assert "at most 5,000 points, and here are 5,001" in upload("long.csv", rows, 400)["error"]
    reply = upload("many.geojson", geojson(*[[(0, 0), (1, 1)]] * (MOST_LINES + 1)))
    assert len(reply["lines"]) == MOST_LINES
    assert reply["notes"] == ["only the first 500 of the 501 curves are listed"]


def test_every_real_file_is_drawn(data, upload, ask):
    files = sorted(data.glob("*/*.*"))
    assert files
    for file in files:
        lines = upload(file.name, file.read_bytes())["lines"]
        line = next(line for line in lines if "points" in line)
        scene = ask("scene", points=line["points"], closed=line["closed"])
        assert scene["dots"]["distance"]["error"] < 1e-8, file
