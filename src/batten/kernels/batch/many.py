"""Fitting, measuring and sampling a run of cubics, with the kernels that serve a single curve.

Curves lie one after another in each array. Row i of `layout` says where curve i starts in the
points, the span polynomials and the pieces, and a last row says where the run ends.
"""

import math

from batten.arrays import (
    ROUND_OFF,
    Bools1,
    Floats,
    Floats1,
    Floats2,
    Floats3,
    Ints,
    Ints1,
    Ints2,
)
from batten.kernels.fitting.cubic import solve_cubic
from batten.kernels.fitting.local import local_cubics
from batten.kernels.fitting.polygon import chord_lengths, largest_absolute, sum_powers
from batten.kernels.fitting.timing import invents_travel
from batten.kernels.length.inverse import sample_evenly, unit_at
from batten.kernels.length.pieces import SPAN, cut_pieces, sum_pieces
from batten.kernels.length.spacing import default_tolerance, plan_gaps, round_off_floor
from batten.kernels.numerics.search import find_row
from batten.kernels.runtime.jit import helper, kernel
from batten.kernels.spline.basis import expand_spans, find_breaks
from batten.kernels.spline.knots import pad_knots

NATURAL, CATMULL_ROM, BESSEL = range(3)
POINTS, SPANS, PIECES = range(3)

# A curve whose size or control points are past these is left to the careful way, which may refuse.
LARGEST, SMALLEST, FARTHEST = 1e100, 1e-100, 1e6


@helper
def _merge(points: Floats, chords: Floats, limit: float, kept: Floats, owners: Ints) -> int:
    """Copy the points that are not repeats, and note the site of each. Returns how many sites."""
    site = 0
    for i in range(len(points)):
        if i == 0 or chords[i - 1] > limit:
            for axis in range(points.shape[1]):
                kept[site, axis] = points[i, axis]
        owners[i] = site
        if i < len(chords) and chords[i] > limit:
            site += 1
    return site + 1


@helper
def _take_times(given: Floats, times: Floats) -> bool:
    """Copy the times. Returns whether they rise, and are of a size that needs no care."""
    for i in range(len(given)):
        times[i] = given[i]
        if not abs(given[i]) < LARGEST or (i > 0 and not given[i] - given[i - 1] > SMALLEST):
            return False
    return True


@kernel
def fit_many(
    points: Floats2,
    given_times: Floats1,
    closed: Bools1,
    family: int,
    alpha: float,
    plain: Floats2,
    no_weights: Floats2,
    kept: Floats2,
    control: Floats2,
    work: Floats2,
    intervals: Ints1,
    layout: Ints2,
    owners: Ints1,
    all_breaks: Floats1,
    coefficients: Floats3,
    largest: Floats1,
) -> None:
    """Fit each curve, and note its largest coordinate. One that does not fit plainly gets no spans.

    `given_times` is empty, or has each point's time. `kept`, `control`, `work` and `intervals` are
    room for the longest curve.
    """
    chords, sites, knots, timed = work[0], work[1], work[2], len(given_times) > 0
    layout[0, SPANS] = 0
    for curve in range(len(closed)):
        first, stop = layout[curve, POINTS], layout[curve + 1, POINTS]
        row = layout[curve + 1, SPANS] = layout[curve, SPANS]
        given, loop = points[first:stop], closed[curve]
        size = largest_absolute(given.reshape(given.size))
        if len(given) < 2 or not SMALLEST < size < LARGEST:
            continue
        steps = chords[: len(given) - 1 + loop]
        chord_lengths(given, steps)
        count = _merge(given, steps, ROUND_OFF * size, kept, owners[first:stop])
        if count - loop < 2:
            continue
        distinct, steps, times = kept[: count - loop], chords[: count - 1], sites[:count]
        if count - loop < len(given):
            chord_lengths(distinct, steps)
        if timed:
            if loop or count < len(given) or not _take_times(given_times[first:stop], times):
                continue
        elif sum_powers(steps, alpha, family == NATURAL, times) >= 0:
            continue

        used = count + 2 if family == NATURAL else 3 * count - 2
        vector, polygon = knots[: used + 4], control[:used]
        if family == NATURAL:
            pad_knots(times, loop, vector)
            if not solve_cubic(distinct, vector, loop, work[3:], polygon) <= FARTHEST * size:
                continue
            if timed and invents_travel(distinct, vector, loop, polygon, kept[count:]):
                continue
        else:
            local_cubics(distinct, times, family == BESSEL, plain, vector, polygon)
        breaks = all_breaks[row:]
        count = find_breaks(vector, len(vector) - used - 1, breaks, intervals)
        spans = coefficients[row : row + count]
        largest[curve] = expand_spans(
            vector, polygon, chords[:0], breaks[:count], intervals[:count], spans, no_weights
        )
        layout[curve + 1, SPANS] = row + count


