"""Few cubics near the offset of a plane curve: each goes as far as its error allows.

A *position* on the curve is a span's number plus the unit within it. A *station* is a row with a
position, the curve's point there and its unit direction. A cubic has the true offset's points and
directions at both its ends, and the lengths of its two handles are found by least squares.
"""

import math

from batten.arrays import EPSILON, Floats, Floats2, Floats3, Ints2
from batten.kernels.planar.pieces import norm, within
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.spline.spans import taylor_series

POSITION, X, Y, AHEAD_X, AHEAD_Y = range(5)
STATION_COLUMNS = 5

RANGE, STOP, END_X, END_Y, END_AHEAD_X, END_AHEAD_Y, EARLY, LATE = range(8)
"""A cubic: the range that it is in, its end as a station of the offset, and its two handles."""
CUBIC_COLUMNS = 8

SAMPLES = 12
"""No gap between the samples of a cubic is much longer than its length over this."""

_UNIT = POSITION  # A sample is a station of the offset, with its unit on the cubic for a position.
_ROUNDS = 4
_STEEPEST = 0.5  # The cosine of the widest angle between a cubic and its chord.
_FULL = 0.3  # A cubic that uses this share of the tolerance is within a quarter of the longest.
_GUESSES = 3  # After these, the error is plainly not growing with the fifth power of the reach.


@inline
def _put(station: Floats, distance: float, sample: Floats) -> None:
    sample[POSITION] = station[POSITION]
    sample[X] = station[X] - distance * station[AHEAD_Y]
    sample[Y] = station[Y] + distance * station[AHEAD_X]
    sample[AHEAD_X], sample[AHEAD_Y] = station[AHEAD_X], station[AHEAD_Y]


@helper
def _evaluate(
    coefficients: Floats, weights: Floats, position: float, series: Floats, station: Floats
) -> None:
    span = int(position)
    taylor_series(coefficients, weights, span, position - span, series)
    speed = norm(series[1, 0], series[1, 1]) + 1e-300
    station[POSITION] = position
    station[X] = coefficients[span, 0, 0] + series[0, 0]
    station[Y] = coefficients[span, 0, 1] + series[0, 1]
    station[AHEAD_X], station[AHEAD_Y] = series[1, 0] / speed, series[1, 1] / speed


@inline
def _apart(one: Floats, other: Floats) -> float:
    return norm(other[X] - one[X], other[Y] - one[Y])


@helper
def _fill_in(
    coefficients: Floats,
    weights: Floats,
    distance: float,
    known: Floats,
    series: Floats,
    samples: Floats,
) -> tuple[int, float]:
    """Samples at some known stations of the offset and between them: their count and length."""
    length = 1e-300
    for i in range(1, len(known)):
        length += _apart(known[i - 1], known[i])
    count = 0
    for i in range(len(known)):
        low, high = known[max(i - 1, 0)], known[i]
        extra = int(SAMPLES * _apart(low, high) / length)
        for k in range(1, extra + 1):
            position = low[POSITION] + (high[POSITION] - low[POSITION]) * k / (extra + 1)
            if low[POSITION] < position < high[POSITION]:
                _evaluate(coefficients, weights, position, series, samples[count])
                _put(samples[count], distance, samples[count])
                count += 1
        _put(high, 0.0, samples[count])
        count += 1
    length = samples[0, _UNIT] = 0.0
    for i in range(1, count):
        length += _apart(samples[i - 1], samples[i])
        samples[i, _UNIT] = length
    for i in range(1, count):
        samples[i, _UNIT] /= length + 1e-300
    return count, length


@helper
def _improve(samples: Floats, early: float, late: float) -> tuple[float, float, float]:
    """The error of the cubic with some handles, and the Gauss-Newton change to each."""
    start, end = samples[0], samples[len(samples) - 1]
    x1, y1 = 3.0 * early * start[AHEAD_X], 3.0 * early * start[AHEAD_Y]
    x, y = end[X] - start[X], end[Y] - start[Y]
    x3 = x1 + 3.0 * late * end[AHEAD_X] - 2.0 * x
    y3 = y1 + 3.0 * late * end[AHEAD_Y] - 2.0 * y
    x2, y2 = x - x1 - x3, y - y1 - y3
    worst = side = slope = aa = ab = bb = a_side = b_side = 0.0
    for i in range(1, len(samples)):
        sample = samples[i]
        u, ahead_x, ahead_y = sample[_UNIT], sample[AHEAD_X], sample[AHEAD_Y]
        vx = vy = speed = 0.0
        for step in range(3):
            x = ((x3 * u + x2) * u + x1) * u - (sample[X] - start[X])
            y = ((y3 * u + y2) * u + y1) * u - (sample[Y] - start[Y])
            vx, vy = (3.0 * x3 * u + 2.0 * x2) * u + x1, (3.0 * y3 * u + 2.0 * y2) * u + y1
            speed = vx * ahead_x + vy * ahead_y
            if step < 2:
                u = within(u - (x * ahead_x + y * ahead_y) / speed)
        sample[_UNIT] = u
        # With its slopes known, the error between two samples is as good as known too.
        last_side, last_slope = side, slope
        side, slope = y * ahead_x - x * ahead_y, (vy * ahead_x - vx * ahead_y) / speed
        between = (
            0.5 * (last_side + side) + (last_slope - slope) * _apart(samples[i - 1], sample) / 8
        )
        worst = max(worst, x * x + y * y, between * between) if speed > 0.0 else math.inf
        a = 3.0 * u * (1.0 - u) * (1.0 - u) * (start[AHEAD_Y] * ahead_x - start[AHEAD_X] * ahead_y)
        b = 3.0 * u * u * (1.0 - u) * (end[AHEAD_X] * ahead_y - end[AHEAD_Y] * ahead_x)
        aa, ab, bb = aa + a * a, ab + a * b, bb + b * b
        a_side, b_side = a_side + a * side, b_side + b * side
    damping = 1e-6 * (aa + bb) + 1e-100
    aa, bb = aa + damping, bb + damping
    scale = 1.0 / (aa * bb - ab * ab)
    return (
        math.sqrt(worst),
        (ab * b_side - bb * a_side) * scale,
        (ab * a_side - aa * b_side) * scale,
    )


