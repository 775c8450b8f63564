"""The plane that fits some points best."""

from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Floats

_FLAT = 1e-9  # Points this near to a plane, as a share of their size, lie in it.


class Plane(NamedTuple):
    """An origin, two unit axes as columns, and whether the points lie in their plane."""

    origin: Floats
    axes: Floats
    exact: bool

    def coordinates(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes


def best_plane(points: Floats) -> Plane:
    """Where the points vary in only two coordinates, those are kept as they are."""
    dimension, sizes = points.shape[1], np.ptp(points, axis=0)
    noise = _FLAT * sizes.max() + 8 * ROUND_OFF * np.abs(points).max()
    if np.count_nonzero(sizes > noise) <= 2:
        kept = np.sort(np.argsort(sizes <= noise, kind="stable")[:2])
        axes = np.eye(dimension)[:, kept] if dimension > 1 else np.eye(1, 2)
        return Plane(np.zeros(dimension), axes, True)
    origin = points.mean(axis=0)
    centred = points - origin
    axes = np.linalg.svd(centred, full_matrices=False)[2][:2].T
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), [0, 1]])  # The same view on every machine.
    return Plane(origin, axes, bool(np.abs(centred - centred @ axes @ axes.T).max() <= noise))
