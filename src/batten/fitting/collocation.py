"""The control points of the spline that has given values at given sites."""

import numpy as np

from batten.arrays import ROUND_OFF, Floats, Ints
from batten.geometry.spline.definition import padded
from batten.geometry.spline.insertion import insert_knot
from batten.kernels.fitting.cubic import solve_cubic
from batten.kernels.numerics.banded import band_limits, solve_band
from batten.kernels.spline.basis import basis_rows

Derivatives = tuple[Floats | None, Floats | None]
"""The first derivative at the start and at the end, where one is given."""


def basis_matrix(knots: Floats, degree: int, sites: Floats) -> tuple[Floats, Ints]:
    """For each site, the basis functions that reach it, and the index of the first of them."""
    last = np.searchsorted(knots, knots[-degree - 1], side="left") - 1
    intervals = np.clip(np.searchsorted(knots, sites, side="right") - 1, degree, last)
    rows = np.empty((len(sites), degree + 1))
    basis_rows(knots, intervals, sites, rows)
    return rows, intervals - degree


def solve_rows(rows: Floats, firsts: Ints, values: Floats, *, cyclic: bool = False) -> Floats:
    """Solve the square system whose row i starts at column `firsts[i]`. Overwrites `values`."""
    below, above = band_limits(rows, firsts, cyclic)
    band = np.zeros((len(rows), 2 * below + above + 1))
    solve_band(rows, firsts, cyclic, below, band, np.empty_like(values), values)
    return values


def natural_cubic(points: Floats, sites: Floats, closed: bool) -> tuple[Floats, Floats, float]:
    """Knots, control points, and how far those stray from the points."""
    knots = padded(sites, 3, closed)
    control = np.empty((len(sites) + 2, points.shape[1]))
    return knots, control, solve_cubic(points, knots, closed, np.empty((2, len(points))), control)


def collocate(
    points: Floats,
    sites: Floats,
    knots: Floats,
    degree: int,
    closed: bool,
    derivatives: Derivatives = (None, None),
) -> tuple[Floats, Floats, float]:
    """As `natural_cubic`, for any knots. Control points to spare are fixed by natural ends.

    A singular system gives control points that are not finite, and strays by NaN or infinity.
    """
    origin = points[0]  # Map coordinates would swamp the shape.
    with np.errstate(invalid="ignore", over="ignore"):
        if closed:
            knots, offsets = _periodic(points - origin, sites, knots, degree)
        else:
            offsets = _open(points - origin, sites, knots, degree, derivatives)
    control = offsets + origin
    if not closed and knots[0] == sites[0] and knots[-1] == sites[-1]:
        control[0], control[-1] = points[0], points[-1]
    return knots, control, float(np.abs(offsets).max())


def _open(
    values: Floats, sites: Floats, knots: Floats, degree: int, derivatives: Derivatives
) -> Floats:
    count = len(knots) - degree - 1
    rows, firsts = basis_matrix(knots, degree, sites)
    given = sum(derivative is not None for derivative in derivatives)
    spare = 0 if count == len(sites) + given else degree // 2
    start_rows, start_values = _end_conditions(knots, degree, spare, derivatives[0], values)
    mirrored = None if derivatives[1] is None else -derivatives[1]
    end_rows, end_values = _end_conditions(-knots[::-1], degree, spare, mirrored, values)
    return solve_rows(
        np.concatenate([rows[:1], start_rows, rows[1:-1], end_rows[::-1, ::-1], rows[-1:]]),
        np.concatenate(
            [np.repeat(firsts[0], len(start_rows)), firsts, np.repeat(firsts[-1], len(end_rows))]
        ),
        np.concatenate([values[:1], start_values, values[1:-1], end_values[::-1], values[-1:]]),
    )


def _end_conditions(
    knots: Floats, degree: int, spare: int, derivative: Floats | None, values: Floats
) -> tuple[Floats, Floats]:
    """Rows over the first `degree + 1` control points, and their values, for the curve's start.

    Derivatives m, m + 1, ... vanish there if the first control points of derivative m do, which
    are differences of order m alone, and far better conditioned than those of the higher orders.
    """
    differences = [np.eye(degree + 1)]
    for order in range(1, degree // 2 + 2 if spare else 2):
        gaps = knots[degree + 1 : 2 * degree + 2 - order] - knots[order : degree + 1]
        differences.append(np.diff(differences[-1], axis=0) * (gaps.min() / gaps)[:, None])
    rows = differences[-1][: max(spare - (derivative is not None), 0)]
    targets = np.zeros((len(rows), values.shape[1]))
    if derivative is not None:
        gaps = knots[degree + 1 : 2 * degree + 1] - knots[1 : degree + 1]
        lower = np.ones((1, 1))
        if degree > 1:
            lower, _ = basis_matrix(
                knots[1:-1].copy(), degree - 1, knots[degree : degree + 1].copy()
            )
        rows = np.concatenate([lower @ differences[1], rows])
        targets = np.concatenate([[derivative * gaps.min() / degree], targets])
    sizes = np.abs(rows).max(axis=1, keepdims=True)
    return rows / sizes, targets / sizes


def _periodic(values: Floats, sites: Floats, knots: Floats, degree: int) -> tuple[Floats, Floats]:
    """Knots and control points of a closed curve whose domain is the sites' range."""
    count, period = len(values), sites[-1] - sites[0]
    miss = knots[np.abs(knots - sites[0]).argmin()] - sites[0]
    if abs(miss) <= ROUND_OFF * period:  # Or the seam would cut a sliver from a span.
        knots = knots - miss
    turns = np.floor((sites[:-1] - knots[degree]) / period)
    rows, firsts = basis_matrix(knots, degree, sites[:-1] - turns * period)
    shift = int(firsts[0]) + degree // 2  # Puts each site's own control point on the diagonal.
    solution = solve_rows(rows, firsts + (count * degree - shift), values, cyclic=True)

    # Unroll from the span that holds the first site, and make the seam a knot if it is not one.
    indices = firsts[0] + np.arange(count + 2 * degree + 2)
    knots = knots[degree + (indices - degree) % count] + period * (
        (indices - degree) // count + turns[0]
    )
    control = solution[(indices[: count + degree + 1] - shift) % count]
    if knots[degree] == sites[0]:
        knots, control = knots[:-1], control[:-1]
    else:
        for seam in sites[0], sites[-1]:
            knots, control = insert_knot(knots, control, seam)
        knots, control = knots[1:-1], control[1:-1]
    knots[-degree - 1] = sites[-1]
    return knots, control
