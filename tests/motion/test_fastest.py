import math

import numpy as np
import pytest

import batten
from batten import BattenError, fastest
from tests.geometry.awkward import awkward_curve, moved, track
from tests.known_curves import HARD, circle, cusp, ramp, walk
from tests.motion.checks import LINE, arm, assert_keeps, least_duration, random_limits

ELL = batten.interpolate([(0, 0), (3, 0), (3, 4)], degree=1)
DIAGONAL = batten.interpolate([(0, 0), (3, 4)])
SQUARE = batten.interpolate([(0, 0), (4, 0), (4, 4), (0, 4)], degree=1, closed=True)
THERE_AND_BACK = batten.bezier([0.0, 8.0, 0.0])


@pytest.mark.parametrize(
    ("curve", "limits", "duration"),
    [
        (LINE, {"speed": 2, "acceleration": 1}, 7),
        (LINE, {"speed": 2, "acceleration": 1, "stops": [5]}, 9),
        (LINE, {"speed": 2, "acceleration": 1, "braking": 2}, 6.5),
        (LINE, {"speed": 2, "acceleration": 1, "braking": math.inf}, 6),
        (LINE, {"speed": 2, "acceleration": 1, "start_speed": 2, "end_speed": 2}, 5),
        (LINE, {"grip": 2.5}, 4),
        (ELL, {"acceleration": 1}, 2 * math.sqrt(3) + 4),
        (ELL, {"speed": 1}, 7),
        (ELL, {"speed": [1, 4, 9]}, 4),
        (DIAGONAL, {"axis_speed": 1}, 4),
        (DIAGONAL, {"axis_acceleration": [3, math.inf]}, 2),
        (SQUARE, {"acceleration": 1, "lap": True}, 16),
        (THERE_AND_BACK, {"acceleration": 1}, 8),
        (ramp(), {"speed": 2, "grip": 1, "start_speed": 2}, 5),
    ],
)
def test_straight_moves_are_exact(curve, limits, duration):
    assert fastest(curve, **limits).duration == pytest.approx(duration, rel=1e-9)


@pytest.mark.parametrize("limit", ["lateral", "grip"])
def test_a_lap_of_a_circle(limit):
    duration = fastest(circle(10), lap=True, **{limit: 2.5}).duration
    assert 4 * math.pi <= duration <= 1.005 * 4 * math.pi


def test_the_arm_and_the_lap_are_within_half_a_percent(data):
    joints = {"axis_speed": 2, "axis_acceleration": 5}
    car = {"speed": 80, "acceleration": 6, "braking": math.inf, "grip": 12, "lap": True}
    for curve, limits, least in (arm(), joints, 16.8753), (track(data, "Monza")[0], car, 123.918):
        motion = fastest(curve, **limits)
        assert least <= motion.duration <= 1.005 * least
        assert_keeps(motion, limits, 50_000)


@pytest.mark.parametrize("seed", range(4))
def test_durations_agree_with_a_linear_programme(seed):
    rng = np.random.default_rng(seed)
    curve = batten.interpolate(rng.uniform(-2, 2, (5, 3)))
    names = "speed", "acceleration", "lateral", "axis_speed", "axis_acceleration"
    limits = dict(zip(names, rng.uniform(1, 3, 5), strict=True))
    assert 0.9995 <= fastest(curve, **limits).duration / least_duration(curve, **limits) <= 1.005


@pytest.mark.parametrize("seed", range(60))
def test_no_limit_is_exceeded_on_awkward_curves(seed):
    curve, rng = awkward_curve(seed), np.random.default_rng(seed)
    limits = random_limits(rng)
    stops = rng.uniform(0, curve.length, rng.integers(2))
    motion = fastest(curve, **limits, stops=stops, lap=curve.closed)
    assert_keeps(motion, limits)
    assert motion.speed(motion.time_at(stops)) == pytest.approx(0 * stops, abs=1e-9)
    joints = motion._law.times
    assert max(used.max() for used in motion.usage(joints).values()) <= 1 + 1e-6


@pytest.mark.filterwarnings("ignore:.*apart")
@pytest.mark.parametrize("name", HARD)
def test_nor_on_hard_ones(name):
    limits = {"speed": 2, "grip": 3, "axis_acceleration": 2.5, "lateral": 2}
    assert_keeps(fastest(HARD[name](), **limits), limits)


