import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate as scipy

import batten
from batten import BattenError, Curve
from tests.known_curves import circle, cusp, parabola, ramp, walk
from tests.reference import Reference


def random_curve(rng, degree, *, rational=False, dimension=3):
    """Unclamped, with uneven knots of which one is double."""
    count = degree + 6
    knots = np.cumsum(rng.uniform(0.2, 2, count + degree + 1))
    if degree > 1:
        knots[degree + 3] = knots[degree + 2]
    weights = rng.uniform(0.3, 3, count) if rational else None
    return Curve(knots, rng.normal(size=(count, dimension)), degree, weights)


@pytest.mark.parametrize("degree", range(1, 16))
def test_points_and_derivatives_are_scipys(degree, rng):
    curve = random_curve(rng, degree)
    spline = scipy.BSpline(curve.knots, curve.control_points, degree)
    t = np.append(rng.uniform(*curve.domain, 40), curve.nodes)
    for order in range(degree + 2):
        expected = spline(t, order)
        assert_allclose(
            curve(t, order), expected, rtol=0, atol=2e-14 * 2**order * np.abs(expected).max()
        )


@pytest.mark.parametrize("degree", [1, 2, 3, 7, 15])
def test_rational_derivatives_obey_leibniz(degree, rng):
    curve = random_curve(rng, degree, rational=True)
    spline, t = curve.to_scipy(homogeneous=True), rng.uniform(*curve.domain, 20)
    assert_allclose(curve(t), Reference(curve).point(t).astype(float), atol=1e-14)
    # SciPy 1.15 and 1.16 corrupt the heap when asked for an order well above the degree.
    lifted = [spline(t, k) if k <= degree else 0 * spline(t) for k in range(5)]
    for order, binomials in enumerate([(1,), (1, 1), (1, 2, 1), (1, 3, 3, 1), (1, 4, 6, 4, 1)]):
        terms = [b * curve(t, order - k) * lifted[k][:, -1:] for k, b in enumerate(binomials)]
        assert_allclose(sum(terms), lifted[order][:, :-1], atol=1e-12 * np.abs(terms).max())


def test_outside_the_domain_is_refused_clamped_or_extended():
    curve = parabola()
    assert_array_equal(curve(1 + 2e-16), (1, 1))
    with pytest.raises(BattenError, match=r"parameter 1\.5 is outside the curve"):
        curve(1.5)
    with pytest.raises(BattenError, match="outside must be one of"):
        curve(0.5, outside="wrap")
    assert_array_equal(curve([-1, 2], outside="clamp"), [(0, 0), (1, 1)])
    assert_allclose(curve([-1, 2], outside="extend"), [(-1, 1), (2, 4)])
    assert curve.curvature(2, outside="extend") == pytest.approx(2 / 17**1.5)


def test_an_extension_stops_at_a_pole():
    hyperbola = batten.bezier([(0, 0), (1, 1), (2, 0)], weights=[1, 3, 1])
    assert np.isfinite(hyperbola(1.2, outside="extend")).all()
    with pytest.raises(BattenError, match="runs off to infinity"):
        hyperbola(1.21, outside="extend")


def test_a_closed_curve_wraps():
    assert_allclose(circle()([-3.5, 8.5]), [circle()(0.5)] * 2, atol=1e-15)


def test_plain_values_come_back_plain():
    curve = batten.interpolate([0, 1, 4], "uniform")
    assert curve(curve.nodes) == pytest.approx([0, 1, 4])
    assert isinstance(curve(0.5), float)
    assert isinstance(curve.by_length()(0.5), float)


def test_directions_in_the_plane():
    assert_allclose(parabola().tangent(1), np.array([1, 2]) / 5**0.5)
    assert_allclose(parabola().normal(1), np.array([-2, 1]) / 5**0.5)
    assert_allclose(circle(4).curvature(np.linspace(0, 4, 17)), 0.25)
    assert batten.bezier([(0, 0), (1, 0), (2, -1)]).curvature(0) == pytest.approx(-0.5)
    assert parabola().torsion(0.5) == 0


