"""Drives `kernels.batch.many` over one chunk of curves."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.fitting.families import Cubic
from batten.fitting.local import PLAIN
from batten.geometry.length.spacing import Spacing
from batten.geometry.spline.curve_rows import CurveRows, offsets_of
from batten.geometry.spline.spans import NO_WEIGHTS, Places, Spans
from batten.kernels.batch import many
from batten.kernels.length import inverse
from batten.kernels.length.pieces import COLUMNS, SPAN, distances_at, find_pieces
from batten.kernels.runtime.lanes import WIDTH

_CHUNK_POINTS = 1 << 13  # With their spans and pieces, so many points stay in a core's own cache.
_NO_TIMES = np.empty(0)


def chunk_cuts(offsets: Ints) -> Ints:
    """The first curve of each chunk, and then the number of curves."""
    cuts = np.searchsorted(offsets[:-1], np.arange(0, offsets[-1] + 1, _CHUNK_POINTS))
    cuts = np.append(cuts, len(offsets) - 1)
    return cuts[np.diff(cuts, prepend=-1) > 0]


class Plan(NamedTuple):
    """For each curve, how many samples it gets, their step, and the tolerance."""

    counts: Floats
    steps: Floats
    tolerances: Floats

    @classmethod
    def of(
        cls, request: Spacing, extents: Floats, largest: Floats, closed: Bools, tolerance: float
    ) -> "Plan":
        """A curve that cannot be sampled so gets none, and its extent becomes NaN."""
        plan = cls(*np.empty((3, len(closed))))
        many.plan_many(largest, closed, *request, tolerance, extents, *plan)
        return plan

    def stations(self, extents: Floats, closed: Bools) -> tuple[Floats, CurveRows]:
        """Each sample's position from its curve's start. An open curve's last is at its end."""
        samples = CurveRows.of(self.counts.astype(np.int64))
        ranks = np.arange(samples.offsets[-1]) - samples.spread(samples.firsts)
        stations, ending = samples.spread(self.steps) * ranks, (samples.counts > 0) & ~closed
        stations[samples.lasts[ending]] = extents[ending]
        return stations, samples


class Cubics:
    """Curves that are fitted and measured together. One that needs more care has a length of NaN.

    With `times`, one for each point, they are the parameters.
    """

    def __init__(
        self, points: Floats, offsets: Ints, closed: Bools, cubic: Cubic, times: Floats = _NO_TIMES
    ) -> None:
        self.closed, self._layout = closed, np.empty((len(offsets), 3), np.int64)
        self._layout[:, many.POINTS] = offsets
        self._measure(self._fit(points, times, cubic))

    def _fit(self, points: Floats, times: Floats, cubic: Cubic) -> Ints:
        """Returns the span at which each point lies."""
        count, dimension = len(self.closed), points.shape[1]
        room = 3 * int(np.diff(self._layout[:, many.POINTS]).max()) + 8
        kept, control = np.empty((2, room, dimension))
        work, intervals = np.empty((5, room)), np.empty(room, np.int64)
        self._breaks = np.empty(len(points) + count)
        self._coefficients = np.empty((len(points) + count, 4, dimension))
        owners, self.largest = np.empty(len(points), np.int64), np.zeros(count)
        many.fit_many(
            points,
            times,
            self.closed,
            cubic.family,
            cubic.alpha,
            PLAIN,
            NO_WEIGHTS,
            kept,
            control,
            work,
            intervals,
            self._layout,
            owners,
            self._breaks,
            self._coefficients,
            self.largest,
        )
        return owners

    def _measure(self, owners: Ints) -> None:
        self.lengths, self.node_distances = np.empty(len(self.closed)), np.zeros(len(owners))
        room, fits = 4 * len(self._coefficients) + 64 * len(self.closed), False
        while not fits:
            room *= 2
            self._pieces, self._distances = np.empty((room, COLUMNS)), np.empty(room)
            tables = self._layout, self._pieces, self._distances
            fits = many.measure_many(
                self._coefficients, NO_WEIGHTS, owners, *tables, self.lengths, self.node_distances
            )

    def plan(self, request: Spacing, tolerance: float) -> Plan:
        """Even samples by length. A `tolerance` of 0 asks for the default."""
        return Plan.of(request, self.lengths, self.largest, self.closed, tolerance)

    def sample(self, plan: Plan, room: Floats | None = None) -> Floats:
        """The points alone, which is quicker than by way of their places. They start any `room`."""
        starts = offsets_of(plan.counts.astype(np.int64))
        shape = starts[-1], self._coefficients.shape[2]
        samples = np.empty(shape) if room is None else room[: starts[-1]]
        tables = self._coefficients, NO_WEIGHTS, self._layout, self._pieces, self._distances
        inverses = np.empty((WIDTH, inverse.COLUMNS))
        many.sample_many(
            *tables, self.closed, plan.steps, plan.tolerances, starts, inverses, samples
        )
        return samples

    @cached_property
    def spans(self) -> Spans:
        """Those of all the curves in a row. The row after each curve's last span is its end."""
        count = self._layout[-1, many.SPANS]
        return Spans(self._breaks[:count], self._coefficients[:count], NO_WEIGHTS, False, 0.0)

    def at_distances(self, stations: Floats, samples: CurveRows, tolerances: Floats) -> Places:
        pieces, places = self._all_pieces, Places.empty(stations.shape)
        inverses = np.empty((len(pieces) + WIDTH, inverse.COLUMNS))
        inverse.invert_pieces(self._coefficients, NO_WEIGHTS, pieces, 0, len(pieces), inverses)
        tables = self._coefficients, NO_WEIGHTS, self._layout, pieces, self._distances, inverses
        many.locate_many(*tables, tolerances, samples.offsets, stations, places.spans, places.units)
        return places

    def at_parameters(self, parameters: Floats, samples: CurveRows) -> Places:
        rows, breaks = CurveRows(self._layout[:, many.SPANS].copy()), self.spans.breaks
        spans = np.searchsorted(rows.keys(breaks), samples.keys(parameters), side="right") - 1
        past = parameters - breaks[spans]
        units = np.divide(past, self.spans.widths(spans), out=np.zeros(len(past)), where=past > 0)
        return Places(spans, units, units.shape)

    def within_spans(self, places: Places, samples: CurveRows) -> Places:
        """With each curve's end as the end of its last span, where it has derivatives."""
        ends = places.spans == samples.spread(self._layout[1:, many.SPANS] - 1)
        return Places(places.spans - ends, np.where(ends, 1.0, places.units), places.shape)

    def distances_to(self, places: Places) -> Floats:
        """From the start of each place's own curve."""
        rows, distances = np.empty(len(places.spans), np.int64), np.empty(len(places.spans))
        find_pieces(self._all_pieces, places.spans, places.units, rows)
        tables = self._coefficients, NO_WEIGHTS, self._all_pieces, self._distances
        distances_at(*tables, rows, places.units, distances)
        return distances

    @cached_property
    def _all_pieces(self) -> Floats:
        """With their spans counted over all the curves."""
        pieces = self._pieces[: self._layout[-1, many.PIECES]].copy()
        counts = np.diff(self._layout[:, many.PIECES])
        pieces[:, SPAN] += np.repeat(self._layout[:-1, many.SPANS], counts)
        return pieces
