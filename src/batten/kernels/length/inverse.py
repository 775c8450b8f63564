"""From distances to places.

On each piece, a polynomial gives the unit from the distance. It passes through the piece's ends and
its quadrature nodes, and its last terms tell its error. Only where that is more than the tolerance
does Newton's method follow.
"""

import math

from batten.arrays import EPSILON, Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.length.pieces import EXTENT, LENGTH, SPAN, START, parts_of
from batten.kernels.length.quadrature import (
    ABSCISSAE,
    NODES,
    distance_to_node,
    piece_length,
    sample_speeds,
)
from batten.kernels.numerics.search import bring_inside, find_indexed_rows, find_row
from batten.kernels.runtime.jit import helper, inline, kernel, pasted, unrolled
from batten.kernels.runtime.lanes import (
    WIDTH,
    Lanes,
    absolute,
    fma,
    gather,
    lane,
    like,
    run,
    scatter,
    spread,
    whole,
    with_lane,
)
from batten.kernels.runtime.scratch import Scratch, scratch
from batten.kernels.spline.spans import points_at, put_point

# A row of the table of inverses: the polynomial, in x from -1 to 1 along the piece's length; the
# change of x for a unit of distance; and a bound on the error, as a distance.
_TERMS = NODES + 2
_RATE, ERROR = _TERMS, _TERMS + 1
COLUMNS = _TERMS + 2

# The last terms as Chebyshev's, times a margin: on 300,000 pieces of all kinds, the true error
# reached a quarter of this estimate.
_TAIL = 4.0 * 2.0 ** (2 - _TERMS)
_NOISE = 64 * EPSILON


@unrolled
def _interpolate(xs: Scratch, terms: Scratch) -> None:
    """Turn values at `xs` into the polynomial through them."""
    for j in range(1, _TERMS):  # Newton's form, at one division a term: a table of them takes 91.
        rest, product = terms[j], like(xs[j], 1.0)
        for k in range(j):
            rest = fma(0.0 - terms[k], product, rest)
            product *= xs[j] - xs[k]
        terms[j] = rest / product
    for order in range(_TERMS - 2, -1, -1):  # From Newton's form to powers.
        centre = 0.0 - xs[order]
        for j in range(order, _TERMS - 1):
            terms[j] = fma(terms[j + 1], centre, terms[j])


@helper
def _invert(
    coefficients: Floats, weights: Floats, pieces: Floats, piece: Lanes, inverses: Floats
) -> None:
    """Invert a piece in each lane, into the first `WIDTH` rows of `inverses`."""
    rows = run(0, WIDTH - 1)
    parts, length = parts_of(pieces, piece), gather(pieces, (piece, LENGTH))
    _, start, extent = parts
    speeds, xs, terms = scratch(start, NODES), scratch(start, _TERMS), scratch(start, _TERMS)
    sample_speeds(coefficients, weights, parts, speeds)

    # What is fitted is the departure from steady speed, which is small, and so is its round-off.
    rate = 2.0 / length
    xs[0], xs[_TERMS - 1] = -1.0, 1.0
    terms[0] = terms[_TERMS - 1] = 0.0
    for j in range(NODES):
        xs[j + 1] = fma(distance_to_node(speeds, j), rate, -1.0)
        terms[j + 1] = ABSCISSAE[j] - xs[j + 1]
    _interpolate(xs, terms)

    tail = absolute(terms[_TERMS - 1]) + absolute(terms[_TERMS - 2])
    tail = fma(absolute(terms[_TERMS - 3]), 0.125, tail)  # Two terms can be small by chance.
    scatter(inverses, (rows, ERROR), length * fma(tail, _TAIL, _NOISE))
    scatter(inverses, (rows, _RATE), rate)
    half = 0.5 * extent
    scatter(inverses, (rows, 0), fma(terms[0], half, start + half))
    scatter(inverses, (rows, 1), fma(terms[1], half, half))
    for k in range(2, _TERMS):
        scatter(inverses, (rows, k), terms[k] * half)


@kernel
def invert_pieces(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    first: int,
    stop: int,
    inverses: Floats2,
) -> None:
    """Fill rows of the table of inverses, which is padded to a whole number of runs."""
    for piece in range(first, stop, WIDTH):
        _invert(coefficients, weights, pieces, run(piece, len(pieces) - 1), inverses[piece:])


@inline
def _trusted(inverses: Floats, row: int, tolerance: float) -> bool:
    """Whether a piece's polynomial alone will do. Half of the tolerance is left for round-off."""
    return bool(gather(inverses, (row, ERROR)) <= 0.5 * tolerance)


@unrolled
def estimate_unit(inverses: Floats, row: int, along: Lanes) -> Lanes:
    """The polynomial's unit for a distance from the piece's start."""
    x = fma(along, gather(inverses, (row, _RATE)), -1.0)
    square = x * x  # Even and odd terms apart: two chains of half the length.
    even = like(x, gather(inverses, (row, _TERMS - 2)))
    odd = like(x, gather(inverses, (row, _TERMS - 1)))
    for k in range(_TERMS - 4, -1, -2):
        even = fma(even, square, gather(inverses, (row, k)))
        odd = fma(odd, square, gather(inverses, (row, k + 1)))
    return fma(odd, x, even)


