"""The other columns of a line, carried from its points to places between them."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats
from batten.formats.feature import Feature
from batten.formats.tables.names import is_index, plain_name, quaternion_groups
from batten.geometry.carrying import Brackets, Stations, node_distances
from batten.jobs import turning
from batten.jobs.measures import Samples
from batten.jobs.times import is_stamp, seconds_since, stamps_after
from batten.kernels.spacing import round_off_floor

Column = NDArray[Any]

_TIME_NAME = re.compile(r"t|t (s|ms|ns)|(\w+ )?(time|timestamp|stamp)( \w+)?")


def carry_columns(
    feature: Feature, samples: Samples, angles: Sequence[str] = ()
) -> dict[str, Column]:
    """A feature's columns at the samples, each by the rule for its kind. Its rows are the nodes.

    Values change with the distance, or with the time if that is the curve's parameter.
    """
    carrier, columns = _Carrier(samples, timed=bool(feature.time_column)), feature.columns
    numbers = {name: one for name, one in columns.items() if one.dtype.kind in "fiu"}
    carried: dict[str, Column] = {}
    for group in quaternion_groups(numbers):
        rotations = np.column_stack([numbers[name] for name in group]).astype(float)
        carried |= zip(group, turning.slerp(rotations, carrier.brackets).T, strict=True)
    for name, period in turning.angle_periods(numbers, angles).items():
        carried[name] = carrier.angles(numbers[name].astype(float), period)
    if feature.time_column:
        carried[feature.time_column] = carrier.own_times(columns[feature.time_column])
    return {
        name: carried[name] if name in carried else _carry(carrier, name, column)
        for name, column in columns.items()
    }


def _carry(carrier: "_Carrier", name: str, column: Column) -> Column:
    kind = column.dtype.kind
    if kind == "M" or (kind in "fiu" and _TIME_NAME.fullmatch(plain_name(name))):
        return carrier.times(column)
    if kind not in "fiu" or (kind != "f" and is_index(name)):
        return column[carrier.brackets.before]
    if is_stamp(column):
        return carrier.times(column)
    turning.note_wrap(name, column)
    return carrier.stations.interpolate(column.astype(float), carrier.positions)


class _Carrier:
    """The nodes of a curve and the samples, on one scale."""

    def __init__(self, samples: Samples, *, timed: bool) -> None:
        curve = samples.curve
        if timed:
            start, stop = curve.domain
            self.nodes, self.positions = np.array(curve.nodes), samples.parameters
            extent, self.slack = stop - start, round_off_floor(abs(start), abs(stop))
        else:
            self.nodes, self.positions = curve.kept(node_distances), samples.distances
            extent, self.slack = curve.length, samples.slack
        self.stations = Stations(
            self.nodes, period=extent if curve.closed else None, slack=self.slack
        )
        # The way from the last row back to the first, if no row stands for the return.
        way_back = extent - np.ptp(self.nodes)
        self.way_back = way_back if curve.closed and way_back > self.slack else 0.0

    @cached_property
    def brackets(self) -> Brackets:
        return self.stations.bracket(self.positions)

    def own_times(self, column: Column) -> Column:
        """The column that is the curve's parameter."""
        return (
            self._stamps(column, self.nodes, self.positions) if is_stamp(column) else self.positions
        )

    def times(self, column: Column) -> Column:
        """On the way back to the start of a loop, time runs on at its mean pace."""
        known = column[column == column]
        if not len(known):
            return column[self.brackets.before]
        values = seconds_since(column, known[0]) if is_stamp(column) else column.astype(float)
        pace = (values[-1] - values[0]) / (np.ptp(self.nodes) or 1.0)
        carried = self._over_one_lap(np.append(values, values[-1] + pace * self.way_back))
        return self._stamps(column, values, carried) if is_stamp(column) else carried

    def angles(self, values: Floats, period: float) -> Floats:
        """The short way round from each to the next."""
        unwrapped = turning.unwrapped(np.append(values, values[0]), period)
        before = self.brackets.before
        turned = self._over_one_lap(unwrapped) - unwrapped[before]
        return turning.wrapped_like(values, values[before] + turned, period)

    def _over_one_lap(self, values: Floats) -> Floats:
        """Values that do not repeat after a lap, and so have one more: that at the return."""
        if not self.way_back:
            return self.stations.interpolate(values[:-1], self.positions)
        nodes = np.append(self.nodes, self.nodes.max() + self.way_back)
        return Stations(nodes, slack=self.slack).interpolate(values, self.positions)

    def _stamps(self, column: Column, seconds: Floats, carried: Floats) -> Column:
        """Counted from the stamp before, so that a sample at a point has all of its digits."""
        before, _, shares = self.brackets
        return stamps_after(column[before], np.where(shares > 0, carried - seconds[before], 0.0))
