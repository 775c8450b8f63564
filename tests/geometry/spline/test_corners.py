import numpy as np
import pytest

import batten
from batten import BattenError, Curve

BOX = [(0, 0), (100, 0), (100, 50), (0, 50)]
RECTANGLE = batten.interpolate(BOX, degree=1, closed=True)
CUSP = batten.bezier([(1, -1), (-1, 2), (0, -4), (4, 8)])


def test_corners_cusps_and_seams():
    assert RECTANGLE(RECTANGLE.corners).tolist() == np.array(BOX).tolist()
    assert CUSP.corners == pytest.approx([1 / 3])
    assert not len(batten.interpolate(BOX, closed=True).corners)
    assert not len(batten.interpolate([(0, 0), (1, 1), (3, 3)], degree=1).corners)


def test_a_corner_that_the_curve_slows_down_for():
    control = [(0, 0), (1, 0), (2, 0), (2, 0), (2, 0), (2, 1), (2, 2)]
    curve = Curve(np.arange(11), control, 3)
    assert curve(curve.corners) == pytest.approx(np.array([[2, 0]]))


def test_a_pause_is_no_corner():
    for t in np.linspace(0.1, 0.9, 17):
        x = np.array([-(t**3), t * t * (1 - t), -t * (1 - t) ** 2, (1 - t) ** 3])
        assert not len(batten.bezier(np.column_stack([x, 2 * x])).corners)


@pytest.mark.parametrize("spacing", ["arc", "chord", "parameter"])
@pytest.mark.parametrize("rule", ["count", "step", "max_step"])
@pytest.mark.parametrize("curve", [RECTANGLE, CUSP])
def test_every_corner_is_a_sample(curve, rule, spacing):
    extent = np.ptp(curve.domain) if spacing == "parameter" else curve.length
    request = {rule: 23 if rule == "count" else extent * 7 / 300}
    points = curve.resample(**request, spacing=spacing, keep_corners=True)
    misses = np.linalg.norm(points[:, None] - curve(curve.corners), axis=2).min(axis=0)
    assert misses.max() < 1e-11
    assert rule != "count" or len(points) == 23


def test_steps_start_afresh_at_each_corner():
    points = RECTANGLE.resample(step=7, keep_corners=True)
    assert points[14:17] == pytest.approx(np.array([(98, 0), (100, 0), (100, 7)]))


def test_a_count_is_shared_out_by_length():
    points = RECTANGLE.resample(6, keep_corners=True, tolerance=1)
    assert np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1) == pytest.approx([50] * 6)
    assert RECTANGLE.resample(4, keep_corners=True).tolist() == np.array(BOX).tolist()
    with pytest.raises(BattenError, match="raise count to 4 or more"):
        RECTANGLE.resample(3, keep_corners=True)
