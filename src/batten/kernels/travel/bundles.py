"""Nearest places on a curve that passes the same way many times, as repeated laps do.

The tree of `nearest` follows the curve's order, so it has to look into every lap. This one is laid
out the same way, but over short slivers of the spans, sorted so that each node's lie side by side.
Each node has a chord of its own, and holds its slivers within a radius of that.
"""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints, Ints1
from batten.kernels.runtime.jit import helper, kernel
from batten.kernels.runtime.scratch import scratch
from batten.kernels.spline.hulls import hull_gap, segment_gap
from batten.kernels.travel.nearest import DEPTH, gap_at, search_span

_NOISE = 1e-7  # The share of a length that is lost by taking it from a difference of squares.


@helper
def _select(keys: Floats, chords: Floats, owners: Ints, rank: int) -> None:
    """Hoare's selection: put the `rank` slivers with the lowest keys first."""
    low, high = 0, len(keys) - 1
    while low < high:
        pivot, i, j = keys[rank], low, high
        while i <= j:
            while keys[i] < pivot:
                i += 1
            while keys[j] > pivot:
                j -= 1
            if i <= j:
                keys[i], keys[j], owners[i], owners[j] = keys[j], keys[i], owners[j], owners[i]
                for axis in range(chords.shape[2]):
                    chords[i, 0, axis], chords[j, 0, axis] = chords[j, 0, axis], chords[i, 0, axis]
                    chords[i, 1, axis], chords[j, 1, axis] = chords[j, 1, axis], chords[i, 1, axis]
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j


@helper
def _average(chords: Floats, mean: Floats) -> float:
    """Fill in the mean chord. Returns its length squared."""
    square = 0.0
    for axis in range(chords.shape[2]):
        start = end = 0.0
        for i in range(len(chords)):
            start, end = start + chords[i, 0, axis], end + chords[i, 1, axis]
        mean[0, axis], mean[1, axis] = start / len(chords), end / len(chords)
        square += (mean[1, axis] - mean[0, axis]) ** 2
    return square


@helper
def _fit_chord(chords: Floats, chord: Floats, shares: Floats, keys: Floats) -> None:
    """A chord along some slivers, and keys that tell them apart by how they differ most.

    Slivers that overlap along the chord are told apart across it, which is what thins a bundle.
    """
    square = _average(chords, chord)
    scale = 1.0 / square if square > 0.0 else 0.0
    first, last, latest_start = math.inf, -math.inf, -math.inf
    for i in range(len(chords)):
        for end in range(2):
            along = 0.0
            for axis in range(chords.shape[2]):
                along += (chords[i, end, axis] - chord[0, axis]) * (chord[1, axis] - chord[0, axis])
            shares[i, end] = along * scale
            first, last = min(first, along * scale), max(last, along * scale)
        keys[i], latest_start = shares[i, 0], max(latest_start, shares[i, 0])
    most = (latest_start - first) * math.sqrt(square) if latest_start - first > 0.5 else 0.0
    for axis in range(chords.shape[2]):
        start, step = chord[0, axis], chord[1, axis] - chord[0, axis]
        for end in range(2):
            low, high = math.inf, -math.inf
            for i in range(len(chords)):
                across = chords[i, end, axis] - shares[i, end] * step
                low, high = min(low, across), max(high, across)
            if high - low > most:
                most = high - low
                for i in range(len(chords)):
                    keys[i] = chords[i, end, axis] - shares[i, end] * step
        chord[0, axis], chord[1, axis] = start + first * step, start + last * step


