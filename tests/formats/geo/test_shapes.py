"""Winding, edges, the antimeridian and sequences, as RFC 7946 and RFC 8142 have them."""

import json
from dataclasses import replace

import numpy as np
import pyogrio
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Geod
from shapely.geometry import shape

import batten
from batten import BattenError, BattenWarning, Feature
from batten.features.geometries import Ring
from tests.formats.geo.samples import (
    HOLE,
    ISLET,
    SHELL,
    TIMES,
    WALK,
    check_mutants,
    read_bytes,
    read_geometry,
    walk,
)


@pytest.fixture
def written(tmp_path):
    def written(features, **options):
        batten.write(tmp_path / "out.geojson", features, **options)
        whole = json.loads((tmp_path / "out.geojson").read_text())
        return whole["features"][0] if "features" in whole else {"geometry": whole}

    return written


def test_the_type_may_come_last(tmp_path):
    points = np.linspace([4, 52], [5, 53], 4000).tolist()
    text = json.dumps({"type": "LineString", "coordinates": points}, sort_keys=True)
    for name in ("a.json", "a.geojson"):
        assert read_bytes(tmp_path, name, text)[0].geographic
    assert not read_bytes(tmp_path, "a.json", json.dumps({"coordinates": points}))[0].geographic


def test_new_and_reversed_rings_are_wound_by_the_rule(tmp_path, written):
    rings = read_geometry(tmp_path, "Polygon", [SHELL, HOLE])
    backwards = [replace(ring, points=ring.points[::-1]) for ring in rings]
    loose = [replace(ring, source=Ring(place)) for place, ring in enumerate(backwards)]
    for features in (backwards, loose):
        polygon = shape(written(features)["geometry"])
        assert polygon.equals(shapely.Polygon(SHELL, [HOLE]))
        assert (polygon.exterior.is_ccw, polygon.interiors[0].is_ccw) == (True, False)


def test_a_table_s_shapes_keep_their_holes_and_parts(tmp_path, written):
    islands = shapely.MultiPolygon([(SHELL, [HOLE]), (ISLET, [])])
    lines = read_bytes(tmp_path, "a.csv", f'wkt,n\n"SRID=4326;{islands.wkt}",1\n')
    assert shape(written(lines)["geometry"]) == islands


def test_values_turn_round_with_their_ring(written):
    ring = Feature(np.array(HOLE[:-1]), closed=True, geographic=True, columns={"n": np.arange(3)})
    record = written(ring)
    assert record["geometry"]["coordinates"] == [HOLE[::-1]]
    assert record["properties"]["coordinateProperties"] == {"n": [[0, 2, 1, 0]]}


@pytest.mark.parametrize(
    "ends", [[[-120, 45], [-90, 45]], [[-110, 5], [110, 5]], [[0, 20], [40, 70]]]
)
def test_long_edges_get_a_note_and_can_be_kept_straight(tmp_path, ends):
    with pytest.warns(BattenWarning, match="shortest way.*straight_edges=True"):
        assert len(read_geometry(tmp_path, "LineString", ends)[0].points) == 2
    high = [[*ends[0], 0], [*ends[1], 100]]
    (line,) = read_geometry(tmp_path, "LineString", high, straight_edges=True)
    assert_array_equal(line.points[[0, -1]], ends)
    assert_allclose(line.columns["elevation"], np.linspace(0, 100, len(line.points)))
    globe, starts = Geod(ellps="WGS84"), line.points[:-1].T
    bearings, _, lengths = globe.inv(*starts, *line.points[1:].T)
    middles = np.column_stack(globe.fwd(*starts, bearings, lengths / 2)[:2])
    assert shapely.distance(shapely.points(middles), shapely.LineString(ends)).max() < 2e-7


def test_straight_edges_have_a_limit(tmp_path):
    with pytest.raises(BattenError, match="limit of 5,000,000 points"):
        read_geometry(tmp_path, "LineString", [[-170, 45], [170, 45]] * 200, straight_edges=True)


def test_a_line_is_cut_at_the_antimeridian(written):
    points = np.array([[178.0, 0], [-178, 4], [-177, 4], [180, 5], [179, 6]])
    line = Feature(points, geographic=True, columns={"depth": np.arange(5.0)})
    record = written(line, cut_antimeridian=True)
    assert record["geometry"]["coordinates"] == [
        [[178, 0], [180, 2]],
        [[-180, 2], [-178, 4], [-177, 4], [-180, 5]],
        [[180, 5], [179, 6]],
    ]
    depths = record["properties"]["coordinateProperties"]["depth"]
    assert depths == [[0, 0.5], [0.5, 1, 2, 3], [3, 4]]


