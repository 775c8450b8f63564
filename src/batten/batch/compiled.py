"""Drives `kernels.batch.many` over one run of curves."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.fitting.families import Cubic
from batten.fitting.local import PLAIN
from batten.geometry.length.spacing import Spacing
from batten.geometry.spline.curve_rows import offsets_of
from batten.geometry.spline.spans import NO_WEIGHTS
from batten.kernels.batch import many
from batten.kernels.length import inverse
from batten.kernels.length.pieces import COLUMNS
from batten.kernels.runtime.lanes import WIDTH


class ChunkSamples(NamedTuple):
    """The fields of `Resampled` for some of its curves. A length of NaN marks one not yet done."""

    points: Floats
    counts: Ints
    lengths: Floats
    steps: Floats
    node_distances: Floats


def resample_chunk(
    points: Floats,
    offsets: Ints,
    closed: Bools,
    cubic: Cubic,
    request: Spacing,
    tolerance: float,
    admit: Callable[[float], None],
) -> ChunkSamples:
    """`admit` is told the number of samples before room is made for them."""
    layout = np.empty((len(offsets), 3), np.int64)
    layout[:, many.POINTS] = offsets
    coefficients, owners, largest = _fit(points, closed, cubic, layout)

    lengths, node_distances = np.empty(len(closed)), np.zeros(len(points))
    room, fits = 4 * len(coefficients) + 64 * len(closed), False
    while not fits:
        room *= 2
        pieces, distances = np.empty((room, COLUMNS)), np.empty(room)
        fits = many.measure_many(
            coefficients, NO_WEIGHTS, owners, layout, pieces, distances, lengths, node_distances
        )

    counts, steps, tolerances = np.empty((3, len(closed)))
    many.plan_many(largest, closed, *request, tolerance, lengths, counts, steps, tolerances)
    admit(counts.sum())
    starts = offsets_of(counts.astype(np.int64))
    samples, inverses = np.empty((starts[-1], points.shape[1])), np.empty((WIDTH, inverse.COLUMNS))
    measured = coefficients, NO_WEIGHTS, layout, pieces, distances
    many.sample_many(*measured, closed, steps, tolerances, starts, inverses, samples)
    return ChunkSamples(samples, np.diff(starts), lengths, steps, node_distances)


def _fit(points: Floats, closed: Bools, cubic: Cubic, layout: Ints) -> tuple[Floats, Ints, Floats]:
    """The span polynomials, the span at which each point lies, and each curve's size."""
    dimension, room = points.shape[1], 3 * int(np.diff(layout[:, many.POINTS]).max()) + 8
    kept, control = np.empty((2, room, dimension))
    scratch: tuple[Floats, Floats, Floats, Ints]
    scratch = kept, control, np.empty((6, room)), np.empty(room, np.int64)
    coefficients = np.empty((len(points) + len(closed), 4, dimension))
    owners, largest = np.empty(len(points), np.int64), np.zeros(len(closed))
    many.fit_many(
        points,
        closed,
        cubic.family,
        cubic.alpha,
        PLAIN,
        NO_WEIGHTS,
        *scratch,
        layout,
        owners,
        coefficients,
        largest,
    )
    return coefficients, owners, largest
