import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

from batten import BattenError, example, interpolate, parameterize
from batten.fitting.parameters.fair import choice
from batten.fitting.parameters.fair.choice import MOST_POINTS
from batten.fitting.parameters.fair.cubic import Cubic
from batten.fitting.parameters.fair.hessian import BandedHessian
from batten.fitting.polygon import distinct_polygon
from batten.geometry.length.energy import strain
from batten.geometry.planar.crossings import find_crossings
from tests.fitting.parameters.test_peaks import crosses_itself, uneven_walk

BEST_CLASSIC = [25.751, 166.49, 16.954, 1195.5, 452.79, 54.392]
"""The least strain of any other method on each of the six sets, by SciPy."""

ENDS = {"start_tangent": (1, -2), "end_tangent": (-1, -1)}


def by_scipy(points, steps, ends):
    """Bending energy and length, by adaptive quadrature of SciPy's own spline."""
    sites = np.append(0, np.cumsum(steps))
    spline = CubicSpline(sites, points, bc_type=ends)

    def bending(t):
        v, a = spline(t, 1), spline(t, 2)
        return np.sum((np.outer(v, a) - np.outer(a, v)) ** 2) / 2 / (v @ v) ** 2.5

    options = {"points": sites[1:-1], "limit": 500, "epsabs": 0, "epsrel": 1e-10}
    integrands = bending, lambda t: np.linalg.norm(spline(t, 1))
    return np.array([quad(each, 0, sites[-1], **options)[0] for each in integrands])


def rank(curve):
    crossings = find_crossings(curve)
    return crossings.loops if crossings else 0, strain(curve)


def test_the_six_sets():
    curves = [interpolate(example(f"haron-{number}"), "fair") for number in range(1, 7)]
    ratios = np.array([strain(curve) for curve in curves]) / BEST_CLASSIC
    assert not any(crosses_itself(curve) for curve in curves)
    assert ratios.max() <= 1.002
    assert np.exp(np.log(ratios).mean()) <= 0.85


@pytest.mark.parametrize("kind", ["natural", "periodic", "tangents"])
def test_the_measures_and_their_gradient(rng, kind):
    points = rng.normal(size=(6, 4))
    polygon = distinct_polygon(points, kind == "periodic")
    logs, tangents, ends = rng.normal(0, 0.3, len(polygon.chords)), (None, None), kind
    scaled = (np.vstack([points, points[:1]]) if polygon.closed else points) / polygon.chords.mean()
    if kind == "tangents":
        tangents = np.eye(4)[0], np.eye(4)[2]
        speeds = polygon.chords / polygon.chords.mean() / np.exp(logs)
        ends = (1, tangents[0] * speeds[0]), (1, tangents[1] * speeds[-1])
    cubic = Cubic.through(polygon, tangents)
    *measures, gradient = cubic.measure(logs, 0.7)
    assert_allclose(measures, by_scipy(scaled, np.exp(logs), ends), rtol=1e-8)

    def total(at):
        return np.dot(cubic.measure(at, 0.0)[:2], (1, 0.7))

    differences = [(total(logs + e) - total(logs - e)) / 2e-6 for e in 1e-6 * np.eye(len(logs))]
    assert_allclose(gradient, differences, atol=1e-6 * np.abs(gradient).max())


@pytest.mark.parametrize("gap", [1e-1, 1e-2, 1e-3])
def test_a_near_cusp_cannot_hide_between_the_nodes(gap):
    points = np.array([(0, 0), (3, 0), (1, gap)])
    polygon = distinct_polygon(points, False)
    expected = by_scipy(points / polygon.chords.mean(), [1, 3], "natural")
    assert_allclose(
        Cubic.through(polygon).measure(np.log([1.0, 3.0]), 0.0)[:2], expected, rtol=1e-6
    )


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("count", [1, 4, 9, 10, 23])
def test_a_banded_hessian_is_recovered(rng, count, closed):
    apart = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    matrix = rng.normal(size=(count, count))
    matrix = (matrix + matrix.T) * ((np.minimum(apart, count - apart) if closed else apart) <= 2)
    hessian, values = BandedHessian(count, 2, closed), rng.normal(size=(count, 2))
    hessian.update(lambda part: matrix[part][:, part].dot, np.zeros(count))
    least = np.linalg.eigvalsh(matrix)[0]
    solution, indefinite = hessian.solve(np.full(count, 0.1 - least), values)
    assert_allclose((matrix + (0.1 - least) * np.eye(count)) @ solution, values, atol=1e-10)
    assert not indefinite.any()
    assert hessian.solve(np.full(count, -0.1 - least), values)[1].any()


