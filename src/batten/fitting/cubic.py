"""The cubic through a polygon, measured as a function of the logarithms of its steps."""

import numpy as np

from batten.arrays import Floats
from batten.fitting.collocation import Derivatives
from batten.fitting.hessian import band_places
from batten.fitting.polygon import Polygon
from batten.kernels.strain import bending_and_length


class Cubic:
    """Natural, periodic, or with given end directions. Its unit of length is the mean chord."""

    def __init__(self, polygon: Polygon, derivatives: Derivatives = (None, None)) -> None:
        count, dimension = polygon.points.shape
        chords, tangents = polygon.chords / polygon.chords.mean(), np.zeros((2, dimension))
        for end, derivative in enumerate(derivatives):
            if derivative is not None:
                tangents[end] = derivative / np.linalg.norm(derivative)
        self.closed, self.chord_logs = polygon.closed, np.log(chords)
        directions = polygon.edges() / polygon.chords[:, None]
        self._shape = directions, chords, tangents, band_places(count, self.closed)
        self._work = np.empty((count, 2 + self.closed)), np.empty((2, count, dimension))

    def measure(self, logs: Floats, tension: float) -> tuple[float, float, Floats]:
        """Bending energy, length, and the gradient of bending + tension * length."""
        gradient = np.empty_like(logs)
        bending, length = bending_and_length(
            *self._shape, np.exp(logs), tension, *self._work, gradient
        )
        return bending, length, gradient
