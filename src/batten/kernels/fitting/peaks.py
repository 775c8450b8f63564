"""Where each B-spline basis function is highest."""

from batten.arrays import EPSILON, Floats, Floats1
from batten.kernels.numerics.polynomials import SPAN_TERMS
from batten.kernels.runtime.jit import inline, kernel
from batten.kernels.runtime.scratch import scratch


@inline
def _share(value: float, gap: float) -> float:
    """A basis function over its knot gap. Where the gap is empty, so is the function."""
    return value / gap if gap > 0.0 else 0.0


@inline
def _basis_function(knots: Floats, degree: int, t: float) -> tuple[float, float, float]:
    """Value, slope and second derivative of the basis function on `degree + 2` knots."""
    values, slopes = scratch(0.0, SPAN_TERMS), scratch(0.0, SPAN_TERMS)
    bend = 0.0
    for j in range(degree + 1):
        values[j], slopes[j] = 1.0 if knots[j] <= t < knots[j + 1] else 0.0, 0.0
    for level in range(1, degree + 1):
        if level == degree:
            falling = _share(slopes[1], knots[degree + 1] - knots[1])
            bend = degree * (_share(slopes[0], knots[degree] - knots[0]) - falling)
        rising = _share(values[0], knots[level] - knots[0])
        for j in range(degree + 1 - level):
            falling = _share(values[j + 1], knots[j + level + 1] - knots[j + 1])
            values[j] = (t - knots[j]) * rising + (knots[j + level + 1] - t) * falling
            slopes[j], rising = level * (rising - falling), falling
    return values[0], slopes[0], bend


@kernel
def find_peaks(knots: Floats1, degree: int, places: Floats1, heights: Floats1) -> None:
    """The peak of each of the first `len(places)` basis functions.

    A basis function rises on its first interval, falls on its last, and has one peak between.
    Newton's method finds it, halving where a step would leave the bracket.
    """
    for i in range(len(places)):
        own = knots[i : i + degree + 2]
        low, high = own[1], own[degree]
        resolution = 4 * EPSILON * max(abs(low), abs(high))
        t, height = 0.5 * (low + high), 1.0
        while high - low > resolution:
            height, slope, bend = _basis_function(own, degree, t)
            low, high = (t, high) if slope > 0.0 else (low, t)
            step = -slope / bend
            if bend < 0.0 and abs(step) <= resolution:
                break
            t = t + step if low < t + step < high else 0.5 * (low + high)
        places[i], heights[i] = t, height
