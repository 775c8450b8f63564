"""The place on a curve that is nearest to a point, through a tree of capsules.

Node 1 of the tree holds every span, and node i is halved into nodes 2 i and 2 i + 1, down to one
span a leaf. A node's part of the curve lies within `radii[i]` of its chord. That is far tighter
than a box, and the ends of the chord are in the coefficients already.
"""

import math

from batten.arrays import ROUND_OFF, Floats, Floats1, Floats2, Floats3, Ints1, Ints2
from batten.kernels.numerics.polynomials import (
    PRODUCT_TERMS,
    SPAN_TERMS,
    add_product,
    clear,
    horner,
    recentre,
    sign_changes,
)
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.runtime.scratch import Scratch, scratch
from batten.kernels.spline.hulls import hull_gap, segment_gap
from batten.kernels.spline.spans import hodograph, load_numerator, load_weight

Candidate = tuple[float, int, float]
"""A gap, and the span and the unit of its place."""

DEPTH = 64


@kernel
def measure_capsules(
    coefficients: Floats3, hulls: Floats3, chord: Floats2, window: Floats2, radii: Floats1
) -> None:
    """Fill in `radii`, which starts at zero and is twice as long as a power of two."""
    count, leaves = len(hulls), len(radii) >> 1
    for span in range(count):
        for axis in range(chord.shape[1]):
            chord[0, axis] = 0.0
            chord[1, axis] = coefficients[span + 1, 0, axis] - coefficients[span, 0, axis]
        radii[leaves + span] = hull_gap(hulls[span], 0.0, 1.0, chord[0], chord[1], window)
    half = 1
    while half < leaves:
        for first in range(0, count, 2 * half):
            node, middle = (leaves + first) // (2 * half), min(first + half, count)
            start, end = coefficients[first, 0], coefficients[min(middle + half, count), 0]
            bulge = segment_gap(coefficients[middle, 0], start, end)
            radii[node] = bulge + max(radii[2 * node], radii[2 * node + 1])
        half *= 2


@inline
def load_arm(
    coefficients: Floats,
    weight: Scratch,
    weight_terms: int,
    span: int,
    axis: int,
    point: Floats,
    arm: Scratch,
) -> None:
    """One coordinate of the way from a point to the curve, times the weight."""
    load_numerator(coefficients, span, axis, coefficients.shape[1], arm)
    for k in range(weight_terms):
        arm[k] += (coefficients[span, 0, axis] - point[axis]) * weight[k]


@helper
def gap_at(coefficients: Floats, weights: Floats, span: int, unit: float, point: Floats) -> float:
    """The distance from a point to a place, with no digit lost to large coordinates."""
    weight, arm = scratch(0.0, SPAN_TERMS), scratch(0.0, SPAN_TERMS)
    weight_terms, square = load_weight(weights, span, weights.shape[1], weight), 0.0
    for axis in range(len(point)):
        load_arm(coefficients, weight, weight_terms, span, axis, point, arm)
        square += horner(arm, coefficients.shape[1], unit) ** 2
    gap: float = math.sqrt(square) / horner(weight, weight_terms, unit)
    return gap


@helper
def _approach(
    coefficients: Floats, weights: Floats, span: int, centre: float, point: Floats, product: Scratch
) -> int:
    """A polynomial in u - centre that has the sign of the gap's slope. Returns its terms."""
    weight, arm = scratch(0.0, SPAN_TERMS), scratch(0.0, SPAN_TERMS)
    centred, velocity = scratch(0.0, SPAN_TERMS), scratch(0.0, PRODUCT_TERMS)
    terms, weight_terms = coefficients.shape[1], weights.shape[1]
    load_weight(weights, span, weight_terms, weight)
    load_weight(weights, span, weight_terms, centred)
    recentre(centred, weight_terms, centre, 1.0)
    product_terms: int = 2 * terms + weight_terms - 3
    clear(product, product_terms)
    for axis in range(len(point)):
        load_arm(coefficients, weight, weight_terms, span, axis, point, arm)
        recentre(arm, terms, centre, 1.0)
        count = hodograph(arm, terms, centred, weight_terms, velocity)
        add_product(product, arm, terms, velocity, count)
    return product_terms


