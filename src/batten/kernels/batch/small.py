"""A small plain cubic in one call each way, where Python would cost more than the arithmetic.

Each does what the careful way does, with the same kernels, and returns False on anything unusual.
"""

from batten.arrays import ROUND_OFF, Floats1, Floats2, Ints1
from batten.kernels.batch.many import FARTHEST, LARGEST, SMALLEST
from batten.kernels.fitting.cubic import solve_cubic
from batten.kernels.fitting.oddities import find_oddities
from batten.kernels.fitting.polygon import chord_lengths, largest_absolute, sum_powers
from batten.kernels.length import inverse
from batten.kernels.length.inverse import sample_evenly
from batten.kernels.length.pieces import COLUMNS, cut_pieces, sum_pieces
from batten.kernels.length.spacing import default_tolerance, round_off_floor
from batten.kernels.runtime.jit import kernel
from batten.kernels.runtime.lanes import WIDTH
from batten.kernels.spline.basis import expand_spans, find_breaks
from batten.kernels.spline.knots import pad_knots

_INVERSES = WIDTH * inverse.COLUMNS
_INVERSE_COLUMNS = inverse.COLUMNS

ROOM = _INVERSES + 64 * (COLUMNS + 1)
ROOM_A_SPAN = 1 + 6 * (COLUMNS + 1)
"""`sample_small` needs these, and four more for each coordinate of each control point."""


@kernel
def fit_small(
    points: Floats2, alpha: float, sites: Floats1, knots: Floats1, control: Floats2, work: Floats2
) -> bool:
    """The natural cubic. One site more than points closes it. `work` is three rows as long."""
    size, chords = largest_absolute(points.reshape(points.size)), work[2, : len(sites) - 1]
    if not SMALLEST < size < LARGEST:
        return False
    shortest, closed = chord_lengths(points, chords), len(sites) > len(points)
    if shortest <= ROUND_OFF * size or sum_powers(chords, alpha, True, sites) >= 0:
        return False
    twins, _, stray = find_oddities(points, chords)
    pad_knots(sites, closed, knots)
    farthest = solve_cubic(points, knots, closed, work, control)
    return twins < 0 and stray < 0 and farthest <= FARTHEST * shortest


@kernel
def sample_small(
    knots: Floats1,
    control: Floats2,
    closed: bool,
    no_weights: Floats2,
    intervals: Ints1,
    work: Floats1,
    points: Floats2,
) -> bool:
    """Fill `points` with even samples of a cubic, to the default tolerance."""
    inverses, work = work[:_INVERSES].reshape(WIDTH, _INVERSE_COLUMNS), work[_INVERSES:]
    rows, dimension = find_breaks(knots, 3, work, intervals), control.shape[1]
    stop = rows * (1 + 4 * dimension)
    spans = work[rows:stop].reshape(rows, 4, dimension)
    largest = expand_spans(
        knots, control, work[:0], work[:rows], intervals[:rows], spans, no_weights
    )
    for axis in range(dimension if closed else 0):
        spans[rows - 1, 0, axis] = spans[0, 0, axis]

    room = (len(work) - stop) // (COLUMNS + 1)
    distances = work[stop : stop + room]
    pieces = work[stop + room : stop + room * (COLUMNS + 1)].reshape(room, COLUMNS)
    count = cut_pieces(spans, no_weights, 0, rows - 1, pieces) + 1
    if not 0 < count <= room:
        return False
    pieces, distances = pieces[:count], distances[:count]
    length = sum_pieces(pieces, rows - 1, distances)
    if not length > SMALLEST:
        return False
    gaps, within = (
        len(points) - (not closed),
        default_tolerance(length, round_off_floor(largest, length)),
    )
    sample_evenly(
        spans, no_weights, pieces, distances, length / gaps, within, 0, gaps, inverses, points
    )
    for axis in range(0 if closed else dimension):
        points[gaps, axis] = spans[rows - 1, 0, axis]
    return True
