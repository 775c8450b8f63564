import functools

import mpmath
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline, CubicSpline, make_interp_spline
from scipy.stats import ortho_group

import batten
from batten import BattenError, BattenWarning, interpolate, parameterize
from tests.known_curves import walk

T = np.linspace(0, 1, 101)
DEGREES = range(1, 16)


def gentle(count):
    angles = np.cumsum(np.random.default_rng(3).uniform(0.2, 0.3, count))
    return np.column_stack([np.cos(angles), np.sin(2 * angles), 0.2 * angles])


@pytest.mark.parametrize(
    ("method", "alpha", "power"),
    [
        ("uniform", None, 0),
        ("centripetal", None, 0.5),
        ("chord", None, 1),
        ("exponential", None, 0.8),
        ("exponential", 0.3, 0.3),
    ],
)
def test_steps_are_the_chords_to_a_power(method, alpha, power):
    steps = np.array([1, 4, 9]) ** power
    found = parameterize([(0, 0), (1, 0), (1, 4), (10, 4)], method, alpha=alpha).parameters
    assert_allclose(np.diff(found), steps / steps.sum())
    assert (found[0], found[-1]) == (0, 1)


@pytest.mark.parametrize("count", [2, 3, 4, 50])
@pytest.mark.parametrize("closed", [False, True])
def test_the_default_is_scipys_natural_or_periodic_cubic(count, closed):
    points = walk(count)
    sites = parameterize(points, closed=closed).parameters
    values = np.vstack([points, points[:1]]) if closed else points
    expected = CubicSpline(sites, values, bc_type="periodic" if closed else "natural")
    curve = interpolate(points, closed=closed)
    assert curve.degree == 3
    assert_allclose(curve(T), expected(T), rtol=0, atol=1e-13)


@pytest.mark.parametrize("degree", DEGREES)
def test_not_a_knot_is_scipys(degree):
    curve = interpolate(gentle(24), degree=degree, knots="not-a-knot")
    expected = make_interp_spline(curve.nodes, gentle(24), k=degree)
    assert_allclose(curve.knots, expected.t, atol=1e-15)
    assert_allclose(curve(T), expected(T), atol=1e-10)


@pytest.mark.parametrize("degree", DEGREES)
def test_averaged_knots_are_means_of_the_parameters(degree):
    curve = interpolate(gentle(24), degree=degree, knots="averaged")
    means = [curve.nodes[i : i + degree].mean() for i in range(1, 24 - degree)]
    assert_allclose(curve.knots[degree + 1 : -degree - 1], means)
    expected = make_interp_spline(curve.nodes, gentle(24), k=degree, t=curve.knots)
    assert_allclose(curve(T), expected(T), atol=1e-10)


