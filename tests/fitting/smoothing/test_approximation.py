import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import make_lsq_spline, splev, splprep

import batten
from batten import BattenError, approximate


def noisy_ellipse(count=400, noise=0.02, seed=0):
    angles = np.arange(count) * 2 * np.pi / count
    points = np.column_stack([3 * np.cos(angles), np.sin(angles)])
    return points + np.random.default_rng(seed).normal(0, noise, points.shape)


def gaps(curve, points):
    return np.linalg.norm(curve(curve.nodes) - points, axis=1)


def farthest_from_polygon(curve, points):
    return shapely.distance(shapely.points(curve.resample(3000)), shapely.LineString(points)).max()


@pytest.mark.parametrize("seed", range(60))
def test_every_point_ends_within_the_tolerance_and_in_order(seed):
    rng = np.random.default_rng(seed)
    shape = rng.choice([2, 3, 5, 30, 150]), rng.integers(1, 5)
    points = np.cumsum(rng.normal(size=shape) * rng.lognormal(size=(shape[0], 1)), axis=0)
    points += rng.choice([0, 6e6])
    tolerance, closed = 10 ** rng.uniform(-4, 1), bool(seed % 2)
    method, degree = str(rng.choice(["chord", "centripetal", "uniform"])), rng.integers(1, 7)
    curve = approximate(points, tolerance=tolerance, closed=closed, method=method, degree=degree)
    assert gaps(curve, points).max() <= tolerance
    assert (np.diff(curve.nodes) >= 0).all()
    assert (curve.domain, curve.closed) == ((0, 1), closed)


def test_noise_is_averaged_away_and_the_seam_is_smooth():
    curve = approximate(noisy_ellipse(), tolerance=0.08, closed=True)
    assert len(curve.control_points) - 3 <= 8
    assert (
        shapely.hausdorff_distance(
            shapely.LinearRing(curve.resample(999)), shapely.LinearRing(noisy_ellipse(999, 0))
        )
        < 0.04
    )
    ends = curve.to_scipy()
    assert_allclose(ends([0, 1 - 1e-12], 2)[0], ends([0, 1 - 1e-12], 2)[1], atol=1e-6)


def test_nodes_are_the_nearest_places():
    points = noisy_ellipse(100, 0.01)[:80]
    curve = approximate(points, tolerance=0.04)
    assert_allclose(curve.nodes, curve.by_length().project(points).parameter, atol=1e-7)


def test_noise_far_longer_than_the_steps_adds_no_length():
    points = noisy_ellipse(20_000, 0.02)
    curve = approximate(points, tolerance=0.09, closed=True)
    assert gaps(curve, points).max() <= 0.09
    assert_allclose(curve.length, 13.3649, rtol=0.005)


def test_a_halt_makes_no_knot_of_loops():
    x = np.concatenate([np.linspace(0, 100, 50), np.full(500, 100), np.linspace(100, 200, 50)])
    points = np.column_stack([x, 0 * x]) + np.random.default_rng(0).normal(0, 2, (600, 2))
    assert approximate(points, tolerance=9).length < 205


def test_a_way_there_and_back_is_followed():
    out = np.linspace(0, 10, 40)
    points = np.column_stack([np.concatenate([out, out[::-1], out]), np.zeros(120)])
    assert_allclose(approximate(points, tolerance=0.05).length, 30, atol=0.3)


@pytest.mark.parametrize("options", [{"tolerance": 0.01}, {"tolerance": 0.05}, {"count": 40}])
@pytest.mark.parametrize("degree", [3, 7])
def test_the_curve_does_not_wander_in_a_gap(options, degree):
    points = np.delete(noisy_ellipse(), np.s_[60:140], axis=0)
    chord = np.linalg.norm(points[60] - points[59])
    curve = approximate(points, degree=degree, **options)
    assert farthest_from_polygon(curve, points) < 0.15 * chord + 0.1


@pytest.mark.parametrize("closed", [False, True])
def test_a_high_degree_stays_calm_on_very_uneven_points(closed):
    rng = np.random.default_rng(412)
    points = np.cumsum(rng.normal(size=(60, 2)) * rng.lognormal(0, 3, (60, 1)), axis=0)
    curve = approximate(points, tolerance=1e-7, degree=9, closed=closed)
    assert (curve.degree, curve.closed) == (9, closed)
    assert gaps(curve, points).max() <= 1e-7
    assert curve.length < 1.2 * shapely.LinearRing(points).length


