"""Cutting spans into pieces whose lengths are known to round-off, and distances along them.

A table of pieces has the columns below. Its last row stands for the curve's end, with no width.
"""

import math

import numpy as np

from batten.arrays import EPSILON, Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.length.quadrature import NODES, Parts, judge_speeds, piece_length, sample_speeds
from batten.kernels.runtime.jit import inline, kernel, pasted, shared
from batten.kernels.runtime.lanes import (
    WIDTH,
    Lanes,
    either,
    gather,
    lane,
    run,
    scatter,
    spread,
    whole,
)
from batten.kernels.runtime.scratch import scratch

SPAN, START, EXTENT, LENGTH = range(4)
COLUMNS = 4

# A window on a span, its halves and its quarters are judged at once, one to a lane.
_STARTS = np.array([0, 0, 0.5, 0, 0.25, 0.5, 0.75, 0])
_EXTENTS = np.array([1, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 1])
_WHOLE, _HALVES, _QUARTERS = 0, 1, 3
_NARROWEST = 2.0**-50


@shared
def widest_piece(span_count: int, terms: int, weight_terms: int) -> float:
    """The tolerance is a share of the whole length, so a curve of few spans needs finer pieces."""
    extent = 1.0
    while span_count < 16 * extent and (terms > 2 or weight_terms > 1):
        extent *= 0.5
    return extent


@inline
def _negligible_length(coefficients: Floats, weights: Floats, span: int) -> float:
    """A length that is lost in the round-off of the span's own coefficients."""
    size, weight = 0.0, 1.0
    for k in range(1, coefficients.shape[1]):
        for axis in range(coefficients.shape[2]):
            size += abs(gather(coefficients, (span, k, axis)))
    for k in range(1, weights.shape[1]):
        weight += abs(gather(weights, (span, k)))
    return EPSILON * size / weight


@kernel
def cut_pieces(
    coefficients: Floats3, weights: Floats2, first: int, stop: int, pieces: Floats2
) -> int:
    """Cut the spans from `first` to `stop`. Returns how many pieces they make, or -1 on failure.

    Pieces that do not fit in the table are only counted. Towards a place of zero speed the pieces
    shrink until one is too short to matter.
    """
    widest = widest_piece(len(coefficients) - 1, coefficients.shape[1], weights.shape[1])
    every_lane = (run(0, WIDTH - 1),)
    count = 0
    for span in range(first, stop):
        start, window = 0.0, widest
        while start < 1.0:
            starts = start + window * gather(_STARTS, every_lane)
            extents = window * gather(_EXTENTS, every_lane)
            square, roughness = judge_speeds(coefficients, weights, (span, starts, extents))
            floor = _negligible_length(coefficients, weights, span) ** 2 if window < 1e-3 else 0.0
            known = 0
            for part in range(WIDTH - 1):
                known |= ((lane(roughness, part) <= 1.0) | (lane(square, part) <= floor)) << part

            quarter = 0
            while quarter < 4:
                part = _widest_known(known, quarter)
                if part < 0:
                    break
                if count < len(pieces):
                    pieces[count, SPAN] = span
                    pieces[count, START] = start + window * _STARTS[part]
                    pieces[count, EXTENT] = window * _EXTENTS[part]
                count += 1
                quarter += int(4 * _EXTENTS[part])

            start += 0.25 * quarter * window
            if quarter < 4:
                window *= 0.25
                if window < _NARROWEST:
                    return -1
            else:
                while window < widest and math.floor(0.25 * start / window) * 4 * window == start:
                    window *= 4.0
    if count <= len(pieces):
        _measure_pieces(coefficients, weights, pieces, count)
    return count


@inline
def _widest_known(known: int, quarter: int) -> int:
    """The lane of the widest part that starts at a quarter and has a known length, or -1."""
    if quarter == 0 and known >> _WHOLE & 1:
        return _WHOLE
    if quarter & 1 == 0 and known >> (_HALVES + (quarter >> 1)) & 1:
        return _HALVES + (quarter >> 1)
    return _QUARTERS + quarter if known >> (_QUARTERS + quarter) & 1 else -1


@inline
def parts_of(pieces: Floats, rows: Lanes) -> Parts:
    """Some rows of a table of pieces, one to a lane."""
    spans = whole(gather(pieces, (rows, SPAN)))
    return spans, gather(pieces, (rows, START)), gather(pieces, (rows, EXTENT))


@pasted
def _measure_pieces(coefficients: Floats, weights: Floats, pieces: Floats, count: int) -> None:
    speeds = scratch(spread(0.0), NODES)
    for first in range(0, count, WIDTH):
        rows = run(first, count - 1)
        sample_speeds(coefficients, weights, parts_of(pieces, rows), speeds)
        scatter(pieces, (rows, LENGTH), piece_length(speeds))


@kernel
def sum_pieces(pieces: Floats2, span_count: int, distances: Floats1) -> float:
    """Fill in the table's last row, and the distance to each piece's start. Returns the length."""
    last = len(distances) - 1
    pieces[last, SPAN] = span_count
    pieces[last, START] = pieces[last, EXTENT] = pieces[last, LENGTH] = 0.0
    total = lost = distance = 0.0
    for i in range(last + 1):
        distances[i] = distance = max(distance, total + lost)
        length = pieces[i, LENGTH]
        grown = total + length  # Knuth's two-sum recovers what this rounds away.
        taken = grown - total
        lost += (total - (grown - taken)) + (length - taken)
        total = grown
    return distance


@kernel
def find_pieces(pieces: Floats2, spans: Ints1, units: Floats1, rows: Ints1) -> None:
    """The piece that holds each place."""
    for i in range(len(spans)):
        row, size = 0, len(pieces)
        while size > 1:
            half = size >> 1
            span, start = pieces[row + half, SPAN], pieces[row + half, START]
            reached = (span < spans[i]) | ((span == spans[i]) & (start <= units[i]))
            row = either(reached, row + half, row)
            size -= half
        rows[i] = row


@kernel
def distances_at(
    coefficients: Floats3,
    weights: Floats2,
    pieces: Floats2,
    distances: Floats1,
    rows: Ints1,
    units: Floats1,
    out: Floats1,
) -> None:
    """The distance from the curve's start to each place, given the piece that holds it."""
    speeds = scratch(spread(0.0), NODES)
    for first in range(0, len(rows), WIDTH):
        i = run(first, len(rows) - 1)
        row = gather(rows, (i,))
        span, start = whole(gather(pieces, (row, SPAN))), gather(pieces, (row, START))
        sample_speeds(coefficients, weights, (span, start, gather(units, (i,)) - start), speeds)
        scatter(out, (i,), gather(distances, (row,)) + piece_length(speeds))
