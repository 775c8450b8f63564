import gzip
import json
import tempfile

import numpy as np
import pytest
import shapely
from pyproj import Geod

import batten
from batten.playground.limits import MOST_LINES, MOST_POINTS


@pytest.fixture
def upload(client):
    def post(name, content, status=200, **more):
        response = client.post("api/read", params={"name": name, **more}, content=content)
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


def drawn(ask, line, path):
    """The curve that the page has for a line."""
    sketch = {"points": line["points"], "closed": line["closed"], **line["choices"]}
    path.write_text(ask("export", format="json", **sketch)["file"]["text"])
    return batten.load(path)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(
    "choices",
    [
        {"curve": "control-polygon", "degree": 4},
        {"curve": "exponential", "alpha": 0.35, "degree": 5},
        {"curve": "catmull-rom", "alpha": 0.5},
        {"curve": "foley", "corners": [2, 4]},
        {"curve": "auto"},
        {"curve": "monotone"},
    ],
    ids=lambda choices: choices["curve"],
)
def test_a_saved_curve_opens_with_its_points_and_choices(ask, upload, choices, closed):
    points = batten.example("haron-2")
    saved = ask("export", points=points, format="json", closed=closed, **choices)["file"]
    (line,) = upload(saved["name"], saved["text"])["lines"]
    assert (line["points"], line["closed"], line["remark"]) == (points.tolist(), closed, None)
    assert line["choices"].items() >= choices.items()


@pytest.mark.parametrize(
    "make",
    [
        batten.bspline,
        lambda points: batten.interpolate(points, "haron", degree=4),
        lambda points: batten.interpolate(points, start_tangent=(0, -1)).trim(0.1, 0.8),
        lambda points: batten.smooth(points, noise=0.2, closed=True),
    ],
)
def test_any_saved_polynomial_curve_opens_as_itself(ask, upload, tmp_path, make):
    curve, path = make(batten.example("haron-2")), tmp_path / "curve.json"
    batten.save(curve, path)
    (line,) = upload(path.name, path.read_bytes())["lines"]
    assert drawn(ask, line, path).resample(50) == pytest.approx(curve.resample(50), abs=1e-6)


@pytest.mark.parametrize("radius", [0, 3, 30])
def test_a_drawing_keeps_its_straights_and_corners(ask, upload, tmp_path, radius):
    shape = f'<rect width="180" height="60" rx="{radius}"/>'
    (line,) = upload("a.svg", f'<svg xmlns="http://www.w3.org/2000/svg">{shape}</svg>')["lines"]
    curve = drawn(ask, line, tmp_path / "curve.json")
    core = shapely.MultiPoint([(radius, -radius), (180 - radius, radius - 60)]).envelope
    outline = core.buffer(radius).boundary
    assert shapely.distance(outline, shapely.points(curve.resample(999))).max() < 2e-3 * 190
    assert len(curve.corners) == (0 if radius else 4)


def test_a_tables_columns_are_offered_and_taken(upload):
    table = "a,b,c,d\n1,2,3,4\n5,6,7,9\n"
    refusal = upload("four.csv", table, 400)
    assert refusal["columns"] == ["a", "b", "c", "d"]
    assert "“Columns”" in refusal["error"]
    packed = upload("four.csv.gz", gzip.compress(table.encode()), columns="4,1")
    assert packed["lines"][0]["points"] == [[4, 1], [9, 5]]
    assert upload("four.csv", table, 400, columns="1,1")["columns"] == refusal["columns"]


def test_a_note_gives_no_remedy_that_the_page_lacks(upload):
    rows = "x,y,café\n0,0,1\n1,1,2\n".encode("cp1252")
    (note,) = upload("old.csv", rows)["notes"]
    assert note.startswith("the text is not UTF-8")
    assert ";" not in note


@pytest.mark.parametrize("ending", ["kml", "gpkg", "parquet", "kmz"])
def test_other_formats_are_read_from_their_bytes(upload, tmp_path, ending):
    path = tmp_path / f"walk.{ending}"
    points = np.array([(10, 50), (10.01, 50), (10.01, 50.01)])
    batten.write(path, batten.Feature(points, geographic=True))
    assert len(upload(path.name, path.read_bytes())["lines"][0]["points"]) == 3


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
