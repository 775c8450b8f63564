"""Taking out of a curve the details that are too small to have a sure direction.

However small a hook or a step is, its direction swings the offset by the whole distance. Ironing
moves the curve by a few specks at most, and so moves the trimmed offset no farther.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.geometry.planar.offset.points import as_points
from batten.geometry.spline.hulls import cusps
from batten.geometry.spline.insertion import with_joints
from batten.geometry.spline.span_forms import bezier_form, bezier_knots

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

FARTHEST_MOVE = 6
"""In specks."""


def ironed(curve: Curve, speck: float) -> Curve:
    """With a plain corner for each cusp and tiny hook, and no span that is shorter than a speck."""
    legs, closed = _legs(curve), curve.closed
    if curve.degree == 1:
        return curve if legs.min() > speck else _collapsed(_on_whole_knots(curve), speck, closed)
    # A span that slows to this speed turns about within a speck.
    slow = float(np.sqrt(speck * legs.max()))
    if legs.min() > slow and (_turns_gently(curve) or not len(cusps(curve, slow).spans)):
        return curve
    curve = _on_whole_knots(curve)
    curve = _cut(curve, curve._spans.parameters(cusps(curve, slow)))
    curve = _collapsed(_cut(curve, _hooks(curve, speck)), speck, closed)
    return _collapsed(curve, speck / 2, closed)  # A run may have been moved up to its neighbour.


def _turns_gently(curve: Curve) -> bool:
    """Whether the legs of each span are within a right angle, which leaves no room for a cusp."""
    legs = np.diff(as_points(curve.control_points))
    turns = np.abs(np.angle(legs[1:] * legs[:-1].conj()))
    return bool(turns.max() * (curve.degree - 1) < np.pi / 2)


def _legs(curve: Curve) -> Floats:
    return np.abs(np.diff(as_points(curve.control_points)))


def _hooks(curve: Curve, speck: float) -> Floats:
    """Where to cut off each end of a span whose handle is very short, but not nothing."""
    legs = _legs(curve).reshape(-1, curve.degree)
    longest, handles = np.maximum(legs.max(axis=1), speck), legs[:, [0, -1]]
    units = 0.4 * np.sqrt(speck / longest)
    spans, at_end = np.nonzero((handles > 0.0) & (handles < (2 * units * longest)[:, None]))
    return np.asarray(spans + np.where(at_end, 1.0 - units[spans], units[spans]))


def _cut(curve: Curve, at: Floats) -> Curve:
    return _on_whole_knots(with_joints(curve, np.union1d(at, curve.domain)))


def _collapsed(curve: Curve, speck: float, closed: bool) -> Curve:
    """With each run of control points that all but coincide made one. The ends stay."""
    control = as_points(curve.control_points)
    apart = np.append(True, _legs(curve) > speck)
    runs = np.cumsum(apart) - 1
    anchors = np.where(runs == runs[-1], len(control) - 1, np.flatnonzero(apart)[runs])
    far = np.bincount(runs, np.abs(control[anchors] - control) > FARTHEST_MOVE * speck) > 0
    moved = curve.control_points[np.where(far[runs], np.arange(len(control)), anchors)]
    return curve._unchecked(curve._knots, moved, curve._weights, closed, None, False)


def _on_whole_knots(curve: Curve) -> Curve:
    """In Bézier form, with a span to each unit of the parameter."""
    form = bezier_form(curve)
    knots = bezier_knots(np.arange(float(len(form.breakpoints))), form.degree)
    return curve._unchecked(knots, form._control, form._weights, False, None, False)
