import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError
from batten.geometry import ground
from tests.geometry.assorted import every_kind, quarter_circle

V1 = Path(__file__).with_name("saved_v1")
ODD_VALUES = [None, True, "", "1", "text", [], {}, [[]], [1, [2]], -1, 0, 2, 16, 0.5, -0.0, 10**400]
ODD_VALUES += [1e308, 1e119, 5e-324, 1e-300, float("nan"), float("inf"), 2**63, "\ud800", "float16"]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "saved.json"


def bits(*arrays):
    return [None if array is None else (array.shape, array.tobytes()) for array in arrays]


def definition(curve):
    arrays = bits(curve.knots, curve.control_points, curve.weights, curve.nodes)
    return arrays, curve.closed, curve.scalar


@every_kind(degrees=(1, 3, 15))
def test_a_curve_and_its_edits_lose_no_bit(curve, file):
    start = curve.domain[0]
    for saved in curve, curve.reverse(), curve.trim(start + 1e-3, start + 2e-3):
        batten.save(saved, file)
        assert definition(batten.load(file)) == definition(saved)
        assert definition(batten.read(file)[0].curve) == definition(saved)


def test_the_smallest_numbers_and_the_sign_of_zero_survive(file):
    curve = batten.bezier([(-0.0, 5e-324), (0.1 + 0.2, 1e119)])
    batten.save(curve, file)
    assert definition(batten.load(file)) == definition(curve)


def test_a_surface_loses_no_bit(file, rng):
    knots = np.sort(rng.normal(size=8)), np.arange(10) / 3
    net = rng.normal(size=(4, 5, 3))[:, np.arange(7) % 5]
    surface = batten.Surface(knots, net, (3, 2), (False, True), (knots[0][3:4], [0.7, 1.1]))
    batten.save(surface, file)
    back = batten.load(file)
    assert (back.degree, back.closed) == (surface.degree, surface.closed)
    assert bits(*back.knots, back.control_points, *back.nodes) == bits(
        *surface.knots, surface.control_points, *surface.nodes
    )


def test_version_1_curves():
    arc, equator = batten.read(V1 / "curves.json")
    assert (arc.name, arc.axes, arc.time_column) == ("Quarter", ("east", "north"), "time")
    assert arc.properties == {"layer": "kerb", "tags": [1, None]}
    assert arc.curve.length == pytest.approx(np.pi / 2, rel=1e-14)
    assert arc.columns["time"].astype(str).tolist() == ["1970-01-02T00:00:00", "NaT"]
    assert_array_equal(arc.columns["width"], [np.nan, -np.inf])
    assert (arc.columns["lap"].tolist(), arc.columns["note"].tolist()) == ([1, 2], ["µ", ""])
    assert (arc.geographic, equator.geographic) == (False, True)
    assert_allclose(ground.to_degrees(equator.curve([0, 1])), equator.points, atol=1e-15)


def test_version_1_key_frames_and_surface():
    assert batten.load(V1 / "keys.json")([0.5, 2.2]) == pytest.approx([2.5, 1])
    assert batten.read(V1 / "keys.json")[0].points.tolist() == [[0], [5]]
    assert_allclose(batten.load(V1 / "surface.json")(0.5, 1), (1, 1, 1))


def test_version_1_files_are_written_back_as_they_were(file):
    batten.write(file, batten.read(V1 / "curves.json"))
    assert file.read_text() == (V1 / "curves.json").read_text()
    for name in "keys.json", "surface.json":
        batten.save(batten.load(V1 / name), file)
        assert file.read_text() == (V1 / name).read_text()


@pytest.mark.parametrize(
    "column",
    [
        np.array([0.1, np.inf], np.float32),
        np.array([2**64 - 1, 0], np.uint64),
        np.array([True, False]),
        np.array(["2024-05-01T12:00:00.123456789", "NaT"], "datetime64[ns]"),
        np.array(["2024-05-01", "1969-01-01"], "datetime64[D]"),
    ],
)
def test_a_column_keeps_its_type_and_values(column, file):
    line = batten.Feature(np.eye(2), curve=quarter_circle(), columns={"a": column})
    batten.write(file, line)
    back = batten.read(file)[0].columns["a"]
    assert (back.dtype, bits(back)) == (column.dtype, bits(column))


def test_real_tracks_keep_all_that_is_known_of_them(data, file):
    tracks = [
        replace(track, curve=ground.drape(batten.interpolate(ground.to_space(track.points))))
        for track in batten.read(data / "gpx" / "multitrackgpx.gpx")
    ]
    batten.write(file, tracks)
    for track, back in zip(tracks, batten.read(file), strict=True):
        assert (back.name, back.properties, back.geographic) == (track.name, track.properties, True)
        assert definition(back.curve) == definition(track.curve)
        np.testing.assert_equal((back.points, back.columns), (track.points, track.columns))