@helper
def search_span(
    coefficients: Floats,
    weights: Floats,
    span: int,
    low: float,
    high: float,
    point: Floats,
    floor: float,
    best: Candidate,
) -> Candidate:
    """Better a candidate from a range of one span: from its ends, and where the gap is level.

    Where the curve is slow, roots are accurate only near the centre of the polynomial. So it is
    solved a second time, about what the first one found.
    """
    product, roots = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    least, nearest = math.inf, 0.0
    for _ in range(2):
        centre, least = nearest, math.inf
        terms = _approach(coefficients, weights, span, centre, point, product)
        count = sign_changes(product, terms, low - centre, high - centre, roots)
        roots[count], roots[count + 1] = -math.inf, math.inf  # The ends, once brought inside.
        for i in range(count + 2):
            unit = min(max(centre + roots[i], low), high)
            gap = gap_at(coefficients, weights, span, unit, point)
            if i >= count:  # The gap is flat at its least, so an end can tie with a root beside it.
                gap += floor + ROUND_OFF * gap
            if gap < least:
                least, nearest = gap, unit
    return (least, span, nearest) if (least, span) < (best[0], best[1]) else best


@helper
def _search_tree(
    coefficients: Floats,
    weights: Floats,
    radii: Floats,
    start: tuple[int, float],
    stop: tuple[int, float],
    point: Floats,
    floor: float,
    best: Candidate,
) -> Candidate:
    """Better a candidate from the places between two, looking into the nearer half first."""
    firsts, sizes, bounds = scratch(0.0, DEPTH), scratch(0.0, DEPTH), scratch(0.0, DEPTH)
    count, leaves = len(coefficients) - 1, len(radii) >> 1
    firsts[0], sizes[0], bounds[0], waiting = 0, leaves, 0.0, 1
    while waiting:
        waiting -= 1
        first, size = int(firsts[waiting]), int(sizes[waiting])
        if bounds[waiting] > best[0]:
            continue
        if size == 1:
            low, high = start[1] if first == start[0] else 0.0, stop[1] if first == stop[0] else 1.0
            best = search_span(coefficients, weights, first, low, high, point, floor, best)
            continue
        half, below = size >> 1, waiting
        for left in range(first, first + size, half):
            if left + half <= start[0] or left > stop[0]:
                continue
            ends = coefficients[left, 0], coefficients[min(left + half, count), 0]
            bound = segment_gap(point, *ends) - radii[(leaves + left) // half] - floor
            firsts[waiting], sizes[waiting], bounds[waiting] = left, half, bound
            if waiting > below and bound >= bounds[below]:
                firsts[below], firsts[waiting] = left, first
                bounds[below], bounds[waiting] = bound, bounds[below]
            waiting += 1
    return best


@helper
def search_window(
    coefficients: Floats,
    weights: Floats,
    radii: Floats,
    start: tuple[int, float],
    stop: tuple[int, float],
    point: Floats,
    floor: float,
) -> Candidate:
    """The nearest place between two. A window that runs past the last span starts again."""
    count, best = len(coefficients) - 1, (math.inf, start[0], start[1])
    while stop[0] >= 0:
        end = stop if stop[0] < count else (count - 1, 1.0)
        best = _search_tree(coefficients, weights, radii, start, end, point, floor, best)
        start, stop = (0, 0.0), (stop[0] - count, stop[1])
    return gap_at(coefficients, weights, best[1], best[2], point), best[1], best[2]


@kernel
def find_nearest(
    coefficients: Floats3,
    weights: Floats2,
    radii: Floats1,
    floor: float,
    points: Floats2,
    window_spans: Ints2,
    window_units: Floats2,
    spans: Ints1,
    units: Floats1,
    gaps: Floats1,
) -> None:
    """The nearest place to each point, between the two places in its row of the windows."""
    for i in range(len(points)):
        start = window_spans[i, 0], window_units[i, 0]
        stop = window_spans[i, 1], window_units[i, 1]
        found = search_window(coefficients, weights, radii, start, stop, points[i], floor)
        gaps[i], spans[i], units[i] = found
