"""The methods of Haron et al. The figures in haron2012.json were computed with SciPy alone."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline

from batten import BattenError, example, interpolate, parameterize
from batten.fitting.knots import averaged_knots
from batten.fitting.parameters.methods import EXPONENTS, OWN_KNOTS
from batten.fitting.parameters.peaks import basis_peaks

REFERENCE = json.loads(Path(__file__).with_name("haron2012.json").read_text())


def as_in_the_paper(build, number, method):
    knots = None if method in OWN_KNOTS else "averaged"
    return build(example(f"haron-{number}"), method, knots=knots)


def crosses_itself(curve):
    return not shapely.LineString(curve(np.linspace(0, 1, 20_001))).is_simple


def uneven_walk(rng, count):
    return np.cumsum(rng.normal(size=(count, 2)) * rng.lognormal(0, 1.5, (count, 1)), axis=0)


@pytest.mark.parametrize(
    ("number", "method"), [(number, method) for number in REFERENCE for method in REFERENCE[number]]
)
def test_the_reference_figures(number, method):
    expected = REFERENCE[number][method]
    found = as_in_the_paper(parameterize, number, method)
    curve = as_in_the_paper(interpolate, number, method)
    assert_allclose(found.parameters, expected["parameters"], atol=1e-8, rtol=0)
    assert_allclose(found.knots, expected["knots"], atol=1e-8, rtol=0)
    assert curve.length == pytest.approx(expected["length"], rel=1e-6)
    assert crosses_itself(curve) == expected["crosses_itself"]


def test_only_centripetal_and_haron_do_not_cross_themselves_on_set_5():
    curves = {name: as_in_the_paper(interpolate, 5, name) for name in (*EXPONENTS, *OWN_KNOTS)}
    assert {name for name in curves if not crosses_itself(curves[name])} == {"centripetal", "haron"}


@pytest.mark.parametrize("number", [2, 4, 5])
@pytest.mark.parametrize("method", ["uniform", "universal"])
def test_methods_that_ignore_distance_loop(number, method):
    assert crosses_itself(as_in_the_paper(interpolate, number, method))


def test_haron_keeps_the_leg_of_set_3_straightest():
    expected = {
        "haron": 0.0133,
        "universal": 0.0481,
        "uniform": 0.0613,
        "centripetal": 0.0968,
        "exponential": 0.1230,
        "chord": 0.1747,
    }
    for method, stray in expected.items():
        curve = as_in_the_paper(interpolate, 3, method)
        leg = curve(np.linspace(0, curve.nodes[3], 2001))
        assert np.abs(leg[:, 0]).max() == pytest.approx(stray, abs=1e-4)


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 7, 15])
def test_peaks_are_where_scipy_has_them(rng, degree):
    sites = np.cumsum(rng.lognormal(0, 2, 24))
    knots = averaged_knots(sites, degree, False)
    places, heights = basis_peaks(knots, degree, False)
    basis = BSpline(knots, np.eye(24), degree)
    assert_allclose(np.diag(basis(places)), heights, atol=1e-13)
    dense = np.interp(np.linspace(0, 23, 5000), np.arange(24), sites)
    assert np.all(basis(dense) <= heights + 1e-13)
    if degree > 1:
        assert_allclose((np.diag(basis(places, 1)) * np.gradient(sites))[1:-1], 0, atol=1e-9)


@pytest.mark.parametrize("degree", [2, 3, 4, 5])
def test_on_a_regular_polygon_each_peak_is_at_its_own_point(degree):
    sites = np.linspace(0, 1, 8)
    places, _ = basis_peaks(averaged_knots(sites, degree, True), degree, True)
    assert_allclose(places, sites[:-1], atol=1e-14)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degree", [2, 3, 4, 5])
@pytest.mark.parametrize("method", [*OWN_KNOTS, "foley"])
def test_parameterize_gives_what_interpolate_uses(method, degree, closed):
    points = example("haron-2")
    curve = interpolate(points, method, degree=degree, closed=closed)
    found = parameterize(points, method, degree=degree, closed=closed)
    again = interpolate(
        points, parameters=found.parameters, knots=found.knots, degree=degree, closed=closed
    )
    assert (curve.degree, curve.domain) == (degree, (0, 1))
    assert_allclose(curve(curve.nodes), points, atol=1e-10)
    assert_allclose(again.control_points, curve.control_points, atol=1e-9)


@pytest.mark.parametrize("method", OWN_KNOTS)
def test_a_callers_knots_replace_the_methods_own(method):
    points = example("haron-1")
    curve = interpolate(points, method, knots="natural")
    assert_allclose(curve.breakpoints, parameterize(points, method).parameters)


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("method", OWN_KNOTS)
def test_few_points_lower_the_degree(method, count):
    points = example("haron-2")[:count]
    curve = interpolate(points, method, degree=5)
    assert curve.degree == count - 1
    assert_allclose(curve(curve.nodes), points, atol=1e-13)


@pytest.mark.parametrize("count", [2, 3, 5, 7])
@pytest.mark.parametrize("method", [*OWN_KNOTS, "foley"])
def test_end_tangents(method, count):
    points = example("haron-2")[:count]
    curve = interpolate(points, method, start_tangent=(0, 2), end_tangent=(3, 4))
    assert_allclose(curve.tangent([0, 1]), [(0, 1), (0.6, 0.8)], atol=1e-12)
    assert_allclose(curve(curve.nodes), points, atol=1e-11)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_haron_is_repaired_on_uneven_points(rng, degree, closed):
    for _ in range(100):
        points = uneven_walk(rng, rng.integers(3, 20))
        curve = interpolate(points, "haron", degree=degree, closed=closed)
        assert np.all(np.diff(curve.nodes) > 0)
        assert_allclose(curve(curve.nodes), points, atol=1e-8 * np.abs(points).max())


@pytest.mark.parametrize(
    ("points", "degree", "message"),
    [
        (example("haron-3"), 3, "rows 3 and 4 the same parameter.*centripetal"),
        (example("haron-6"), 3, r"rows \d+ and \d+ nearly the same.*100 times.*centripetal"),
        (example("haron-1"), 1, "no meaning at degree 1"),
        (np.outer(np.arange(5000), (0.1, 0.3)), 3, "the same parameter"),
    ],
)
@pytest.mark.parametrize("build", [interpolate, parameterize])
def test_hybrid_says_where_it_fails(build, points, degree, message):
    with pytest.raises(BattenError, match=message):
        build(points, "hybrid", degree=degree)


@pytest.mark.parametrize("method", [*OWN_KNOTS, "foley"])
def test_alpha_is_refused(method):
    with pytest.raises(BattenError, match="alpha goes with"):
        interpolate(example("haron-1"), method, alpha=0.5)
