"""The natural and the periodic cubic through points: the default curve, in tridiagonal form."""

import math

from batten.arrays import Floats, Floats1, Floats2
from batten.kernels.runtime.jit import SPECIALISE, inline, kernel
from batten.kernels.runtime.lanes import WIDTH, Lanes, fma, gather, lane, run, scatter

_Arrays = tuple[Floats, Floats, Floats, Floats]  # As `solve_cubic` takes them.
_PLANE, _SPACE = (2,), (3,)


@inline
def _factors(knots: Floats, site: Lanes) -> tuple[Lanes, Lanes]:
    """In a site's equation, the factors of the control points before it and after it.

    With that of its own control point, they add up to 1.
    """
    here = gather(knots, (site + 3,))
    far_back, back = here - gather(knots, (site + 1,)), here - gather(knots, (site + 2,))
    ahead, far_ahead = gather(knots, (site + 4,)) - here, gather(knots, (site + 5,)) - here
    across = 1.0 / (back + ahead)
    before = ahead * across * ahead / (far_back + ahead)
    return before, back * across * back / (back + far_ahead)


@inline
def _end_factor(end: float, next_knot: float, far_knot: float) -> float:
    """At an open end, the equation says that the second derivative is zero."""
    return (end - next_knot) / ((next_knot - end) + (far_knot - end))


@inline
def _eliminate(arrays: _Arrays, dimension: int, closed: bool) -> None:
    """The sweep forwards."""
    points, knots, work, control = arrays
    last, ratio, tail = len(points) - 1, 0.0, -1.0
    solved = last if closed else last + 1
    for axis in range(dimension):
        control[0, axis] = 0.0
    for first in range(0, solved, WIDTH):
        befores, afters = _factors(knots, run(first, last))
        for i in range(first, min(first + WIDTH, solved)):
            before, after = lane(befores, i - first), lane(afters, i - first)
            middle = 1.0 - before - after
            if not closed and i == 0:
                before, middle, after = 0.0, 1.0, _end_factor(knots[3], knots[4], knots[5])
            elif not closed and i == last:
                before, middle, after = _end_factor(knots[-4], knots[-5], knots[-6]), 1.0, 0.0
            scale = 1.0 / fma(-before, ratio, middle)
            ratio = after * scale
            scatter(work, (0, i), ratio)
            if closed:
                work[1, i] = tail = ((after if i == last - 1 else 0.0) - before * tail) * scale
            previous, following = i - 1 if i else last, i + 1 if i < last else 0
            for axis in range(dimension):
                here = gather(points, (i, axis))
                behind = here - gather(points, (previous, axis)) - gather(control, (i, axis))
                ahead = here - gather(points, (following, axis))
                scatter(control, (i + 1, axis), fma(before, behind, after * ahead) * scale)


@inline
def _settle(points: Floats, control: Floats, dimension: int, site: int, farthest: float) -> float:
    """Turn a site's offset into its control point. Returns the farthest so far."""
    size = 0.0
    for axis in range(dimension):
        offset = gather(control, (site + 1, axis))
        size += abs(offset)
        scatter(control, (site + 1, axis), offset + gather(points, (site, axis)))
    return farthest if size <= farthest or math.isnan(farthest) else size


@inline
def _close(arrays: _Arrays) -> None:
    """Solve for the unknown that was set aside, and take its share from the others."""
    points, knots, work, control = arrays
    last, spike = len(points) - 1, work[1]
    before, after = _factors(knots, last)
    pivot = 1.0 - before - after - before * spike[last - 1] - after * spike[0]
    for axis in range(points.shape[1]):
        behind = points[last, axis] - points[last - 1, axis] - control[last, axis]
        ahead = points[last, axis] - points[0, axis] - control[1, axis]
        control[last + 1, axis] = offset = (before * behind + after * ahead) / pivot
        for i in range(last):
            control[i + 1, axis] -= spike[i] * offset


@inline
def _sweep(arrays: _Arrays, sizes: tuple[int], closed: bool) -> float:
    """Both sweeps. An open curve's control points are settled on the way back."""
    (points, _, work, control), (dimension,), farthest = arrays, sizes, 0.0
    _eliminate(arrays, dimension, closed)
    for i in range(len(points) - 2 - closed, -1, -1):
        ratio = gather(work, (0, i))
        for axis in range(dimension):
            offset = fma(-ratio, gather(control, (i + 2, axis)), gather(control, (i + 1, axis)))
            scatter(control, (i + 1, axis), offset)
        if closed:
            work[1, i] -= ratio * work[1, i + 1]
        else:
            farthest = _settle(points, control, dimension, i + 1, farthest)
    return farthest


@kernel
def solve_cubic(
    points: Floats2, knots: Floats1, closed: bool, work: Floats2, control: Floats2
) -> float:
    """The control points, for knots at the points. Returns the farthest that one is from its point.

    The unknowns are those offsets, which keep their digits at map coordinates. Elimination needs no
    pivots, since the matrix is totally positive. A closed curve's last unknown is set aside, and
    its column carried along as a spike. `work` is two rows of one value a point.
    """
    count, dimension = points.shape
    arrays, last = (points, knots, work, control), count - 1
    if SPECIALISE and dimension == 3:  # With a constant dimension, the sweeps run in registers.
        farthest = _sweep(arrays, _SPACE, closed)
    elif SPECIALISE and dimension == 2:
        farthest = _sweep(arrays, _PLANE, closed)
    else:
        farthest = _sweep(arrays, (dimension,), closed)
    if closed:
        _close(arrays)
    for site in range(count if closed else 1):
        farthest = _settle(points, control, dimension, site, farthest)
    for axis in range(dimension):
        control[0, axis] = control[count, axis] if closed else points[0, axis]
        control[count + 1, axis] = control[1, axis] if closed else points[last, axis]
        if closed:
            control[count + 2, axis] = control[2, axis]
    return farthest
