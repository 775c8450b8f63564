"""Knot insertion, which adds control points and leaves the curve as it is."""

import numpy as np

from batten.arrays import Floats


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
