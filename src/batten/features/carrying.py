"""The other columns of lines, carried from their points to places between them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import warn
from batten.features.columns import PLAIN, Column, Traits, are_missing, as_numbers
from batten.features.feature import Feature
from batten.features.names import names_time, plain_name, quaternion_groups
from batten.features.times import seconds_since, stamps_after
from batten.geometry.length.carrying import Brackets, Located, Stations
from batten.geometry.spline.curve_rows import CurveRows
from batten.geometry.travel import rotations
from batten.messages import option

_ANGLE_NAME = re.compile(r"\b(heading|yaw|psi|course|bearing|azimuth|roll|theta|angle)\b")


class Scale(NamedTuple):
    """The nodes of some curves and their samples, by distance or by time.

    Attributes:
        curves, samples: Which of the `nodes`, and of the `positions`, each curve has.
        periods: For each curve, its whole extent if it is closed, and otherwise infinity.
        slack: For each curve, how near to a node a sample counts as at it.
        earlier: Where nodes share a position, a sample there has the last one's values, or those
            of the node so many before it.
    """

    nodes: Floats
    curves: CurveRows
    positions: Floats
    samples: CurveRows
    periods: Floats
    slack: Floats
    earlier: Ints | None = None


def carried_type(line: Feature, name: str) -> np.dtype[Any]:
    """That of a settled column at the samples."""
    dtype, traits = line.columns[name].dtype, line.traits.get(name, PLAIN)
    if traits.held or traits.stamps:
        return dtype
    return np.result_type(dtype, f"{dtype.kind}8[us]") if dtype.kind in "Mm" else np.dtype(float)


# A value that is infinite, or nearly, is as good as missing.
@np.errstate(over="ignore", invalid="ignore")
def carry_along(
    scale: Scale, line: Feature, samples: Feature, *, smooth_rotations: bool = False
) -> Feature:
    """The `samples`, with the settled columns of a `line` that has a row for each node."""
    carrier, columns = _Carrier(scale), line.columns
    traits = {name: line.traits.get(name, PLAIN) for name in columns}
    numbers = [
        name for name in columns if columns[name].dtype.kind in "fiu" and not traits[name].held
    ]
    carried = _quaternions(carrier, {name: columns[name] for name in numbers}, smooth_rotations)
    for name, column in columns.items():
        if name == line.time_column:
            carried[name] = carrier.own_times(column, stamped=_is_stamped(column, traits[name]))
        elif name not in carried:
            carried[name] = _carry(carrier, name, column, traits[name])
    kept = {
        name: one if one.held else replace(one, arrow_type=None) for name, one in traits.items()
    }
    return replace(
        samples,
        columns={name: carried[name] for name in columns},
        traits={name: one for name, one in kept.items() if one != PLAIN},
    )


def _is_stamped(column: Column, traits: Traits) -> bool:
    return traits.stamps or column.dtype.kind in "Mm"


def _quaternions(
    carrier: "_Carrier", numbers: Mapping[str, Column], smooth: bool
) -> dict[str, Column]:
    carried: dict[str, Column] = {}
    for group in quaternion_groups(numbers):
        known, curves = (
            np.column_stack([as_numbers(numbers[name]) for name in group]),
            carrier.scale.curves,
        )
        if smooth:
            turned = rotations.rotation_spline(known, carrier.stations, carrier.located, curves)
        else:
            turned = rotations.slerp(known, carrier.brackets, curves)
        carried |= zip(group, turned.T, strict=True)
    return carried


def _carry(carrier: "_Carrier", name: str, column: Column, traits: Traits) -> Column:
    if traits.held:
        return column[carrier.brackets.before]
    if (stamped := _is_stamped(column, traits)) or names_time(name):
        if stamped and names_time(name):
            column = carrier.with_gaps_filled(name, column)
        return carrier.times(column, stamped=stamped)
    values, curves = as_numbers(column), carrier.scale.curves
    _note_doubtful_angles(name, values, traits, curves)
    if traits.period:
        return carrier.angles(values, np.full(len(curves), traits.period))
    return carrier.stations.interpolate(values, carrier.located)


def _note_doubtful_angles(name: str, values: Floats, traits: Traits, curves: CurveRows) -> None:
    if traits.guessed and (rotations.largest(curves.steps(values), curves) > np.pi).any():
        warn(
            f"the angles in {name!r} are taken as radians; "
            f"if not, give {option('angles', f'{name}:deg')}"
        )
    if not traits.period and _ANGLE_NAME.search(plain_name(name)):
        jumps = rotations.largest(curves.steps(values), curves)
        if (jumps > 0.75 * rotations.likely_periods(values, curves)).any():
            warn(
                f"the column {name!r} jumps as an angle does; "
                f"if it is one, name it in {option('angles', ...)}"
            )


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

    def own_times(self, column: Column, *, stamped: bool) -> Column:
        """The column that is the curves' parameter."""
        nodes, positions = self.scale.nodes, self.scale.positions
        return self._stamps(column, nodes, positions) if stamped else positions

    def times(self, column: Column, *, stamped: bool) -> Column:
        """On the way back to the start of a loop, time runs on at its mean pace."""
        curves = self.scale.curves
        values = seconds_since(column, self._origins(column)) if stamped else as_numbers(column)
        first, last = values[curves.firsts], values[curves.lasts]
        pace = (last - first) / np.where(self.extents > 0, self.extents, 1.0)
        carried = self._over_one_lap(self._with_return(values, last + pace * self.way_back))
        return self._stamps(column, values, carried) if stamped else carried

    def with_gaps_filled(self, name: str, stamps: Column) -> Column:
        """A point with no time, between two that have one, is reached at a steady speed."""
        missing = are_missing(stamps)
        if not missing.any():
            return stamps
        rows, curves, nodes = np.arange(len(stamps)), self.scale.curves, self.scale.nodes
        before = np.maximum.accumulate(np.where(missing, -1, rows))
        after = np.minimum.accumulate(np.where(missing, len(rows), rows)[::-1])[::-1]
        inner = (before >= curves.spread(curves.firsts)) & (after <= curves.spread(curves.lasts))
        gaps = np.flatnonzero(missing & inner)
        if not len(gaps):
            return stamps
        warn(f"some points have no time in {name!r}; they get one from their neighbours")
        before, after = before[gaps], after[gaps]
        shares = np.nan_to_num((nodes[gaps] - nodes[before]) / (nodes[after] - nodes[before]))
        found = stamps_after(stamps[before], shares * seconds_since(stamps[after], stamps[before]))
        filled = stamps.astype(found.dtype)
        filled[gaps] = found
        return filled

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
        rows = np.where(are_missing(stamps), len(stamps) - 1, np.arange(len(stamps)))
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
    located = stations.locate(scale.positions, scale.samples)
    if scale.earlier is not None:
        located = located._replace(rows=located.rows - scale.earlier)
    return stations, located