def test_a_geographic_curve_goes_to_other_formats_in_degrees(tmp_path):
    equator = batten.read(V1 / "curves.json")[1]
    batten.write(tmp_path / "line.geojson", equator)
    assert_allclose(batten.read(tmp_path / "line.geojson")[0].points, equator.points, atol=1e-12)


def test_json_means_this_format_only_for_exact_curves(file, tmp_path):
    batten.write(file, quarter_circle())
    assert batten.load(file).weights is not None
    batten.write(tmp_path / "any.name", quarter_circle(), format="batten")
    assert batten.read(tmp_path / "any.name")[0].curve.degree == 2
    batten.write(file, np.eye(2))
    assert json.loads(file.read_text()) == [[1, 0], [0, 1]]


def test_a_refused_write_leaves_the_old_file(file):
    file.write_text("old")
    with pytest.raises(BattenError, match=r"feature 2: .*only points; fit a curve first"):
        batten.write(file, [quarter_circle(), np.eye(2)], format="batten")
    with pytest.raises(BattenError, match="Earth-centred"):
        batten.write(file, batten.Feature(np.eye(2), curve=quarter_circle(), geographic=True))
    with pytest.raises(BattenError, match="the path comes second"):
        batten.save(file, quarter_circle())
    assert [path.read_text() for path in file.parent.iterdir()] == ["old"]


def test_load_and_read_point_to_each_other():
    with pytest.raises(BattenError, match=r"curves\.json: it holds 2 curves; batten\.read"):
        batten.load(V1 / "curves.json")
    with pytest.raises(BattenError, match=r"holds a surface.*batten\.load"):
        batten.read(V1 / "surface.json")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"batten": 1', '"batten": 3', "format version 3.*upgrade batten"),
        ('"batten": 1', '"batten": "1"', "must be a format version"),
        ('"batten": 1,', "", "not saved by batten"),
        ("}]}", "", "line 23.*cut off"),
        ('"weights"', '"weight"', 'curve 1: the member "weight" is not one of'),
        ('"degree": 1,', "", 'curve 2: the member "degree" is missing'),
        ('"degree": 2', '"degree": 1', "need 5 knots; got 6"),
        ("false", '"false"', '"closed": expected true or false'),
        ("false", "true", "must end where it starts"),
        ("[1.0, 1.0], ", "[1.0], ", '"control_points": row 1'),
        ("0.7071067811865476", "true", '"weights": value 1, true, is not a number'),
        ("0.7071067811865476", "NaN", "weights must be finite"),
        ("[1, 2]", "[1]", "column 'lap': it has 1 values for 2 points"),
        ("[1, 2]", "[1, 2.5]", "2.5, is not of type int64"),
        ('"int64"', '"object"', "not a type of column"),
        ('"geographic": true,', "", "curve is 3D, but its points are 2D"),
    ],
)
def test_damage_is_named(old, new, message, file):
    file.write_text((V1 / "curves.json").read_text().replace(old, new, 1))
    with pytest.raises(BattenError, match=message):
        batten.load(file)


def damaged(text, rng):
    """A saved file with a few of its characters changed, or a few of its values."""
    if rng.random() < 0.25:
        at = rng.integers(len(text))
        return text[:at] + rng.choice([*'[]{}",:-e.019', ""]) + text[at + rng.integers(3) :]
    document = json.loads(text)
    for _ in range(rng.integers(1, 3)):
        parent, key = None, None
        value = document
        while isinstance(value, dict | list) and value and (parent is None or rng.random() < 0.9):
            keys = list(value) if isinstance(value, dict) else range(len(value))
            parent, key = value, keys[rng.integers(len(keys))]
            value = parent[key]
        if rng.random() < 0.2:
            del parent[key]
        else:
            parent[key] = json.loads(json.dumps(ODD_VALUES[rng.integers(len(ODD_VALUES))]))
    return json.dumps(document)


def opens(file):
    """Whether a file loads. What does must be usable, and what does not must say why."""
    try:
        if "surface" in file.read_text():
            surface = batten.load(file)
            values = [surface(*np.mean(surface.domain, axis=1))]
        else:
            curves = [line.curve for line in batten.read(file, format="batten")]
            values = [getattr(curve, name) for curve in curves for name in ("bounds", "length")]
    except BattenError:
        return False
    assert all(np.isfinite(value).all() for value in values)
    return True


@pytest.mark.parametrize("name", ["curves.json", "keys.json", "surface.json"])
def test_random_damage_raises_nothing_but_batten_errors(name, file, rng):
    text, opened = (V1 / name).read_text(), 0
    for _ in range(400):
        file.write_text(damaged(text, rng))
        opened += opens(file)
    assert 0 < opened < 200


def test_the_members_may_be_in_any_order(file):
    curve = quarter_circle()
    batten.save(curve, file)
    backwards = json.loads(file.read_text(), object_pairs_hook=lambda pairs: dict(pairs[::-1]))
    file.write_text(json.dumps(backwards))
    assert definition(batten.read(file)[0].curve) == definition(curve)