@kernel
def bundle_slivers(
    coefficients: Floats3,
    hulls: Floats3,
    chord: Floats2,
    window: Floats2,
    shares: Floats2,
    keys: Floats1,
    chords: Floats3,
    radii: Floats1,
    owners: Ints1,
) -> None:
    """Build the tree from the slivers' chords in its leaves. `owners` numbers them, and follows.

    `radii` starts at minus infinity, which marks a node that holds nothing.
    """
    count, leaves = len(owners), len(radii) >> 1
    slivers, size, parts = chords[leaves:], leaves, count // len(hulls)
    while size > 1:
        for first in range(0, count, size):
            own = slice(first, min(first + size, count))
            _fit_chord(slivers[own], chords[(leaves + first) // size], shares, keys)
            if first + size // 2 < count:
                _select(keys[: own.stop - first], slivers[own], owners[own], size // 2)
        size >>= 1
    for i in range(count):
        span, part = divmod(owners[i], parts)
        for end in range(2):
            for axis in range(chord.shape[1]):
                chord[end, axis] = slivers[i, end, axis] - coefficients[span, 0, axis]
        low, high = part / parts, (part + 1) / parts
        bulge, node = hull_gap(hulls[span], low, high, chord[0], chord[1], window), leaves + i
        while node:
            for end in range(2):
                gap = segment_gap(slivers[i, end], chords[node, 0], chords[node, 1])
                radii[node] = max(radii[node], gap + bulge)
            node >>= 1


@helper
def _least_gap(
    span: Floats, part: int, parts: int, pull: float, chord: Floats, point: Floats, best: float
) -> float:
    """A close bound on a sliver's gap, if that is under `best`, for far less than a search costs.

    With a second derivative of at most `pull`, a curve is within `pull * width**2 / 8` of a chord.
    The sliver's chord says which bit of it could be near enough, and that bit is all but straight.
    """
    along = square = away = 0.0
    for axis in range(len(point)):
        arm, step = point[axis] - chord[0, axis], chord[1, axis] - chord[0, axis]
        along, square, away = along + arm * step, square + step * step, away + arm * arm
    if not (square > 0.0 and pull < math.inf):
        return 0.0
    share, reach = along / square, best + pull / (8 * parts * parts)
    half = math.sqrt(max(reach * reach + along * share - away * (1 - _NOISE**2), 0.0) / square)
    low = (part + min(max(share - half, 0.0), 1.0)) / parts
    high = (part + min(max(share + half, 0.0), 1.0)) / parts
    along = square = away = 0.0
    for axis in range(len(point)):
        first = last = 0.0
        for k in range(len(span) - 1, 0, -1):
            first, last = (first + span[k, axis]) * low, (last + span[k, axis]) * high
        arm, step = point[axis] - span[0, axis] - first, last - first
        along, square, away = along + arm * step, square + step * step, away + arm * arm
    share = min(max(along / square, 0.0), 1.0) if square > 0.0 else 0.0
    gap = math.sqrt(max(away - share * (2 * along - share * square), 0.0))
    return gap - _NOISE * math.sqrt(away) - pull * (high - low) ** 2 / 8


@kernel
def find_in_bundles(
    coefficients: Floats3,
    weights: Floats2,
    chords: Floats3,
    radii: Floats1,
    owners: Ints1,
    pulls: Floats1,
    floor: float,
    points: Floats2,
    spans: Ints1,
    units: Floats1,
    gaps: Floats1,
) -> None:
    """As `find_nearest`, on the whole curve."""
    nodes, bounds, leaves = scratch(0.0, DEPTH), scratch(0.0, DEPTH), len(radii) >> 1
    parts = len(owners) // len(pulls)
    for i in range(len(points)):
        point, searched = points[i], len(coefficients)
        best = math.inf, len(coefficients), 0.0
        nodes[0], bounds[0], waiting = 1, 0.0, 1
        while waiting:
            waiting -= 1
            node = int(nodes[waiting])
            if bounds[waiting] > best[0] or radii[node] < 0.0:
                continue
            if node >= leaves:
                span, part = divmod(owners[node - leaves], parts)
                near = best[0] + 2 * floor
                least = _least_gap(
                    coefficients[span], part, parts, pulls[span], chords[node], point, near
                )
                if span != searched and least <= near:
                    searched = span
                    best = search_span(coefficients, weights, span, 0.0, 1.0, point, floor, best)
                continue
            left = segment_gap(point, chords[2 * node, 0], chords[2 * node, 1])
            right = segment_gap(point, chords[2 * node + 1, 0], chords[2 * node + 1, 1])
            left, right = left - radii[2 * node] - floor, right - radii[2 * node + 1] - floor
            nodes[waiting], bounds[waiting] = 2 * node + (left <= right), max(left, right)
            nodes[waiting + 1], bounds[waiting + 1] = 2 * node + (left > right), min(left, right)
            waiting += 2
        _, spans[i], units[i] = best
        gaps[i] = gap_at(coefficients, weights, spans[i], units[i], point)
