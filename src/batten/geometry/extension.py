"""Carrying a curve on past its ends, along the polynomials of its end spans."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Bools, Floats
from batten.errors import BattenError
from batten.geometry.chaining import chain
from batten.geometry.cutting import Ruler
from batten.geometry.insertion import blossoms, clamped
from batten.geometry.span_forms import bezier_knots
from batten.inputs import as_number, check_finite

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_MAX_HALVINGS = 40


def extend(curve: Curve, before: float, after: float, by: str) -> Curve:
    """New spans are added, so however far they reach, the old ones keep every digit."""
    before, after = _as_amount(before, "before"), _as_amount(after, "after")
    if curve.closed:
        raise BattenError("a closed curve has no ends to extend; open it with trim first")
    ruler, (start, stop) = Ruler(curve, by), curve.domain
    ends = np.array([ruler.low - before, ruler.high + after])
    if ruler.by_length:
        ends = ruler.path.parameter_at(ends, outside="extend")
    curve.spans.locate(ends, "extend")  # Refuses a pole or an overflow on the way.
    parts = [clamped(curve)]
    if before and ends[0] < start:
        parts.insert(0, _continuation(parts[0], curve.degree, ends[0], start))
    if after and ends[1] > stop:
        parts.append(_continuation(parts[-1], len(parts[-1].control_points) - 1, stop, ends[1]))
    return chain(parts, np.array(curve.nodes))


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
        arguments = np.lib.stride_tricks.sliding_window_view(knots[1:-1], degree)
        with np.errstate(all="ignore"):
            control, weights = blossoms(curve, np.full(len(arguments), interval), arguments)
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
    spans = np.lib.stride_tricks.sliding_window_view(weights, degree + 1)[::degree]
    return np.asarray(spans.min(axis=1) <= 0.1 * np.abs(spans[:, [0, -1]]).min(axis=1))
