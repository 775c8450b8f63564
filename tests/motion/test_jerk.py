import math

import numpy as np
import pytest

import batten
from batten import BattenError, fastest
from tests.geometry.awkward import awkward_curve
from tests.known_curves import circle
from tests.motion.checks import LINE, arm, assert_keeps, random_limits

MOVES = [
    ({"speed": 2, "acceleration": 1, "jerk": 1}, 8),
    ({"speed": 2, "acceleration": 1, "braking": 2, "jerk": 4}, 6.875),
    ({"jerk": 5}, 4),
    ({"speed": 1, "jerk": 1}, 12),
    ({"speed": 1, "jerk": 1, "stops": [5]}, 14),
    ({"speed": 2, "acceleration": 1, "jerk": 1, "start_speed": 2}, 6.5),
]


@pytest.mark.parametrize(("limits", "duration"), MOVES)
def test_a_straight_move_is_an_s_curve(limits, duration):
    motion = fastest(LINE, **limits)
    assert motion.duration == pytest.approx(duration, rel=1e-9)
    assert_keeps(motion, limits)


@pytest.mark.parametrize(("limits", "duration"), MOVES)
def test_the_optimiser_comes_near_to_the_s_curve(limits, duration):
    """A lower speed on a stretch where it is not reached keeps the closed form from being used."""
    line = batten.interpolate([(0, 0), (9.999, 0), (10, 0)])
    top = limits.get("speed", 100)
    motion = fastest(line, **limits | {"speed": [top, 0.5, 0.5]})
    assert duration <= motion.duration <= 1.005 * duration
    assert motion.speed(0) == pytest.approx(limits.get("start_speed", 0), rel=1e-6)
    assert_keeps(motion, limits)


@pytest.mark.parametrize("seed", range(12))
def test_all_limits_hold_and_the_acceleration_is_continuous(seed):
    curve, rng = awkward_curve(seed), np.random.default_rng(seed)
    limits = random_limits(rng) | {"jerk": math.exp(rng.uniform(-2, 3))}
    motion = fastest(curve, **limits, lap=curve.closed)
    assert_keeps(motion, limits)
    t, dt = np.linspace(0, motion.duration * (1 + curve.closed), 20_000, retstep=True)
    assert np.abs(np.diff(motion.distance_at(t, 2))).max() <= limits["jerk"] * dt * (1 + 1e-6)
    if not curve.closed:
        assert motion.distance_at([0, motion.duration], 2) == pytest.approx(0, abs=1e-9)


def test_a_loose_limit_costs_next_to_nothing():
    assert fastest(arm(), axis_speed=2, axis_acceleration=5, jerk=1e5).duration < 1.005 * 16.8753
    assert fastest(circle(10), lateral=2.5, lap=True, jerk=1).duration < 1.005 * 4 * math.pi


def test_a_start_that_cannot_be_slowed_in_time():
    """From v, that takes `v * sqrt(v / jerk)`."""
    with pytest.raises(BattenError, match=r"start_speed.* is 10$"):
        fastest(LINE, jerk=10, start_speed=12)