@pytest.mark.parametrize("closed", [False, True])
def test_a_hessian_is_measured_again_only_where_it_has_changed(rng, closed):
    points = np.cumsum(rng.normal((1, 0), 0.3, (300, 2)), axis=0)
    cubic, sizes = Cubic.through(distinct_polygon(points, closed)), []

    def gradient_of(spans):
        sizes.append(spans.sum())
        return lambda logs: cubic.part(spans).measure(logs, 0.5)[2]

    logs = cubic.chord_logs.copy()
    kept, fresh = (BandedHessian(len(logs), 14, closed) for _ in range(2))
    kept.update(gradient_of, logs)
    logs[[1, 150]] += 0.2
    added, values = kept.update(gradient_of, logs), np.ones((len(logs), 1))
    assert sizes[1] < 0.6 * sizes[0]
    assert_allclose(added, fresh.update(gradient_of, logs), rtol=1e-2)
    assert_allclose(kept.solve(9 * added, values)[0], fresh.solve(9 * added, values)[0], rtol=1e-2)


@pytest.mark.parametrize("options", [{}, {"closed": True}, ENDS])
def test_another_optimiser_finds_next_to_nothing_more(options):
    points = example("haron-5")
    curve = interpolate(points, "fair", **options)

    def cost(logs):
        sites = np.append(0, np.cumsum(np.exp(logs)))
        return np.log(strain(interpolate(points, parameters=sites, **options)))

    found = minimize(cost, np.log(np.diff(curve.breakpoints)), method="L-BFGS-B", tol=1e-7)
    assert np.exp(found.fun) > 0.997 * strain(curve)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_moving_turning_and_scaling_change_nothing(rng, dimension, closed):
    half = uneven_walk(rng, 4)
    symmetric = np.vstack([half, half[::-1] * (-1, 1)]) @ np.eye(2, dimension)
    walks = [np.cumsum(rng.normal(size=(count, dimension)), axis=0) for count in (3, 8, 70)]
    for points in symmetric, *walks:
        turn = np.linalg.qr(rng.normal(size=(dimension, dimension)))[0]
        found = parameterize(points, "fair", closed=closed).parameters
        assert_array_equal(parameterize(points, "fair", closed=closed).parameters, found)
        for scale in 1e-9, 1e9:
            moved = parameterize((points @ turn + 1000) * scale, "fair", closed=closed)
            assert_allclose(moved.parameters, found, atol=1e-6, rtol=0)


@pytest.mark.parametrize(
    "options",
    [
        {},
        ENDS,
        {"closed": True},
        {"degree": 1},
        {"degree": 2, "closed": True},
        {"degree": 5, **ENDS},
        {"knots": "averaged"},
        {"knots": "not-a-knot", "degree": 4},
    ],
)
def test_it_is_never_worse_than_chord_or_centripetal(rng, options):
    for count in 2, 3, 4, 6, 9, 15, 40:
        points = uneven_walk(rng, count)
        curve = interpolate(points, "fair", **options)
        loops, energy = rank(curve)
        assert_allclose(curve(curve.nodes), points, atol=1e-9 * np.abs(points).max())
        for method in "chord", "centripetal":
            assert (loops, energy * (1 - 2e-9)) <= rank(interpolate(points, method, **options))


def test_collinear_points_are_passed_at_a_steady_speed():
    along = np.array([0, 0.01, 0.5, 0.52, 1])
    curve = interpolate(np.outer(along, (0.3, 0.4, 1.2)) + 50, "fair")
    assert_allclose(curve.nodes, along, atol=1e-12)
    assert curve.length == pytest.approx(1.3)


@pytest.mark.parametrize("points", [[0, 3, 1, 4], [(0, 0), (1, 0), (1, 1), (1, 0), (2, 0)]])
def test_points_that_turn_right_back(points):
    curve = interpolate(points, "fair")
    assert_allclose(curve(curve.nodes), points, atol=1e-12)


def test_repeated_points_are_merged():
    points = example("haron-5")
    repeated = parameterize(np.repeat(points, 2, axis=0), "fair").parameters
    assert_array_equal(repeated[::2], parameterize(points, "fair").parameters)


def test_too_many_points_are_refused():
    with pytest.raises(BattenError, match="at most 200,000 points"):
        interpolate(np.arange(MOST_POINTS + 1), "fair")


def test_a_tangle_is_not_searched_for_all_its_crossings(monkeypatch):
    listed, find = [], choice.find_crossings

    def counted(curve, **options):
        listed.append(find(curve, **options))
        return listed[-1]

    monkeypatch.setattr(choice, "find_crossings", counted)
    points = np.random.default_rng(0).normal(size=(600, 2))
    curve = interpolate(points, "fair")
    assert sum(map(len, listed)) < 10 * len(points)
    assert np.allclose(curve(curve.nodes), points)
