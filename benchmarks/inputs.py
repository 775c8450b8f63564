"""The points that every job works on."""

import math

import numpy as np


def _headings(nudges):
    x, y, z = 1.0, 0.0, 0.0
    for dx, dy, dz in nudges.tolist():
        size = math.hypot(x + dx, y + dy, z + dz)
        x, y, z = (x + dx) / size, (y + dy) / size, (z + dz) / size
        yield x, y, z


def walk(count, seed=0):
    """A walk in space that turns at random, by steps of log-normal length."""
    rng = np.random.default_rng(seed)
    nudges, lengths = 0.5 * rng.standard_normal((count, 3)), rng.lognormal(0.0, 0.5, (count, 1))
    steps = lengths[1:] * np.array(list(_headings(nudges[1:])))
    return np.vstack([np.zeros(3), steps.cumsum(axis=0)])


def walks(curves, count):
    return np.array([walk(count, seed) for seed in range(curves)])