def test_it_stops_at_a_cusp():
    motion = fastest(cusp(), acceleration=1)
    there = motion.path.distance_at(1 / 3)
    assert motion.duration == pytest.approx(
        2 * there**0.5 + 2 * (motion.path.length - there) ** 0.5
    )


def test_a_nodes_speed_holds_to_the_next(rng):
    curve, speeds = batten.interpolate(walk(8, 2), closed=True), rng.uniform(0.5, 3, 8)
    motion = fastest(curve, speed=speeds, acceleration=2, lap=True)
    t = motion.times(5000)
    rows = np.searchsorted(motion.path.distance_at(curve.nodes), motion.distance_at(t), "right") - 1
    assert 1 - 1e-9 < (motion.speed(t) / speeds[rows]).max() < 1 + 1e-9


def test_a_change_of_units_changes_nothing():
    curve = batten.interpolate(walk(9))
    plain = fastest(curve, speed=2, grip=1).duration
    assert fastest(moved(curve, 1e6), speed=2e6, grip=1e6).duration == pytest.approx(plain, 1e-6)
    assert fastest(moved(curve, 1, 6e6), speed=2, grip=1).duration == pytest.approx(plain, 1e-3)
    assert fastest(curve.reverse(), speed=2, grip=1).duration == pytest.approx(plain, 5e-3)


def test_speeds_at_the_very_edge_are_met():
    short = batten.interpolate([(0, 0), (1, 0)])
    assert fastest(short, acceleration=1, start_speed=2**0.5).duration == pytest.approx(2**0.5)
    motion = fastest(circle(10), lateral=2.5, acceleration=1, start_speed=5, end_speed=5)
    assert motion.speed([0, motion.duration]) == pytest.approx(5, rel=1e-6)


@pytest.mark.parametrize(
    ("curve", "options", "cause"),
    [
        (
            LINE.trim(0, 1, by="length"),
            {"acceleration": 1, "start_speed": 5},
            r"start_sp.*1\.41421",
        ),
        (LINE, {"acceleration": 5, "end_speed": 11}, "end_speed.* is 10$"),
        (LINE, {"speed": 1, "start_speed": 2}, "start_speed.* is 1$"),
        (LINE, {}, "no limit"),
        (LINE, {"speed": math.inf}, "no limit"),
        (LINE, {"speed": 0}, "speed must be above 0"),
        (LINE, {"grip": -1}, "grip must be above 0"),
        (LINE, {"jerk": math.nan}, "jerk must be above 0; got NaN"),
        (LINE, {"speed": "fast"}, "speed must be a number"),
        (LINE, {"speed": [1, 0]}, "speed.*row 1"),
        (LINE, {"speed": [1, 1, 1]}, "2 nodes"),
        (LINE, {"axis_speed": [1, 1, 1]}, "2 coordinates"),
        (LINE, {"speed": 1, "lap": True}, "lap.*closed"),
        (LINE, {"speed": 1, "stops": [11]}, "stops.*11"),
        (LINE, {"speed": 1, "start_speed": -1}, "start_speed"),
        (SQUARE, {"speed": 1, "lap": True, "end_speed": 1}, "leave out end_speed"),
        (LINE, {"lateral": 1}, "unbounded at distance 0 "),
        (
            batten.bezier([(0, 0), (1, 1), (2, -1), (3, 0)]),
            {"lateral": 1},
            "unbounded at distance 1.6",
        ),
        (circle(), {"acceleration": 1, "lap": True}, "unbounded"),
        ([(0, 0), (1, 1)], {"speed": 1}, "needs a Curve"),
    ],
)
def test_what_cannot_be_done_is_refused(curve, options, cause):
    with pytest.raises(BattenError, match=cause):
        fastest(curve, **options)


def test_it_says_so_when_round_off_may_cost_time():
    rng = np.random.default_rng(3)
    points, times = rng.normal(0, 0.1, (14, 2)), np.cumsum(rng.lognormal(0, 3, 14))
    batten.fastest(batten.interpolate(points, times=times), grip=1)
    with pytest.warns(batten.BattenWarning, match="longer than it need"):
        batten.fastest(batten.interpolate(points + 1e9, times=times), grip=1)
