"""Knot insertion, which adds control points and leaves the curve as it is."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats, Ints

if TYPE_CHECKING:
    from batten.geometry.curve import Curve


def insert_knot(knots: Floats, control: Floats, at: float) -> tuple[Floats, Floats]:
    """Boehm's rule, for a knot within the domain. Rational control points must be homogeneous."""
    degree = len(knots) - len(control) - 1
    at_end = at >= knots[len(control)]
    interval = int(np.searchsorted(knots, at, side="left" if at_end else "right")) - 1
    moved = np.arange(interval - degree + 1, interval + 1)
    shares = (at - knots[moved]) / (knots[moved + degree] - knots[moved])
    between = control[moved - 1] + shares[:, None] * (control[moved] - control[moved - 1])
    return (
        np.insert(knots, interval + 1, at),
        np.concatenate([control[: moved[0]], between, control[interval:]]),
    )


def with_knots(curve: Curve, knots: Floats) -> Curve:
    """The open curve of the same shape on clamped knots, by the Oslo algorithm. Nodes are kept.

    The knots may cover only a part of the domain, but must include all the old ones inside it.
    """
    count = len(knots) - curve.degree - 1
    intervals = np.searchsorted(curve.knots, knots[:count], side="right") - 1
    arguments = knots[np.arange(count)[:, None] + np.arange(1, curve.degree + 1)]
    control, weights = blossoms(curve, intervals, arguments)
    return curve._unchecked(knots, control, weights, False, np.array(curve.nodes), curve.scalar)


def with_joints(curve: Curve, joints: Floats) -> Curve:
    """The curve from the first of some parameters to the last, with a control point at each."""
    inner = _knots_between(curve, joints[0], joints[-1])
    inner = np.sort(np.append(inner[~np.isin(inner, joints)], joints[1:-1].repeat(curve.degree)))
    return with_knots(curve, clamped_knots(joints[0], inner, joints[-1], curve.degree))


def clamped_knots(start: float, inner: Floats, stop: float, degree: int) -> Floats:
    return np.concatenate([np.full(degree + 1, start), inner, np.full(degree + 1, stop)])


def _knots_between(curve: Curve, start: float, stop: float) -> Floats:
    """The knots above `start` and below `stop`."""
    knots = curve.knots
    return knots[knots.searchsorted(start, "right") : knots.searchsorted(stop, "left")]


def clamped(curve: Curve) -> Curve:
    """The same curve, with its first and last control points at its ends."""
    (start, stop), knots, degree = curve.domain, curve.knots, curve.degree
    if knots[0] == start < knots[degree + 1] and knots[-degree - 2] < stop == knots[-1]:
        return curve
    return with_joints(curve, np.array([start, stop]))


def blossoms(curve: Curve, intervals: Ints, arguments: Floats) -> tuple[Floats, Floats | None]:
    """The polar form of each knot interval's polynomial at a row of `degree` parameters.

    With consecutive knots of any vector for the parameters, that is a control point on that vector.
    """
    knots, shares = curve.knots, np.ones((len(intervals), 1))
    for level in range(1, curve.degree + 1):
        t = arguments[:, level - 1, None]
        upper = intervals[:, None] + np.arange(1, level + 1)
        low, high = knots[upper - level], knots[upper]
        earlier, shares = shares, np.zeros((len(intervals), level + 1))
        shares[:, :-1] = earlier * ((high - t) / (high - low))
        shares[:, 1:] += earlier * ((t - low) / (high - low))
    return combinations(curve, intervals - curve.degree, shares)


def combinations(curve: Curve, firsts: Ints, shares: Floats) -> tuple[Floats, Floats | None]:
    """Control points and weights that are each a mix of consecutive old ones, from `firsts` on."""
    control, weights = curve.control_points, None
    if curve.weights is not None:
        shares = shares * curve.weights[firsts[:, None] + np.arange(shares.shape[1])]
        weights = shares.sum(axis=1)
        shares /= weights[:, None]
    # From the point with the largest share, so that a copy is exact and map coordinates cancel.
    anchors = control[firsts + shares.argmax(axis=1)]
    moves = np.zeros_like(anchors)
    for offset, share in enumerate(shares.T):
        moves += share[:, None] * (control[firsts + offset] - anchors)
    return anchors + moves, weights
