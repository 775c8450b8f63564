"""Curves of every kind for the tests of editing, and SciPy's evaluation of them."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

import batten

KINDS = ("clamped", "unclamped", "closed", "scalar")


def random_curve(rng, degree, kind="clamped", rational=False):
    count = degree + 6
    control = rng.normal(size=count if kind == "scalar" else (count, 3))
    weights = rng.uniform(0.5, 2, count) if rational else None
    if kind == "closed":
        steps = np.resize(rng.uniform(0.3, 1, count), count + 2 * degree)
    else:
        steps = rng.uniform(0.3, 1, count + degree)
        steps[degree + 2] *= degree == 1  # A double knot.
        if kind != "unclamped":
            steps[:degree] = steps[-degree:] = 0
    knots = np.append(0, np.cumsum(steps)) - 2
    closed = kind == "closed"
    return batten.bspline(control, degree=degree, knots=knots, weights=weights, closed=closed)


def every_kind(kinds=KINDS, degrees=(1, 2, 3, 5, 15)):
    """Run a test with a `curve` of each kind and degree, with weights and without."""
    cases = [(d, kind, rational) for d in degrees for kind in kinds for rational in (False, True)]
    curves = [random_curve(np.random.default_rng(seed), *case) for seed, case in enumerate(cases)]
    names = [f"{kind}-{degree}{'-rational' * rational}" for degree, kind, rational in cases]
    return pytest.mark.parametrize("curve", curves, ids=names)


def by_scipy(curve, t):
    """Points from the definition alone: wrapped if closed, extended if open."""
    weights = np.ones(len(curve.control_points)) if curve.weights is None else curve.weights
    rows = np.column_stack([curve.control_points * weights[:, None], weights])
    values = BSpline(curve.knots, rows, curve.degree, "periodic" if curve.closed else True)(t)
    return values[..., :-1] / values[..., -1:]


def across(curve, count=41):
    return np.linspace(*curve.domain, count)


def assert_valid(curve):
    """It passes the constructor's checks, which edits skip."""
    definition = curve.knots, curve.control_points, curve.degree, curve.weights
    batten.Curve(*definition, curve.closed, curve.nodes)


def assert_lies_on(piece, curve, tolerance=1e-12):
    """The two agree at the piece's parameters."""
    assert_valid(piece)
    t = across(piece)
    np.testing.assert_allclose(by_scipy(piece, t), by_scipy(curve, t), tolerance, tolerance)
    assert piece.scalar == curve.scalar


def quarter_circle():
    return batten.bezier([(1, 0), (1, 1), (0, 1)], weights=[1, 0.5**0.5, 1])
