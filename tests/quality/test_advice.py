from functools import partial

import numpy as np
import pytest

import batten
from batten.geometry.planar.crossings import find_crossings
from batten.geometry.planar.simple_parts import curve_parts
from batten.geometry.spline.plane import best_plane
from batten.quality.advice import MOST_SEARCHED, loop_warning
from batten.quality.screening import surely_simple


def cleared(curve):
    return surely_simple(curve_parts(curve.spans, best_plane(curve.control_points)), curve.closed)


def test_the_screen_clears_no_curve_that_crosses_and_most_that_do_not():
    rng = np.random.default_rng(0)
    outcomes = []
    for trial in range(300):
        points = np.cumsum(rng.normal(size=(rng.integers(3, 8), 2)) ** 3, axis=0)
        curve = batten.interpolate(points, "uniform", degree=1 + trial % 3, closed=trial % 2 == 0)
        outcomes.append((len(find_crossings(curve)) > 0, cleared(curve)))
    assert (True, True) not in outcomes
    assert outcomes.count((True, False)) > 50
    assert outcomes.count((False, True)) > outcomes.count((False, False))


@pytest.mark.parametrize(
    ("name", "closed"),
    [
        ("track/Monza.csv", True),
        ("track/Monza.csv", False),
        ("airfoil/ah93w480b.dat", False),
        ("airfoil/e850.dat", False),
        ("airfoil/sb96_mu.dat", False),
    ],
)
def test_ordinary_curves_need_no_compiled_search(data, name, closed):
    assert cleared(batten.interpolate(batten.read(data / name)[0].points, closed=closed))


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("angle", [0.0, 0.8])
def test_a_sharp_trailing_edge_needs_no_compiled_search(angle, closed):
    turns = np.linspace(0, 2 * np.pi, 61)
    x = 0.5 + 0.5 * np.cos(turns)
    foil = (x + 0.1j * (np.sin(turns) * np.sqrt(1 - x) + x * (1 - x))) * np.exp(1j * angle)
    assert cleared(batten.interpolate(np.column_stack([foil.real, foil.imag]), closed=closed))


def test_the_screen_does_not_clear_a_crossing_at_joints():
    assert not cleared(batten.interpolate([(0, 0), (2, 0.1), (2, 0), (0, 0.1)], degree=1))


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
