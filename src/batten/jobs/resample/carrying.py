"""The other columns of lines, carried from their points to places between them."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats
from batten.features import rotations
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.features.names import is_index, plain_name, quaternion_groups
from batten.features.times import is_stamp, seconds_since, stamps_after
from batten.geometry.length.carrying import Brackets, Located, Stations, node_distances
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.quantities import Samples
from batten.kernels.length.spacing import round_off_floor

_TIME_NAME = re.compile(r"t|t (s|ms|ns)|(\w+ )?(time|timestamp|stamp)( \w+)?")


class Scale(NamedTuple):
    """The nodes of some curves and their samples, by distance or by time.

    Attributes:
        curves, samples: Which of the `nodes`, and of the `positions`, each curve has.
        periods: For each curve, its whole extent if it is closed, and otherwise infinity.
        slack: For each curve, how near to a node a sample counts as at it.
    """

    nodes: Floats
    curves: CurveRows
    positions: Floats
    samples: CurveRows
    periods: Floats
    slack: Floats


def carry_columns(
    feature: Feature, samples: Samples, angles: Sequence[str] = ()
) -> dict[str, Column]:
    """A feature's columns at the samples. Its rows are the nodes.

    Values change with the distance, or with the time if that is the curve's parameter.
    """
    curve = samples.curve
    if feature.time_column:
        start, stop = curve.domain
        nodes, positions = np.array(curve.nodes), samples.parameters
        extent, slack = stop - start, round_off_floor(abs(start), abs(stop))
    else:
        nodes, positions = curve._kept(node_distances), samples.distances
        extent, slack = curve.length, samples.slack
    scale = Scale(
        nodes,
        CurveRows.of([len(nodes)]),
        positions,
        CurveRows.of([len(positions)]),
        np.array([extent if curve.closed else np.inf]),
        np.array([slack]),
    )
    return carry_along(scale, feature.columns, angles, feature.time_column)


# A value that is infinite, or nearly, is as good as missing.
@np.errstate(over="ignore", invalid="ignore")
def carry_along(
    scale: Scale, columns: Mapping[str, Column], angles: Sequence[str], time_column: str = ""
) -> dict[str, Column]:
    """Columns that have a row for each node, at the samples, each by the rule for its kind."""
    carrier = _Carrier(scale)
    numbers = {name: one for name, one in columns.items() if one.dtype.kind in "fiu"}
    carried: dict[str, Column] = {}
    for group in quaternion_groups(numbers):
        quaternions = np.column_stack([numbers[name] for name in group]).astype(float)
        turned = rotations.slerp(quaternions, carrier.brackets, scale.curves)
        carried |= zip(group, turned.T, strict=True)
    for name, periods in rotations.angle_periods(numbers, angles, scale.curves).items():
        carried[name] = carrier.angles(numbers[name].astype(float), periods)
    if time_column:
        carried[time_column] = carrier.own_times(columns[time_column])
    return {
        name: carried[name] if name in carried else _carry(carrier, name, column)
        for name, column in columns.items()
    }


def is_label(name: str, kind: str) -> bool:
    """Whether a column of this name and NumPy kind holds its value from one point to the next."""
    return kind not in "fiuM" or (kind in "iu" and is_index(name) and not _names_time(name))


def _names_time(name: str) -> bool:
    return _TIME_NAME.fullmatch(plain_name(name)) is not None


def _carry(carrier: "_Carrier", name: str, column: Column) -> Column:
    if is_label(name, column.dtype.kind):
        return column[carrier.brackets.before]
    if _names_time(name) or is_stamp(column):
        return carrier.times(column)
    values, scale = column.astype(float), carrier.scale
    rotations.note_wrap(name, values, scale.curves)
    carried = carrier.stations.interpolate(values, carrier.located)
    if not is_index(name):
        return carried
    # One missing id makes floats of the rest, which are labels still.
    whole = scale.curves.reduce(np.logical_and, np.isnan(values) | (values == np.rint(values)))
    return np.where(scale.samples.spread(whole), values[carrier.brackets.before], carried)


class _Carrier:
    """What the columns on one scale share."""

    def __init__(self, scale: Scale) -> None:
        self.scale = scale
        self.stations, self.located = _place(scale)
        self.ends = scale.curves.reduce(np.maximum, scale.nodes)
        self.extents = self.ends - scale.curves.reduce(np.minimum, scale.nodes)
        # The way from the last row back to the first, if no row stands for the return.
        way_back = scale.periods - self.extents
        self.returns: Bools = np.isfinite(way_back) & (way_back > scale.slack)
        self.way_back = np.where(self.returns, way_back, 0.0)

    @cached_property
    def brackets(self) -> Brackets:
        return self.stations.bracket(self.located)

    def own_times(self, column: Column) -> Column:
        """The column that is the curves' parameter."""
        nodes, positions = self.scale.nodes, self.scale.positions
        return self._stamps(column, nodes, positions) if is_stamp(column) else positions

    def times(self, column: Column) -> Column:
        """On the way back to the start of a loop, time runs on at its mean pace."""
        curves, stamped = self.scale.curves, is_stamp(column)
        values = seconds_since(column, self._origins(column)) if stamped else column.astype(float)
        first, last = values[curves.firsts], values[curves.lasts]
        pace = (last - first) / np.where(self.extents > 0, self.extents, 1.0)
        carried = self._over_one_lap(self._with_return(values, last + pace * self.way_back))
        return self._stamps(column, values, carried) if stamped else carried

    def angles(self, values: Floats, periods: Floats) -> Floats:
        """The short way round from each to the next. An angle that is given is not rewritten."""
        curves, samples, before = self.scale.curves, self.scale.samples, self.brackets.before
        lap = self._with_return(values, values[curves.firsts])
        unwrapped = rotations.unwrapped(lap, periods, self._lap.curves)
        rows = before + samples.spread(self._lap.curves.firsts - curves.firsts)
        turned = self._over_one_lap(unwrapped) - unwrapped[rows]
        starts = samples.spread(rotations.range_starts(values, periods, curves))
        wrapped = rotations.wrapped(values[before] + turned, starts, samples.spread(periods))
        return np.where(turned == 0.0, values[before], wrapped)

    def _origins(self, stamps: Column) -> Column:
        """For each row, the first stamp of its curve that is not missing."""
        curves = self.scale.curves
        rows = np.where(stamps == stamps, np.arange(len(stamps)), len(stamps) - 1)
        return curves.spread(stamps[curves.reduce(np.minimum, rows)])

    def _with_return(self, values: Floats, at_return: Floats) -> Floats:
        return self.scale.curves.append(values, at_return, self.returns)

    @cached_property
    def _lap(self) -> Scale:
        """For values that do not repeat after a lap, and so have one more: that at the return."""
        return self.scale._replace(
            nodes=self._with_return(self.scale.nodes, self.ends + self.way_back),
            curves=CurveRows.of(self.scale.curves.counts + self.returns),
            periods=np.where(self.returns, np.inf, self.scale.periods),
        )

    def _over_one_lap(self, values: Floats) -> Floats:
        stations, located = (
            _place(self._lap) if self.returns.any() else (self.stations, self.located)
        )
        return stations.interpolate(values, located)

    def _stamps(self, column: Column, seconds: Floats, carried: Floats) -> Column:
        """Counted from the stamp before, so that a sample at a point has all of its digits."""
        before, _, shares = self.brackets
        return stamps_after(column[before], np.where(shares > 0, carried - seconds[before], 0.0))


def _place(scale: Scale) -> tuple[Stations, Located]:
    stations = Stations(scale.nodes, scale.curves, period=scale.periods, slack=scale.slack)
    return stations, stations.locate(scale.positions, scale.samples)
