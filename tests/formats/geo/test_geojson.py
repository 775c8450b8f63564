import json
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal
from shapely.geometry import shape

import batten
from batten import BattenError, BattenWarning, Feature
from batten.geometry.ground import drape, to_degrees, to_space

OUTER = [[0, 0], [8, 0], [8, 8], [0, 8], [0, 0]]
HOLE = [[2, 2], [2, 4], [4, 4], [2, 2]]
LINE = {"type": "LineString", "coordinates": [[0, 0], [1, 2]]}
POINT = {"type": "Point", "coordinates": [5, 5]}
MULTI = {"type": "MultiLineString", "coordinates": [[[0, 0], [1, 1]], [[7, 7]], HOLE]}
ISLANDS = {"type": "MultiPolygon", "coordinates": [[OUTER, HOLE], [HOLE]]}
RUNS_ON = pytest.mark.filterwarnings("ignore:longitudes run on")
MIXTURE = {"type": "GeometryCollection", "geometries": [POINT, LINE, ISLANDS]}


def collection(*geometries, **members):
    features = [
        {"type": "Feature", "id": i, "properties": {"name": f"Ø{i}"}, "geometry": geometry}
        for i, geometry in enumerate(geometries)
    ]
    return {"type": "FeatureCollection", **members, "features": features}


def system(name):
    return {"type": "name", "properties": {"name": name}}


@pytest.fixture
def read(tmp_path):
    def read(document):
        (tmp_path / "in.json").write_text(json.dumps(document))
        return batten.read(tmp_path / "in.json", format="geojson")

    return read


@pytest.fixture
def written(tmp_path):
    def written(features):
        batten.write(tmp_path / "out.geojson", features)
        text = (tmp_path / "out.geojson").read_text(encoding="utf-8")
        return json.loads(text, parse_constant=pytest.fail)

    return written


def shapes(document):
    return [shape(record["geometry"]) for record in document["features"]]


def test_every_kind_of_geometry_goes_back_as_it_was(read, written):
    document = collection(LINE, POINT, None, MULTI, MIXTURE, title="all")
    with pytest.warns(BattenWarning, match="1 empty feature, 1 one-point line, 2 points$"):
        lines = read(document)
    assert [line.name for line in lines] == ["Ø0", "Ø3", "Ø3", *["Ø4"] * 4]
    assert [line.closed for line in lines] == [False] * 4 + [True] * 3
    assert all(line.geographic for line in lines)
    assert_array_equal(lines[4].points, OUTER[:-1])
    assert written(lines) == document


@pytest.mark.parametrize("document", [LINE, ISLANDS, collection(LINE)["features"][0]])
def test_a_bare_geometry_or_feature_stays_so(read, written, document):
    assert written(read(document)) == document


def test_changed_rings_keep_their_polygons(read, written):
    lines = read(collection(ISLANDS, bbox=[0, 0, 8, 8]))
    result = written([replace(line, points=line.points * 2) for line in lines])
    assert shapes(result) == [shapely.transform(shape(ISLANDS), lambda points: points * 2)]
    assert "bbox" not in result


def test_rings_left_out_or_opened(read, written):
    outer, hole, other = read(collection(ISLANDS))
    assert shapes(written([outer])) == [shapely.MultiPolygon([shapely.Polygon(OUTER)])]
    kinds = [one.geom_type for one in shapes(written([replace(outer, closed=False), hole, other]))]
    assert kinds == ["MultiPolygon", "LineString", "Polygon"]


def test_what_has_too_few_points_stays_as_it_was(read, written):
    outer, hole, other, line = read(collection(ISLANDS, LINE))
    dot = replace(line, points=line.points[:1])
    with pytest.warns(BattenWarning, match="so 2 with fewer"):
        result = written([outer, replace(hole, points=hole.points[:2]), other, dot])
    assert shapes(result) == [shape(ISLANDS), shape(LINE)]


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
def test_columns_are_read_back_in_every_kind_of_geometry(read, written):
    def columns(count, start):
        numbers = np.arange(count) + start
        gappy = np.where(numbers == 4, np.nan, numbers / 3)
        times = numbers.astype("datetime64[ms]")
        return {"elevation": gappy, "time": times, "lap": numbers, "tag": numbers.astype(str)}

    lines = read(collection(LINE, MULTI, MIXTURE))
    lines = [replace(one, columns=columns(len(one.points), i)) for i, one in enumerate(lines)]
    for old, new in zip(lines, read(written(lines)), strict=True):
        assert (new.properties, set(new.columns)) == (old.properties, set(old.columns))
        for name, values in old.columns.items():
            assert_array_equal(new.columns[name], values)
            assert new.columns[name].dtype.kind == values.dtype.kind


def test_elevation_is_the_third_number(read, written):
    document = {"type": "LineString", "coordinates": [[0, 0, 5], [1, 2, 6]]}
    (line,) = read(document)
    assert line.points.shape == (2, 2)
    assert_array_equal(line.columns["elevation"], [5, 6])
    assert written(line) == document


@pytest.mark.parametrize(
    ("name", "geographic"),
    [
        ("urn:ogc:def:crs:OGC:1.3:CRS84", True),
        ("EPSG:4326", True),
        ("urn:ogc:def:crs:EPSG::4269", True),
        ("urn:ogc:def:crs:EPSG::32633", False),
        ("EPSG:3857", False),
    ],
)
def test_the_named_system_decides(read, written, name, geographic):
    (line,) = read(collection(LINE, crs=system(name)))
    assert line.geographic is geographic
    assert written(line)["crs"] == system(name)


