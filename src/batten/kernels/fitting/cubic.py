"""The natural and the periodic cubic through points: the default curve, in tridiagonal form."""

from batten.arrays import Floats, Floats1, Floats2
from batten.kernels.runtime.jit import inline, kernel
from batten.kernels.runtime.lanes import fma, gather, scatter


@inline
def _row(knots: Floats, site: int, closed: bool) -> tuple[float, float, float]:
    """A site's equation: the factors of the control points before it, at it and after it.

    At an open end, it says that the second derivative is zero.
    """
    here = gather(knots, (site + 3,))
    far_back, back = here - gather(knots, (site + 1,)), here - gather(knots, (site + 2,))
    ahead, far_ahead = gather(knots, (site + 4,)) - here, gather(knots, (site + 5,)) - here
    if not closed and back == 0.0:
        return 0.0, 1.0, -ahead / (ahead + far_ahead)
    if not closed and ahead == 0.0:
        return -back / (back + far_back), 1.0, 0.0
    across = 1.0 / (back + ahead)
    before = ahead * across * ahead / (far_back + ahead)
    after = back * across * back / (back + far_ahead)
    return before, 1.0 - before - after, after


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
    last = count - 1
    solved = last if closed else count
    ratios, spike = work[0], work[1]
    ratio, tail = 0.0, -1.0
    for axis in range(dimension):
        control[0, axis] = 0.0
    for i in range(solved):
        before, middle, after = _row(knots, i, closed)
        scale = 1.0 / (middle - before * ratio)
        ratios[i] = ratio = after * scale
        if closed:
            spike[i] = tail = ((after if i == last - 1 else 0.0) - before * tail) * scale
        previous, following = i - 1 if i else last, i + 1 if i < last else 0
        for axis in range(dimension):
            here = gather(points, (i, axis))
            behind = here - gather(points, (previous, axis)) - gather(control, (i, axis))
            ahead = here - gather(points, (following, axis))
            scatter(control, (i + 1, axis), fma(before, behind, after * ahead) * scale)
    for i in range(solved - 2, -1, -1):
        if closed:
            spike[i] -= ratios[i] * spike[i + 1]
        for axis in range(dimension):
            offset = fma(-ratios[i], gather(control, (i + 2, axis)), gather(control, (i + 1, axis)))
            scatter(control, (i + 1, axis), offset)

    if closed:
        before, middle, after = _row(knots, last, closed)
        pivot = middle - before * spike[last - 1] - after * spike[0]
        for axis in range(dimension):
            behind = points[last, axis] - points[last - 1, axis] - control[last, axis]
            ahead = points[last, axis] - points[0, axis] - control[1, axis]
            control[count, axis] = offset = (before * behind + after * ahead) / pivot
            for i in range(last):
                control[i + 1, axis] -= spike[i] * offset

    farthest = 0.0
    for i in range(count):
        size = 0.0
        for axis in range(dimension):
            offset = gather(control, (i + 1, axis))
            size += abs(offset)
            scatter(control, (i + 1, axis), offset + gather(points, (i, axis)))
        farthest = farthest if size <= farthest else size
    for axis in range(dimension):
        control[0, axis] = control[count, axis] if closed else points[0, axis]
        control[count + 1, axis] = control[1, axis] if closed else points[last, axis]
        if closed:
            control[count + 2, axis] = control[2, axis]
    return farthest
