"""Methods that read their sites from the peaks of the basis functions, and bring their own knots.

The definitions follow Haron, Rehman, Adi, Lim and Saba, "Parameterization Method on B-Spline
Curve" (2012). Each returns sites and knots. For polygons of one size the knots come in one form, a
rule's name or an array, and the means of several results make a solvable system too.
"""

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats
from batten.errors import BattenError
from batten.fitting.knots import KnotRule, attainable_degree, averaged_knots
from batten.fitting.polygon import Polygon
from batten.fitting.solving import spline_through
from batten.geometry.spline.definition import padded
from batten.kernels.fitting.peaks import find_peaks

HARON_POWER = 0.8
LONGEST_HYBRID = 100.0
"""In lengths of the polygon. A condition number would let worse curves than that through."""

_BETTER = "try the centripetal method or the fair one"


def basis_peaks(knots: Floats, degree: int, closed: bool) -> tuple[Floats, Floats]:
    """Where each point's own basis function peaks, and how high."""
    count = len(knots) - 1 - (2 * degree if closed else degree)
    places, heights = np.empty(count), np.empty(count)
    find_peaks(knots[degree // 2 if closed else 0 :], degree, places, heights)
    return places, heights


def universal_sites(polygon: Polygon, degree: int) -> tuple[Floats, KnotRule]:
    """Uniform knots, and each site at the peak of its basis function."""
    if polygon.closed:  # With no ends, the basis functions are all alike.
        return polygon.power_sums(0.0, normalized=True), "natural"
    degree = _degree(polygon, degree)
    knots = padded(np.linspace(0.0, 1.0, len(polygon.points) - degree + 1), degree, False)
    return basis_peaks(knots, degree, False)[0], _kept(knots, degree)


def hybrid_sites(polygon: Polygon, degree: int) -> tuple[Floats, KnotRule]:
    """Steps from the changes in height between the peaks, on knots averaged from the chords."""
    sites = polygon.power_sums(1.0, normalized=True)
    if len(sites) == 2:
        return sites, "averaged"
    if degree == 1:
        raise BattenError(
            f"the hybrid method has no meaning at degree 1, where all peaks are alike; {_BETTER}"
        )
    degree, closed = _degree(polygon, degree), polygon.closed
    heights = basis_peaks(averaged_knots(sites, degree, closed), degree, closed)[1]
    changes = np.abs(np.diff(np.append(heights, heights[0]) if closed else heights))
    # The knots' round-off, as a share of their gaps, grows with their number.
    level = np.flatnonzero(changes <= ROUND_OFF * len(sites))
    if len(level):
        raise BattenError(
            f"the hybrid method gives the points in {polygon.rows_of(level[0])} the same "
            f"parameter, since their basis functions peak at the same height; {_BETTER}"
        )
    sites = polygon.sites_from(np.sqrt(changes), "hybrid")
    _check_hybrid(polygon, sites, degree)
    return sites, "averaged"


def _check_hybrid(polygon: Polygon, sites: Floats, degree: int) -> None:
    try:
        length = spline_through(polygon, sites, "averaged", degree).length
    except BattenError:  # Singular.
        length = np.inf
    if length > LONGEST_HYBRID * polygon.chords.sum():
        fastest = int(np.argmax(polygon.chords / np.diff(sites)))
        raise BattenError(
            f"the hybrid method gives the points in {polygon.rows_of(fastest)} nearly the same "
            f"parameter, so its curve is over {LONGEST_HYBRID:g} times as long as their polygon; "
            f"{_BETTER}"
        )


def haron_sites(polygon: Polygon, degree: int) -> tuple[Floats, KnotRule]:
    """Exponential sites, moved in pairs towards the peaks on their own averaged knots.

    As published, that can put sites out of order. Such a pair's shift is halved until it does not.
    """
    start = polygon.power_sums(HARON_POWER, normalized=True)
    degree, closed = _degree(polygon, degree), polygon.closed
    knots = averaged_knots(start, degree, closed)
    peaks = basis_peaks(knots, degree, closed)[0]
    paired = len(peaks) // 2 * 2
    shifts = (peaks - start[: len(peaks)])[:paired].reshape(-1, 2).mean(axis=1)
    while True:
        sites = start.copy()
        sites[:paired] += np.repeat(shifts, 2)
        sites[[0, -1]] = (sites[0], sites[0] + 1.0) if closed else (0.0, 1.0)
        offends = _misplaced(sites, knots, degree, closed) & (sites != start)[: len(peaks)]
        if not offends.any():
            break
        shifts[offends[:paired].reshape(-1, 2).any(axis=1)] /= 2.0
    if closed:  # Turn the whole loop back, so that it starts at 0.
        return np.append(sites[:-1] - sites[0], 1.0), knots - sites[0]
    return sites, _kept(knots, degree)


def _misplaced(sites: Floats, knots: Floats, degree: int, closed: bool) -> Bools:
    """Sites out of order, or beyond their basis function, which makes the system singular."""
    count, first = len(sites) - closed, degree // 2 if closed else 0
    backwards = np.diff(sites) <= 0.0
    if not closed:
        backwards = np.append(backwards, False)
    starts, stops = knots[first:][:count], knots[first + degree + 1 :][:count]
    return backwards | np.roll(backwards, 1) | (sites[:count] <= starts) | (sites[:count] >= stops)


def _degree(polygon: Polygon, degree: int) -> int:
    return attainable_degree(degree, "averaged", len(polygon.points), polygon.closed)


def _kept(knots: Floats, degree: int) -> KnotRule:
    """The knots; or, with no inner ones, a rule that gives the same and lets the degree drop."""
    return knots if len(knots) > 2 * degree + 2 else "averaged"
