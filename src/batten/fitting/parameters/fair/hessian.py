"""The Hessian of a function whose variables interact only with neighbours in a row or a ring."""

from collections.abc import Callable

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.kernels.numerics.symmetric import solve_symmetric

Gradient = Callable[[Floats], Floats]

_NUDGE = 1e-6
_STALE = 1e-3
"""How far a variable may move before the entries near it are measured again."""


def band_places(count: int, closed: bool) -> Ints:
    """The row of each unknown. Taking a ring from its two ends in turn makes it a plain band."""
    indices = np.arange(count)
    return np.minimum(2 * indices, 2 * (count - indices) - 1) if closed else indices


def widened(marks: Bools, reach: int, closed: bool) -> Bools:
    """The marks, and all that lie within `reach` of one."""
    near = np.flatnonzero(marks)[:, None] + np.arange(-reach, reach + 1)
    wide = np.zeros_like(marks)
    np.put(wide, near, True, mode="wrap" if closed else "clip")
    return wide


class BandedHessian:
    """Differences of the gradient.

    Variables too far apart to interact have one *colour* and are nudged together, so the number of
    gradients needed depends on the `reach` alone.
    """

    def __init__(self, count: int, reach: int, closed: bool) -> None:
        indices, groups = np.arange(count), max(count // (2 * reach + 1), 1)
        group = indices * groups // count
        self._colours = indices - np.searchsorted(group, group)
        self._places, self._reach, self._closed = band_places(count, closed), reach, closed
        self._changes = np.empty((self._colours.max() + 1, count))
        self._measured_at = np.full(count, np.nan)

        offsets = np.arange(-reach, reach + 1) if groups > 1 else np.arange(1 - count, count)
        rows, columns = np.broadcast_arrays(indices[:, None], indices[:, None] + offsets)
        inside = (columns >= 0) & (columns < count) | (closed and groups > 1)
        rows, columns = rows[inside], columns[inside] % count
        self._sources = self._colours[columns] * count + rows
        rows, columns = self._places[rows], self._places[columns]
        below = np.abs(rows - columns)
        self._band = np.zeros((count, below.max() + 1))
        self._targets = np.minimum(rows, columns) * self._band.shape[1] + below

    def update(self, gradient_of: Callable[[Bools], Gradient], at: Floats) -> Floats:
        """Measure it again near the variables that have moved. Returns the size of each row.

        `gradient_of` gives the function's gradient as if only the marked variables existed.
        """
        moved = ~(np.abs(at - self._measured_at) < _STALE)
        if moved.any():
            self._measured_at[moved] = at[moved]
            rows = widened(moved, self._reach, self._closed)
            part = widened(rows, self._reach, self._closed)
            self._changes[:, rows] = self._differences(gradient_of(part), at, part)[:, rows[part]]
            changes = self._changes.ravel()[self._sources]
            entries = np.bincount(self._targets, changes, self._band.size)
            self._band[:] = entries.reshape(self._band.shape)
            self._band[:, 1:] /= 2.0  # Each was measured from both sides of the diagonal.
        sizes: Floats = np.abs(self._changes).max(axis=0)
        return sizes

    def _differences(self, gradient: Gradient, at: Floats, part: Bools) -> Floats:
        nudges = _NUDGE * (self._colours[part] == np.arange(len(self._changes))[:, None])
        nudged = np.array([gradient(place) for place in at[part] + nudges])
        return (nudged - gradient(at[part])) / _NUDGE

    def solve(self, added: Floats, values: Floats) -> tuple[Floats, Bools]:
        """Solve with more on the diagonal. Also says where that is still not positive definite."""
        band, solution = self._band.copy(), np.empty_like(values)
        band[self._places, 0] += added
        solution[self._places] = values
        solve_symmetric(band, solution)
        return solution[self._places], np.isinf(band[self._places, 0])