@pytest.mark.parametrize("scale", [1, 1e-100, 1e100])
def test_the_twisted_cubic_has_its_known_curvature_and_torsion(scale):
    curve = batten.hermite(
        scale * np.array([(0, 0, 0), (1, 1, 1)]), scale * np.array([(1, 0, 0), (1, 2, 3)])
    )
    t = np.linspace(0, 1, 11)
    cross = 9 * t**4 + 9 * t**2 + 1
    assert_allclose(curve.curvature(t) * scale, 2 * cross**0.5 / (1 + 4 * t**2 + 9 * t**4) ** 1.5)
    assert_allclose(curve.torsion(t) * scale, 3 / cross)
    assert_allclose(curve.normal(0), (0, 1, 0), atol=1e-14)


def test_directions_are_one_sided_limits_where_the_speed_is_zero():
    assert_array_equal(ramp().tangent(0), (1, 0))
    assert ramp().curvature(0) == 0
    assert_allclose(cusp().tangent(1 / 3), (1, 0), atol=1e-14)
    assert cusp().curvature(1 / 3) == np.inf
    stopping = batten.bezier([(0, 0), (1, 1), (2, 0), (2, 0)])
    assert_allclose(stopping.tangent(1), np.array([1, -1]) / 2**0.5)
    assert stopping.curvature(1) == -np.inf
    # (t**2, t**4) is the parabola again, and starts at rest.
    assert batten.bezier([(0, 0), (0, 0), (1 / 6, 0), (0.5, 0), (1, 1)]).curvature(
        0
    ) == pytest.approx(2)


def test_a_pause_takes_the_direction_of_the_next_move_or_else_the_last():
    curve = batten.bspline([(0, 0), (1, 0), (1, 0), (1, 1), (1, 1)], degree=1)
    assert_array_equal(curve.tangent([0.1, 0.3, 0.9, 1]), [(1, 0), (0, 1), (0, 1), (0, 1)])
    with pytest.raises(BattenError, match="no direction"):
        batten.bezier([(1, 1), (1, 1)]).tangent(0.5)


@pytest.mark.parametrize("dimension", [3, 4])
def test_a_straight_line_in_space_has_a_normal(dimension):
    curve, t = (
        batten.interpolate(np.outer([0, 1, 1.7, 4], np.arange(1, dimension + 1)) + 100),
        np.linspace(0, 1, 9),
    )
    assert_allclose(np.linalg.norm(curve.normal(t), axis=1), 1)
    assert_allclose(curve.normal(t) @ curve.tangent(0), 0, atol=1e-12)
    assert_allclose(curve.normal(t), [curve.normal(0)] * 9, atol=1e-12)
    assert_allclose(curve.curvature(t), 0, atol=1e-12)


def test_straight_and_flat_curves_have_no_torsion():
    tilt = np.array([(1, 2, 3), (-2, 0.5, 1)])
    for points in (np.outer([0, 1, 1.7, 4], (1, 2, 3)), walk(9, 2) @ tilt):
        assert_array_equal(batten.interpolate(points).torsion(np.linspace(0, 1, 999)), 0)


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 6])
def test_bounds_are_tight(degree, rational, rng):
    curve = random_curve(rng, degree, rational=rational)
    points = curve(np.append(np.linspace(*curve.domain, 50_001), curve.nodes))
    slack = np.array([points.min(axis=0), -points.max(axis=0)]) - curve.bounds * [[1], [-1]]
    assert slack.min() > -1e-14
    assert slack.max() < 1e-6


def test_a_curve_shares_nothing_and_cannot_be_changed():
    control = walk(5)
    curve = batten.bspline(control)
    control[:] = 0
    assert_array_equal(curve.control_points, walk(5))
    for array in curve.knots, curve.control_points, curve.nodes, curve.bounds, circle().weights:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    with pytest.raises(AttributeError):
        curve.degree = 2


def test_pickling_loses_nothing():
    for curve in (
        circle(),
        batten.interpolate([(0, 0), (1, 1), (1, 1), (2, 0)]),
        batten.bezier([1, 2]),
    ):
        copy = pickle.loads(pickle.dumps(curve))
        assert repr(copy) == repr(curve)
        assert_array_equal(copy(copy.nodes), curve(curve.nodes), strict=True)


def test_the_repr_says_what_kind_of_curve_it_is():
    assert (
        repr(circle()) == "<Curve: 2D, degree 2, closed, rational, 9 control points, domain [0, 4]>"
    )


