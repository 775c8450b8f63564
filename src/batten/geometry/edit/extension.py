"""Carrying a curve on past its ends, along the polynomials of its end spans."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.edit.concatenation import concatenate
from batten.geometry.edit.cutting import Ruler
from batten.geometry.spline import algebra
from batten.geometry.spline.insertion import blossoms, clamped, with_joints
from batten.geometry.spline.span_forms import bezier_knots
from batten.geometry.spline.spans import Spans
from batten.inputs import as_number, check_finite
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_MAX_HALVINGS = 40
_LEAST_WEIGHT = 0.1  # Of a usual one. As a weight nears zero, its control point flies off.


def extend(curve: Curve, before: float, after: float, by: str) -> Curve:
    before, after = _as_amount(before, "before"), _as_amount(after, "after")
    if curve.closed:
        raise BattenError(
            f"a closed curve has no ends to extend; open it with {option('trim')} first"
        )
    ruler = Ruler(curve, by)
    curve, (start, stop) = ruler.curve, ruler.curve.domain
    ends = np.array([ruler.low - before, ruler.high + after])
    if ruler.by_length:
        ends = ruler.at_distances(ends)
    curve._spans.locate(ends, "extend")  # Refuses what is out of reach.
    longer = clamped(curve)
    if before and ends[0] < start:
        longer = _stretched(longer, ends[0]) or concatenate([_continuation(curve, ends[0]), longer])
    if after and ends[1] > stop:
        longer = _stretched(longer, ends[1]) or concatenate([longer, _continuation(curve, ends[1])])
    return ruler.restored(longer)


def _stretched(curve: Curve, end: float) -> Curve | None:
    """A clamped curve with an end span stretched to a parameter just outside its domain.

    A span of its own would be a sliver there, whose curvature is lost to round-off. None if the way
    is so long that the old span would lose digits, or if a weight would starve.
    """
    (start, stop), degree = curve.domain, curve.degree
    outer, inner = curve.breakpoints[[0, 1] if end < start else [-1, -2]]
    if 2 * degree * abs(end - outer) > abs(inner - outer):
        return None
    # With the end span in Bézier form, no far knot takes part, which would cost digits.
    curve = with_joints(curve, np.unique([start, inner, stop]))
    knots, control = np.where(curve.knots == outer, end, curve.knots), curve.control_points.copy()
    interval = degree if end < start else len(control) - 1
    rows = slice(interval - degree, interval + 1)
    arguments = sliding_window_view(knots[rows.start + 1 : rows.stop + degree], degree)
    with np.errstate(all="ignore"):  # A weight may be zero, which is caught next.
        control[rows], changed = blossoms(curve, np.full(degree + 1, interval), arguments)
    weights = None
    if curve.weights is not None and changed is not None:
        if (changed < _LEAST_WEIGHT * curve.weights[rows]).any():
            return None
        weights = curve.weights.copy()
        weights[rows] = changed
    check_finite(control, "the extension's control points")
    return curve._unchecked(knots, control, weights, False, curve.nodes.copy(), curve.scalar)


def _as_amount(value: float, name: str) -> float:
    amount = as_number(value, name)
    if amount < 0.0:
        raise BattenError(
            f"{name} must be 0 or more; got {value}. To shorten a curve, use {option('trim')}"
        )
    return amount


def _continuation(curve: Curve, end: float) -> Curve:
    """The curve from one of its ends to a parameter beyond, in spans that have positive weights.

    It is made from the very polynomial that `outside="extend"` follows: going far magnifies any
    difference of round-off between two forms of a span.
    """
    spans, outwards = curve._spans, 1 if end > curve.domain[1] else -1
    span = len(spans.breaks) - 1 if outwards > 0 else 0
    breaks = np.array([spans.breaks[span], end])
    for _ in range(_MAX_HALVINGS):
        moves, weights = _bezier_spans(spans, span, breaks)
        sagging = weights.min(axis=1) <= _LEAST_WEIGHT * np.abs(weights[:, [0, -1]]).min(axis=1)
        if not sagging.any() or len(breaks) > _MAX_HALVINGS * curve.degree:
            break
        breaks = np.union1d(breaks, 0.5 * (breaks[:-1] + breaks[1:])[sagging])[::outwards]
    if sagging.any():
        raise BattenError(f"the curve cannot be extended to {end}: it runs off to infinity")
    control = _in_a_row(spans.coefficients[span, 0] + moves / weights[:, :, None])[
        ::outwards
    ].copy()
    check_finite(control, "the extension's control points")
    own = None if curve.weights is None else _in_a_row(weights)[::outwards].copy()
    knots = bezier_knots(breaks[::outwards], curve.degree)
    return curve._unchecked(knots, control, own, False, np.empty(0), curve.scalar)


def _bezier_spans(spans: Spans, span: int, breaks: Floats) -> tuple[Floats, Floats]:
    """One span's numerator and denominator as Bézier points, between each two `breaks`."""
    numerator = spans.coefficients[span].copy()
    numerator[0] = 0.0
    degree, powers = len(numerator) - 1, np.arange(len(numerator))
    denominator = spans.weights[span] if len(spans.weights) else 1.0 * (powers == 0)
    units = ((breaks - spans.breaks[span]) / spans.widths(np.array([span])))[:, None, None]
    # Row k has the terms in v**k of each (start + extent * v)**j.
    shifts = algebra.binomials(degree).T * units[:-1] ** np.abs(powers - powers[:, None])
    matrices = algebra.bezier_matrix(degree) @ (shifts * np.diff(units, axis=0) ** powers[:, None])
    return matrices @ numerator, matrices @ denominator


def _in_a_row(points: Floats) -> Floats:
    """The Bézier points of consecutive spans, with each shared one once."""
    return np.concatenate([points[0, :1], *points[:, 1:]])