def exact_natural_control(values, sites, knots, degree):
    """Solve the conditions as they are defined, in 60 digits."""

    @functools.cache
    def basis(i, p, order, t):
        low, high = mpmath.mpf(knots[i]), mpmath.mpf(knots[i + p + 1])
        if p == 0:
            return int(order == 0 and (low <= t < high or low < t == high == 1))
        left, right = knots[i + p] - low, high - knots[i + 1]
        a, b = (p, -p) if order else (t - low, high - t)
        first, second = (basis(j, p - 1, max(order - 1, 0), t) for j in (i, i + 1))
        return (a * first / left if left else 0) + (b * second / right if right else 0)

    orders = range(degree // 2 + 1, degree + 1 - degree % 2)
    conditions = [(0, t) for t in sites] + [(order, t) for order in orders for t in (0, 1)]
    with mpmath.workdps(60):
        rows = [[basis(i, degree, *row) for i in range(len(conditions))] for row in conditions]
        solution = mpmath.lu_solve(mpmath.matrix(rows), [*values] + [0] * 2 * len(orders))
    return np.array(solution.tolist(), float)[:, 0]


@pytest.mark.parametrize("degree", DEGREES)
def test_natural_ends_make_the_upper_derivatives_vanish(degree):
    points = walk(14)
    curve = interpolate(points, degree=degree)
    sites, knots = curve.nodes, curve.knots
    inner = sites[1:-1] if degree % 2 else (sites[1:] + sites[:-1]) / 2
    assert_allclose(curve.breakpoints[1:-1], inner)
    exact = exact_natural_control(points[:, 0].tolist(), sites.tolist(), knots.tolist(), degree)
    assert_allclose(curve(T)[:, 0], BSpline(knots, exact, degree)(T), rtol=0, atol=1e-10)


@pytest.mark.parametrize("knots", ["natural", "averaged"])
@pytest.mark.parametrize("count", [3, 4, 21])
@pytest.mark.parametrize("degree", DEGREES)
def test_a_closed_curve_is_periodic_at_every_degree(degree, count, knots):
    points = gentle(count)
    curve = interpolate(points, degree=degree, closed=True, knots=knots)
    spline = curve.to_scipy()
    spline.extrapolate = True
    assert (curve.degree, curve.domain) == (degree, (0, 1))
    assert_allclose(spline(curve.nodes), points, atol=1e-11)
    for order in range(min(degree, 5)):
        assert_allclose(
            spline(0, order), spline(1, order), atol=1e-9 * np.abs(spline(T, order)).max()
        )


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_a_closed_curve_does_not_depend_on_where_it_starts(degree):
    points = np.array([(0, 0), (5, 0), (6, 1), (6, 4), (1, 2)])
    first = interpolate(points, degree=degree, closed=True)
    for start in range(5):
        turned = interpolate(np.roll(points, -start, axis=0), degree=degree, closed=True)
        assert turned.length == pytest.approx(first.length, rel=1e-14)
        assert_allclose(turned(T), first(T + first.nodes[start]), atol=1e-13)


@pytest.mark.parametrize("last", [(0, 0), (1e-16, 0)])
def test_repeating_the_first_point_of_a_closed_curve_is_optional(last):
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    curve = interpolate([*square, last], closed=True)
    assert_array_equal(curve.control_points, interpolate(square, closed=True).control_points)
    assert_array_equal(curve.nodes, [0, 0.25, 0.5, 0.75, 1])
    for points in square, [*square, last]:
        assert_array_equal(parameterize(points, closed=True).parameters, curve.nodes)
        timed = interpolate(points, closed=True, parameters=[2, 3, 4, 5, 6])
        assert_allclose(timed(2 + 4 * T), curve(T), atol=1e-15)


def test_equal_ends_stay_open_with_their_corner():
    curve = interpolate([(1, 0), (0.5, 0.1), (0, 0), (0.5, -0.1), (1, 0)])
    assert not curve.closed
    assert curve.tangent(0) @ curve.tangent(1) < 0


def test_repeated_points_merge_and_keep_their_nodes():
    points = [(0, 0), (1, 1), (1, 1), (2, 0), (3, 1)]
    curve = interpolate(points)
    assert_array_equal(
        curve.control_points, interpolate([(0, 0), (1, 1), (2, 0), (3, 1)]).control_points
    )
    assert_allclose(curve(curve.nodes), points, atol=1e-15)
    assert len(interpolate(points, parameters=range(5)).breakpoints) == 5


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("knots", [None, "averaged", "not-a-knot"])
@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5])
def test_what_parameterize_gives_interpolate_takes(degree, knots, closed):
    points, options = walk(9)[[0, 1, 2, 2, 3, 4, 5, 6, 7, 8]], {"degree": degree, "closed": closed}
    found = parameterize(points, knots=knots, **options)
    curve = interpolate(points, parameters=found.parameters, knots=found.knots, **options)
    assert_allclose(curve(T), interpolate(points, knots=knots, **options)(T), atol=1e-12)


