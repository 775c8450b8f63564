import numpy as np
import pytest
from matplotlib import pyplot

import batten
from tests.known_curves import walk


@pytest.mark.parametrize("dimension", [1, 2, 3, 6])
def test_the_speed_is_drawn_under_its_limit(dimension):
    curve = batten.interpolate(walk(8, dimension))
    motion = batten.fastest(curve, speed=2, grip=1, axis_acceleration=0.9)
    path, speed, _ = motion.plot()
    times, speeds = speed.lines[0].get_data()
    np.testing.assert_allclose(speeds, motion.speed(times))
    assert set(speed.lines[1].get_ydata()) == {2}
    assert path.collections[0].get_array().max() <= 2
    pyplot.close(path.figure)
