"""What is written as a table reads back the same, in every format."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, Feature
from tests.formats.files import POINTS


@pytest.fixture(params=["csv", "tsv", "txt", "parquet", "npy", "json"])
def there_and_back(request, tmp_path):
    def run(features):
        batten.write(tmp_path / f"out.{request.param}", features, format=request.param)
        return batten.read(tmp_path / f"out.{request.param}")

    return run


def test_every_kind_of_column(there_and_back):
    columns = {
        "stamp": 1403715524907143169 + np.arange(4),
        "track width [m]": np.array([0.1, np.nan, 1e-300, 3.0]),
        "when": np.array(["2024-05-01T10:00:00.123456789", "NaT", "2024", "2025"], "M8[ns]"),
        "id": np.array(["007", "010", "100", "002"]),
        "label": np.array(['a "b", c;d', "", "=1+1", "# Zürich\nsouth"]),
    }
    (back,) = there_and_back(Feature(POINTS / 3, columns=columns, axes=("x [m]", "y [m]")))
    assert_array_equal(back.points, POINTS / 3)
    assert back.axes == ("x [m]", "y [m]")
    assert list(back.columns) == list(columns)
    for name, column in columns.items():
        assert_array_equal(back.columns[name], column, strict=True)


@pytest.mark.parametrize("axes", [(), ("a", "b"), ("easting", "northing"), ("px", "py")])
@pytest.mark.parametrize("extra", [["distance", "tangent_x", "tangent_y", "curvature"], ["width"]])
def test_added_columns_are_not_taken_for_coordinates(there_and_back, axes, extra):
    columns = {name: np.arange(4.0) for name in extra}
    (back,) = there_and_back(Feature(POINTS, columns=columns, axes=axes))
    assert_array_equal(back.points, POINTS)
    assert list(back.columns) == extra


def test_several_curves_stay_apart(there_and_back):
    names = ["Rio Negro", "Rio Negro", ""]
    features = [Feature(POINTS[n:] + n, name=name) for n, name in enumerate(names)]
    features[0].columns["depth"] = np.arange(4.0)
    back = there_and_back(features)
    assert [one.name for one in back] == ["Rio Negro", "Rio Negro_2", "3"]
    for one, feature in zip(back, features, strict=True):
        assert_array_equal(one.points, feature.points)
    assert np.isnan(back[1].columns["depth"]).all()


@pytest.mark.parametrize("curves", [[POINTS, POINTS + 1], [POINTS, POINTS[:2]]])
def test_bare_arrays(there_and_back, curves):
    assert [one.points.tolist() for one in there_and_back(curves)] == [c.tolist() for c in curves]


def test_longitude_and_latitude(there_and_back):
    (back,) = there_and_back(Feature(POINTS, geographic=True))
    assert back.geographic
    assert_array_equal(back.points, POINTS)


def test_four_dimensions(there_and_back):
    points = np.hstack([POINTS, POINTS])
    (back,) = there_and_back(Feature(points, columns={"distance": np.arange(4.0)}))
    assert_array_equal(back.points, points)


@given(st.text('ab1 ,;|\t\n"#%=-()/é', max_size=6).map(lambda text: f"n{text}n"), st.data())
def test_any_text_survives(there_and_back, name, data):
    labels = data.draw(st.lists(st.sampled_from([name, name[1:], "plain"]), min_size=4, max_size=4))
    (back,) = there_and_back(Feature(POINTS, columns={"label": np.array(labels)}))
    assert_array_equal(back.points, POINTS)
    assert [one.strip() for one in back.columns["label"]] == [one.strip() for one in labels]


def test_a_formula_after_a_blank_loses_its_guard_again(there_and_back):
    (back,) = there_and_back(Feature(POINTS, columns={"label": np.array([" =n"] * 4)}))
    assert back.columns["label"][0].strip() == "=n"


def test_curves_that_differ_in_kind_are_refused(there_and_back):
    with pytest.raises(BattenError, match="differ in dimension"):
        there_and_back([Feature(POINTS, name="a"), Feature(np.ones((3, 3)))])