@helper
def _refine_unit(
    coefficients: Floats,
    weights: Floats,
    pieces: Floats,
    piece: int,
    along: float,
    unit: float,
    tolerance: float,
) -> float:
    """Newton's method from an estimate, halving the bracket where a step would leave it."""
    span, start = whole(spread(pieces[piece, SPAN])), pieces[piece, START]
    speeds = scratch(spread(0.0), NODES)
    low: float = start
    high = low + pieces[piece, EXTENT]
    for _ in range(64):  # Halving alone exhausts a float's digits by then.
        if not low < unit < high:
            unit = 0.5 * (low + high)
        sample_speeds(coefficients, weights, (span, spread(start), spread(unit - start)), speeds)
        length = lane(piece_length(speeds), 0)
        speed = 2.0 * lane(speeds[NODES - 1], 0) / (unit - start)  # The last node is near enough.
        if abs(length - along) <= 0.125 * tolerance:
            break
        if length < along:
            low = unit
        else:
            high = unit
        unit -= (length - along) / speed
    return min(max(unit, low), high)


@pasted
def unit_at(
    coefficients: Floats,
    weights: Floats,
    pieces: Floats,
    piece: int,
    inverses: Floats,
    row: int,
    along: float,
    tolerance: float,
) -> float:
    """The unit at a distance from a piece's start, within the tolerance."""
    unit: float = estimate_unit(inverses, row, along)
    start: float = gather(pieces, (piece, START))
    if along <= 0.0:
        return start
    if not _trusted(inverses, row, tolerance):
        return _refine_unit(coefficients, weights, pieces, piece, along, unit, tolerance)
    end: float = start + gather(pieces, (piece, EXTENT))
    return min(max(unit, start), end)  # A piece too short to matter may have a wild polynomial.


@kernel
def locate_distances(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    distances: Floats1,
    inverses: Floats2,
    index: Ints1,
    wanted: Floats1,
    slack: float,
    outside: int,
    tolerance: float,
    spans: Ints1,
    units: Floats1,
) -> bool:
    """Find the place at each distance. A refused one gets a unit of NaN, and the result False."""
    for i in range(len(wanted)):
        units[i] = s = bring_inside(wanted[i], 0.0, distances[-1], slack, outside)
        if math.isnan(s):
            return False
    find_indexed_rows(distances, index, units, spans)
    for i in range(len(wanted)):
        piece = spans[i]
        along = units[i] - gather(distances, (piece,))
        spans[i] = int(gather(pieces, (piece, SPAN)))
        units[i] = unit_at(coefficients, weights, pieces, piece, inverses, piece, along, tolerance)
    return True


@kernel
def points_at_distances(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    distances: Floats1,
    inverses: Floats2,
    index: Ints1,
    wanted: Floats1,
    slack: float,
    outside: int,
    tolerance: float,
    spans: Ints1,
    units: Floats1,
    points: Floats2,
) -> bool:
    """The point at each distance, or False. `spans` and `units` are room for a block of places."""
    tables = coefficients, weights, pieces, distances, inverses, index
    first = 0
    while first < len(wanted):
        block = wanted[first : first + len(spans)]
        places = spans[: len(block)], units[: len(block)]
        if not locate_distances(*tables, block, slack, outside, tolerance, *places):
            return False
        points_at(coefficients, weights, *places, points[first:])
        first += len(block)
    return True


@kernel
def point_at_distance(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    distances: Floats1,
    inverses: Floats2,
    s: float,
    tolerance: float,
    point: Floats2,
) -> bool:
    """One point, as a row, with little to pass in. Returns False for a distance off the curve."""
    if not 0.0 <= s <= distances[-1]:
        return False
    piece = find_row(distances, s, len(distances))
    along = s - distances[piece]
    unit = unit_at(coefficients, weights, pieces, piece, inverses, piece, along, tolerance)
    put_point(coefficients, weights, int(pieces[piece, SPAN]), unit, point, 0)
    return True


@inline
def _first_sample_from(distance: float, step: float, rate: float, low: int, high: int) -> int:
    """The first sample from `low` on that is not before a distance, or else `high`."""
    if low * step >= distance:
        return low
    sample = max(int(min(distance * rate, high)), low)  # Round-off cannot carry this past it.
    while sample < high and sample * step < distance:
        sample += 1
    return sample


@kernel
def sample_evenly(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    distances: Floats1,
    step: float,
    tolerance: float,
    first: int,
    stop: int,
    inverses: Floats2,
    points: Floats2,
) -> None:
    """Fill rows `first` to `stop` of `points`, row i with the point at distance `i * step`.

    Only pieces that hold a sample are inverted: `WIDTH` at a time, into the rows of `inverses`.
    """
    piece = find_row(distances, first * step, len(distances))
    last, sample, rate = len(distances) - 1, first, 1.0 / step
    held, stops = scratch(0.0, WIDTH), scratch(0.0, WIDTH)
    while sample < stop:
        count, reached, lanes = 0, sample, run(piece, piece)
        while count < WIDTH and reached < stop:
            while piece < last and gather(distances, (piece + 1,)) <= reached * step:
                piece += 1
            end = gather(distances, (piece + 1,)) if piece < last else math.inf
            reached = _first_sample_from(end, step, rate, reached + 1, stop)
            held[count], stops[count], lanes = piece, reached, with_lane(lanes, count, piece)
            count += 1
        _invert(coefficients, weights, pieces, lanes, inverses)

        for row in range(count):
            here, reached = int(held[row]), int(stops[row])
            span, origin = int(gather(pieces, (here, SPAN))), gather(distances, (here,))
            while sample + WIDTH <= reached and _trusted(inverses, row, tolerance):
                along = (spread(sample) + run(0, WIDTH - 1)) * step - origin
                units = estimate_unit(inverses, row, along)
                put_point(coefficients, weights, span, units, points, run(0, WIDTH - 1) + sample)
                sample += WIDTH
            while sample < reached:
                s = sample * step - origin
                unit = unit_at(coefficients, weights, pieces, here, inverses, row, s, tolerance)
                put_point(coefficients, weights, span, unit, points, sample)
                sample += 1
    for axis in range(points.shape[1] if first == 0 else 0):
        points[0, axis] = coefficients[0, 0, axis]
