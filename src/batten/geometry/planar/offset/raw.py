"""The untrimmed offset of an outline, and how far points lie within the band that it bounds."""

import math
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.geometry.planar.offset.outline import Outline
from batten.geometry.planar.offset.points import Points, near_pairs
from batten.geometry.planar.offset.stretches import (
    MITER_LIMIT,
    Stretches,
    far_side,
    miter_points,
    one_side,
    wedges,
)


class Slices(NamedTuple):
    """Parts of stretches, in order: the row of each one's stretch, and its two parameters."""

    rows: Ints
    ranges: Floats


class RawOffset:
    """An outline's offset before trimming.

    Attributes:
        noise: The round-off of its points.
        simple: The outline's curves are closed and do not cross, so the result is closed too.
        stretches: Its `own` rows are the offset. Any others are there only to cut it.
    """

    def __init__(
        self,
        outline: Outline,
        distance: float,
        tolerance: float,
        noise: float,
        *,
        miter: bool,
        simple: bool,
    ) -> None:
        self.outline, self.distance, self.tolerance, self.noise = (
            outline,
            distance,
            tolerance,
            noise,
        )
        self.simple = simple
        self.stretches = one_side(outline, distance, miter)
        self.own = len(self.stretches.kinds)
        if not self.simple:
            self.stretches = Stretches.joined([self.stretches, far_side(outline, distance)])
        self._miters = wedges(outline, distance) if miter else None

    def at(self, rows: Ints, parameters: Floats) -> tuple[Points, Points]:
        """Points and unit directions, in the shape of the parameters, whose rows go with `rows`."""
        spread = rows.repeat(math.prod(parameters.shape[1:]))
        points, ahead = self.stretches.at(self.outline, spread, parameters.ravel())
        return points.reshape(parameters.shape), ahead.reshape(parameters.shape)

    def nearest(self, rows: Ints, windows: Floats, points: Points) -> Floats:
        return self.stretches.nearest(self.outline, rows, windows, points)

    def depths(self, points: Points) -> Floats:
        """How far each point is within the distance of the outline, or within a miter."""
        flat = points.ravel()
        depths = abs(self.distance) - self.outline.nearest(flat)[1]
        if self._miters is not None:
            corners, outlines = self._miters, miter_points(self._miters, self.distance)
            centres = outlines.mean(axis=1)
            near, rows = near_pairs(centres, np.abs(outlines - centres[:, None]).max(axis=1), flat)
            # Seen from the corner, with the miter's axis for x, and folded over that axis.
            half = 0.5 * corners.sweeps[near]
            axes = 1j * np.sign(self.distance) * corners.arriving[near] * np.exp(1j * half)
            arms = (flat[rows] - corners.points[near]) * axes.conj()
            sideways = (arms.real + 1j * np.abs(arms.imag)) * np.exp(-1j * np.abs(half))
            size = abs(self.distance)
            within = np.minimum(size - sideways.real, MITER_LIMIT * size - arms.real)
            np.maximum.at(depths, rows, np.where(sideways.imag <= 0.0, within, -np.inf))
        return depths.reshape(points.shape)

    def burial(self, rows: Ints, parameters: Floats) -> Floats:
        """The depths just outside some places of the offset: above 0 only where it is covered.

        From just outside, two stretches that meet face to face cover each other.
        """
        points, ahead = self.at(rows, parameters)
        return self.depths(points + 1j * np.copysign(self.noise, self.distance) * ahead)
