"""The map between places on a curve and distances along it."""

from typing import Any

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.geometry.spline.spans import (
    CHUNK,
    SPAN_CHUNK,
    Places,
    Spans,
    flat_values,
    outside_rule,
    refuse_outside,
)
from batten.inputs import SMALLEST, as_positive
from batten.kernels.length import inverse
from batten.kernels.length.pieces import (
    COLUMNS,
    cut_pieces,
    distances_at,
    find_pieces,
    sum_pieces,
)
from batten.kernels.length.spacing import default_tolerance, round_off_floor
from batten.kernels.numerics import search
from batten.kernels.runtime.lanes import WIDTH
from batten.kernels.runtime.threads import in_chunks
from batten.messages import option

_BLOCK = 512  # Places that stay in the processor's nearest cache.
_PIECE_CHUNK = 1 << 13
_SAMPLE_CHUNK = 1 << 17


class LengthMap:
    """A curve's pieces (see `kernels.length.pieces`), and the distance to each.

    Lengths are exact to round-off, whatever the tolerance, so one map serves every tolerance.
    """

    __slots__ = ("_index", "_inverses", "distances", "floor", "length", "pieces", "spans")

    def __init__(self, spans: Spans) -> None:
        self.spans = spans
        count = len(spans.breaks) - 1
        if count <= SPAN_CHUNK:
            self.pieces = self._cut(0, count)
        else:
            parts = in_chunks(lambda *chunk: self._cut(*chunk).copy(), count, SPAN_CHUNK)
            self.pieces = np.concatenate([part[:-1] for part in parts[:-1]] + parts[-1:])
        self.distances = np.empty(len(self.pieces))
        self.length = sum_pieces(self.pieces, count, self.distances)
        self.floor = round_off_floor(spans.largest, self.length)
        self._inverses: Floats | None = None
        self._index: Ints | None = None

    def _cut(self, first: int, stop: int) -> Floats:
        """The pieces of some spans, and a spare row."""
        spans, count = self.spans, 6 * (stop - first) + 64
        while True:
            pieces = np.empty((count + 1, COLUMNS))
            count = cut_pieces(spans.coefficients, spans.weights, first, stop, pieces)
            if count < 0:
                raise BattenError(
                    "the curve's speed changes too sharply to be measured, between the parameters "
                    f"{spans.breaks[first]} and {spans.breaks[stop]}"
                )
            if count < len(pieces):
                return pieces[: count + 1]

    def check_moves(self) -> None:
        """Refuse a curve that has no direction to move in."""
        if self.length < SMALLEST:
            raise BattenError(
                f"the curve has no length to move along (the least is {SMALLEST:g}); "
                "its points are all the same, or need scaling up"
            )

    def tolerance(self, wanted: float | None) -> float:
        """The tolerance to work to: the one asked for, if it can be met, or else the default."""
        self.check_moves()
        if wanted is None:
            return default_tolerance(self.length, self.floor)
        tolerance = as_positive(wanted, option("tolerance"))
        if tolerance < self.floor:
            raise BattenError(
                f"a tolerance of {tolerance:g} is below the round-off of this curve's coordinates "
                f"and length; the least that can be reached is {self.floor!r}"
            )
        return tolerance

    @property
    def inverses(self) -> Floats:
        """The table of `kernels.length.inverse`, made on first use."""
        if self._inverses is None:
            spans, count = self.spans, len(self.pieces)
            table = np.empty((count + WIDTH, inverse.COLUMNS))
            arrays = spans.coefficients, spans.weights, self.pieces
            in_chunks(
                lambda first, stop: inverse.invert_pieces(*arrays, first, stop, table),
                count,
                _PIECE_CHUNK,
            )
            self._inverses = table
        return self._inverses

    @property
    def index(self) -> Ints:
        """A short cut to the piece at a distance, made on first use."""
        if self._index is None:
            index = np.empty(4 * len(self.distances), np.int64)
            search.fill_index(self.distances, index)
            self._index = index
        return self._index

    @property
    def tables(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The arrays with which every kernel that goes from a distance to a place begins."""
        spans = self.spans
        return spans.coefficients, spans.weights, self.pieces, self.distances, self.inverses

    def locate(
        self, s: Any, tolerance: float, outside: str = "error", scale: float = 1.0
    ) -> Places:
        """The places at distances from the start, which are given in units of `scale`."""
        given, shape = flat_values(s, "s", (0.0, self.length / scale))
        wanted = given if scale == 1.0 else given * scale
        places, rule = Places.empty(shape), outside_rule(outside, self.spans.closed)
        tables, inner_rule = (
            (*self.tables, self.index),
            search.CLAMP if rule == search.EXTEND else rule,
        )

        def locate_chunk(first: int, stop: int) -> bool:
            spans, units = places.spans[first:stop], places.units[first:stop]
            return inverse.locate_distances(
                *tables, wanted[first:stop], self.floor, inner_rule, tolerance, spans, units
            )

        if not all(in_chunks(locate_chunk, len(wanted), CHUNK)):
            refuse_outside("distance", given, places, 0, self.length / scale)
        if rule == search.EXTEND:
            for span, side, beyond in self._ends(wanted, self.length):
                far = beyond > self.floor
                if far.any():
                    extension, reach = self._extension_of_length(span, side, beyond.max())
                    found = extension.locate(beyond[far], max(tolerance, extension.floor))
                    places.spans[far] = span
                    places.units[far] = side * reach * extension.spans.parameters(found)
        return places

    def points(self, s: Any, tolerance: float, outside: str, scale: float) -> Floats:
        """The points at the places of `locate`, in the shape of `s`, with no table of places."""
        spans, (given, shape) = self.spans, flat_values(s, "s", (0.0, self.length / scale))
        wanted = given if scale == 1.0 else given * scale
        points = np.empty((len(wanted), spans.coefficients.shape[2]))
        tables, rule = (*self.tables, self.index), outside_rule(outside, spans.closed)

        def fill_chunk(first: int, stop: int) -> bool:
            block, out = Places.empty((_BLOCK,))[:2], points[first:stop]
            return inverse.points_at_distances(
                *tables, wanted[first:stop], self.floor, rule, tolerance, *block, out
            )

        if rule == search.EXTEND or not all(in_chunks(fill_chunk, len(wanted), CHUNK)):
            points = spans.points(self.locate(s, tolerance, outside, scale))  # Or it refuses.
        return points.reshape(shape + points.shape[1:])

    def distances_to(self, places: Places) -> Floats:
        """The distance from the start to each place, flat. Before the start it is negative."""
        spans, units = self.spans, np.maximum(places.units, 0.0)
        distances = np.empty(len(units))

        def measure_chunk(first: int, stop: int) -> None:
            rows, part = np.empty(stop - first, np.int64), units[first:stop]
            find_pieces(self.pieces, places.spans[first:stop], part, rows)
            arrays = spans.coefficients, spans.weights, self.pieces, self.distances
            distances_at(*arrays, rows, part, distances[first:stop])

        in_chunks(measure_chunk, len(units), CHUNK)
        np.minimum(distances, self.length, out=distances)
        for span, side, beyond in self._ends(places.units, 0.0):
            far = (places.spans == span) & (beyond > 0.0)
            if far.any():
                extension = self._extension(span, side * beyond[far].max())
                found = extension.spans.locate(beyond[far] / beyond[far].max())
                distances[far] = self.length * (side > 0) + side * extension.distances_to(found)
        return distances

    def _ends(self, values: Floats, high: float) -> list[tuple[int, float, Floats]]:
        """For each end: the span that extends it, which way, and how far past it each value is."""
        return [(0, -1.0, -values), (len(self.spans.breaks) - 1, 1.0, values - high)]

    def _extension(self, span: int, reach: float) -> "LengthMap":
        """The map of a span's polynomial from u = 0 to u = `reach`, as a curve on [0, 1]."""
        spans = self.spans
        powers = reach ** np.arange(spans.coefficients.shape[1])
        coefficients = np.array([spans.coefficients[span] * powers[:, None]] * 2)
        weights = (
            np.array([spans.weights[span] * powers] * 2) if len(spans.weights) else spans.weights
        )
        return LengthMap(Spans(np.array([0.0, 1.0]), coefficients, weights, False, spans.largest))

    def _extension_of_length(
        self, span: int, side: float, length: float
    ) -> tuple["LengthMap", float]:
        limit = self.spans.reach(span, side)
        reach = min(1.0, 0.5 * limit)
        while reach < (1.0 - 1e-6) * limit:
            extension = self._extension(span, side * reach)
            if extension.length > length:
                return extension, reach
            reach = min(2.0 * reach, 0.5 * (reach + limit))
        end = "start" if side < 0 else "end"
        raise BattenError(
            f"the curve cannot be extended by {length:g} past its {end}: "
            f"its span there carries on for only {extension.length:g}"
        )

    def sample_evenly(self, gaps: int, step: float, tolerance: float) -> Floats:
        """The points at 0, step, ... for each gap, and then the end if the curve is open."""
        spans = self.spans
        points = np.empty((gaps + (not spans.closed), spans.coefficients.shape[2]))

        def sample_chunk(first: int, stop: int) -> None:
            inverse.sample_evenly(
                spans.coefficients,
                spans.weights,
                self.pieces,
                self.distances,
                step,
                tolerance,
                first,
                stop,
                np.empty((WIDTH, inverse.COLUMNS)),
                points,
            )

        # A chunk's work is its samples and the pieces that it passes.
        size = _SAMPLE_CHUNK * gaps // (gaps + 16 * len(self.pieces))
        in_chunks(sample_chunk, gaps, max(size, 1024))
        if not spans.closed:
            points[-1] = spans.coefficients[-1, 0]
        return points
