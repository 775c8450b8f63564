import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import make_smoothing_spline
from scipy.signal import lfilter

import batten
from batten import BattenError, BattenWarning
from batten.fitting.smoothing.denoising import estimate, smooth
from batten.fitting.smoothing.path_model import PathModel
from batten.geometry.ground import to_space


def circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def wave(count=500):
    x = np.arange(float(count))
    return np.column_stack([2 * x, 40 * np.sin(x / 25)])


def polygon_length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def test_the_filter_gives_scipys_smoothing_spline(rng):
    times = np.cumsum(rng.uniform(0.2, 2, 60))
    points = rng.normal(size=(60, 6))
    model = PathModel(points, np.diff(times, prepend=times[0]), False, 6)
    places, velocities = model.track()
    for axis in range(6):
        spline = make_smoothing_spline(times, points[:, axis], lam=1.0)
        assert_allclose(places[:, axis], spline(times), atol=1e-6)
        assert_allclose(velocities[:, axis], spline(times, 1), atol=1e-6)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("dimension", [2, 3, 6])
def test_the_noise_is_found_and_averaged_away(rng, timed, dimension):
    truth = np.pad(wave(), [(0, 0), (0, dimension - 2)])
    found = estimate(truth + rng.normal(size=truth.shape), times=np.arange(500) if timed else None)
    assert found.noise == pytest.approx(1, rel=0.1)
    assert rms(found.curve.by_length().project(truth).gap) < 0.35 * np.sqrt(dimension - 1)
    assert found.curve.length == pytest.approx(polygon_length(truth), rel=0.005)
    assert found.curve.domain == (0, 499 if timed else 1)


def test_drifting_noise_is_not_taken_for_the_path(rng):
    truth = wave(1000)
    points = truth + lfilter([0.6], [1, -0.8], rng.normal(0, 2, truth.shape), axis=0)
    found = estimate(points, times=np.arange(1000))
    assert found.noise == pytest.approx(2, rel=0.25)
    assert found.curve.length == pytest.approx(polygon_length(truth), rel=0.01)


@pytest.mark.parametrize("timed", [False, True])
def test_outliers_are_named_and_do_not_pull(rng, timed):
    points, wild = wave() + rng.normal(size=(500, 2)), [7, 100, 101, 300, 420]
    times = np.arange(500) if timed else None
    tame = smooth(points, times=times)
    points[wild] += [(0, 25), (20, -30), (-9, 40), (1e5, 1e6), (10, 14)]
    found = estimate(points, times=times)
    assert found.outliers.tolist() == wild
    assert tame.by_length().project(found.curve.resample(300)[1:-1]).gap.max() < 0.5


@pytest.mark.parametrize("options", [{}, {"times": np.arange(41)}, {"noise": 1}])
@pytest.mark.parametrize("width", [1, 2, 5])
def test_a_spike_leaves_a_straight_line(options, width):
    found = estimate([(5 * i, 150 * (20 <= i < 20 + width)) for i in range(41)], **options)
    assert found.curve.length == pytest.approx(200, abs=0.01)
    assert found.outliers.tolist() == list(range(20, 20 + width))


@pytest.mark.parametrize(
    "points",
    [
        circle(np.arange(8) * 0.7),
        circle(np.sort(np.random.default_rng(0).uniform(0, 6, 40))),
        wave(300)[::12],
        [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (4, 1), (4, 2), (4, 3), (4, 4), (4, 5)],
        [(0, 0), (3, 4)],
        np.sin(np.linspace(0, 6, 30)),
    ],
)
def test_clean_points_stay_on_the_curve(points):
    found = estimate(points)
    assert_allclose(found.curve(found.curve.nodes), points, atol=1e-9)
    assert (found.noise, len(found.outliers)) == (0, 0)


@pytest.mark.parametrize("seed", [5, 6, 10])
def test_an_outlier_that_noisy_neighbours_point_at_is_no_corner(seed):
    headings = 1.5 * np.cos(np.linspace(0, 4 * np.pi, 70))
    path = np.cumsum(3 * np.column_stack([np.cos(headings), np.sin(headings)]), axis=0)
    points = path + np.random.default_rng(seed).normal(0, 0.9, path.shape)
    points[43, 1] += 9
    assert batten.interpolate(path).by_length().project(smooth(points).resample(300)).gap.max() < 4


def test_a_coarse_clean_circle_keeps_its_bulge():
    curve = smooth(circle(np.arange(10) * np.pi / 5), closed=True)
    assert curve.length == pytest.approx(2 * np.pi, rel=1e-3)


@pytest.mark.parametrize("timed", [False, True])
def test_a_closed_curve_is_as_good_at_its_seam(rng, timed):
    angles = np.linspace(0, 2 * np.pi, 401)
    points = circle(angles[:-1]) + rng.normal(0, 0.03, (400, 2))
    curve = smooth(points, times=angles if timed else None, closed=True)
    assert curve.closed
    assert_allclose(np.linalg.norm(curve.resample(200), axis=1), 1, atol=0.02)
    assert_allclose(*curve.to_scipy()(np.array(curve.domain) - [0, 1e-12], 2), rtol=1e-5)


