"""The Hessian of a function whose variables interact only with neighbours in a row or a ring."""

from collections.abc import Callable

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.kernels.symmetric import solve_symmetric

_NUDGE = 1e-6


def band_places(count: int, closed: bool) -> Ints:
    """The row of each unknown. Taking a ring from its two ends in turn makes it a plain band."""
    indices = np.arange(count)
    return np.minimum(2 * indices, 2 * (count - indices) - 1) if closed else indices


class BandedHessian:
    """Differences of the gradient.

    Variables too far apart to interact have one *colour* and are nudged together, so the number of
    gradients needed depends on the `reach` alone.
    """

    def __init__(self, count: int, reach: int, closed: bool) -> None:
        indices, groups = np.arange(count), max(count // (2 * reach + 1), 1)
        group = indices * groups // count
        self._colours = indices - np.searchsorted(group, group)
        self._places = band_places(count, closed)

        offsets = np.arange(-reach, reach + 1) if groups > 1 else np.arange(1 - count, count)
        rows, columns = np.broadcast_arrays(indices[:, None], indices[:, None] + offsets)
        inside = (columns >= 0) & (columns < count) | (closed and groups > 1)
        rows, columns = rows[inside], columns[inside] % count
        self._sources = self._colours[columns] * count + rows
        rows, columns = self._places[rows], self._places[columns]
        below = np.abs(rows - columns)
        self._band = np.zeros((count, below.max() + 1))
        self._targets = np.minimum(rows, columns) * self._band.shape[1] + below

    def take(self, gradient: Callable[[Floats], Floats], at: Floats, there: Floats) -> Floats:
        """Measure it `at` a place, where the gradient is `there`. Returns the size of each row."""
        colours = range(self._colours.max() + 1)
        nudged = [gradient(at + _NUDGE * (self._colours == colour)) for colour in colours]
        changes = (np.array(nudged) - there) / _NUDGE
        entries = np.bincount(self._targets, changes.ravel()[self._sources], self._band.size)
        self._band[:] = entries.reshape(self._band.shape)
        self._band[:, 1:] /= 2.0  # Each was measured from both sides of the diagonal.
        sizes: Floats = np.abs(changes).max(axis=0)
        return sizes

    def solve(self, added: Floats, values: Floats) -> tuple[Floats, Bools]:
        """Solve with more on the diagonal. Also says where that is still not positive definite."""
        band, solution = self._band.copy(), np.empty_like(values)
        band[self._places, 0] += added
        solution[self._places] = values
        solve_symmetric(band, solution)
        return solution[self._places], np.isinf(band[self._places, 0])
