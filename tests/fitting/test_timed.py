import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

import batten
from batten.features.times import times_of
from batten.geometry import ground

HALT = [0, 1, 2, 600, 601, 602]
SMOOTH = {
    "helix": lambda t: np.column_stack([np.cos(t), np.sin(t), t / 4]),
    "figure": lambda t: np.column_stack([np.sin(2 * t), np.sin(3 * t)]),
    "rolling wheel": lambda t: np.column_stack([t - np.sin(t), 1 - np.cos(t)]),
    "swing": np.sin,
    "throw": lambda t: t * (2 * np.pi - t),
    "from rest": lambda t: t**3,
}


@pytest.mark.parametrize("options", [{}, {"degree": 2}, {"degree": 5}, {"knots": "not-a-knot"}])
@pytest.mark.parametrize("creep", [0, 0.01])
def test_it_rests_through_a_halt(creep, options):
    points = [(0, 0), (1, 0), (2, 0), (2 + creep, 0), (3, 0), (4, 0)]
    curve = batten.interpolate(points, times=HALT, **options)
    assert_allclose(curve(np.linspace(2, 600, 50))[:, 0], 2 + creep / 2, atol=creep / 2 + 1e-12)
    assert_allclose(curve(HALT), points, atol=1e-12)
    assert curve.length == pytest.approx(4)
    inner = np.array(HALT[1:-1], float)
    assert_allclose(curve(inner - 1e-9, derivative=1), curve(inner, derivative=1), atol=1e-6)


def test_a_halt_with_jitter_adds_next_to_no_length():
    rng = np.random.default_rng(0)
    times = np.concatenate([np.arange(20), 20 + np.cumsum(rng.uniform(1, 90, 9))])
    times = np.append(times, times[-1] + np.arange(1, 21))
    points = np.outer(np.concatenate([np.arange(20), np.full(9, 19), np.arange(20, 40)]), [1, 0.5])
    points[20:29] += rng.normal(0, 0.02, (9, 2))
    curve, polygon = batten.interpolate(points, times=times), shapely.LineString(points)
    assert curve.length < 1.002 * polygon.length
    assert shapely.distance(polygon, shapely.points(curve.resample(2000))).max() < 0.03


@pytest.mark.parametrize("way", [1, -1])
def test_a_halt_with_one_fix_in_it_is_kept_near_an_end(way):
    values, times = [0, 1, 1.01, 1.02, 2, 3], way * np.array([0, 1, 300, 600, 601, 602])
    assert batten.interpolate(values[::way], times=times[::way]).length == pytest.approx(3)


def test_it_does_not_swing_across_a_gap():
    points = [(x, 0) for x in range(10)] + [(300, 300 + y) for y in range(10)]
    times = [*range(10), *range(400, 410)]
    polygon = shapely.LineString(points)
    for name, low, high in ("parameters", 20, np.inf), ("times", 0, 0.5):
        samples = batten.interpolate(points, **{name: times}).resample(3000)
        assert low < shapely.distance(polygon, shapely.points(samples)).max() < high


@pytest.mark.parametrize("degree", [3, 5])
@pytest.mark.parametrize("count", [23, 30, 61])
@pytest.mark.parametrize("name", SMOOTH)
def test_evenly_timed_smooth_data_give_the_plain_spline(name, count, degree):
    times = np.linspace(0, 2 * np.pi, count)
    timed, plain = (
        batten.interpolate(SMOOTH[name](times), degree=degree, **{key: times})
        for key in ("times", "parameters")
    )
    assert_array_equal(timed.control_points, plain.control_points)


def test_far_from_a_halt_nothing_changes():
    t = np.arange(40.0)
    points = np.insert(SMOOTH["helix"](t / 5), 20, SMOOTH["helix"](t / 5)[20], axis=0)
    times = np.append(t[:21], t[20:] + 500)
    curve, plain = batten.interpolate(points, times=times), CubicSpline(times, points, 0, "natural")
    away = np.append(np.linspace(0, 19, 99), np.linspace(521, 539, 99))
    assert_allclose(curve(away), plain(away), atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_values_that_only_rise_never_fall_back(seed):
    rng = np.random.default_rng(seed)
    values = np.cumsum(rng.lognormal(0, 2, 30) * (rng.random(30) < 0.8))
    curve = batten.interpolate(values, times=np.cumsum(rng.lognormal(0, 2, 30)))
    assert curve.length == pytest.approx(values[-1] - values[0], rel=1e-3)


def test_a_closed_curve_rests_at_its_seam():
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0), (0, 0)]
    curve = batten.interpolate(points, times=[0, 1, 2, 3, 4, 90], closed=True)
    assert curve.closed
    assert len(curve.nodes) == 6
    assert_allclose(curve([10, 50, 89]), 0, atol=1e-12)
    assert_allclose(curve(0, derivative=1), 0, atol=1e-12)


def test_end_velocities_give_the_clamped_spline():
    times = np.linspace(0, 3, 12)
    points, end = SMOOTH["helix"](times), (0.0, -1.0, 0.3)
    curve = batten.interpolate(points, times=times, start_velocity=0, end_velocity=end)
    clamped = CubicSpline(times, points, bc_type=((1, np.zeros(3)), (1, end)))
    assert_allclose(curve(np.linspace(0, 3, 50)), clamped(np.linspace(0, 3, 50)), atol=1e-12)


def test_an_end_velocity_is_kept_where_the_curve_is_mended():
    curve = batten.interpolate([0, 1, 2, 2, 3, 4], times=HALT, start_velocity=5, end_velocity=-1)
    assert_allclose(curve([0, 602], derivative=1), [5, -1])
    assert curve(300) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [0, 1, 2], "parameters": [0, 1, 2]}, "parameters or times"),
        ({"times": [0, 1, 2], "method": "auto"}, "times or a method"),
        ({"times": [0, 1, 1]}, "times must increase"),
        ({"start_velocity": (1, 0)}, "start_velocity needs times"),
        ({"times": [0, 1, 2], "end_velocity": (1, 0, 0)}, "2 coordinates"),
        ({"times": [0, 1, 2], "end_velocity": (1, 0), "end_tangent": (1, 0)}, "not both"),
        ({"times": [0, 1, 2, 3], "closed": True, "start_velocity": 0}, "no ends"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(batten.BattenError, match=message):
        batten.interpolate([(0, 0), (1, 1), (2, 0)], **options)


@pytest.mark.filterwarnings("ignore:.*not read as lines")
def test_a_real_track_keeps_to_its_polygon(data):
    track = batten.read(data / "gpx/korita-zbevnica.gpx", time="time")[-1]
    points = ground.to_space(track.points)
    points = (points - points[0]) @ ground.east_north_up(track.points[0])[:2].T
    curve = batten.interpolate(points, times=times_of(track, closed=False))
    polygon = shapely.LineString(points)
    assert curve.length < 1.015 * polygon.length
    assert shapely.distance(polygon, shapely.points(curve.resample(step=1))).max() < 15
