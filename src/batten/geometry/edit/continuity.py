"""Where one curve's end meets another's start: how smooth that is, and a bridge for a gap."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.edit.joining import as_curves, gap_tolerance
from batten.geometry.spline import differential
from batten.geometry.spline.insertion import clamped
from batten.geometry.spline.spans import Places, Spans
from batten.inputs import as_positive, as_whole
from batten.messages import option

# A leg of the control polygon has a direction worth trusting when it is this many round-offs long.
_LEAST_LEG = 1000.0
# Curvature times speed. Past this, a bridge swings out so far that round-off hides its tangents.
_SHARPEST = 1e8


@dataclass(frozen=True)
class Continuity:
    """How smoothly one curve goes on into the next.

    Attributes:
        parametric: k of Ck: the derivatives agree up to this order. -1 for a gap; at most 2.
        geometric: k of Gk: 0 if the ends touch, 1 if the unit tangents agree too, and 2 if the
            curvature vectors do as well. -1 for a gap.
        gap: The distance between the ends.
        angle: That between the unit tangents, in radians.
        curvature_jump: The length of the difference between the curvature vectors.
        velocity_jump: That of the difference between the first derivatives.
        acceleration_jump: That of the difference between the second derivatives.
    """

    parametric: int
    geometric: int
    gap: float
    angle: float
    curvature_jump: float
    velocity_jump: float
    acceleration_jump: float


class _End:
    """A curve at its start or its end, seen from inside even if the curve is closed."""

    def __init__(self, curve: Curve, *, last: bool) -> None:
        self.curve, self.last = clamped(curve), last
        own = self.curve._spans
        spans = Spans(own.breaks, own.coefficients, own.weights, False, own.largest)
        place = Places(np.array([len(spans.breaks) - 1 if last else 0]), np.zeros(1), ())
        self.point = self.curve.control_points[-1 if last else 0]
        self.velocity, self.acceleration = (spans.derivatives(place, k)[0] for k in (1, 2))
        self.tangent, self.bend = (
            differential.derivatives_by_distance(spans, place, k)[0] for k in (1, 2)
        )

    def noise(self) -> tuple[Floats, Floats]:
        """What round-off does to the first and second derivatives: by parameter, and by length."""
        curve, floor, orders = self.curve, self.curve._length_map.floor, np.array([1, 2])
        width = np.diff(curve.breakpoints)[-1 if self.last else 0]
        inwards = curve.control_points[:: -1 if self.last else 1]
        reach = np.linalg.norm(inwards - self.point, axis=1)
        leg = reach[np.argmax(reach >= min(_LEAST_LEG * floor, reach.max()))]
        by_length = floor * (4.0 / leg) ** orders
        if _bounded(self):  # The curvature vector swings with the tangent, and scales with the leg.
            by_length[1] += 2.0 * by_length[0] * math.hypot(*self.bend)
        return floor * (2.0 * curve.degree / width) ** orders, by_length


def continuity(a: Curve, b: Curve, *, tolerance: float | None = None) -> Continuity:
    """How smoothly the end of `a` goes on into the start of `b`, and the size of each mismatch.

    `tolerance` is the widest gap that counts as none. Any other mismatch counts as none if it is
    round-off, or if over the shorter of the two curves it would add up to no more than that.

    >>> import batten
    >>> slow, fast = batten.bezier([(0, 0), (1, 0)]), batten.bezier([(1, 0), (4, 0)])
    >>> joint = continuity(slow, fast)
    >>> joint.parametric, joint.geometric, joint.velocity_jump
    (0, 2, 2.0)
    """
    allowed = gap_tolerance(as_curves([a, b]), tolerance)
    end, start = _End(a, last=True), _End(b, last=False)
    gap = math.dist(end.point, start.point)
    angle = 2.0 * math.atan2(
        math.dist(end.tangent, start.tangent), math.dist(end.tangent, -start.tangent)
    )
    turns = angle, math.dist(end.bend, start.bend) if _bounded(end, start) else math.inf
    jumps = math.dist(end.velocity, start.velocity), math.dist(end.acceleration, start.acceleration)
    if gap > allowed:
        return Continuity(-1, -1, gap, *turns, *jumps)
    with np.errstate(over="ignore"):
        by_parameter, by_length = np.add(end.noise(), start.noise())
    duration = min(curve.domain[1] - curve.domain[0] for curve in (a, b))
    parametric = _order(jumps, by_parameter, allowed, duration)
    geometric = _order(turns, by_length, allowed, min(a.length, b.length))
    return Continuity(parametric, geometric, gap, *turns, *jumps)


def _order(mismatches: Iterable[float], noise: Floats, tolerance: float, lever: float) -> int:
    """How many of a first and a second derivative agree."""
    limits = noise + np.array([tolerance / lever, 2.0 * tolerance / lever / lever])
    return len(list(takewhile(bool, np.fromiter(mismatches, float) <= limits)))


def _bounded(*ends: _End) -> bool:
    return all(np.isfinite(end.bend).all() for end in ends)


def blend(
    a: Curve,
    b: Curve,
    *,
    order: int = 1,
    start_scale: float | None = None,
    end_scale: float | None = None,
) -> Curve:
    """A bridge on [0, 1] from the end of `a` to the start of `b`.

    Args:
        a: The curve that it leaves.
        b: The curve that it arrives at.
        order: 1 for a cubic that matches their directions (G1); 2 for a quintic that matches
            their curvatures too (G2).
        start_scale: Its speed at the start (default: the gap). More follows `a` farther.
        end_scale: Its speed at the end, likewise.

    >>> import batten
    >>> bridge = blend(batten.bezier([(-1, 0), (0, 0)]), batten.bezier([(3, 4), (3, 5)]))
    >>> bridge([0, 1], derivative=1).round(12)
    array([[5., 0.],
           [0., 5.]])
    """
    as_curves([a, b])
    order = as_whole(order, "order", 1, 2)
    end, start = _End(a, last=True), _End(b, last=False)
    gap = math.dist(end.point, start.point)
    if None in (start_scale, end_scale) and gap <= gap_tolerance([a, b], None):
        raise BattenError(
            f"the curves touch, so there is no gap to bridge; use {option('join')}, "
            "or trim them back first"
        )
    leaving = gap if start_scale is None else as_positive(start_scale, "start_scale")
    arriving = gap if end_scale is None else as_positive(end_scale, "end_scale")
    with np.errstate(all="ignore"):  # The constructor refuses what overflows.
        control = np.array([*_lead(end, leaving, order), *_lead(start, -arriving, order)[::-1]])
    knots = np.repeat([0.0, 1.0], len(control))
    return Curve(knots, control[:, 0] if a.scalar and b.scalar else control, 2 * order + 1)


def _lead(end: _End, speed: float, order: int) -> list[Floats]:
    """The Bézier points with which a bridge leaves an end, at a steady speed along its tangent."""
    if order == 2 and not abs(speed) * math.hypot(*end.bend) <= _SHARPEST:
        which = "end of the first" if end.last else "start of the second"
        raise BattenError(
            f"the curvature at the {which} curve is infinite, or as good as that for so long a "
            "bridge; use order=1, or trim a little off"
        )
    degree = 2 * order + 1
    step = speed / degree * end.tangent
    turn = speed * speed / (degree * (degree - 1)) * end.bend
    return [end.point, end.point + step, end.point + 2.0 * step + turn][: order + 1]
