"""Putting curves end to end, once it is known that they touch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.edit.mapping import with_parameters
from batten.geometry.spline.definition import WEIGHT_RATIO
from batten.geometry.spline.span_forms import bezier_form

if TYPE_CHECKING:
    from batten.geometry.curve import Curve


def concatenate(
    curves: Sequence[Curve], nodes: Floats | None = None, *, closed: bool = False
) -> Curve:
    """One curve from clamped ones of one degree, each domain starting where the last one stops.

    Each joint is the end of the curve before it. The nodes, unless given, are those of the parts.
    """
    weights = _chained_weights(curves)
    if weights is not None and not len(weights):
        curves = [_with_equal_end_weights(curve) for curve in curves]
        weights = _chained_weights(curves)
    if weights is not None and not len(weights):
        raise BattenError(
            f"the joined weights differ by more than the limit, a factor of {WEIGHT_RATIO:g}"
        )
    first, degree = curves[0], curves[0].degree
    inner = [curve.knots[degree + 1 : -1] for curve in curves]
    knots = np.concatenate([first.knots[: degree + 1], *inner, curves[-1].knots[-1:]])
    control = np.concatenate([first.control_points[:1], *(c.control_points[1:] for c in curves)])
    if closed:
        control[-1] = control[0]
    if nodes is None:
        nodes = np.concatenate([curve.nodes for curve in curves])
    scalar = all(curve.scalar for curve in curves)
    return first._unchecked(knots, control, weights, closed, nodes, scalar)


def _chained_weights(curves: Sequence[Curve]) -> Floats | None:
    """Each curve's weights, scaled to agree at the joints. Empty if they drift past the limit."""
    if all(curve.weights is None for curve in curves):
        return None
    parts = [np.ones(1) if curves[0].weights is None else curves[0].weights[:1]]
    with np.errstate(over="ignore", under="ignore"):
        for curve in curves:
            own = np.ones(len(curve.control_points)) if curve.weights is None else curve.weights
            parts.append(own[1:] * (parts[-1][-1] / own[0]))
    weights = np.concatenate(parts)
    return weights if weights.max() / WEIGHT_RATIO <= weights.min() else np.empty(0)


def _with_equal_end_weights(curve: Curve) -> Curve:
    """The same shape and domain under a Möbius map of the parameter (Lee and Lucian, 1991)."""
    if curve.weights is None or curve.weights[0] == curve.weights[-1]:
        return curve
    (start, stop), degree = curve.domain, curve.degree
    ratio = (curve.weights[-1] / curve.weights[0]) ** (1 / degree)

    def divisor(t: Floats) -> Floats:
        return np.asarray(((stop - t) + ratio * (t - start)) / (stop - start))

    def rule(t: Floats) -> Floats:
        return np.where(t == stop, stop, np.minimum(start + ratio * (t - start) / divisor(t), stop))

    # Bézier spans keep their shape under any rounding of the knots.
    curve = bezier_form(curve)
    windows = np.lib.stride_tricks.sliding_window_view(divisor(curve.knots[1:-1]), degree)
    weights = np.asarray(curve.weights) / windows.prod(axis=1)
    knots, control, nodes = curve.knots.copy(), curve.control_points.copy(), curve.nodes.copy()
    reweighted = curve._unchecked(knots, control, weights, False, nodes, curve.scalar)
    return with_parameters(reweighted, rule)
