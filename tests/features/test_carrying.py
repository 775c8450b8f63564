import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation, Slerp

import batten

SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])


def carried(name, values, *, closed=False, **sampling):
    """A column of the unit square's corners, at each corner and in the middle of each side."""
    line = batten.Feature(SQUARE, columns={name: np.array(values)}, closed=closed)
    return batten.resample(line, step=0.5, degree=1, **sampling).columns[name]


def test_numbers_do_not_overshoot():
    assert_allclose(carried("width", [0, 0, 8, 8]), [0, 0, 0, 4, 8, 8, 8])


def test_a_missing_number_blanks_only_its_own_stretches():
    assert_array_equal(np.isnan(carried("width", [1, 2, 3, np.nan])), [0, 0, 0, 0, 0, 1, 1])


@pytest.mark.parametrize(
    ("name", "labels"),
    [("surface", [*"abcd"]), ("id", [7, 2**60 + 1, 3, 9]), ("wet", [True, False, True, False])],
)
def test_labels_come_from_the_point_before(name, labels):
    assert carried(name, labels, closed=True).tolist() == np.repeat(labels, 2).tolist()


def test_nanosecond_stamps_keep_their_digits():
    first = 1403715524907143169
    stamps = carried("timestamp", [first, first + 2, first + 4, first + 6])
    assert stamps.tolist() == list(range(first, first + 7))


def test_stamps_at_the_points_are_exact_however_long_the_log(rng):
    stamps = 1403715524907143169 + np.cumsum(rng.integers(1, 10**16, 30))
    line = batten.Feature(rng.normal(size=(30, 3)), columns={"timestamp": stamps})
    result = batten.resample(line, max_step=0.3, keep_nodes=True).columns["timestamp"]
    assert np.isin(stamps, result).all()
    assert (np.diff(result) > 0).all()


def test_time_runs_on_round_a_loop():
    start = np.datetime64("2024-12-31T23:59:58")
    times = carried("seen", start + np.arange(4), closed=True)
    assert_array_equal(times, start + np.arange(8) * np.timedelta64(500, "ms"))
    assert_allclose(carried("t", [0, 1, 2, 3], closed=True), np.arange(8) / 2)


def test_missing_dates_stay_missing():
    dates = np.array(["NaT", "2024-01-01", "2024-01-03", "NaT"], "datetime64[s]")
    days = carried("seen", dates).astype("datetime64[D]").astype(str).tolist()
    assert days == ["NaT", "NaT", "2024-01-01", "2024-01-02", "2024-01-03", "NaT", "NaT"]


def test_with_times_values_change_while_the_curve_holds_still():
    columns = {"t": np.arange(4.0), "pulse": np.array([60.0, 70, 80, 90])}
    line = batten.Feature(SQUARE[[0, 1, 1, 2]], columns=columns, time_column="t")
    result = batten.resample(line, step=0.5, spacing="time", spline="catmull-rom")
    assert_allclose(result.points[3], [1, 0])
    assert_allclose(result.columns["pulse"], np.arange(60, 91, 5))


@pytest.mark.parametrize(
    ("name", "asked", "angles", "expected"),
    [
        ("yaw", "yaw", [330, 350, 10, 30], [330, 340, 350, 0, 10, 20, 30]),
        ("Yaw [deg]", "yaw", [145, 165, -175, -155], [145, 155, 165, 175, -175, -165, -155]),
        ("yaw", "yaw:deg", [-6, -2, 2, 6], [-6, -4, -2, 0, 2, 4, 6]),
        ("yaw", "yaw", [700, 720, 740, 760], [700, 710, 720, 730, 740, 750, 760]),
        ("psi_rad", "psi", np.arange(5.5, 9) % (2 * np.pi), np.arange(5.5, 9, 0.5) % (2 * np.pi)),
    ],
)
def test_angles_go_the_short_way_and_keep_their_range(name, asked, angles, expected):
    result = carried(name, angles, angles=(asked,))
    assert_allclose(np.where(np.isclose(result, 360), 0, result), expected, atol=1e-7)


def test_angles_make_a_full_turn_round_a_loop():
    assert_allclose(
        carried("yaw", [0, 90, 180, 270], closed=True, angles=("yaw",)), np.arange(8) * 45
    )


def test_doubtful_angles_get_a_note():
    with pytest.warns(batten.BattenWarning, match="name it in angles="):
        carried("heading", [340, 350, 0, 10])
    with pytest.warns(batten.BattenWarning, match="taken as radians"):
        carried("yaw", [-6, -2, 2, 6], angles=("yaw",))


def test_quaternions_turn_as_rotations_across_sign_flips(rng):
    rotations = Rotation.from_quat(rng.normal(size=(4, 4)))
    flipped = rotations.as_quat() * [[1], [-1], [-1], [1]]
    columns = {f"q{axis}": flipped[:, "xyzw".index(axis)] for axis in "wxyz"}
    line = batten.Feature(SQUARE, columns=columns)
    result = batten.resample(line, 31, degree=1).columns
    quaternions = np.column_stack([result[f"q{axis}"] for axis in "xyzw"])
    expected = Slerp(range(4), rotations)(np.linspace(0, 3, 31))
    assert [*result] == [*columns]
    assert (Rotation.from_quat(quaternions) * expected.inv()).magnitude().max() < 1e-8
    assert np.vecdot(quaternions[1:], quaternions[:-1]).min() > 0.9
