"""Knot vectors from their breaks."""

from batten.arrays import Floats1
from batten.kernels.runtime.jit import kernel


@kernel
def pad_knots(breaks: Floats1, closed: bool, knots: Floats1) -> None:
    """Put the breaks in the middle of `knots`, and repeat each end or carry on the period."""
    count = len(breaks)
    degree = (len(knots) - count) // 2
    for i in range(count):
        knots[degree + i] = breaks[i]
    low, high = degree, degree + count - 1
    for k in range(1, degree + 1):
        knots[low - k] = breaks[0] - (breaks[-1] - knots[high - k] if closed else 0.0)
        knots[high + k] = breaks[-1] + (knots[low + k] - breaks[0] if closed else 0.0)
