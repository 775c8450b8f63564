"""How a polygon turns, in any dimension.

Entry i of each array belongs to chord i and to the point at which it starts. A turn is a bivector,
the wedge of two directions, so that turns can be compared with no frame to carry between them.
"""

from functools import cached_property
from typing import TypeVar

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.polygon import Polygon

_Array = TypeVar("_Array", Floats, Bools)


def behind(values: _Array) -> _Array:
    """Each entry's predecessor, round the loop."""
    return np.concatenate([values[-1:], values[:-1]])


def ahead(values: _Array) -> _Array:
    return np.concatenate([values[1:], values[:1]])


class Turns:
    """Those of a polygon that has no repeated neighbours.

    Attributes:
        unit: The geometric mean of the chords, in which all lengths here are given.
        inner: Whether the point has two neighbours.
        angles: By how much the polygon turns there; 0 at an open start.
        curvatures: Of the circle through the point and its neighbours.
    """

    def __init__(self, polygon: Polygon) -> None:
        self.directions = directions = polygon.edges() / polygon.chords[:, None]
        self.unit = float(np.exp(np.log(polygon.chords).mean()))
        self.lengths = polygon.chords / self.unit
        self.inner = np.ones(len(directions), bool)
        self.inner[0] = polygon.closed

        earlier = behind(directions)
        apart, together = (
            np.sqrt(_dots(v, v)) for v in (directions - earlier, directions + earlier)
        )
        self.angles = 2.0 * np.arctan2(apart, together) * self.inner
        self.sines, self.cosines = apart * together / 2.0, 1.0 - apart * apart / 2.0
        past = behind(self.lengths)
        bypass = np.sqrt((past - self.lengths) ** 2 + past * self.lengths * together**2 + 1e-9)
        self.curvatures = 2.0 * self.sines / bypass

        # Products of the curvatures as bivectors, by the Binet-Cauchy identity.
        scale, earlier = 2.0 / bypass, behind(earlier)
        second, third = _dots(directions, earlier), _dots(directions, behind(earlier))
        self._with_last = scale * behind(scale) * (behind(self.cosines) * self.cosines - second)
        self._across = second * ahead(second) - ahead(third) * self.cosines
        self._across *= behind(scale) * ahead(scale)

    @cached_property
    def leans(self) -> tuple[Floats, Floats]:
        """The angle of each chord to the circle at its start, and to the one at its end."""
        past, own = behind(self.lengths), self.lengths
        start = np.arctan2(own * self.sines, past + own * self.cosines)
        return start, ahead(self.angles - start)

    def changes(self) -> Floats:
        """How far the curvature at each point is from that at the one before."""
        squares = self.curvatures**2
        return _roots(squares + behind(squares) - 2.0 * self._with_last)

    def misses(self) -> Floats:
        """How far it is from the curvature that those on both sides would lead one to expect."""
        pairs = self.lengths + behind(self.lengths)
        early, late = pairs + behind(behind(self.lengths)), pairs + ahead(self.lengths)
        a, c, squares = late / (early + late), early / (early + late), self.curvatures**2
        square = a * a * behind(squares) + squares + c * c * ahead(squares)
        square += 2.0 * (a * c * self._across - a * self._with_last - c * ahead(self._with_last))
        return _roots(square)


def _roots(squares: Floats) -> Floats:
    """Round-off may have made a square negative."""
    return np.asarray(np.sqrt(np.maximum(squares, 0.0)))


def _dots(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b))
