"""A few jobs that pass through lanes, scratch arrays, constants and the C library."""

import numpy as np

import batten
from batten.kernels.runtime.route import chosen_route


def save(path):
    rng = np.random.default_rng(13)
    points, shares = rng.integers(-99, 100, (60, 3)).cumsum(axis=0) / 7, rng.random(300)
    cubic = batten.interpolate(points)
    rational = batten.bspline(points[:12], degree=5, weights=1 + shares[:12])
    np.savez(
        path,
        even=cubic.resample(1001),
        scattered=cubic.by_length(normalized=True)(shares),
        closed=batten.interpolate(points, "exponential", alpha=0.3, closed=True).resample(step=9.0),
        rational=rational.resample(101),
    )
    print(chosen_route())