@helper
def _fit(samples: Floats, length: float, tolerance: float) -> tuple[float, float, float]:
    """The error and the handles of a good cubic through some samples."""
    start, end = samples[0], samples[len(samples) - 1]
    x, y, chord = end[X] - start[X], end[Y] - start[Y], _apart(start, end)
    for i in range(len(samples)):
        if not samples[i, AHEAD_X] * x + samples[i, AHEAD_Y] * y > _STEEPEST * chord:
            return 0.0 if 4.0 * length <= tolerance else math.inf, 0.0, 0.0
    early = chord * chord / (1.5 * (chord + start[AHEAD_X] * x + start[AHEAD_Y] * y))
    late = chord * chord / (1.5 * (chord + end[AHEAD_X] * x + end[AHEAD_Y] * y))
    best = 4.0 * length, early, late
    for _ in range(_ROUNDS):
        error, more_early, more_late = _improve(samples, early, late)
        gains = error < 0.8 * best[0]
        if error < best[0]:
            best = error, early, late
        if not gains or error < 0.5 * _FULL * tolerance:
            break
        share = min(1.0, 0.15 * chord / (max(abs(more_early), abs(more_late)) + 1e-300))
        early = min(max(early + share * more_early, 0.02 * chord), 0.8 * chord)
        late = min(max(late + share * more_late, 0.02 * chord), 0.8 * chord)
    return best


@kernel
def fit_cubics(
    coefficients: Floats3,
    weights: Floats2,
    stations: Floats2,
    ends: Floats3,
    inner: Ints2,
    distance: float,
    tolerance: float,
    series: Floats2,
    room: Floats3,
    cubics: Floats2,
) -> int:
    """Follow the offset over some ranges. Returns the count of cubics, or -1 if they overflow.

    A range has two stations for its `ends`, and between them those from one of its `inner` rows to
    before the other, which must be close enough to show every feature of the offset. `room` is two
    tables of stations, each longer than any range's by `SAMPLES` and 2.
    """
    known, samples = room[0], room[1]
    count = 0
    for row in range(len(ends)):
        first, last = inner[row, 0], inner[row, 1] - inner[row, 0]
        _put(ends[row, 0], distance, known[0])
        # Progress is counted in gaps between stations, of which the range has one more than `last`.
        done, reach = 0.0, 4.0
        while done < last + 1.0:
            if count == len(cubics):
                return -1
            cubic, left = cubics[count], last + 1.0 - done
            good, bad, tries = 0.0, math.inf, 0
            while bad - good > 0.1 * good:
                reach = left if 1.05 * reach >= left and left < bad else reach
                gap = min(int(done + reach), last)
                size = gap - int(done) + 2
                for k in range(1, size - 1):
                    _put(stations[first + int(done) + k - 1], distance, known[k])
                low = stations[first + gap - 1, POSITION] if gap else ends[row, 0, POSITION]
                high = stations[first + gap, POSITION] if gap < last else ends[row, 1, POSITION]
                position, end = low + (done + reach - gap) * (high - low), known[size - 1]
                final = reach == left or position >= ends[row, 1, POSITION]
                if not final:
                    _evaluate(coefficients, weights, position, series, end)
                _put(ends[row, 1] if final else end, distance, end)
                taken, length = _fill_in(
                    coefficients, weights, distance, known[:size], series, samples
                )
                error, early, late = _fit(samples[:taken], length, tolerance)
                stuck = position - known[0, POSITION] <= 16 * EPSILON * (position + 1.0)
                if error <= tolerance or (stuck and good == 0.0):
                    good = left if final else reach
                    _put(end, 0.0, cubic[STOP:])
                    cubic[RANGE], cubic[EARLY], cubic[LATE] = row, early, late
                    if final or error >= _FULL * tolerance:
                        break
                else:
                    bad = reach
                reach *= min(max((0.6 * tolerance / (error + 1e-300)) ** 0.2, 0.4), 2.0)
                tries += 1
                if tries > _GUESSES or not good < reach < bad:
                    reach = 0.5 * (good + bad) if bad < math.inf else 2.0 * good
            _put(cubic[STOP:], 0.0, known[0])
            done, reach = last + 1.0 if good == left else done + good, good
            count += 1
    return count
