"""One curve from pieces that nearly touch, with their lines and arcs still exact."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.geometry.curve import Curve
from batten.geometry.edit.concatenation import concatenate
from batten.geometry.edit.mapping import moved
from batten.geometry.planar.arcs import arcs_of
from batten.geometry.planar.view import with_control
from batten.geometry.spline.span_forms import bezier_form, elevated


class Piece(NamedTuple):
    """A clamped curve, and which way it is to be run."""

    curve: Curve
    backwards: bool


def welded(pieces: Sequence[Piece], closed: bool) -> Curve:
    """The pieces end to end, each with a unit of the parameter for each of its spans."""
    parts, start = [], 0.0
    for curve, backwards in pieces:
        stop = start + len(curve.breakpoints) - 1
        parts.append(moved(curve, stop, start) if backwards else moved(curve, start, stop))
        start = stop
    for after in range(0 if closed else 1, len(parts)):
        end, beginning = parts[after - 1].control_points[-1], parts[after].control_points[0]
        if np.abs(end - beginning).max() <= 2 * ROUND_OFF * np.abs(end).max():
            continue
        # A line gives way, so that an arc keeps its centre.
        if parts[after - 1].degree == 1 < parts[after].degree:
            parts[after - 1] = _with_end_at(parts[after - 1], beginning, -1)
        else:
            parts[after] = _with_end_at(parts[after], end, 1)
    degree = max(part.degree for part in parts)
    return concatenate([elevated(part, degree) for part in parts], closed=closed)


def _with_end_at(curve: Curve, point: Floats, way: int) -> Curve:
    """The curve with its start moved, or if `way` is -1 its end.

    A span that is a line or an arc is turned and scaled about its other end, and so stays one.
    """
    degree = curve.degree
    similar = degree > 1 and curve.dimension == 2 and not np.isnan(arcs_of(curve).sweeps[::way][0])
    if similar:
        curve = bezier_form(curve)
    control = curve.control_points.copy()
    span = control[::way][: degree + 1]
    if similar and (span[0] != span[-1]).any():
        arms = (span - span[-1]) @ [1, 1j]
        shifts = arms / arms[0] * ((point - span[0]) @ [1, 1j])
        span += np.column_stack([shifts.real, shifts.imag])
    span[0] = point
    return with_control(curve, control)
