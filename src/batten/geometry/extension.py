"""Carrying a curve on past its ends, along the polynomials of its end spans."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from batten.arrays import Bools, Floats
from batten.errors import BattenError
from batten.geometry.chaining import chain
from batten.geometry.cutting import Ruler
from batten.geometry.insertion import blossoms, clamped, with_joints
from batten.geometry.span_forms import bezier_knots
from batten.inputs import as_number, check_finite

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_MAX_HALVINGS = 40
_LEAST_WEIGHT = 0.1  # Of a usual one. As a weight nears zero, its control point flies off.


def extend(curve: Curve, before: float, after: float, by: str) -> Curve:
    before, after = _as_amount(before, "before"), _as_amount(after, "after")
    if curve.closed:
        raise BattenError("a closed curve has no ends to extend; open it with trim first")
    ruler, (start, stop) = Ruler(curve, by), curve.domain
    ends = np.array([ruler.low - before, ruler.high + after])
    if ruler.by_length:
        ends = ruler.path.parameter_at(ends, outside="extend")
    curve.spans.locate(ends, "extend")  # Refuses a pole or an overflow on the way.
    longer = clamped(curve)
    if before and ends[0] < start:
        longer = _reaching(longer, ends[0])
    if after and ends[1] > stop:
        longer = _reaching(longer, ends[1])
    return longer


def _reaching(curve: Curve, end: float) -> Curve:
    """A clamped curve carried on to a parameter outside its domain.

    Going far, it gets new spans, so that the old ones keep every digit. A short way would make a
    sliver whose curvature is lost to round-off, so then the end span is stretched instead.
    """
    (start, stop), degree = curve.domain, curve.degree
    # With the end span in Bézier form, no far knot takes part, which would cost digits.
    curve = with_joints(
        curve, np.unique([start, curve.breakpoints[1 if end < start else -2], stop])
    )
    interval = degree if end < start else len(curve.control_points) - 1
    first, last = (end, start) if end < start else (stop, end)
    near = 2 * degree * (last - first) <= curve.knots[interval + 1] - curve.knots[interval]
    if near and (stretched := _stretched(curve, interval, end)):
        return stretched
    added = _continuation(curve, interval, first, last)
    return chain([added, curve] if end < start else [curve, added], curve.nodes.copy())


def _stretched(curve: Curve, interval: int, end: float) -> Curve | None:
    """The curve with the outer knots of an end span moved, unless that would starve a weight."""
    degree, knots, control = curve.degree, curve.knots.copy(), curve.control_points.copy()
    knots[knots == np.clip(end, *curve.domain)] = end
    rows = slice(interval - degree, interval + 1)
    control[rows], changed = _blossoms_on(
        curve, interval, knots[rows.start : rows.stop + degree + 1]
    )
    weights = None
    if curve.weights is not None and changed is not None:
        if (changed < _LEAST_WEIGHT * curve.weights[rows]).any():
            return None
        weights = curve.weights.copy()
        weights[rows] = changed
    check_finite(control, "the extension's control points")
    return curve.unchecked(knots, control, weights, False, curve.nodes.copy(), curve.scalar)


def _blossoms_on(curve: Curve, interval: int, knots: Floats) -> tuple[Floats, Floats | None]:
    """The control points and weights of one knot interval's polynomial, on other knots."""
    arguments = sliding_window_view(knots[1:-1], curve.degree)
    with np.errstate(all="ignore"):  # A weight may be zero; the callers look.
        return blossoms(curve, np.full(len(arguments), interval), arguments)


def _as_amount(value: float, name: str) -> float:
    amount = as_number(value, name)
    if amount < 0.0:
        raise BattenError(f"{name} must be 0 or more; got {value}. To shorten a curve, use trim")
    return amount


def _continuation(curve: Curve, interval: int, start: float, stop: float) -> Curve:
    """A knot interval's polynomial from `start` to `stop`, in spans that have positive weights."""
    degree, breaks = curve.degree, np.array([start, stop])
    for _ in range(_MAX_HALVINGS):
        knots = bezier_knots(breaks, degree)
        control, weights = _blossoms_on(curve, interval, knots)
        if weights is None or not (sagging := _sagging(weights, degree)).any():
            check_finite(control, "the extension's control points")
            return curve.unchecked(knots, control, weights, False, np.empty(0), curve.scalar)
        breaks = np.union1d(breaks, 0.5 * (breaks[:-1] + breaks[1:])[sagging])
        if len(breaks) > _MAX_HALVINGS * degree:
            break
    raise BattenError(
        f"the curve cannot be extended from {start} to {stop}: it runs off to infinity"
    )


def _sagging(weights: Floats, degree: int) -> Bools:
    """Which Bézier spans have a weight far below those of their ends."""
    spans = sliding_window_view(weights, degree + 1)[::degree]
    return np.asarray(spans.min(axis=1) <= _LEAST_WEIGHT * np.abs(spans[:, [0, -1]]).min(axis=1))