@kernel
def measure_many(
    coefficients: Floats3,
    no_weights: Floats2,
    owners: Ints1,
    layout: Ints2,
    pieces: Floats2,
    distances: Floats1,
    lengths: Floats1,
    node_distances: Floats1,
) -> bool:
    """Each curve's length, or NaN, and the distance to each point. False if the pieces overflow."""
    layout[0, PIECES] = start = layout[0, SPANS]
    for curve in range(len(lengths)):
        row = layout[curve + 1, PIECES] = layout[curve, PIECES]
        spans = coefficients[layout[curve, SPANS] : layout[curve + 1, SPANS]]
        lengths[curve] = math.nan
        count = (
            cut_pieces(spans, no_weights, start, len(spans) - 1, pieces[row:]) if len(spans) else 0
        )
        if count <= 0:
            continue
        end = layout[curve + 1, PIECES] = row + count + 1
        if end > len(pieces):
            return False
        lengths[curve] = sum_pieces(pieces[row:end], len(spans) - 1, distances[row:end])
        for point in range(layout[curve, POINTS], layout[curve + 1, POINTS]):
            while pieces[row, SPAN] < owners[point]:
                row += 1
            node_distances[point] = distances[row]
    return True


@kernel
def plan_many(
    largest: Floats1,
    closed: Bools1,
    rule: int,
    value: float,
    tolerance: float,
    lengths: Floats1,
    counts: Floats1,
    steps: Floats1,
    tolerances: Floats1,
) -> None:
    """Each curve's number of samples, step and tolerance; a `tolerance` of 0 asks for the default.

    A curve that cannot be sampled so gets none, and a length of NaN.
    """
    for curve in range(len(lengths)):
        length, loop = lengths[curve], closed[curve]
        floor = round_off_floor(largest[curve], length)
        counts[curve] = steps[curve] = 0.0
        if length > SMALLEST and not 0.0 < tolerance < floor:
            gaps, steps[curve] = plan_gaps(length, floor, loop, rule, value)
            counts[curve] = gaps + (not loop) if gaps else 0.0
            tolerances[curve] = tolerance or default_tolerance(length, floor)
        if counts[curve] == 0.0:
            lengths[curve] = math.nan


@kernel
def sample_many(
    coefficients: Floats3,
    no_weights: Floats2,
    layout: Ints2,
    pieces: Floats2,
    distances: Floats1,
    closed: Bools1,
    steps: Floats1,
    tolerances: Floats1,
    offsets: Ints1,
    inverses: Floats2,
    samples: Floats2,
) -> None:
    """Fill rows `offsets[i]` to `offsets[i + 1]` of `samples` with the points of curve i."""
    for curve in range(len(closed)):
        points = samples[offsets[curve] : offsets[curve + 1]]
        if not len(points):
            continue
        spans = coefficients[layout[curve, SPANS] : layout[curve + 1, SPANS]]
        first, stop = layout[curve, PIECES], layout[curve + 1, PIECES]
        gaps = len(points) - (not closed[curve])
        sample_evenly(
            spans,
            no_weights,
            pieces[first:stop],
            distances[first:stop],
            steps[curve],
            tolerances[curve],
            offsets[0],
            gaps,
            inverses,
            points,
        )
        for axis in range(0 if closed[curve] else points.shape[1]):
            points[gaps, axis] = spans[-1, 0, axis]


@kernel
def locate_many(
    coefficients: Floats3,
    no_weights: Floats2,
    layout: Ints2,
    pieces: Floats2,
    distances: Floats1,
    inverses: Floats2,
    tolerances: Floats1,
    offsets: Ints1,
    wanted: Floats1,
    spans: Ints1,
    units: Floats1,
) -> None:
    """The places at distances along each curve. The pieces and the result count spans over all."""
    for curve in range(len(tolerances)):
        first, row = layout[curve, PIECES], 0
        own = distances[first : layout[curve + 1, PIECES]]
        for i in range(offsets[curve], offsets[curve + 1]):
            row = find_row(own, wanted[i], row)
            piece, along, within = first + row, wanted[i] - own[row], tolerances[curve]
            spans[i] = int(pieces[piece, SPAN])
            units[i] = unit_at(
                coefficients, no_weights, pieces, piece, inverses, piece, along, within
            )