def test_only_a_doubtful_system_needs_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    far = {"type": "LineString", "coordinates": [[5e5, 6e6], [5e5, 7e6]]}
    assert not read(collection(far, crs=system("EPSG:32633")))[0].geographic
    with pytest.raises(BattenError, match="'geo' extra"):
        read(collection(LINE, crs=system("EPSG:32633")))


def test_coordinates_that_cannot_be_degrees_are_planar(read):
    with pytest.warns(BattenWarning, match=r"\(10, 95\) is not a longitude and a latitude"):
        lines = read(collection(LINE, {"type": "LineString", "coordinates": [[0, 0], [10, 95]]}))
    assert not any(line.geographic for line in lines)


def test_planar_points_stay_planar(read, written):
    (line,) = read(written(Feature(np.array(OUTER), name="plate", closed=True)))
    assert (line.geographic, line.closed, line.name) == (False, True, "plate")


def test_a_line_across_the_antimeridian_does_not_jump(written):
    line = Feature(np.array([[178.0, 0], [-179, 0], [-177, 0]]), geographic=True)
    with pytest.warns(BattenWarning, match="run on past 180.*cut_antimeridian=True"):
        assert shapes(written(line))[0].length == 5


@RUNS_ON
def test_a_hole_stays_in_a_polygon_across_the_antimeridian(read, written):
    def moved(line):
        longitudes = (line.points[:, 0] + 178.5 + 180) % 360 - 180
        return replace(line, points=np.column_stack([longitudes, line.points[:, 1]]))

    polygon = {"type": "Polygon", "coordinates": [[[-6, 0], *OUTER[1:3], [-6, 8], [-6, 0]], HOLE]}
    (result,) = shapes(written([moved(line) for line in read(collection(polygon))]))
    assert result.is_valid
    assert result.area == shape(polygon).area


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("direction", [1, -1])
@RUNS_ON
def test_a_ring_round_a_pole_encloses_the_cap(written, side, direction):
    points = np.array([[30.0, 70], [120, 80], [-150, 70], [-60, 60]]) * [direction, side]
    ring = Feature(points, closed=True, geographic=True, columns={"depth": np.arange(4.0)})
    result = written(ring)
    (cap,) = shapes(result)
    assert cap.is_valid
    assert cap.area == 360 * 20
    depths = result["features"][0]["properties"]["coordinateProperties"]["depth"]
    assert depths == [[0, 1, 1, 1, 1, 2, 3, 0]]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([[0, 0], [1, 1]], "not GeoJSON"),
        ({"type": "Topology"}, "TopoJSON"),
        ({"type": "FeatureCollection"}, '"features" must be a list'),
        ({"type": "FeatureCollection", "features": [3]}, "feature 1: expected an object"),
        (collection(), "holds no lines$"),
        (collection(POINT), "no lines, only 1 point"),
        (collection(LINE, {"type": "Circle"}), "feature 2: 'Circle' is not a GeoJSON geometry"),
        (collection(LINE, crs=system("Mars")), "unknown system"),
        ({"type": "MultiPolygon", "coordinates": [[0, 0]]}, "not nested as a MultiPolygon"),
        ({"type": "Polygon", "coordinates": OUTER}, "position 1 of part 1 must be"),
        *(
            ({"type": "LineString", "coordinates": [[0, 0], position]}, "position 2 must be")
            for position in ([1], ["1", 2], [None, 2], [True, 2], [np.nan, 2], [10**400, 2])
        ),
    ],
)
def test_bad_documents(read, document, message):
    with pytest.raises(BattenError, match=message):
        read(document)


@pytest.mark.parametrize(
    ("name", "count"),
    [("coastline", 134), ("glaciated_areas", 12), ("rivers_lake_centerlines", 13)],
)
def test_real_files(data, written, name, count):
    path = data / "geojson" / f"ne_110m_{name}.json"
    lines = batten.read(path)
    assert len(lines) == count
    assert all(line.geographic for line in lines)
    assert written(lines) == json.loads(path.read_text(encoding="utf-8"))


@RUNS_ON
def test_resampled_ice_sheets_are_the_same_on_a_map(data, written):
    def resampled(ring):
        curve = drape(batten.interpolate(to_space(ring.points), degree=1, closed=True))
        return replace(ring, points=to_degrees(curve.resample(step=5000)))

    rings = batten.read(data / "geojson" / "ne_110m_glaciated_areas.json")
    before, after = shapes(written(rings)), shapes(written([resampled(ring) for ring in rings]))
    assert shapely.is_valid(after).all()
    assert shapely.hausdorff_distance(before, after).max() < 0.1


def test_points_in_space_come_back_in_space(tmp_path):
    upright = np.array([[1.0, 2.0, 0.0], [1.0, 2.0, 5.0]])
    level = Feature(np.eye(2), columns={"elevation": np.array([7.0, 8.0])})
    batten.write(tmp_path / "a.geojson", [upright, level])
    first, second = batten.read(tmp_path / "a.geojson")
    assert_array_equal(first.points, upright)
    assert_array_equal(second.points, level.points)
    assert (list(first.columns), list(second.columns)) == ([], ["elevation"])
