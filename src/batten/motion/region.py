"""The speeds and accelerations that the limits allow in each cell, and the fastest use of them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.kernels.motion import limits as allowed
from batten.kernels.motion import sweeps
from batten.kernels.motion.cells import LEAST_BEND, MOST_BEND
from batten.motion.cells import Cells
from batten.motion.limits import Limits

SAFE, HOPEFUL = 1.0, -1.0

_MOST_LAPS = 100


class Region(NamedTuple):
    """The arrays of `kernels.motion.limits`.

    A `SAFE` region is inside what the limits allow, and a `HOPEFUL` one is around it. `caps` are
    the greatest squared speeds, and are `level` where they are the same all through the cell.
    """

    cells: Cells
    caps: Floats
    level: Bools
    bends: Floats
    rates: Floats
    doubt: float

    @classmethod
    def of(cls, cells: Cells, limits: Limits, speeds: Floats, doubt: float) -> Region:
        bends = cells.table[:, MOST_BEND if doubt == SAFE else LEAST_BEND].copy()
        rates = np.array([limits.acceleration, limits.braking, limits.grip])
        if limits.axis_acceleration.min() < math.inf:
            rates = np.append(rates, limits.axis_acceleration)
        with np.errstate(divide="ignore", over="ignore"):
            caps = np.minimum(speeds**2, min(limits.lateral, limits.grip) / bends)
        allowed.lower_caps(cells.lengths, cells.boxes, limits.axis_speed, rates, doubt, caps)
        level = ((caps == speeds**2) & (caps < math.inf)) | (cells.table[:, MOST_BEND] == 0.0)
        if len(rates) == allowed.AXES and limits.grip == math.inf:
            level |= caps == math.inf
        return cls(cells, caps, level, bends, rates, doubt)

    def greatest_squares(self, ceilings: Floats, lap: bool) -> Floats:
        """The squared speed at each joint, given one there that it may not exceed."""
        squares = ceilings.copy()
        np.minimum(squares[:-1], self.caps, out=squares[:-1])
        np.minimum(squares[1:], self.caps, out=squares[1:])
        if not lap:
            self._sweep(0, squares)
            return squares
        squares[0] = min(squares[0], squares[-1])
        first = int(np.argmin(squares[:-1]))  # The slowest place is the likeliest to keep its cap.
        squares = np.concatenate([squares[first:-1], squares[: first + 1]])
        for laps in range(_MOST_LAPS + 1 if squares[0] < math.inf else 0):
            if laps == _MOST_LAPS:  # A speed that can be held all the way round is sure to close.
                squares[0] = min(squares[0], self.steady_squares().min())
            squares[0] = squares[-1] = min(squares[0], squares[-1])
            self._sweep(first, squares)
            if math.isclose(squares[0], squares[-1], rel_tol=1e-13):
                break
        seam = len(squares) - 1 - first
        return np.concatenate([squares[seam:-1], squares[: seam + 1]])

    def phases(self, squares: Floats) -> Floats:
        """The table of `kernels.motion.sweeps`, from the squared speeds at the joints."""
        table = np.empty((3 * len(self.caps), sweeps.COLUMNS))
        shape = self.cells.joints, self.caps, self.level, self.bends, self.cells.boxes
        return table[: sweeps.fill_phases(*shape, self.rates, self.doubt, squares, table)]

    def loads(self, rows: Ints, squares: Floats, accelerations: Floats) -> Floats:
        """The share of the nearest limit that some states use. It is in proportion to them."""
        loads, region = np.empty(len(rows)), (self.caps, self.bends, self.cells.boxes, self.rates)
        allowed.measure_loads(*region, self.doubt, rows, squares, accelerations, loads)
        return loads

    def steady_squares(self) -> Floats:
        """For each cell, the greatest squared speed that can be held."""
        count = len(self.caps)
        with np.errstate(divide="ignore"):
            return 1 / self.loads(np.arange(count), np.ones(count), np.zeros(count))

    def ranges(self, rows: Ints, squares: Floats) -> Floats:
        """Rows of the greatest rise and the greatest fall that are safe. Both are concave."""
        ranges = np.empty((len(rows), 2))
        allowed.acceleration_ranges(self.bends, self.cells.boxes, self.rates, rows, squares, ranges)
        return ranges

    def _sweep(self, first: int, squares: Floats) -> None:
        shape = self.cells.lengths, self.bends, self.cells.boxes
        sweeps.sweep(*shape, self.rates, self.doubt, first, squares)