def test_a_corner_draws_the_knots():
    x = np.linspace(-1, 1, 401)
    curve = approximate(np.column_stack([x, abs(x)]), tolerance=1e-3)
    assert len(curve.control_points) <= 12
    assert np.median(abs(curve(curve.breakpoints[1:-1])[:, 0])) < 0.2


@pytest.mark.parametrize("closed", [False, True])
def test_more_control_points_come_nearer(closed):
    points, errors = noisy_ellipse(noise=0), []
    for count in 3, 6, 12, 24, 400:
        curve = approximate(points, count=count, closed=closed)
        assert len(np.unique(curve.control_points, axis=0)) == count
        errors.append(gaps(curve, points).max())
    assert (np.diff(errors) < 0).all()
    assert errors[3] < 2e-3


def test_a_count_goes_where_the_shape_is_and_not_where_the_noise_is():
    x = np.linspace(-10, 10, 5000)
    points = np.column_stack([x, np.exp(-4 * x**2)])
    curve = approximate(points + np.random.default_rng(0).normal(0, 0.05, (5000, 2)), count=20)
    assert curve.by_length().project(points[100:-100]).gap.max() < 0.1
    assert np.mean(abs(curve(curve.breakpoints)[:, 0]) < 2) > 0.3  # Even knots would give 0.2.


def test_parameter_correction_finds_a_cubic_again():
    points = batten.bezier([(0, 0), (1, 2), (3, 2), (4, 0)])(np.linspace(0, 1, 50) ** 2)
    assert gaps(approximate(points, count=4), points).max() < 2e-3


def test_plain_values_are_fitted_as_by_polyfit():
    values = np.random.default_rng(0).normal(size=200) + np.linspace(-9, 9, 200) ** 2
    curve = approximate(values, count=4)
    x = np.linspace(0, 1, 200)
    assert_allclose(curve(x), np.polyval(np.polyfit(x, values, 3), x), atol=0.1)


def test_repeated_points_share_a_node():
    points = noisy_ellipse(50)[[0, 0, *range(1, 50), 0]]
    curve = approximate(points, tolerance=0.1, closed=True)
    assert_array_equal(curve.nodes[1], curve.nodes[0])
    assert gaps(curve, points).max() <= 0.1


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_the_unit_does_not_matter(scale):
    points = noisy_ellipse()
    expected = approximate(points, tolerance=0.08).control_points
    scaled = approximate(points * scale, tolerance=0.08 * scale).control_points
    assert_allclose(scaled / scale, expected, atol=1e-6)


def test_a_noisy_track_takes_fewer_control_points_than_splprep(data):
    track = np.loadtxt(data / "track/Suzuka.csv", delimiter=",")[:, :2]
    points = track + np.random.default_rng(0).normal(size=track.shape)
    curve = approximate(points, tolerance=3.5)
    peer, sites = splprep(points.T, s=2 * len(points))
    assert np.linalg.norm(np.transpose(splev(sites, peer)) - points, axis=1).max() > 3.5
    assert gaps(curve, points).max() <= 3.5
    assert len(curve.control_points) < len(peer[1][0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a tolerance or a count"),
        ({"tolerance": 1, "count": 5}, "either a tolerance or a count"),
        ({"tolerance": 0}, "above 0"),
        ({"tolerance": 1e-17}, "under the round-off"),
        ({"count": 401}, "only 400 distinct points"),
        ({"count": 2, "closed": True}, "at least 3"),
        ({"count": 5, "method": "best"}, "method must be one of"),
    ],
)
def test_bad_requests_are_named(options, message):
    with pytest.raises(BattenError, match=message):
        approximate(noisy_ellipse(), **options)


@pytest.mark.parametrize("closed", [False, True])
def test_plain_values_keep_even_steps_when_the_curve_must_meet_them_all(closed):
    values = [1, 2, 2, 1, 5]
    curve = batten.approximate(iter(values), tolerance=1e-9, closed=closed)
    assert curve(np.arange(5) / (4 + closed)) == pytest.approx(values, abs=1e-9)


