"""One curve from several that touch."""

from collections.abc import Iterable, Sequence

import numpy as np

from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.edit.concatenation import concatenate
from batten.geometry.edit.mapping import moved
from batten.geometry.spline.insertion import clamped
from batten.geometry.spline.span_forms import elevated
from batten.inputs import as_positive
from batten.kernels.length.spacing import default_tolerance, round_off_floor
from batten.messages import option


def join(curves: Iterable[Curve], *, tolerance: float | None = None, closed: bool = False) -> Curve:
    """One curve from several, each of which starts where the one before it ends.

    The domain starts with the first curve's, and each curve keeps its length of parameter. The
    degree is the highest among them. The nodes are those of each curve in turn.

    Args:
        curves: In order of travel, of any degrees, rational or not.
        tolerance: The widest gap that is shut, by moving the later curve's first control point.
        closed: The last curve ends where the first starts, and the result is a loop.

    >>> import batten
    >>> corner = join([batten.bezier([(0, 0), (3, 0)]), batten.bezier([(3, 0), (3, 1), (3, 4)])])
    >>> corner.domain, corner.degree, round(corner.length, 12)
    ((0.0, 2.0), 2, 7.0)
    """
    if not isinstance(curves, Iterable):
        raise BattenError(f"join takes a list of curves; got {type(curves).__name__}")
    parts = [clamped(curve) for curve in as_curves(list(curves))]
    _check_touching(parts, gap_tolerance(parts, tolerance), closed)
    degree, start = max(part.degree for part in parts), parts[0].domain[0]
    for index, part in enumerate(parts):
        low, high = part.domain
        stop = high if low == start else start + (high - low)
        parts[index], start = moved(elevated(part, degree), start, stop), stop
    return concatenate(parts, closed=bool(closed))


def as_curves(curves: Sequence[Curve]) -> Sequence[Curve]:
    """Refuse anything but one or more curves of one dimension."""
    if not curves:
        raise BattenError("there are no curves to join")
    for index, curve in enumerate(curves):
        if not isinstance(curve, Curve):
            raise BattenError(
                f"curve {index} (counting from 0) must be a Curve; got {type(curve).__name__}. "
                "Make one from points with interpolate"
            )
        if curve.dimension != curves[0].dimension:
            raise BattenError(
                f"curve {index} is {curve.dimension}D, but curve 0 is {curves[0].dimension}D"
            )
    return curves


def gap_tolerance(curves: Sequence[Curve], wanted: float | None) -> float:
    """How far apart two ends may be and still touch. The control polygons stand in for lengths."""
    if wanted is not None:
        return as_positive(wanted, option("tolerance"))
    control = np.concatenate([curve.control_points for curve in curves])
    legs = np.linalg.norm(np.diff(control, axis=0), axis=1)
    legs[np.cumsum([len(curve.control_points) for curve in curves])[:-1] - 1] = 0.0
    length = float(legs.sum())
    return default_tolerance(length, round_off_floor(float(np.abs(control).max()), length))


def _check_touching(parts: Sequence[Curve], tolerance: float, closed: bool) -> None:
    ends = np.array([part.control_points[[0, -1]] for part in parts])
    gaps = np.linalg.norm(np.roll(ends[:, 0], -1, axis=0) - ends[:, 1], axis=1)
    wide = np.flatnonzero(gaps[: None if closed else -1] > tolerance)
    if not len(wide):
        return
    this, following = wide[0], (wide[0] + 1) % len(parts)
    end, (start, far_end) = ends[this, 1], ends[following]
    backwards = this != following and np.linalg.norm(far_end - end) <= tolerance
    wider = f"give {option('tolerance', ..., flag='gap')}, or {option('blend')}"
    advice = f"reverse curve {following}" if backwards else wider
    raise BattenError(
        f"curves {this} and {following} (counting from 0) do not touch: one ends at "
        f"{tuple(end.tolist())} and the other starts at {tuple(start.tolist())}, "
        f"a gap of {gaps[this]:g} where the tolerance is {tolerance:g}; {advice}"
    )