@pytest.mark.parametrize("seed", range(25))
def test_a_cut_polygon_is_the_two_halves_that_shapely_finds(written, seed):
    rng = np.random.default_rng(seed)

    def star(low, high, centre):
        angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        return centre + rng.uniform(low, high, (16, 1)) * np.c_[np.cos(angles), np.sin(angles)]

    centre = np.array([180 + rng.uniform(-4, 4), 0])
    rings = [star(3, 9, centre), star(0.5, 2, centre)]
    wrapped = [np.c_[(ring[:, 0] + 180) % 360 - 180, ring[:, 1]] for ring in rings]
    features = [
        Feature(points, closed=True, geographic=True, source=Ring(place))
        for place, points in enumerate(wrapped)
    ]
    result = shape(written(features, cut_antimeridian=True)["geometry"])
    whole, world = shapely.Polygon(rings[0], rings[1:]), shapely.box(-180, -90, 180, 90)
    expected = (whole | shapely.transform(whole, lambda points: points - [360, 0])) & world
    assert result.is_valid
    assert (result ^ expected).area < 1e-9
    assert all(part.exterior.is_ccw for part in shapely.get_parts(result))


def test_a_cut_cap_stays_on_the_map(written):
    cap = Feature(np.array([[30.0, 70], [150, 70], [-90, 70]]), closed=True, geographic=True)
    result = shape(written(cap, cut_antimeridian=True)["geometry"])
    assert (result.bounds, result.area) == ((-180, 70, 180, 90), 360 * 20)


@pytest.mark.parametrize("ending", ["geojsonl", "geojsons"])
def test_a_feature_on_each_line(tmp_path, ending):
    path = tmp_path / f"a.{ending}"
    batten.write(path, [walk(name="a"), replace(walk(name="b"), points=WALK + 1)])
    assert path.read_bytes().count(b"\n") == 2
    _, _, geometries, (names,) = pyogrio.raw.read(path)
    assert names.tolist() == ["a", "b"]
    assert_array_equal(shapely.get_coordinates(shapely.from_wkb(geometries[1])), WALK + 1)
    for name in (path.name, "b.ndjson", "b.geojson"):
        lines = read_bytes(tmp_path, name, path.read_bytes())
        assert [(line.name, line.geographic) for line in lines] == [("a", True), ("b", True)]
    with pytest.raises(BattenError, match=r"line 2, .*cut off"):
        read_bytes(tmp_path, path.name, path.read_bytes()[:-9])


def test_a_table_s_times_and_heights_go_to_their_own_places(written):
    columns = {"Altitude (ft)": np.array([0, 100, 200, 300]), "timestamp": TIMES}
    record = written(walk(columns=columns))
    assert_allclose(np.array(record["geometry"]["coordinates"])[:, 2], np.arange(4) * 30.48)
    assert record["properties"]["coordinateProperties"]["times"][1] == "2025-06-01T08:00:05Z"


def test_exact_integers_and_booleans_keep_their_blanks(tmp_path):
    blank = [False, True, False, False]
    columns = {
        "way": np.ma.masked_array([2**53 + 1] * 4, blank),
        "on": np.ma.masked_array([True, True, False, True], blank),
    }
    batten.write(tmp_path / "a.geojson", walk(columns=columns))
    (line,) = batten.read(tmp_path / "a.geojson")
    assert {name: line.columns[name].tolist() for name in columns} == {
        name: column.tolist() for name, column in columns.items()
    }


def test_points_alone_are_joined(tmp_path):
    points = [
        {"type": "Feature", "properties": {"n": n}, "geometry": {"type": "Point", "coordinates": p}}
        for n, p in enumerate(WALK.tolist())
    ]
    with pytest.warns(BattenWarning, match="its 4 points are joined"):
        (line,) = read_bytes(tmp_path, "a.geojsonl", "\n".join(map(json.dumps, points)))
    assert_array_equal(line.points, WALK)
    assert line.columns["n"].tolist() == [0, 1, 2, 3]


def test_damaged_copies(tmp_path):
    batten.write(tmp_path / "a.geojsonl", [walk(columns={"time": TIMES}), walk(closed=True)])
    check_mutants(tmp_path, "b.geojsonl", (tmp_path / "a.geojsonl").read_bytes())
