"""Curves from every builder, through points that are meant to hurt, for the property searches."""

import warnings
from contextlib import contextmanager

import numpy as np
from hypothesis import event, reject
from hypothesis import strategies as st

import batten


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


def paused(rng, count, dimension):
    points = scattered(rng, count, dimension)
    return np.repeat(points, rng.integers(1, 5, count), axis=0)[: count + 3]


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
        points,
        times=np.cumsum(rng.lognormal(0, 1, len(points) + closed)) + rng.choice([0, 1.7e9]),
        closed=closed,
    ),
}

RECIPES = st.fixed_dictionaries(
    {
        "cloud": st.sampled_from([scattered, uneven, near_duplicates, retraced, lattice, paused]),
        "count": st.integers(2, 9),
        "dimension": st.sampled_from([2, 2, 3, 3, 1, 4]),
        "degree": st.sampled_from([3, 3, 3, 1, 2, 4, 5, 8, 15]),
        "closed": st.booleans(),
        "scale": st.sampled_from([1.0, 1.0, 1e-100, 1e-9, 1e9, 1e100]),
        "shift": st.sampled_from([0.0, 0.0, 1e3, 1e7]),
        "seed": st.integers(0, 2**32),
    }
)


def cook(builder, *, cloud, count, dimension, degree, closed, scale, shift, seed):
    """A curve that has a length, its input points, and a source of more random numbers."""
    rng = np.random.default_rng(seed)
    points = (cloud(rng, count, dimension) + shift) * scale
    with warnings.catch_warnings(), or_refused():
        warnings.filterwarnings("ignore", ".*(pass the transpose|counts them as one)")
        return BUILDERS[builder](points, rng, degree, closed).by_length().curve, points, rng
    return reject()


@contextmanager
def or_refused():
    """Let a refusal pass, and count it for `pytest --hypothesis-show-statistics`."""
    try:
        yield
    except batten.BattenError as error:
        event(str(error)[:24])
