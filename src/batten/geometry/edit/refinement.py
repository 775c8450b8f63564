"""The same curve with more control points: by more knots, or at a higher degree."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.edit.cutting import Ruler
from batten.geometry.spline.insertion import blossoms, clamped, clamped_knots, with_knots
from batten.inputs import as_degree, as_finite, check_sample_count

if TYPE_CHECKING:
    from batten.geometry.curve import Curve


def insert_knots(curve: Curve, at: ArrayLike) -> Curve:
    (start, stop), degree, values = curve.domain, curve.degree, as_finite(at, "at").ravel()
    check_sample_count(len(values) * (degree + 1), "insert fewer knots")
    if curve.closed:
        beyond = (values < start) | (values > stop)
        values[beyond] = start + (values[beyond] - start) % (stop - start)
    both = np.append(curve.knots, Ruler(curve, "parameter").parameters(values))
    inner, counts = np.unique(both[(both > start) & (both < stop)], return_counts=True)
    knots = clamped_knots(start, inner.repeat(np.minimum(counts, degree)), stop, degree)
    return _like(curve, with_knots(curve, knots))


def elevate(curve: Curve, degree: int) -> Curve:
    if as_degree(degree) < curve.degree:
        raise BattenError(
            f"the curve has degree {curve.degree}, which elevate cannot lower to {degree}; "
            "to come near it at that degree, approximate its samples"
        )
    if degree == curve.degree:
        return curve
    raised = clamped(curve)
    while raised.degree < degree:
        raised = _raised(raised)
    return _like(curve, raised)


def _raised(curve: Curve) -> Curve:
    """One degree up, and as smooth: each knot once more.

    The new polar form is the mean of the old one with each argument left out in turn.
    """
    knots, degree = np.sort(np.append(curve.knots, curve.breakpoints)), curve.degree + 1
    count = len(knots) - degree - 1
    intervals = np.searchsorted(curve.knots, knots[:count], side="right") - 1
    arguments = knots[np.arange(count)[:, None] + np.arange(1, degree + 1)]
    forms = [blossoms(curve, intervals, np.delete(arguments, k, axis=1)) for k in range(degree)]
    points = np.array([control for control, _ in forms])
    shares: Floats = np.array([np.ones(count) if own is None else own for _, own in forms])
    # From the first of them, so that a copy is exact and map coordinates cancel.
    control = points[0] + np.einsum("ki,kij->ij", shares / shares.sum(axis=0), points - points[0])
    weights = None if curve.weights is None else shares.mean(axis=0)
    return curve._unchecked(knots, control, weights, False, curve._nodes, curve.scalar)


def _like(curve: Curve, refined: Curve) -> Curve:
    """With the closure and the nodes of the curve that it came from."""
    if curve.closed:
        refined._control[-1] = refined._control[0]
    definition = refined._knots, refined._control, refined._weights
    return curve._unchecked(*definition, curve.closed, curve.nodes.copy(), curve.scalar)
