"""Distance as a function of time: one polynomial a piece, which never turns back within it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Floats, Ints
from batten.kernels.motion.law import invert_moves


class Pieces(NamedTuple):
    """Pieces of a motion that goes forward, not yet set in time. The fields are as in `Law`."""

    starts: Floats
    durations: Floats
    moves: Floats

    @classmethod
    def of(cls, starts: Floats, durations: Floats, *derivatives: Floats) -> Pieces:
        """From the speed, the acceleration and so on, at the start of each."""
        moves, factor = np.empty((len(starts), len(derivatives))), np.ones(len(starts))
        for order, derivative in enumerate(derivatives):
            factor = factor * durations / (order + 1)
            moves[:, order] = derivative * factor
        return cls(starts, durations, moves)

    @classmethod
    def merged(cls, parts: Sequence[Pieces]) -> Pieces:
        """All together, in the order of their distances."""
        terms = max(part.moves.shape[1] for part in parts)
        moves = [np.pad(part.moves, [(0, 0), (0, terms - part.moves.shape[1])]) for part in parts]
        starts = np.concatenate([part.starts for part in parts])
        durations = np.concatenate([part.durations for part in parts])
        order = np.argsort(starts, kind="stable")
        return cls(starts[order], durations[order], np.concatenate(moves)[order])


class Law(NamedTuple):
    """Piece i runs from `times[i]` and `distances[i]` to the next of each.

    As u goes from 0 to 1 across it, it moves by `moves[i, 0] * u + moves[i, 1] * u**2 + ...`.
    `durations` keeps the digits that the differences of `times` have lost.
    """

    times: Floats
    distances: Floats
    durations: Floats
    moves: Floats

    @classmethod
    def of(cls, pieces: Pieces, length: float) -> Law:
        """From time 0 and distance 0. A piece that is lost in round-off is left out."""
        joints = np.maximum.accumulate(np.minimum(np.append(pieces.starts, length), length))
        times = np.append(0.0, np.cumsum(pieces.durations))
        kept = (np.diff(times) > 0.0) & (np.diff(joints) > 0.0)
        if kept.all():
            return cls(times, joints, pieces.durations, pieces.moves)
        durations, joints = pieces.durations[kept], joints[np.append(kept, True)]
        joints[0] = 0.0
        return cls(np.append(0.0, np.cumsum(durations)), joints, durations, pieces.moves[kept])

    def locate(self, times: Floats) -> tuple[Ints, Floats]:
        """The piece and the u of times within the law."""
        rows = np.searchsorted(self.times[1:-1], times, side="right")
        return rows, (times - self.times[rows]) / (self.times[rows + 1] - self.times[rows])

    def distance(self, rows: Ints, units: Floats) -> Floats:
        start, stop = self.distances[rows], self.distances[rows + 1]
        moved = np.zeros(len(rows))
        for column in self.moves.T[::-1]:
            moved = (moved + column[rows]) * units
        within = np.clip(start + moved, np.minimum(start, stop), np.maximum(start, stop))
        return np.where(units < 1.0, within, stop)

    def derivative(self, rows: Ints, units: Floats, order: int) -> Floats:
        """The speed with its sign, the acceleration along the path, or the jerk."""
        value = np.zeros(len(rows))
        for power in range(self.moves.shape[1], order - 1, -1):
            value = value * units + self.moves[rows, power - 1] * math.perm(power, order)
        if order == 1:  # Round-off may neither turn it back nor keep it from coming to rest.
            rises = self.distances[rows + 1] - self.distances[rows]
            value[value * np.sign(rises) <= ROUND_OFF * np.abs(rises)] = 0.0
        for _ in range(order):
            value /= self.durations[rows]
        return value

    def first_times(self, distances: Floats, slack: float) -> Floats:
        """When it first comes to distances that it reaches. Within `slack` of a joint is at it."""
        ahead = np.searchsorted(np.maximum.accumulate(self.distances), distances - slack)
        behind = np.searchsorted(np.maximum.accumulate(-self.distances), -distances - slack)
        joints = np.minimum(np.maximum(ahead, behind), len(self.durations))
        times = self.times[joints]
        between = np.flatnonzero(np.abs(self.distances[joints] - distances) > slack)
        rows, units = np.maximum(joints[between] - 1, 0), np.empty(len(between))
        invert_moves(self.moves, rows, distances[between] - self.distances[rows], units)
        times[between] = self.times[rows] + units * (self.times[rows + 1] - self.times[rows])
        return times
