"""Many lines and their columns in flat arrays, so that no Python work is done for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.features.columns import PLAIN, as_numbers, joined
from batten.features.feature import Feature
from batten.features.times import is_stamp, seconds_since
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.curve_rows import CurveRows


@dataclass(frozen=True)
class PackedLines:
    """Lines with the same columns. `flat` holds the rows of them all, one line after another.

    `originals` are the features that were packed, if they were any. They have the names, the
    properties and the exact curves.
    """

    flat: Feature
    curves: CurveRows
    closed: Bools
    originals: Sequence[Feature] = ()

    @classmethod
    def of(cls, lines: Sequence[Feature], *, closed: bool = False) -> "PackedLines":
        """Each is closed if it says so, or if all are to be."""
        first = lines[0]
        columns = {name: joined([one.columns[name] for one in lines]) for name in first.columns}
        flat = replace(first, points=joined([one.points for one in lines]), columns=columns)
        curves = CurveRows.of([len(one.points) for one in lines])
        return cls(flat, curves, np.array([closed or one.closed for one in lines]), lines)

    def __len__(self) -> int:
        return len(self.curves)

    def line(self, index: int) -> Feature:
        if self.originals:
            return replace(self.originals[index], traits=self.flat.traits)
        return replace(self.rows(self.curves.rows(index)), closed=bool(self.closed[index]))

    def rows(self, rows: Bools | Ints | slice) -> Feature:
        columns = {name: column[rows] for name, column in self.flat.columns.items()}
        return replace(self.flat, points=self.flat.points[rows], columns=columns)

    def only(self, chosen: Bools) -> "PackedLines":
        """Some of the lines, without their originals."""
        if chosen.all():
            return self
        flat = self.rows(self.curves.spread(chosen))
        return PackedLines(flat, CurveRows.of(self.curves.counts[chosen]), self.closed[chosen])

    def without(self, rows: Bools) -> "tuple[PackedLines, Ints]":
        """With some rows left out; and the places of the lines that still have any."""
        counts = self.curves.reduce(np.add, (~rows).astype(np.int64))
        places = np.flatnonzero(counts)
        return PackedLines(
            self.rows(~rows), CurveRows.of(counts[places]), self.closed[places]
        ), places

    def between(self, first: int, stop: int) -> "PackedLines":
        if stop - first == len(self):
            return self
        offsets, own = self.curves.offsets[first : stop + 1], slice(first, stop)
        flat = self.rows(slice(offsets[0], offsets[-1]))
        return PackedLines(
            flat, CurveRows(offsets - offsets[0]), self.closed[own], self.originals[own]
        )

    @cached_property
    def points(self) -> Floats:
        """Where the curves are."""
        return self.flat.space.embed_or_nan(self.flat.points)

    @cached_property
    def chords(self) -> Floats:
        """To each point from the one before; to a line's first from its last, if it is closed."""
        points, curves = self.points, self.curves
        with np.errstate(over="ignore", invalid="ignore"):
            steps = curves.steps(points)
            back = points[curves.firsts] - points[curves.lasts]
            steps[curves.firsts] = back * self.closed[:, None]
            return lengths_of(steps)

    @cached_property
    def times(self) -> Floats:
        """As `times_of` gives them for each line, but unchecked; empty if there are none."""
        flat, curves = self.flat, self.curves
        column = flat.columns.get(flat.time_column)
        if column is None or column.dtype.kind not in "fiuMm":
            return np.empty(0)
        if is_stamp(column, flat.traits.get(flat.time_column, PLAIN)):
            return seconds_since(column, curves.spread(column[curves.firsts]))
        return as_numbers(column)

    @property
    def durations(self) -> Floats:
        times, curves = self.times, self.curves
        return times[curves.lasts] - times[curves.firsts] if len(times) else np.zeros(len(self))

    def bulges(self, node_distances: Floats, lengths: Floats) -> Floats:
        """For each curve, the largest ratio of the way between two neighbours to their chord."""
        curves, chords = self.curves, self.chords
        arcs = curves.steps(node_distances)
        arcs[curves.firsts] = lengths - node_distances[curves.lasts]
        ratios = np.divide(arcs, chords, out=np.ones(len(arcs)), where=chords > 0)
        return curves.reduce(np.maximum, ratios)
