"""The corners of a drawing.

A sharp turn alone proves nothing: a hairpin bend with few points on it looks the same. But a
drawing has true straights and arcs, which a road or a river has not. Where many of the sharp turns
end such runs, the others are judged as in a drawing too. Angles are in radians.
"""

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.auto.turns import Turns, ahead, behind

_SHARP, _VISIBLE = 1.1, 0.1
_RULED, _FORESEEN = 3000.0, 300.0
"""A turn this many times the bend on one side, or the doubt on both, is plainly a corner. These
leave room for coordinates that are rounded to 1e-4 of the drawing's size."""

_PLAIN_SHARE = 0.3  # Of the sharp turns. Among a track's, a few are plain by chance.
_OUTSTANDING, _MARGIN = 0.5, 4.0  # A corner leaves so much unexplained, and so many doubts more.
_ROUNDS = 3  # A corner that is found no longer hides its neighbour.


def drawn_corners(turns: Turns, *, known_drawing: bool = False) -> Bools:
    """Which of the chords start at a corner."""
    angles = turns.angles
    if not (angles > _VISIBLE).any():
        return np.zeros(len(angles), bool)
    told = np.array([behind(turns.inner), ahead(turns.inner)], bool)  # An end tells nothing.
    bends, doubts = _from_each_side(turns, told)
    start, end = turns.leans
    explained = np.maximum(bends, [behind(start), end]) * told
    reversals = angles > np.pi - _SHARP / _RULED
    corners = reversals | (angles > _SHARP) & (angles > _RULED * bends.min(axis=0))
    unexplained = angles - explained.sum(axis=0)
    corners |= (unexplained > _VISIBLE) & (angles * unexplained > _FORESEEN * doubts.max(axis=0))
    if not known_drawing and corners.sum() <= _PLAIN_SHARE * (angles > _SHARP).sum():
        return reversals

    for _ in range(_ROUNDS):
        smooth = ~np.array([behind(corners), ahead(corners)])
        expected = ((explained + _MARGIN * doubts) * smooth).sum(axis=0)
        corners |= angles > _OUTSTANDING + expected
        # One side that is calm will do for a turn that is sharp: the other may hold a corner.
        calm, busy = np.sort(bends * smooth, axis=0)
        corners |= angles > 2.0 * _OUTSTANDING + _MARGIN * calm + busy / _MARGIN
    return np.asarray(corners)


def _from_each_side(turns: Turns, told: Bools) -> tuple[Floats, Floats]:
    """The turn that the bend at each neighbour accounts for, and how far that may be out."""
    own, past = turns.lengths, behind(turns.lengths)
    rates, changes = turns.angles / (own + past), turns.changes() / 2.0
    bends = np.where(told, [behind(rates) * past, ahead(rates) * own], 1.0)
    changes[~(turns.inner & behind(turns.inner))] = np.inf
    return bends, np.minimum(bends, [behind(changes) * past, ahead(ahead(changes)) * own])
