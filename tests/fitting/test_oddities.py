import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten

TWINS = [(0, 0), (1, 0), (2, 0), (2, 1e-9), (3, 0), (4, 0)]


def test_near_twins_get_a_warning_that_names_their_rows_and_merge():
    with pytest.warns(batten.BattenWarning, match="rows 2 and 3 .* merge=1e-08"):
        batten.interpolate(TWINS)


@pytest.mark.parametrize("options", [{"merge": 1e-6}, {"method": "auto"}])
def test_merged_twins_leave_the_line_straight(options):
    curve = batten.interpolate(TWINS, **options)
    assert_allclose(curve.tangent(curve.nodes), [(1, 0)] * 6, atol=1e-12)


def test_a_last_point_that_nearly_closes_a_loop_is_a_twin():
    angles = np.arange(13) * np.pi / 6
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    points[-1, 0] += 1e-7
    with pytest.warns(batten.BattenWarning, match="rows 12 and 0"):
        batten.interpolate(points, closed=True)
    for options in {"merge": 1e-6}, {"method": "auto"}:
        curve = batten.interpolate(points, closed=True, **options)
        assert (len(curve.nodes), curve.length) == (13, pytest.approx(2 * np.pi, rel=1e-3))


def test_merging_thins_close_points_and_keeps_both_ends():
    points = np.outer(np.linspace(0, 1, 101), (1, 0))
    curve = batten.interpolate(points, merge=0.065)
    assert np.abs(curve(curve.nodes) - points).max() <= 0.065
    assert curve.length == pytest.approx(1)
    assert len(curve.breakpoints) == 15


def test_with_times_merged_points_are_a_halt():
    curve = batten.interpolate(TWINS, times=[0, 1, 2, 50, 51, 52], merge=1e-6)
    assert curve([10, 49]).tolist() == [[2, 0], [2, 0]]


@pytest.mark.parametrize(("merge", "message"), [(-1, "0 or more"), (9, "all 6 points one")])
def test_bad_distances(merge, message):
    with pytest.raises(batten.BattenError, match=message):
        batten.interpolate(TWINS, merge=merge)


@pytest.mark.parametrize(("shift", "row"), [(-1, 29), (1, 0)])
def test_a_row_out_of_order_is_named(shift, row):
    z = np.roll(np.arange(30.0), shift)
    with pytest.warns(batten.BattenWarning, match=f"row {row} .* stray"):
        batten.interpolate(np.column_stack([np.sin(z / 5), 0 * z, z]))


def test_a_spike_is_named():
    with pytest.warns(batten.BattenWarning, match='row 20 .* smooth="auto"'):
        batten.interpolate([(5 * i, 150 * (i == 20)) for i in range(41)])


@pytest.mark.filterwarnings("error")
def test_uneven_points_that_are_meant_get_no_warning():
    angles = np.linspace(0, np.pi, 40)
    arc = np.column_stack([np.cos(angles), np.sin(angles)])
    for points in [*arc, arc[0]], [*arc, (-1, -9)], [*arc[:20], *(arc[20:] - (5, 0))]:
        assert len(batten.interpolate(points).nodes) == len(points)
