"""The curves of a drawing, from the lines, Béziers and arcs that its file spells them with."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import elevation
from batten.geometry.spline.interchange import from_bezier_spans

QUARTER_BULGE = math.tan(math.pi / 8)
TURN_RIGHT = np.array([[0.0, 1.0], [-1.0, 0.0]])
# Relative steps add their round-off up along a path.
_CLOSING_GAP = 64 * ROUND_OFF


@dataclass(frozen=True)
class Outline:
    """The numbers of a curve that is still to be put in its place, and may have no length there."""

    knots: Floats
    control_points: Floats
    degree: int
    weights: Floats | None = None
    closed: bool = False

    def moved(self, matrix: Floats) -> Outline:
        """Under an affine matrix, which may also take a plane into space."""
        linear = matrix[:-1, : self.control_points.shape[1]]
        return replace(self, control_points=self.control_points @ linear.T + matrix[:-1, -1])

    @staticmethod
    def of(curve: Curve) -> Outline:
        return Outline(curve.knots, curve.control_points, curve.degree, curve.weights, curve.closed)

    def curve(self) -> Curve:
        return Curve(self.knots, self.control_points, self.degree, self.weights, self.closed)

    def feature(self, **described: Any) -> Feature:
        curve = self.curve()
        points = curve(curve.breakpoints[: -1 if self.closed else None])
        return Feature(points, curve=curve, closed=self.closed, **described)


class Pen:
    """Draws one outline. Each piece takes one unit of the parameter; one of no length, none."""

    def __init__(self, start: ArrayLike) -> None:
        self.start = self.position = np.asarray(start, dtype=np.float64)
        self._pieces: list[tuple[Floats, float]] = []

    def bezier(self, *points: ArrayLike, weight: float = 1.0) -> None:
        """Go to the last point; a straight line if it is the only one. `weight` is the second's."""
        piece = np.array([self.position, *points], dtype=np.float64)
        if (piece != self.position).any():
            self._pieces.append((piece, weight))
            self.position = piece[-1]

    def arc(self, end: ArrayLike, bulge: float, turn_right: Floats = TURN_RIGHT) -> None:
        """Go along an arc, in rational quadratics of at most a quarter turn.

        Neither the centre nor an angle is computed, so a nearly straight arc loses no digits.

        Args:
            end: Where it ends.
            bulge: The tangent of a quarter of its angle, positive from x towards y.
            turn_right: For an ellipse, the matrix that takes a diameter to its conjugate.
        """
        middle = (self.position + np.asarray(end)) / 2
        across = turn_right @ (middle - self.position)
        if abs(bulge) > QUARTER_BULGE * (1 + 1e-9):
            half_bulge = bulge / (1 + math.hypot(1, bulge))
            self.arc(middle + bulge * across, half_bulge, turn_right)
            self.arc(end, half_bulge, turn_right)
        elif bulge:
            corner = middle + 2 * bulge / (1 - bulge**2) * across
            self.bezier(corner, end, weight=(1 - bulge**2) / (1 + bulge**2))
        else:
            self.bezier(end)

    def outline(self, *, closed: bool = False) -> Outline:
        """What has been drawn; if closed, with a line back to the start where one is needed."""
        if closed:
            self._close()
        pieces = self._pieces or [(np.array([self.start, self.start]), 1.0)]
        degree = max(len(points) for points, _ in pieces) - 1
        raised = np.array([_homogeneous(points, weight, degree) for points, weight in pieces])
        knots, chain, _ = from_bezier_spans(np.arange(len(pieces) + 1.0), raised.swapaxes(0, 1))
        if all(weight == 1 for _, weight in pieces):
            return Outline(knots, chain[:, :-1], degree, None, closed)
        return Outline(knots, chain[:, :-1] / chain[:, -1:], degree, chain[:, -1], closed)

    def _close(self) -> None:
        largest = max((np.abs(points).max() for points, _ in self._pieces), default=0.0)
        if np.abs(self.position - self.start).max() > _CLOSING_GAP * largest:
            self.bezier(self.start)
        elif self._pieces:
            self._pieces[-1][0][-1] = self.start


def polyline(points: Floats, *, closed: bool) -> Outline:
    pen = Pen(points[0])
    for point in points[1:]:
        pen.bezier(point)
    return pen.outline(closed=closed)


def unit_circle() -> Outline:
    pen = Pen((1, 0))
    pen.arc((-1, 0), 1)
    pen.arc((1, 0), 1)
    return pen.outline(closed=True)


def _homogeneous(points: Floats, weight: float, degree: int) -> Floats:
    weighted = np.ones((len(points), points.shape[1] + 1))
    weighted[:, :-1] = points
    weighted[1] *= weight
    return elevation(len(points) - 1, degree) @ weighted
