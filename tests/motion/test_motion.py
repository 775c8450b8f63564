import pickle

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

import batten
from batten import BattenError, fastest, paced
from tests.known_curves import circle, walk
from tests.motion.checks import LINE

CURVE = batten.interpolate(walk(6))
MOTIONS = {
    "plain": lambda: fastest(CURVE, speed=2, grip=1),
    "jerk": lambda: fastest(CURVE, speed=2, grip=1, jerk=1),
    "paced": lambda: paced(CURVE, [0, 1, 3, 4, 7, 8], ease=True),
}


@pytest.mark.parametrize("make", MOTIONS.values(), ids=MOTIONS)
def test_every_view_of_a_motion_agrees(make, rng):
    motion, h = make(), 1e-6
    t, path = rng.uniform(0.01, motion.duration - 0.01, (4, 5)), motion.path
    s = motion.distance_at(t)
    np.testing.assert_allclose(motion.time_at(s), t, atol=1e-9)
    np.testing.assert_allclose(motion(t), path(s))
    for order in 0, 1:
        slopes = (motion(t + h, order) - motion(t - h, order)) / (2 * h)
        np.testing.assert_allclose(motion(t, order + 1), slopes, atol=1e-5)
    np.testing.assert_allclose(motion(t, 1), motion.speed(t)[..., None] * motion.tangent(t))
    np.testing.assert_allclose(motion.curvature(t), path.curvature(s))
    np.testing.assert_allclose(motion.frames(t, keep_up=True), path.frames(s, keep_up=True))
    np.testing.assert_array_equal(motion([0, motion.duration]), CURVE(CURVE.domain))
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(motion))(t, 2), motion(t, 2))


def test_times_and_what_lies_past_the_ends():
    motion = fastest(LINE, speed=2, acceleration=1, end_speed=2)
    assert motion.times(step=2.5) == pytest.approx([0, 2.5, 5, 6])
    assert motion.times(4) == pytest.approx([0, 2, 4, 6])
    assert motion(7, outside="clamp") == pytest.approx([10, 0])
    assert motion(7, outside="extend") == pytest.approx([12, 0])
    assert motion.time_at(12, outside="extend") == pytest.approx(7)
    for wrong in (
        lambda: motion(7),
        lambda: motion.time_at(-1),
        lambda: motion(np.nan),
        motion.times,
    ):
        with pytest.raises(BattenError):
            wrong()


def test_time_wraps_on_a_lap():
    motion = fastest(circle(10), speed=2, lap=True)
    assert motion.times(4) == pytest.approx(np.arange(4) * motion.duration / 4)
    np.testing.assert_allclose(
        motion([-1, 1 + 2 * motion.duration]), motion([motion.duration - 1, 1])
    )


def test_the_shares_of_the_limits():
    shares = fastest(LINE, speed=2, acceleration=1, braking=2, lateral=1).binding
    expected = {"speed": 3.5, "acceleration": 2, "braking": 1, "lateral": 0}
    assert shares == pytest.approx({name: time / 6.5 for name, time in expected.items()})


def test_key_frames_make_the_monotone_cubic():
    times, distances = [2, 3, 5, 6, 9], [0, 7, 7, 7.1, 3]
    motion, t = paced(LINE, times, distances), np.linspace(2, 9, 200)
    np.testing.assert_allclose(motion.distance_at(t), PchipInterpolator(times, distances)(t))
    assert (motion.domain, motion.duration, motion.time_at(7)) == ((2, 9), 7, 3)
    assert motion.speed(8) == -motion(8, 1)[0] > 0


@pytest.mark.parametrize(("ease", "ends"), [(True, [0, 0]), ("start", [0, 2]), (False, [2, 2])])
def test_easing(ease, ends):
    assert paced(LINE, [0, 5], ease=ease).speed([0, 5]) == pytest.approx(ends)


def test_key_frames_round_a_lap():
    points = walk(4, 2)
    motion = paced(batten.interpolate(points, closed=True), [0, 1, 3, 4, 9], lap=True)
    np.testing.assert_allclose(motion([9, 10, 12, 13]), points)
    assert motion.speed(-1e-7) == pytest.approx(motion.speed(1e-7), rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, 1, 2],), "2 nodes"),
        (([1, 1],), "increase"),
        (([0], [0]), "at least 2"),
        (([0, 1], [0, 11]), "outside the curve"),
        (([0, 1], [0, 1, 2]), "2 times, but 3"),
    ],
)
def test_bad_key_frames(arguments, cause):
    with pytest.raises(BattenError, match=cause):
        paced(LINE, *arguments)


@pytest.mark.parametrize("duration", [0.7, 3, 11.3])
def test_an_eased_stop_is_exact_where_the_curvature_is_infinite(duration):
    curve = batten.bezier([(0, 0), (1.3, 0), (2, 1), (2, 1)])
    motion = batten.paced(curve, [0, 0.1, duration], [0, 0.3, curve.length], ease=True)
    assert motion.speed(duration) == 0
    assert np.isfinite(motion(duration, derivative=2)).all()


def test_an_end_in_float32_is_that_end():
    motion = batten.fastest(batten.interpolate([(0, 0), (10.1, 0)]), speed=1)
    end = np.float32([10.1])
    assert motion.distance_at(end) == motion.time_at(end) == pytest.approx(10.1, rel=1e-12)
    assert motion.path.carry([0, 1], end) == 1
