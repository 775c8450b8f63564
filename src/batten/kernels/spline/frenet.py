"""Tangent, normal, curvature and torsion, with their one-sided limits where the speed is zero.

About any place a curve is a u**i + b u**j + c u**k + ..., with a, b and c at right angles and
i < j < k the first powers that bring a new direction. Almost everywhere those are 1, 2 and 3, but
the same formulas hold at a cusp or an inflection, where they are not.
"""

import math

from batten.arrays import ROUND_OFF, Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.spline.spans import taylor_series

CURVATURE, TORSION = range(2)


@inline
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for axis in range(len(a)):
        total += a[axis] * b[axis]
    return total


@helper
def _reject(vector: Floats, direction: Floats) -> float:
    """Take out of a vector its part along a unit direction. Returns the length of the rest."""
    along = _dot(vector, direction)
    for axis in range(len(vector)):
        vector[axis] -= along * direction[axis]
    return math.sqrt(_dot(vector, vector))


@helper
def _set_scaled(target: Floats, vector: Floats, factor: float) -> None:
    for axis in range(len(vector)):
        target[axis] = vector[axis] * factor


@helper
def _noise(coefficients: Floats, span: int) -> float:
    """The size below which a term of the span's series is round-off. Zero if it holds still."""
    position = motion = 0.0
    for axis in range(coefficients.shape[2]):
        position += abs(coefficients[span, 0, axis])
        for k in range(1, coefficients.shape[1]):
            motion += k * abs(coefficients[span, k, axis])
    return min(2 * ROUND_OFF * (position + motion), 1e-6 * motion)


@inline
def _turn(tangent: Floats, bend: Floats) -> float:
    """The sign of curvature, which is negative only for a turn to the right in the plane."""
    return -1.0 if len(tangent) == 2 and tangent[0] * bend[1] < tangent[1] * bend[0] else 1.0


@inline
def _limit(factor: float, power: int) -> float:
    """The limit of factor * u**power as u falls to zero."""
    if power == 0:
        return factor
    return 0.0 if power > 0 else math.copysign(math.inf, factor)


@helper
def _describe(series: Floats, side: float, noise: float, axes: Floats, rates: Floats) -> None:
    """Tangent and normal into `axes`, curvature and torsion into `rates`, as seen from one side."""
    terms, tangent, normal = len(series), axes[0], axes[1]
    i = 1
    while i < terms - 1 and math.sqrt(_dot(series[i], series[i])) <= noise:
        i += 1
    a = math.sqrt(_dot(series[i], series[i]))
    _set_scaled(tangent, series[i], (1.0 if i & 1 else side) / a)
    _set_scaled(normal, tangent, 0.0)
    rates[CURVATURE] = rates[TORSION] = 0.0
    if i == 1 and terms > 2:  # While the curve moves, even the slightest bend counts.
        rates[CURVATURE] = 2.0 * (_reject(series[2], tangent) / a) / a * _turn(tangent, series[2])

    j, b = i, 0.0
    while b <= noise:
        j += 1
        if j == terms:
            return
        _reject(series[j], tangent)
        b = _reject(series[j], tangent)  # Again: on a gentle bend, once leaves mostly round-off.
    _set_scaled(normal, series[j], (side if j & 1 else 1.0) / b)
    if i > 1:
        factor = j * (j - i) / (i * i) * (b / a) / a
        rates[CURVATURE] = _limit(factor * _turn(tangent, normal), j - 2 * i)

    for k in range(j + 1, terms if len(tangent) == 3 else 0):
        c = 0.0
        for axis in range(3):
            following, last = (axis + 1) % 3, (axis + 2) % 3
            binormal = tangent[following] * normal[last] - tangent[last] * normal[following]
            c += series[k, axis] * binormal
        # The binormal itself is only known to noise / b.
        if abs(c) > noise * (1.0 + math.sqrt(_dot(series[k], series[k])) / b):
            factor = k * (k - i) * (k - j) / (i * j * (j - i)) * (c / a) / b
            rates[TORSION] = _limit(factor * (side if k & 1 == 0 else 1.0), k - i - j)
            return


@kernel
def frenet_at(
    coefficients: Floats3,
    weights: Floats2,
    spans: Ints1,
    units: Floats1,
    closed: bool,
    series: Floats2,
    axes: Floats3,
    rates: Floats2,
) -> None:
    """Describe each place of a curve that moves somewhere. Where it is straight, the normal is 0.

    The limit is the one from ahead, but at the end of an open curve. Where the curve holds still,
    it is that of the next span that moves, or else of the last that did.
    """
    end = len(coefficients) - 1
    for i in range(len(spans)):
        span, unit, side = spans[i], units[i], 1.0
        if span == end and unit == 0.0:
            span, side = (0, 1.0) if closed else (end, -1.0)
        noise = _noise(coefficients, span)
        if noise == 0.0:
            moving = _next_moving(coefficients, span, closed)
            unit, side = (0.0, 1.0) if closed or moving > span else (1.0, -1.0)
            span, noise = moving, _noise(coefficients, moving)
        taylor_series(coefficients, weights, span, unit, series)
        _describe(series, side, noise, axes[i], rates[i])


@helper
def _next_moving(coefficients: Floats, still: int, closed: bool) -> int:
    count = len(coefficients) - 1
    for span in range(still + 1, still + count if closed else count):
        if _noise(coefficients, span % count) > 0.0:
            return span % count
    for span in range(still - 1, -1, -1):
        if _noise(coefficients, span) > 0.0:
            return span
    return still
