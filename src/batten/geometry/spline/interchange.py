"""To and from SciPy's splines."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.inputs import as_degree, as_floats, as_sequence

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

    from batten.geometry.curve import Curve


def _homogeneous_control(curve: Curve) -> Floats:
    """The control points times their weights, with the weights as a last coordinate."""
    count = len(curve.control_points)
    weights = np.ones(count) if curve.weights is None else curve.weights
    return np.column_stack([curve.control_points * weights[:, None], weights])


def polynomial_control(curve: Curve, homogeneous: bool, form: str) -> Floats:
    """New control points for a form that has no weights."""
    if homogeneous:
        return _homogeneous_control(curve)
    if curve.weights is not None and np.ptp(curve.weights) > 0.0:
        raise BattenError(
            f"{form} cannot hold a rational curve; "
            "pass homogeneous=True to get its weights as a last coordinate"
        )
    return np.array(curve.control_points)


def to_scipy(curve: Curve, homogeneous: bool) -> BSpline:
    from scipy.interpolate import BSpline

    control = polynomial_control(curve, homogeneous, "SciPy's BSpline")
    if curve.scalar and not homogeneous:
        control = control[:, 0]
    knots = np.array(curve.knots)
    return BSpline(knots, control, curve.degree, extrapolate="periodic" if curve.closed else True)


def from_scipy(spline: Any) -> tuple[Any, Any, int, bool]:
    """Knots, control points, degree and closure."""
    from scipy.interpolate import BPoly, BSpline, PPoly

    periodic = getattr(spline, "extrapolate", None) == "periodic"
    if isinstance(spline, PPoly):
        spline = BPoly.from_power_basis(spline)
    if isinstance(spline, BPoly):
        return *from_bezier_spans(spline.x, as_floats(spline.c, "the coefficients")), periodic
    if isinstance(spline, BSpline):
        knots, control, degree = spline.tck
        return knots, control[: len(knots) - degree - 1], degree, periodic
    if isinstance(spline, tuple | list) and len(spline) == 3:
        return *_from_tck(*spline), False
    kinds = "a BSpline, a PPoly such as CubicSpline, a BPoly or a (t, c, k) tuple"
    raise BattenError(f"expected {kinds}; got {type(spline).__name__}")


def _from_tck(t: Any, c: Any, k: Any) -> tuple[Floats, Floats, int]:
    """`BSpline.tck` has a row of `c` for each point, and `splprep` an array for each coordinate."""
    knots, degree = as_sequence(t, "knots"), as_degree(k)
    control, count = np.atleast_1d(as_floats(c, "control points")), len(knots) - degree - 1
    fits = [count <= size <= len(knots) for size in control.shape]  # FITPACK pads to the knots.
    if fits == [True, True] and not isinstance(c, np.ndarray):
        if not isinstance(c[0], np.ndarray):
            raise BattenError(
                f"the rows of c, of shape {control.shape}, may be points or coordinates; pass an "
                "array with a row for each point"
            )
        control = control.T
    elif fits == [False, True]:
        control = control.T
    return knots, control[:count], degree


def from_bezier_spans(breaks: Floats, points: Floats) -> tuple[Floats, Floats, int]:
    """`points` has shape `(degree + 1, spans, ...)`."""
    degree = len(points) - 1
    gaps = np.abs(points[-1, :-1] - points[0, 1:])
    torn = np.argwhere(gaps > 1e-12 * np.abs(points).max())
    if len(torn):
        raise BattenError(
            f"the spline jumps at {breaks[torn[0, 0] + 1]}; make a curve of each side"
        )
    control = np.concatenate([*np.swapaxes(points[:-1], 0, 1), points[-1:, -1]])
    return np.concatenate([breaks[:1], np.repeat(breaks, degree), breaks[-1:]]), control, degree
