"""What makes knots, control points and weights a valid B-spline."""

from typing import Any

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.geometry.spline.spans import expand
from batten.inputs import as_sequence, check_increasing
from batten.kernels.spline.knots import pad_knots

WEIGHT_RATIO = 1e12


def padded(breaks: Floats, degree: int, closed: bool) -> Floats:
    """The knots that have these inside the domain: clamped, or periodic if closed."""
    knots = np.empty(len(breaks) + 2 * degree)
    pad_knots(breaks, closed, knots)
    return knots


def as_knots(values: Any, count: int, degree: int) -> Floats:
    """Checked knots for a number of control points."""
    knots = as_sequence(values, "knots")
    if count <= degree:
        raise BattenError(
            f"degree {degree} needs at least {degree + 1} control points; got {count}"
        )
    if len(knots) != count + degree + 1:
        raise BattenError(
            f"{count} control points of degree {degree} need {count + degree + 1} knots; "
            f"got {len(knots)}"
        )
    check_increasing(knots, "knots", ties=True)
    start, stop = knots[degree], knots[count]
    if start == stop:
        raise BattenError(f"the knots leave no domain: knots {degree} and {count} are both {start}")
    inner = knots[(start < knots) & (knots < stop)]
    torn = inner[degree:][inner[degree:] == inner[: max(len(inner) - degree, 0)]]
    if len(torn):
        raise BattenError(
            f"the knot {torn[0]} is repeated more than {degree} times, which would tear the curve; "
            "make a curve of each side"
        )
    return knots


def as_weights(values: Any, count: int) -> Floats:
    weights = as_sequence(values, "weights")
    if len(weights) != count:
        raise BattenError(f"{count} control points need {count} weights; got {len(weights)}")
    lightest = int(np.argmin(weights))
    if weights[lightest] <= 0.0:
        raise BattenError(f"weights must be above 0; got {weights[lightest]} in row {lightest}")
    if weights.max() > WEIGHT_RATIO * weights[lightest]:
        raise BattenError(
            f"the weights differ by more than the limit, a factor of {WEIGHT_RATIO:g}"
        )
    return weights


def as_nodes(values: Any, start: float, stop: float) -> Floats:
    nodes = as_sequence(values, "nodes")
    slack = ROUND_OFF * max(abs(start), abs(stop))
    outside = np.flatnonzero((nodes < start - slack) | (nodes > stop + slack))
    if len(outside):
        raise BattenError(
            f"node {outside[0]} is {nodes[outside[0]]}, outside the domain from {start} to {stop}"
        )
    return np.clip(nodes, start, stop)


def check_ends_meet(knots: Floats, control: Floats, weights: Floats | None) -> None:
    spans = expand(knots, control, weights, closed=False)
    gap = float(np.linalg.norm(spans.coefficients[-1, 0] - spans.coefficients[0, 0]))
    size = np.ptp(control, axis=0).max()
    if gap > max(1e-10 * size, 8 * ROUND_OFF * spans.largest):
        raise BattenError(f"a closed curve must end where it starts, but the gap is {gap:g}")