def noisy_line(seed):
    line = np.linspace((0, 0), (1000, 0), 715)
    return line + np.random.default_rng(seed).normal(0, 3, line.shape)


def noisy_square(noise):
    square = batten.interpolate([(0, 0), (10, 0), (10, 10), (0, 10)], degree=1, closed=True)
    return square.resample(400) + np.random.default_rng(0).normal(0, noise, (400, 2))


def test_a_count_is_not_dragged_to_a_spike():
    curve = approximate([(5 * i, 150 * (i == 20)) for i in range(41)], count=4)
    assert curve.length < 202.5
    assert curve.bounds[1, 1] < 8.5


@pytest.mark.parametrize("seed", range(8))
def test_a_count_is_never_worse_than_plain_least_squares(seed):
    rng = np.random.default_rng(seed)
    points = np.cumsum(rng.normal(0.3, 1, (80, 2)), axis=0) + rng.standard_t(2, (80, 2))
    count = rng.integers(4, 14)
    knots = np.pad(np.linspace(0, 1, count - 2), 3, "edge")
    way = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    for sites in np.linspace(0, 1, 80), way / way[-1]:
        plain = np.sum((make_lsq_spline(sites, points, knots)(sites) - points) ** 2)
        for options in {}, {"parameters": sites}:
            curve = approximate(points, count=count, **options)
            assert np.sum(gaps(curve, points) ** 2) <= plain * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_the_ends_of_a_line_are_not_pulled_in(seed):
    assert approximate(noisy_line(seed), tolerance=15).length == pytest.approx(1000, rel=0.004)


@pytest.mark.parametrize("options", [{"tolerance": 15}, {"count": 6}, {"tolerance": 1e-6}])
def test_kept_ends_are_the_first_and_last_points(options):
    points = noisy_line(0)[:100]
    curve = approximate(points, keep_ends=True, **options)
    assert_array_equal(curve([0, 1]), points[[0, -1]])


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("tolerance", [0.1, 1e-6])
def test_given_parameters_are_the_nodes(closed, tolerance):
    points, times = noisy_ellipse(100), 50 + np.linspace(0, 3, 100 + closed) ** 1.5
    curve = approximate(points, tolerance=tolerance, parameters=times, closed=closed)
    assert_array_equal(curve.nodes, times[:100])
    assert curve.domain == (times[0], times[-1])
    assert gaps(curve, points).max() <= tolerance


def test_parameters_may_repeat_if_the_tolerance_spans_their_points():
    points, times = noisy_ellipse(), np.arange(400) // 2
    assert gaps(approximate(points, tolerance=0.12, parameters=times), points).max() <= 0.12
    with pytest.raises(BattenError, match="share its parameter"):
        approximate(points, tolerance=0.01, parameters=times)


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("size", [{"tolerance": 0.1}, {"count": 16}])
@pytest.mark.parametrize(
    "corners", [{"corners": "auto"}, {"corner_angle": 45}, {"corners": [50, 150, 250, 350]}]
)
def test_a_noisy_square_keeps_its_four_corners(noise, size, corners):
    points = np.roll(noisy_square(noise), 50, axis=0)
    curve = approximate(points, closed=True, **size, **corners)
    assert_allclose(curve(curve.corners), [(0, 0), (10, 0), (10, 10), (0, 10)], atol=0.11)
    assert curve.length == pytest.approx(40, rel=0.005)
    assert gaps(curve, points).max() <= 0.1


@pytest.mark.parametrize("seed", range(4))
def test_noise_makes_no_corners(seed):
    assert not len(approximate(noisy_ellipse(seed=seed), tolerance=0.09, corners="auto").corners)
    assert not len(approximate(noisy_line(seed), tolerance=15, corner_angle=45).corners)


def test_stretches_share_the_count():
    curve = approximate(noisy_square(0.02)[:300], count=13, corners=[100, 200])
    assert len(curve.control_points) == 13
    with pytest.raises(BattenError, match="at least 10 control points"):
        approximate(noisy_square(0.02)[:300], count=9, corners=[100, 200])