@pytest.mark.parametrize("knots", ["natural", "averaged", "not-a-knot"])
@pytest.mark.parametrize("count", [2, 3, 12])
@pytest.mark.parametrize("degree", [1, 2, 3, 4, 7])
def test_a_tangent_is_a_direction_at_the_end_chords_speed(degree, count, knots):
    points = gentle(count)
    for ends in [0], [-1], [0, -1]:
        tangents = {("start_tangent", "end_tangent")[end]: (0, 30, 40) for end in ends}
        curve = interpolate(points, degree=degree, knots=knots, **tangents)
        speeds = np.linalg.norm(np.diff(points, axis=0), axis=1) / np.diff(curve.nodes)
        assert_allclose(curve(curve.nodes), points, atol=1e-13)
        assert_allclose(
            curve(curve.nodes[ends], 1), np.outer(speeds[ends], (0, 0.6, 0.8)), atol=1e-11
        )


def test_a_tangent_replaces_the_highest_natural_condition():
    curve = interpolate(walk(8), degree=5, start_tangent=(1, 0, 0))
    zero = np.zeros(3)
    ends = [(1, curve(0, 1)), (3, zero)], [(3, zero), (4, zero)]
    assert_allclose(
        curve(T), make_interp_spline(curve.nodes, walk(8), k=5, bc_type=ends)(T), atol=1e-11
    )


def test_given_knots_may_be_unclamped():
    knots, sites = np.arange(-3.0, 7.0), [0, 0.4, 1.2, 1.9, 2.5, 3]
    curve = interpolate(walk(6), parameters=sites, knots=knots)
    assert_allclose(curve(3 * T), make_interp_spline(sites, walk(6), t=knots)(3 * T), atol=1e-12)
    steered = interpolate(walk(6), parameters=sites, knots=knots, end_tangent=(0, 0, 2))
    assert_allclose(steered.tangent(3), (0, 0, 1), atol=1e-12)


@pytest.mark.parametrize(
    ("count", "degree", "knots", "expected"),
    [
        (2, 3, None, 3),
        (3, 5, None, 5),
        (2, 5, None, 3),
        (3, 6, None, 5),
        (3, 3, "averaged", 2),
        (2, 3, "not-a-knot", 1),
    ],
)
def test_the_degree_drops_only_when_the_spline_is_not_determined(count, degree, knots, expected):
    assert interpolate(walk(count), degree=degree, knots=knots).degree == expected


@pytest.mark.parametrize("degree", [2, 3, 5])
@pytest.mark.parametrize("scale", [1e-100, 3.0, 1e100])
def test_moving_turning_and_scaling_the_points_does_the_same_to_the_curve(scale, degree):
    turn = ortho_group.rvs(4, random_state=1)
    moved = interpolate(scale * (walk(9, 4) @ turn + 5), degree=degree)
    assert_allclose(
        moved(T) / scale, interpolate(walk(9, 4), degree=degree)(T) @ turn + 5, atol=1e-12
    )


def test_points_come_in_many_forms():
    points = [(0, 0), (1, 2), (3, 3), (4, 1)]
    frozen = np.array(points, float)
    frozen.flags.writeable = False
    forms = [
        frozen,
        np.asfortranarray(points, "f4"),
        np.array(points, ">f8"),
        np.array(points, np.uint8),
    ]
    forms += [iter(points), pd.DataFrame(points), shapely.LineString(points)]
    for form in forms:
        assert_array_equal(interpolate(form).control_points, interpolate(points).control_points)


def test_a_transposed_array_gets_a_warning():
    with pytest.warns(BattenWarning, match="pass the transpose"):
        interpolate(walk(500, 2).T)


