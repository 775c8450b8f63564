"""Whatever the curve, each call meets its tolerance or raises BattenError.

For a long search: HYPOTHESIS_PROFILE=long pytest tests/test_promise.py
"""

import numpy as np
import pytest
from hypothesis import event, given
from hypothesis import strategies as st

import batten
from tests.reference import Reference


def scattered(rng, count, dimension):
    return rng.normal(size=(count, dimension))


def uneven(rng, count, dimension):
    return np.cumsum(scattered(rng, count, dimension) * rng.lognormal(0, 3, (count, 1)), axis=0)


def near_duplicates(rng, count, dimension):
    points = np.repeat(scattered(rng, count // 2 + 1, dimension), 2, axis=0)[:count]
    return points + scattered(rng, count, dimension) * 10.0 ** rng.uniform(-17, -5, (count, 1))


def retraced(rng, count, dimension):
    line = scattered(rng, count, 1) * scattered(rng, 1, dimension)
    return line + scattered(rng, count, dimension) * rng.choice([0, 1e-12, 1e-6])


def lattice(rng, count, dimension):
    return rng.integers(-1, 2, (count, dimension)).astype(float)


BUILDERS = {
    "interpolate": lambda points, rng, degree, closed: batten.interpolate(
        points,
        str(rng.choice(["uniform", "centripetal", "chord", "universal", "haron", "foley"])),
        degree=degree,
        closed=closed,
        knots=[None, None, "averaged", "not-a-knot"][rng.integers(4)],
    ),
    "bspline": lambda points, rng, degree, closed: batten.bspline(
        points, degree=degree, closed=closed
    ),
    "rational": lambda points, rng, degree, closed: batten.bspline(
        points, degree=degree, closed=closed, weights=rng.lognormal(0, 2, len(points))
    ),
    "hermite": lambda points, rng, degree, closed: batten.hermite(
        points, rng.integers(-3, 4, (len(points), 1)) * (np.roll(points, 1, axis=0) - points)
    ),
    "catmull_rom": lambda points, rng, degree, closed: batten.catmull_rom(
        points, alpha=rng.choice([None, 0.5, 1.0]), closed=closed, tension=rng.choice([0, 1, -1])
    ),
    "bessel_overhauser": lambda points, rng, degree, closed: batten.bessel_overhauser(
        points, times=np.cumsum(rng.lognormal(0, 1, len(points) + closed)), closed=closed
    ),
}


@pytest.mark.filterwarnings("ignore:.*pass the transpose")
@pytest.mark.parametrize("builder", BUILDERS)
@given(
    cloud=st.sampled_from([scattered, uneven, near_duplicates, retraced, lattice]),
    count=st.integers(2, 9),
    dimension=st.integers(1, 4),
    degree=st.sampled_from([3, 3, 3, 1, 2, 4, 5, 8, 15]),
    closed=st.booleans(),
    scale=st.sampled_from([1.0, 1.0, 1e-100, 1e-9, 1e9, 1e100]),
    shift=st.sampled_from([0.0, 0.0, 1e3, 1e7]),
    share=st.sampled_from([None, 1e-4, 1e-8, 1e-12]),
    seed=st.integers(0, 2**32),
)
def test_each_call_is_right_or_refused(
    builder, cloud, count, dimension, degree, closed, scale, shift, share, seed
):
    rng = np.random.default_rng(seed)
    points = (cloud(rng, count, dimension) + shift) * scale
    try:
        curve = BUILDERS[builder](points, rng, degree, closed)
        path = curve.by_length(tolerance=share and share * curve.length)
    except batten.BattenError as error:
        event(str(error)[:24])
        return
    exact, tolerance = Reference(curve), path.tolerance
    assert abs(curve.length - exact.length) <= tolerance
    assert exact.miss(curve.resample(23, tolerance=tolerance), path.stations(23)) <= tolerance
    at_nodes = path.distance_at(curve.nodes)
    s = np.concatenate([rng.uniform(0, curve.length, 8), at_nodes, at_nodes * (1 - 1e-9)])
    assert exact.miss(path(s), s) <= tolerance
    assert np.allclose(np.linalg.norm(path.tangent(s), axis=1), 1)
    assert not np.isnan(path.curvature(s)).any()
    if builder not in ("bspline", "rational"):
        assert np.abs(curve(curve.nodes) - points).max() <= 1e-8 * np.abs(points).max()
