"""Cubics whose velocity at each point comes from its two neighbours."""

from batten.arrays import Floats1, Floats2
from batten.kernels.runtime.jit import kernel


@kernel
def local_cubics(
    points: Floats2, times: Floats1, bessel: bool, shapes: Floats2, knots: Floats1, control: Floats2
) -> None:
    """Fill in the knots and the Bézier points. One time more than points closes the curve.

    A velocity is a mean of the mean velocities behind and ahead. Catmull and Rom weigh each by its
    own duration, Bessel by the other's. An open end sees its one neighbour mirrored. `shapes` has
    tension, continuity and bias, in one row for all points or in a row for each.
    """
    count, spans = len(points), len(times) - 1
    closed = spans == count
    knots[0], knots[-1] = times[0], times[-1]
    for i in range(spans + 1):
        knots[3 * i + 1] = knots[3 * i + 2] = knots[3 * i + 3] = times[i]
        here = i if i < count else 0
        behind = i - 1 if i > 0 else (spans - 1 if closed else 0)
        ahead = i if i < spans else (0 if closed else spans - 1)
        past, future = times[behind + 1] - times[behind], times[ahead + 1] - times[ahead]
        row = min(here, len(shapes) - 1)
        tension, continuity, bias = shapes[row, 0], shapes[row, 1], shapes[row, 2]
        share = (1.0 - tension) / (past + future)
        from_behind = (1.0 + bias) * share * (future if bessel else past) / past
        from_ahead = (1.0 - bias) * share * (past if bessel else future) / future
        after_behind = behind + 1 if behind + 1 < count else 0
        after_ahead = ahead + 1 if ahead + 1 < count else 0
        for axis in range(points.shape[1]):
            back = from_behind * (points[after_behind, axis] - points[behind, axis])
            forth = from_ahead * (points[after_ahead, axis] - points[ahead, axis])
            mean, kink = back + forth, continuity * (back - forth)
            control[3 * i, axis] = points[here, axis]
            if i > 0:
                control[3 * i - 1, axis] = points[here, axis] - (mean - kink) * past / 3.0
            if i < spans:
                control[3 * i + 1, axis] = points[here, axis] + (mean + kink) * future / 3.0
