from functools import partial

import numpy as np
import pytest

import batten
from batten.geometry.planar.crossings import find_crossings
from batten.quality.advice import MOST_SEARCHED, loop_warning


@pytest.mark.parametrize(("number", "method"), [(2, "uniform"), (4, "uniform"), (5, "chord")])
def test_the_method_suggested_has_no_loop(number, method):
    build = partial(batten.interpolate, batten.example(f"haron-{number}"), knots="averaged")
    assert loop_warning(build(method), build).endswith('method="centripetal" has none')
    assert loop_warning(build("centripetal"), build) is None


def test_a_crossing_that_the_points_have_is_no_cause_for_warning():
    assert loop_warning(batten.interpolate([(0, 0), (2, 2), (2, 0), (0, 2)])) is None


def test_a_small_loop_is_found_on_a_long_curve():
    x = np.arange(2.0 * MOST_SEARCHED)
    points = np.column_stack([x, np.sin(x / 9)])
    assert loop_warning(batten.interpolate(points, "uniform")) is None
    points[30_000:] += (-0.99, 0.0)
    points[30_000] = points[29_999] + (0.01, 0.0)
    curve = batten.interpolate(points, "uniform")
    assert find_crossings(curve).loops == 1
    assert "a loop that its points do not, after point 30,000" in loop_warning(curve)