LINE = [(0, 0), (1, 1), (2, 0), (3, 1)]


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(3, 7)] * 4, {}, r"all 4 are the same, \(3\.0, 7\.0\)"),
        ([(3, 7)] * 4, {"closed": True}, "all 4 are the same"),
        ([(3, 7)], {}, "at least 2 points; got 1"),
        ([], {}, "got none"),
        ([(0, 0), (1, 1), (np.nan, 2)], {}, "NaN in row 2"),
        ([(0, 0), (1, -np.inf)], {}, "-inf in row 1"),
        (np.ma.masked_equal(LINE, 2), {}, "NaN in row 2"),
        ([(0, 0), (1, 1), (2,)], {}, "row 2 has 1 values"),
        ([("0", "0"), ("1", "1")], {}, "real numbers"),
        ([1j, 2], {}, "real numbers"),
        (np.zeros((2, 2, 2)), {}, r"shape \(n, dimension\)"),
        (shapely.box(0, 0, 1, 1), {}, "exterior"),
        (np.array(LINE) * 1e200, {}, "scale it down"),
        (np.array(LINE) * 1e-200, {}, "scale them up"),
        ([0, 1, 1, 2], {}, "rows 1 and 2 are equal.*use uniform"),
        ([0, 1, 1, 2], {"method": "foley"}, "rows 1 and 2 are equal.*use uniform"),
        (LINE, {"method": "chordal"}, "method must be one of"),
        (LINE, {"alpha": 0.5}, "alpha goes with"),
        (LINE, {"degree": 0}, "at least 1"),
        (LINE, {"degree": 16}, "limit of 15"),
        (LINE, {"parameters": [0, 1, 1, 2]}, "must increase, but row 2"),
        (LINE, {"parameters": [0, 1, 2]}, "need 4 parameters; got 3"),
        (LINE, {"parameters": [0, 1, 2, 3], "closed": True}, "need 5 parameters, the last for"),
        (LINE, {"parameters": [0, 1, 2, 3], "method": "chord"}, "not both"),
        (LINE, {"parameters": [0, 1, 1 + 1e-15, 2]}, "closest at rows 1 and 2"),
        (LINE, {"knots": "even"}, "knots must be one of"),
        (LINE, {"knots": [0, 1]}, "need 8 or 10 knots; got 2"),
        (LINE, {"knots": [0] * 4 + [2] * 4}, "must be the parameters' range"),
        (LINE, {"knots": [0, 0, 0.1, 0.2, 1, 1], "degree": 1}, "singular"),
        (LINE, {"start_tangent": (0, 0)}, "no direction"),
        (LINE, {"end_tangent": (1, 0, 0)}, "must have 2 coordinates"),
        (LINE, {"start_tangent": (1, 0), "closed": True}, "no ends"),
    ],
)
def test_bad_input_is_refused_with_its_cause(points, options, message):
    with pytest.raises(BattenError, match=message):
        batten.interpolate(points, **options)


@pytest.mark.parametrize("origin", [0.0, 6e6])
def test_a_nearly_singular_system_is_refused_at_map_coordinates_too(origin):
    points = np.add([(0, 0), (1, 1), (2, 0), (3, 1), (4, 0), (5, 1)], origin)
    with pytest.raises(batten.BattenError, match="singular"):
        batten.interpolate(points, parameters=[0, 1, 2, 2 + 1e-11, 3, 4])


def test_a_tangent_whose_speed_would_overflow_is_refused():
    with pytest.raises(batten.BattenError, match="rows 0 and 1 are too close"):
        batten.interpolate([(0, 0), (1e100, 0)], parameters=[0, 1e-300], start_tangent=(0, 1))


@pytest.mark.parametrize("method", ["uniform", "chord", "haron"])
@pytest.mark.parametrize("degree", [3, 5])
def test_round_off_in_averaged_knots_leaves_no_sliver_at_the_seam(method, degree):
    for count in range(3, 20):
        angles = np.arange(count) * 2 * np.pi / count
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        knots = None if method == "haron" else "averaged"
        curve = batten.interpolate(ring, method, degree=degree, closed=True, knots=knots)
        assert np.diff(curve.breakpoints) == pytest.approx(np.full(count, 1 / count), rel=1e-6)
