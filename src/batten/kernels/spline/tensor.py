"""Evaluating a tensor-product B-spline from the basis functions of its two directions.

A place in one direction is a row of basis values, and the index of the first control point that
they weigh. Both routes to a point sum along u and then along v, so they agree to the bit.
"""

import math

from batten.arrays import Floats1, Floats2, Floats3, Ints1
from batten.kernels.numerics.search import bring_inside, find_row
from batten.kernels.runtime.jit import kernel
from batten.kernels.runtime.lanes import WIDTH, fma, gather, run, scatter, spread


@kernel
def bring_all_inside(values: Floats1, low: float, high: float, slack: float, outside: int) -> int:
    """Apply the rule for values outside [low, high]. Returns the first that is refused, or -1."""
    for i in range(len(values)):
        inside = bring_inside(values[i], low, high, slack, outside)
        if math.isnan(inside):
            return i
        values[i] = inside
    return -1


@kernel
def find_intervals(breaks: Floats1, intervals: Ints1, parameters: Floats1, found: Ints1) -> None:
    """The knot interval of each parameter, given that of each break."""
    span = 0
    for i in range(len(parameters)):
        span = find_row(breaks, parameters[i], span)
        found[i] = intervals[span]


@kernel
def blend_polygons(control: Floats3, basis: Floats2, firsts: Ints1, points: Floats3) -> None:
    """`points[i, j]` is the point at place j on the curve whose control points are `control[i]`."""
    for curve in range(len(control)):
        for start in range(0, len(firsts), WIDTH):
            place = run(start, len(firsts) - 1)
            first = gather(firsts, (place,))
            for axis in range(control.shape[2]):
                total = spread(0.0)
                for k in range(basis.shape[1]):
                    value = gather(control, (curve, first + k, axis))
                    total = fma(gather(basis, (place, k)), value, total)
                scatter(points, (curve, place, axis), total)


@kernel
def blend_net(
    control: Floats3,
    u_basis: Floats2,
    rows: Ints1,
    v_basis: Floats2,
    columns: Ints1,
    points: Floats2,
) -> None:
    """The point at each pair of places."""
    dimension = control.shape[2]
    for i in range(len(points)):
        for start in range(0, dimension, WIDTH):
            axis = run(start, dimension - 1)
            total = spread(0.0)
            for j in range(v_basis.shape[1]):
                section = spread(0.0)
                for k in range(u_basis.shape[1]):
                    value = gather(control, (rows[i] + k, columns[i] + j, axis))
                    section = fma(gather(u_basis, (i, k)), value, section)
                total = fma(gather(v_basis, (i, j)), section, total)
            scatter(points, (i, axis), total)


@kernel
def unit_products(left: Floats3, right: Floats3, noise: Floats2, directions: Floats2) -> None:
    """For each place, the direction of the last term in the cross product of two series.

    The series have shape (terms, places, 3), and `noise`, of shape (2, terms), bounds their
    round-off. Where the product is no more than that, its direction is zero.
    """
    last = len(left) - 1
    scale = 1.0 / max(noise[0, 0], noise[1, 0])  # Lest a fourth power overflow or vanish.
    for i in range(len(directions)):
        x = y = z = doubt = 0.0
        for k in range(last + 1):
            a, b = left[k, i], right[last - k, i]
            ax, ay, az = a[0] * scale, a[1] * scale, a[2] * scale
            bx, by, bz = b[0] * scale, b[1] * scale, b[2] * scale
            x, y, z = x + (ay * bz - az * by), y + (az * bx - ax * bz), z + (ax * by - ay * bx)
            doubt += max(abs(ax), abs(ay), abs(az)) * noise[1, last - k] * scale
            doubt += max(abs(bx), abs(by), abs(bz)) * noise[0, k] * scale
        length = math.sqrt(x * x + y * y + z * z)
        if length > doubt:
            directions[i, 0], directions[i, 1], directions[i, 2] = (
                x / length,
                y / length,
                z / length,
            )
        else:
            directions[i, 0] = directions[i, 1] = directions[i, 2] = 0.0
