"""Values known at a curve's nodes, interpolated between them with no overshoot."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.geometry.spline.curve_rows import CurveRows
from batten.kernels.length.pieces import START
from batten.kernels.travel.monotone import interpolate_monotone

if TYPE_CHECKING:
    from batten.geometry.curve import Curve


class Brackets(NamedTuple):
    """For each position, the nodes before and after it, and its share of the way between them."""

    before: Ints
    after: Ints
    shares: Floats


class Located(NamedTuple):
    """Positions among the rows of some `Stations`, and where each curve's positions start."""

    rows: Ints
    shares: Floats
    starts: Ints


class Stations:
    """Nodes at positions of any kind, such as distances or parameters, and what lies between them.

    Where nodes share a position, the last one holds there. Before the first node and past the last,
    that node holds, unless the `period` is finite: then the last leads back to the first. A
    position within `slack` of a node is at that node. Positions are flat, and so are the results.
    Nodes and positions may be those of many `curves`, each with its own period and slack.

    >>> stations = Stations(np.array([0.0, 1.0, 1.0, 3.0]))
    >>> located = stations.locate(np.array([0.5, 1.0, 2.5]))
    >>> stations.bracket(located)
    Brackets(before=array([0, 2, 2]), after=array([1, 3, 3]), shares=array([0.5 , 0.  , 0.75]))
    >>> stations.interpolate(np.array([0.0, 2.0, 5.0, 9.0]), located)
    array([1., 5., 8.])
    """

    __slots__ = ("_abscissae", "_curves", "_nodes", "_period", "_slack")

    def __init__(
        self,
        abscissae: Floats,
        curves: CurveRows | None = None,
        *,
        period: float | Floats = np.inf,
        slack: float | Floats = 0.0,
    ) -> None:
        curves = CurveRows.of([len(abscissae)]) if curves is None else curves
        self._period, self._slack = np.full(len(curves), period), np.full(len(curves), slack)
        nodes = np.argsort(curves.keys(abscissae), kind="stable")
        abscissae = abscissae[nodes]
        returns = abscissae[curves.firsts] + self._period
        unstated = np.isfinite(returns) & (abscissae[curves.lasts] < returns - self._slack)
        self._nodes = curves.append(nodes, nodes[curves.firsts], unstated)
        self._abscissae = curves.append(abscissae, returns, unstated)
        self._curves = CurveRows.of(curves.counts + unstated)

    def locate(self, positions: Floats, curves: CurveRows | None = None) -> Located:
        curves = CurveRows.of([len(positions)]) if curves is None else curves
        abscissae, own, slack = self._abscissae, self._curves, curves.spread(self._slack)
        if np.isfinite(self._period).any():
            positions = self._wrapped(positions, curves, slack)
        rows = np.searchsorted(own.keys(abscissae), curves.keys(positions + slack), side="right")
        rows = np.maximum(rows - 1, curves.spread(own.firsts))
        past, widths = positions - abscissae[rows], np.diff(abscissae, append=np.inf)
        widths[own.lasts] = np.inf
        shares = np.divide(past, widths[rows], out=np.zeros(len(rows)), where=past > slack)
        return Located(rows, shares, curves.offsets)

    def bracket(self, located: Located) -> Brackets:
        """The nodes on either side of each position. At a node, its share is exactly 0."""
        rows, shares, starts = located
        following = np.minimum(rows + 1, CurveRows(starts).spread(self._curves.lasts))
        return Brackets(self._nodes[rows], self._nodes[following], shares)

    def interpolate(self, values: Floats, located: Located) -> Floats:
        """Values of shape `(nodes, ...)` at each position. A NaN blanks only its two stretches."""
        columns = values[self._nodes].reshape(len(self._nodes), -1).T.copy()
        offsets, closed = self._curves.offsets, np.isfinite(self._period)
        count = len(located.rows)
        results = np.empty((len(columns), count))
        for column, result in zip(columns, results, strict=True):
            interpolate_monotone(self._abscissae, column, offsets, closed, *located, result)
        return np.ascontiguousarray(results.T).reshape(count, *values.shape[1:])

    def of_curve(self, curve: int) -> tuple[int, Ints, Floats, bool]:
        """One curve's first row, its nodes and their positions in order, and whether it loops."""
        rows = self._curves.rows(curve)
        closed = bool(np.isfinite(self._period[curve]))
        return rows.start, self._nodes[rows], self._abscissae[rows], closed

    def end_slopes(self, values: Floats) -> Floats:
        """For one curve, the mean slope of the first and of the last stretch of some width."""
        widths = np.diff(self._abscissae)
        rows = np.flatnonzero(widths)
        if not len(rows):
            return np.zeros((2, *values.shape[1:]))
        rows = rows[[0, -1]]
        rises = values[self._nodes[rows + 1]] - values[self._nodes[rows]]
        slopes: Floats = (rises.T / widths[rows]).T
        return slopes

    def _wrapped(self, positions: Floats, curves: CurveRows, slack: Floats) -> Floats:
        first = curves.spread(self._abscissae[self._curves.firsts])
        last = curves.spread(self._abscissae[self._curves.lasts])
        period = curves.spread(self._period)
        stays = np.isinf(period) | ((first - slack <= positions) & (positions <= last + slack))
        return np.where(stays, positions, first + (positions - first) % period)


def node_distances(curve: Curve) -> Floats:
    """The distance from the start to each node."""
    lengths, nodes, breaks = curve._length_map, curve.nodes, curve._spans.breaks
    if np.array_equal(nodes, breaks[: len(nodes)]):  # The usual case: each is where a span starts.
        starts: Floats = lengths.distances[lengths.pieces[:, START] == 0.0]
        return starts[: len(nodes)]
    return lengths.distances_to(curve._spans.locate(nodes))
