"""The points that every job works on."""

import numba
import numpy as np


@numba.njit(cache=True)
def _follow(nudges, lengths):
    points = np.zeros((len(lengths), 3))
    heading = np.array([1.0, 0.0, 0.0])
    for i in range(1, len(lengths)):
        heading += nudges[i]
        heading /= np.sqrt((heading**2).sum())
        points[i] = points[i - 1] + lengths[i] * heading
    return points


def walk(count, seed=0):
    """A walk in space that turns at random, by steps of log-normal length."""
    rng = np.random.default_rng(seed)
    return _follow(0.5 * rng.standard_normal((count, 3)), rng.lognormal(0.0, 0.5, count))


def walks(curves, count):
    return np.array([walk(count, seed) for seed in range(curves)])