def test_repeated_times_and_rows_each_keep_a_node(rng):
    times = np.repeat(np.arange(200), 3)
    truth = wave(200)[times]
    points = truth + rng.normal(size=truth.shape)
    points[4] = points[3]
    curve = smooth(points, times=times)
    assert_array_equal(curve.nodes, times)
    assert rms(curve(times) - truth) < 0.25
    nodes = smooth(points).nodes
    assert (len(nodes), nodes[3]) == (600, nodes[4])


@pytest.mark.parametrize("timed", [False, True])
def test_kept_ends_are_reached_gently(rng, timed):
    points = wave() + rng.normal(size=(500, 2))
    curve = smooth(points, times=np.arange(500) if timed else None, keep_ends=True)
    assert_array_equal(curve(curve.domain), points[[0, -1]])
    assert abs(curve.curvature(np.linspace(*curve.domain, 5000))).max() < 0.05


def test_a_halt_and_a_rest_add_no_travel(rng):
    x = np.concatenate([np.arange(100), np.full(200, 100), np.arange(100, 300)]) * 3.0
    times = np.arange(500) + 3600 * (np.arange(500) >= 400)
    curve = smooth(np.column_stack([x, 0 * x]) + rng.normal(size=(500, 2)), times=times)
    assert curve.length == pytest.approx(x[-1], rel=0.01)
    assert abs(curve(np.arange(399, 4001)) - (x[400], 0)).max() < 5


def test_a_clean_rest_is_still():
    points, times = [(0, 0), (1, 0), (2, 0), (2, 0), (3, 0), (4, 0)], [0, 1, 2, 600, 601, 602]
    curve = smooth(points, times=times)
    assert curve.length == pytest.approx(4)
    assert_allclose(curve(np.arange(2, 600))[:, 0], 2)


def test_more_noise_given_is_more_smoothing(rng):
    points = wave() + rng.normal(size=(500, 2))
    curves = [smooth(points, times=np.arange(500), noise=noise) for noise in (0.01, 1, 30)]
    slight, right, heavy = (rms(curve(curve.nodes) - points) for curve in curves)
    assert slight < 0.1 < 0.8 < right < 1 < heavy


def test_earth_centred_points_have_noise_in_two_directions(rng):
    metres = wave() + rng.normal(0, 3, (500, 2))
    found = estimate(to_space(metres / 111_000 + (30, 0)), times=np.arange(500))
    assert found.noise == pytest.approx(3, rel=0.1)


def test_moving_turning_and_scaling_the_points_does_the_same_to_the_curve(rng):
    points, turn = wave() + rng.normal(size=(500, 2)), np.array([[0.6, 0.8], [-0.8, 0.6]]) * 1e-50
    curve, moved = smooth(points), smooth((points + 5e5) @ turn)
    assert_allclose(moved(moved.nodes) @ np.linalg.inv(turn) - 5e5, curve(curve.nodes), atol=1e-3)


@pytest.mark.filterwarnings("ignore:. points are too few")
@pytest.mark.parametrize("seed", range(60))
def test_any_points_give_a_valid_curve_with_a_node_a_row(seed):
    rng = np.random.default_rng(seed)
    count, closed = rng.choice([6, 7, 12, 90]), seed % 3 == 0
    steps = rng.normal(size=(count, rng.integers(1, 4))) * rng.lognormal(0, 2, (count, 1))
    points = np.cumsum(steps, axis=0).round(rng.choice([0, 9])) + rng.choice([0, 6e6])
    times = np.cumsum(rng.lognormal(1, 2, count + closed)).round() if seed % 2 else None
    noise = 10 ** rng.uniform(-6, 3) if seed % 5 == 0 else None
    curve = smooth(points, times=times, noise=noise, closed=closed, keep_ends=seed % 3 == 1)
    assert len(pickle.loads(pickle.dumps(curve)).nodes) == count
    assert (np.diff(curve.nodes) >= 0).all()
    assert curve.length < 1.3 * polygon_length(np.vstack([points, points[: int(closed)]]))


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
def test_real_tracks_come_out_no_longer(data):
    lines = [line for path in sorted(data.glob("gpx/*.gpx")) for line in batten.read(path)]
    assert lines
    for line in lines:
        points, clocks = to_space(line.points), [None]
        if "time" in line.columns:
            clocks.append((line.columns["time"] - line.columns["time"][0]) / np.timedelta64(1, "s"))
        for times in clocks:
            assert 0.9 < smooth(points, times=times).length / polygon_length(points) < 1.005


def test_a_few_points_are_passed_through_with_a_warning():
    points = [(0, 0), (1, 1), (2, 0), (3, 1)]
    with pytest.warns(BattenWarning, match="too few to tell their noise"):
        curve = smooth(points)
    assert_allclose(curve(curve.nodes), points, atol=1e-12)
    assert smooth(points, noise=2).length < 3.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": 0}, "noise must be above 0"),
        ({"times": np.arange(9)}, "10 points need 10 times"),
        ({"times": np.arange(10), "closed": True}, "the last for the return"),
        ({"times": -np.arange(10)}, "must not decrease"),
        ({"times": np.ones(10)}, "at least 2 that differ"),
        ({"closed": True, "keep_ends": True}, "a loop has no ends"),
    ],
)
def test_bad_requests_are_named(options, message):
    with pytest.raises(BattenError, match=message):
        smooth(wave(10), **options)
