import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import PchipInterpolator

import batten
from batten.geometry.length.carrying import Stations
from tests.geometry.awkward import moved, track

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def line(*xs):
    return batten.interpolate([(x, 0) for x in xs], degree=1).by_length()


@given(st.integers(0, 10**6), st.integers(2, 12))
def test_it_is_scipys_pchip_by_distance(seed, count):
    rng = np.random.default_rng(seed)
    curve = batten.interpolate(rng.normal(size=(count, 3)))
    path, values = curve.by_length(), rng.integers(-3, 4, (count, 2))
    nodes, s = path.distance_at(curve.nodes), rng.uniform(0, path.length, (5, 20))
    carried = path.carry(values, s)
    assert_allclose(carried, PchipInterpolator(nodes, values)(s), atol=1e-12)
    assert_array_equal(path.carry(values, nodes), values)
    after = np.searchsorted(nodes, s)
    assert ((carried - values[after]) * (carried - values[after - 1]) <= 0).all()


def test_a_closed_curve_wraps_smoothly(data):
    curve, widths = track(data, "Monza")
    path = curve.by_length()
    nodes = path.distance_at(curve.nodes)
    laps = np.concatenate([nodes - path.length, nodes, nodes + path.length])
    s = np.linspace(-50, path.length + 50, 9001)
    assert_allclose(path.carry(widths, s), PchipInterpolator(laps, np.tile(widths, (3, 1)))(s))


def test_the_return_to_the_start_may_have_its_own_value():
    for points in SQUARE, [*SQUARE, SQUARE[0]]:
        path = batten.interpolate(points, degree=1, closed=True).by_length()
        assert_allclose(path.carry(range(5), [0, 3.5, 4, 4.5, -0.25]), [0, 3.5, 4, 0.5, 3.75])


def test_values_jump_at_merged_points():
    carried = line(0, 1, 1, 2).carry([0, 1, 5, 7], [0.5, 1 - 1e-9, 1, 1.5])
    assert_allclose(carried, [0.5, 1, 5, 6])


def test_a_repeated_row_changes_nothing():
    s = np.linspace(0, 4, 17)
    assert_allclose(line(0, 1, 1, 4).carry([0, 2, 2, 3], s), line(0, 1, 4).carry([0, 2, 3], s))


def test_a_missing_value_blanks_only_its_own_stretches():
    values = np.column_stack([[0, 1, np.nan, 3, 4], range(5)])
    carried = line(*range(5)).carry(values, np.arange(9) / 2)
    assert_allclose(carried[:, 0], [0, 0.5, 1, np.nan, np.nan, np.nan, 3, 3.5, 4])
    assert_allclose(carried[:, 1], np.arange(9) / 2)


def test_outside_an_open_curve():
    path, values = line(0, 1, 3), [0, 2, 3]
    assert path.carry(values, 3 + 1e-15) == 3
    assert_allclose(path.carry(values, [-1, 5], outside="clamp"), [0, 3])
    assert_allclose(path.carry(values, [-1, 1, 5], outside="extend"), [-2, 2, 4])
    with pytest.raises(batten.BattenError, match=r"5.0 \(at index 1\) is outside"):
        path.carry(values, [1, 5])


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_normalized_distances_at_any_scale(scale):
    path, values = line(0, 1, 4), np.array([0, 2, 3])
    scaled = moved(path.curve, scale).by_length(normalized=True)
    assert scaled.carry(values / scale, 0.5) * scale == pytest.approx(path.carry(values, 2))


def test_brackets_wrap_and_follow_the_order_along_the_curve():
    stations = Stations(np.array([3.0, 1.0]), period=6)
    before, after, shares = stations.bracket(stations.locate(np.array([0, 2, 7.5])))
    assert (before.tolist(), after.tolist()) == ([0, 1, 1], [1, 0, 0])
    assert shares.tolist() == [0.75, 0.5, 0.25]


@pytest.mark.parametrize(
    ("values", "s", "cause"),
    [
        ([1, 2], 0, "3 nodes"),
        (1, 0, "3 nodes"),
        ([1, np.inf, 2], 0, "row 1"),
        (["a", "b", "c"], 0, "real numbers"),
        ([1, 2, 3], np.nan, "finite"),
    ],
)
def test_bad_input_is_refused(values, s, cause):
    with pytest.raises(batten.BattenError, match=cause):
        line(0, 1, 3).carry(values, s)
