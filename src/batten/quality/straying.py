"""Where a curve leaves its points far behind."""

from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF
from batten.geometry.curve import Curve
from batten.geometry.length.carrying import node_distances
from batten.geometry.spline import algebra

_WIDE = 0.6
"""In chords. A half circle, the widest that few points can call for, has 0.5."""

_GAP_SWING, _GAP_STEPS = 0.25, 5.0
"""Across a gap less is too much: this share of its chord, if that is so many usual steps."""

_MOST_STRETCHES = 1_000
_SHARES = np.linspace(0.0, 1.0, 18)[1:-1]


class Excursion(NamedTuple):
    """The node after which a curve strays farthest, how far, and the chord to the next node."""

    node: int
    distance: float
    chord: float


def worst_excursion(curve: Curve) -> Excursion | None:
    """The farthest of the excursions that are large beside their chord and the usual one."""
    nodes, distances = curve.nodes, curve._kept(node_distances)
    if curve.closed:
        nodes, distances = np.append(nodes, curve.domain[1]), np.append(distances, curve.length)
    points = curve(nodes).reshape(len(nodes), -1)
    edges = np.diff(points, axis=0)
    chords = algebra.lengths_of(edges)
    chords[chords <= ROUND_OFF * (curve._spans.largest + curve.length)] = 0.0
    if not chords.any():
        return None
    moves = np.sort(chords[chords > 0.0])  # np.median would import all of numpy.ma.
    usual = moves[len(moves) // 2]
    across_gap = np.maximum(_GAP_SWING * chords, _GAP_STEPS * usual)
    allowed = np.minimum(_WIDE * np.maximum(chords, max(usual, chords.mean())), across_gap)

    # A stretch stays inside the ellipse that a string of its length would draw.
    reach = 0.5 * np.sqrt(np.maximum(np.diff(distances) ** 2 - chords**2, 0.0))
    wide = np.flatnonzero(reach > allowed)
    wide = wide[np.argsort(reach[wide])[-_MOST_STRETCHES:]]
    if not len(wide):
        return None
    inside = nodes[wide, None] + np.diff(nodes)[wide, None] * _SHARES
    offsets = curve(inside).reshape(*inside.shape, -1) - points[wide, None]
    directions = algebra.unit_vectors(edges[wide])[:, None]
    along = np.clip(algebra.dot(offsets, directions), 0.0, chords[wide, None])
    gaps = algebra.lengths_of(offsets - along[..., None] * directions).max(axis=1)
    worst = np.argmax(gaps * (gaps > allowed[wide]))
    if gaps[worst] <= allowed[wide[worst]]:
        return None
    return Excursion(int(wide[worst]), float(gaps[worst]), float(chords[wide[worst]]))