def test_scipy_splines_of_every_kind_come_over_unchanged():
    x, y, t = np.array([0, 1, 2.5, 3, 4.5, 6]), walk(6), np.linspace(0, 6, 50)
    for spline in (
        scipy.make_interp_spline(x, y),
        scipy.CubicSpline(x, y),
        scipy.PchipInterpolator(x, y[:, 0]),
    ):
        assert_allclose(Curve.from_scipy(spline)(t), spline(t), atol=1e-13, strict=True)
    tck, _ = scipy.splprep(y.T, u=x, s=0)
    assert_allclose(Curve.from_scipy(tck)(t), np.transpose(scipy.splev(t, tck)), atol=1e-13)
    with pytest.raises(BattenError, match="jumps at 1"):
        Curve.from_scipy(scipy.PPoly([[1, 1], [0, 5]], [0, 1, 2]))


def test_a_tck_tuple_may_list_points_or_coordinates():
    points, knots = walk(4), [0] * 4 + [1] * 4
    for c in points, points.T, points.tolist(), points.T.tolist():
        assert_allclose(Curve.from_scipy((knots, c, 3)).control_points, points)
    line = np.array([(1.0, 2.0), (3.0, 4.0)])
    for c in line, list(line.T):
        assert_allclose(Curve.from_scipy(([0, 0, 1, 1], c, 1)).control_points, line)


@pytest.mark.parametrize(
    ("spline", "message"),
    [
        (([0, 0, 1, 1], [(1, 2), (3, 4)], 1), "points or coordinates"),
        (([0, 0, 1, 1], [0, 1], 1.5), "degree must be a whole number"),
        ((1, 2, 3), "knots must be one row"),
        (scipy.CubicSpline([0, 1, 2], [0, 1j, 2]), "must be real numbers"),
    ],
)
def test_what_is_no_curve_does_not_come_from_scipy(spline, message):
    with pytest.raises(BattenError, match=message):
        Curve.from_scipy(spline)


def test_a_derivative_that_overflows_is_refused():
    upright = batten.bezier([(0, 0), (0, 1)])
    assert_allclose(upright.with_domain(0, 1e-300)(0.0, 1), (0, 1e300))
    with pytest.raises(BattenError, match="derivative 1 is too large for a float"):
        upright.with_domain(0, 1e-320)(0.0, 1)
    with pytest.raises(BattenError, match="too large for a float"):
        parabola().by_length(normalized=True)(0.1, 170)


def test_the_normal_of_a_very_gentle_bend_is_a_unit_vector():
    line = np.outer([0, 1, 3, 7], [0.3, 0.5, 0.7])
    for seed in range(20):
        noise = np.random.default_rng(seed).normal(size=(4, 3)) * 1e-13
        normals = batten.bezier(line + noise, weights=[1, 5, 0.2, 1]).normal(np.linspace(0, 1, 9))
        assert_allclose(np.linalg.norm(normals, axis=1), 1, rtol=1e-13)


@pytest.mark.parametrize("degree", [2, 3])
def test_a_closed_curve_goes_to_scipy_and_back(degree):
    curve, t = batten.interpolate(walk(6), degree=degree, closed=True), np.linspace(-1, 2, 50)
    assert_allclose(curve.to_scipy()(t), curve(t), atol=1e-13)
    assert Curve.from_scipy(curve.to_scipy()).closed
    with pytest.raises(BattenError, match="homogeneous=True"):
        circle().to_scipy()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"knots": [0, 0, 1, 2]}, "need 5 knots; got 4"),
        ({"knots": [0, 0, 2, 1, 2]}, "must not decrease, but row 3"),
        ({"knots": [0, 1, 1, 1, 2]}, "no domain"),
        ({"knots": [0, 0, 1, 1, 2, 2], "control_points": walk(4)}, "would tear"),
        ({"degree": 16}, "past the limit of 15"),
        ({"degree": 3}, "at least 4 control points"),
        ({"weights": [1, 0, 1]}, "above 0; got 0.0 in row 1"),
        ({"weights": [1, 1]}, "need 3 weights"),
        ({"closed": True}, "must end where it starts"),
        ({"nodes": [0, 3]}, "node 1 is 3.0, outside"),
    ],
)
def test_a_bad_definition_is_refused(change, message):
    with pytest.raises(BattenError, match=message):
        Curve(**{"knots": [0, 0, 1, 2, 2], "control_points": walk(3), "degree": 1, **change})
