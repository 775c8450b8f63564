"""The loops of a least-squares fit to noisy points."""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.numerics.search import find_row
from batten.kernels.runtime.jit import helper, kernel
from batten.kernels.runtime.lanes import fma, gather

_SHORTEST_STEP = 1e-10
"""In spans. A foot that moves less has arrived."""


@kernel
def trail(points: Floats2, rope: float, follower: Floats1, steps: Floats1) -> None:
    """How far a follower on a slack rope is dragged as its leader goes from each point to the next.

    It covers the ground that the points do, but none of the noise that is shorter than the rope.
    """
    for i in range(len(steps)):
        squares = 0.0
        for axis in range(len(follower)):
            squares += (points[i + 1, axis] - follower[axis]) ** 2
        distance = math.sqrt(squares)
        steps[i] = max(distance - rope, 0.0)
        if distance > rope:
            for axis in range(len(follower)):
                follower[axis] += (points[i + 1, axis] - follower[axis]) * (steps[i] / distance)


@kernel
def add_normal_equations(
    basis: Floats2, firsts: Ints1, weights: Floats1, targets: Floats2, band: Floats2, sums: Floats2
) -> None:
    """Add weighted rows of basis values. The middle column of `band` is the matrix's diagonal."""
    terms = basis.shape[1]
    for i in range(len(basis)):
        for j in range(terms):
            row, share = firsts[i] + j, weights[i] * basis[i, j]
            while row >= len(band):  # A closed curve's last control points are its first.
                row -= len(band)
            for k in range(terms):
                band[row, terms - 1 + k - j] += share * basis[i, k]
            for axis in range(targets.shape[1]):
                sums[row, axis] += share * targets[i, axis]


@helper
def _survey(
    coefficients: Floats, span: int, unit: float, points: Floats, row: int
) -> tuple[float, float, float, float]:
    """With r from a point to a place on the curve: r.r, r.r', r'.r' and r.r''."""
    squares = slope = speed = bend = 0.0
    for axis in range(points.shape[1]):
        value = first = half_second = 0.0
        for k in range(coefficients.shape[1] - 1, -1, -1):
            half_second, first = fma(half_second, unit, first), fma(first, unit, value)
            value = fma(value, unit, gather(coefficients, (span, k, axis)))
        value -= points[row, axis]
        squares, slope = fma(value, value, squares), fma(value, first, slope)
        speed, bend = fma(first, first, speed), fma(value, 2.0 * half_second, bend)
    return squares, slope, speed, bend


@kernel
def slide_to_feet(
    breaks: Floats1,
    coefficients: Floats3,
    points: Floats2,
    tries: int,
    leeway: float,
    sites: Floats1,
    slack: Floats1,
) -> None:
    """Move each site downhill towards the foot of its point, by Newton's method with halving.

    `slack` gets about how far it could move from there and be within `leeway` of the point.
    """
    span = 0
    for i in range(len(points)):
        trial, best, step, rate = sites[i], math.inf, 0.0, 0.0
        for _ in range(tries + 1):
            span = min(find_row(breaks, trial, span), len(breaks) - 2)
            width = breaks[span + 1] - breaks[span]
            unit = (trial - breaks[span]) / width
            squares, slope, speed, bend = _survey(coefficients, span, unit, points, i)
            if squares <= best:
                sites[i], best, rate = trial, squares, speed / width**2
                move = -slope / max(speed + bend, 0.25 * speed) if speed > 0.0 else 0.0
                step = min(max(move, -0.5), 0.5) * width
            else:
                step /= 2.0
            if abs(step) <= _SHORTEST_STEP * width:
                break
            trial = min(max(sites[i] + step, breaks[0]), breaks[-1])
        slack[i] = math.sqrt(max(leeway**2 - best, 0.0) / rate) if rate > 0.0 else 0.0


@kernel
def pool_violators(values: Floats1, sizes: Ints1) -> None:
    """Replace values by the nearest that never decrease: each run out of order gets its mean."""
    pools = 0
    for i in range(len(values)):
        mean, size = values[i], 1
        while pools and values[pools - 1] > mean:
            pools -= 1
            size += sizes[pools]
            mean += (values[pools] - mean) * (sizes[pools] / size)
        values[pools], sizes[pools] = mean, size
        pools += 1
    for i in range(len(values) - 1, -1, -1):
        values[i] = values[pools - 1]
        sizes[pools - 1] -= 1
        pools -= sizes[pools - 1] == 0
