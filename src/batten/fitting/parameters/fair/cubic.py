"""The cubic through a polygon, measured as a function of the logarithms of its steps."""

from typing import Self

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.collocation import Derivatives
from batten.fitting.parameters.fair.hessian import band_places
from batten.fitting.polygon import Polygon
from batten.kernels.fitting.strain import bending_and_length


class Cubic:
    """Natural, periodic, or with given end directions. Its unit of length is the mean chord."""

    def __init__(self, directions: Floats, chords: Floats, tangents: Floats, closed: bool) -> None:
        count = len(chords) + (not closed)
        self.closed, self.chord_logs = closed, np.log(chords)
        self._shape = directions, chords, tangents, band_places(count, closed)
        self._work = np.empty((count, 2 + closed)), np.empty((2, count, directions.shape[1]))

    @classmethod
    def through(cls, polygon: Polygon, derivatives: Derivatives = (None, None)) -> Self:
        chords, tangents = polygon.chords, np.zeros((2, polygon.points.shape[1]))
        for end, derivative in enumerate(derivatives):
            if derivative is not None:
                tangents[end] = derivative / np.linalg.norm(derivative)
        directions = polygon.edges() / chords[:, None]
        return cls(directions, chords / chords.mean(), tangents, polygon.closed)

    def part(self, spans: Bools) -> Self:
        """The marked spans, laid end to end. Far from the joints it bends as the whole does."""
        directions, chords, tangents, _ = self._shape
        return type(self)(directions[spans], chords[spans], tangents, self.closed)

    def measure(self, logs: Floats, tension: float) -> tuple[float, float, Floats]:
        """Bending energy, length, and the gradient of bending + tension * length."""
        gradient = np.empty_like(logs)
        bending, length = bending_and_length(
            *self._shape, np.exp(logs), tension, *self._work, gradient
        )
        return bending, length, gradient
