"""The nearest places to a sequence of points, each sought near the one before."""

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.length.inverse import unit_at
from batten.kernels.length.pieces import SPAN, START
from batten.kernels.length.quadrature import NODES, piece_length, sample_speeds
from batten.kernels.numerics.search import find_row
from batten.kernels.runtime.jit import helper, kernel
from batten.kernels.runtime.lanes import lane, spread, whole
from batten.kernels.runtime.scratch import scratch
from batten.kernels.travel.nearest import search_window

_Tables = tuple[Floats, Floats, Floats, Floats, Floats]


@helper
def _place_at(tables: _Tables, s: float, floor: float) -> tuple[int, float]:
    coefficients, weights, pieces, distances, inverses = tables
    if s >= distances[-1]:
        return len(coefficients) - 2, 1.0
    piece = find_row(distances, max(s, 0.0), len(distances))
    along = s - distances[piece]
    unit = unit_at(coefficients, weights, pieces, piece, inverses, piece, along, floor)
    return int(pieces[piece, SPAN]), unit


@helper
def _distance_to(tables: _Tables, span: int, unit: float) -> float:
    coefficients, weights, pieces, distances, _ = tables
    piece = max(find_row(pieces[:, SPAN], span, len(pieces)), 0)
    while pieces[piece, START] > unit:
        piece -= 1
    start, speeds = pieces[piece, START], scratch(spread(0.0), NODES)
    part = whole(spread(float(span))), spread(start), spread(unit - start)
    sample_speeds(coefficients, weights, part, speeds)
    distance: float = distances[piece] + lane(piece_length(speeds), 0)
    return distance


@kernel
def follow_points(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    distances: Floats1,
    inverses: Floats2,
    radii: Floats1,
    floor: float,
    closed: bool,
    reach: float,
    points: Floats2,
    spans: Ints1,
    units: Floats1,
    gaps: Floats1,
) -> None:
    """From the first point's place, find each later one's within `reach` of the last.

    On a closed curve, the reach is under half of the length.
    """
    tables, length = (coefficients, weights, pieces, distances, inverses), distances[-1]
    for i in range(1, len(points)):
        last = _distance_to(tables, spans[i - 1], units[i - 1])
        low, high = last - reach, last + reach
        if closed:
            low, high = low % length, high % length
        start, stop = _place_at(tables, low, floor), _place_at(tables, high, floor)
        if high < low:
            stop = stop[0] + len(coefficients) - 1, stop[1]
        found = search_window(coefficients, weights, radii, start, stop, points[i], floor)
        gaps[i], spans[i], units[i] = found
