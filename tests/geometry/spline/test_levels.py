import numpy as np
import pytest
from scipy.interpolate import PPoly

import batten
from batten import BattenError, Curve

PARABOLA = batten.bezier([(0, 0), (0.5, 0), (1, 1)])
RING = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
CIRCLE = Curve([0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], RING, 2, [1, 0.5**0.5] * 4 + [1], closed=True)


def test_a_parabola():
    assert PARABOLA.where(y=0.25) == pytest.approx([0.5], abs=1e-15)
    assert PARABOLA.where(y=[1, 0, 2]).tolist() == [0, 1]
    assert PARABOLA.where(x=-1).shape == PARABOLA.where(x=[]).shape == (0,)


@pytest.mark.parametrize("degree", [1, 2, 3, 5, 7])
def test_roots_are_scipys(degree):
    points = np.random.default_rng(degree).normal(size=(40, 3))
    curve = batten.interpolate(points, degree=degree)
    for axis, name in enumerate("xyz"):
        pieces = PPoly.from_spline((curve.knots, curve.control_points[:, axis], degree))
        expected = np.sort(
            np.concatenate([pieces.solve(v, extrapolate=False) for v in (0.1, -0.7)])
        )
        assert curve.where(**{name: [0.1, -0.7]}) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("shift", [(0, 0), (5e5, 6e6)])
@pytest.mark.parametrize("turn", [0, 0.3])
def test_a_touch_and_a_seam_count_once(shift, turn):
    c, s = np.cos(turn), np.sin(turn)
    circle = CIRCLE.transform([[c, -s, shift[0]], [s, c, shift[1]], [0, 0, 1]])
    assert circle(circle.where(x=shift[0] + 1)) - shift == pytest.approx(
        np.array([[1, 0]]), abs=1e-8
    )
    found = circle(circle.where(y=shift[1])) - shift
    assert np.sort(found[:, 0]) == pytest.approx([-1, 1], abs=1e-8)


def test_a_level_stretch_gives_its_ends():
    corners = [(1, 0), (2, 0), (3, 0), (3, 1), (0, 1), (0, 0)]
    ring = batten.interpolate(corners, degree=1, closed=True)
    assert ring(ring.where(y=0)).tolist() == [[3, 0], [0, 0]]
    ring = batten.interpolate(np.roll(corners, 1, axis=0), degree=1, closed=True)
    assert ring(ring.where(y=0)).tolist() == [[0, 0], [3, 0]]
    assert ring(ring.where(x=0)).tolist() == [[0, 0], [0, 1]]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "exactly one"),
        ({"x": 0, "y": 0}, "exactly one"),
        ({"z": 0}, "no z"),
        ({"x": np.nan}, "NaN"),
    ],
)
def test_bad_requests(given, words):
    with pytest.raises(BattenError, match=words):
        PARABOLA.where(**given)
