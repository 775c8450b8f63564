"""Unit normals of a surface, also where its two derivatives span no plane."""

import math

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.surface.net import Direction, Net, spread
from batten.kernels.spline.tensor import unit_products

_Term = tuple[Floats, float]
"""A vector for each place, and a bound on their round-off."""


def unit_normals(net: Net, u: Floats, v: Floats) -> Floats:
    """The direction of S_u x S_v at admitted parameters, or its limit from within the surface."""
    if net.control.shape[2] != 3:
        raise BattenError(
            f"only a surface in 3 dimensions has a normal; this one has {net.control.shape[2]}"
        )
    by_u, by_v = net.derivative(1, 0), net.derivative(0, 1)
    normals = _unit_product([(by_u.points(u, v), by_u.noise)], [(by_v.points(u, v), by_v.noise)])
    singular = ~normals.any(axis=-1)
    if singular.any():
        u, v = (spread(values, singular.shape)[singular.ravel()] for values in (u, v))
        normals[singular] = _limits(net, u, v)
    return normals


def _limits(net: Net, u: Floats, v: Floats) -> Floats:
    """On a line into the surface, the first Taylor term of the product that is not zero."""
    # Parameters may be as large or as small as the points, and their powers would overflow.
    along_u, scaled_u = _in_spans(net.directions[0], u)
    along_v, scaled_v = _in_spans(net.directions[1], v)
    scaled = Net((along_u, along_v), net.control, net.noise)
    by_u, by_v = scaled.derivative(1, 0), scaled.derivative(0, 1)
    steps = _inwards(along_u, scaled_u), _inwards(along_v, scaled_v)
    normals = np.zeros((len(u), 3))
    u_series: list[_Term] = []
    v_series: list[_Term] = []
    for order in range(2 * max(direction.degree for direction in by_u.directions) + 2):
        u_series.append(_taylor_term(by_u, order, scaled_u, scaled_v, steps))
        v_series.append(_taylor_term(by_v, order, scaled_u, scaled_v, steps))
        waiting = ~normals.any(axis=1)
        normals[waiting] = _unit_product(u_series, v_series)[waiting]
        if normals.any(axis=1).all():
            return normals
    first = np.argmin(normals.any(axis=1))
    raise BattenError(
        f"the surface has no normal at u = {u[first]}, v = {v[first]}: "
        "it has collapsed to a curve or a point there"
    )


def _in_spans(direction: Direction, parameters: Floats) -> tuple[Direction, Floats]:
    """Both, scaled exactly, so that a span is about 1 wide."""
    power = -math.frexp(_mean_span(direction))[1]
    knots = np.ldexp(direction.knots, power)
    scaled = Direction(direction.name, knots, direction.degree, direction.closed)
    return scaled, np.ldexp(parameters, power)


def _mean_span(direction: Direction) -> float:
    start, stop = direction.domain
    return (stop - start) / (len(direction.breaks) - 1)


def _inwards(direction: Direction, parameters: Floats) -> Floats:
    """A step of about one span, forwards except from the last edge."""
    return np.where(parameters < direction.domain[1], 1.0, -1.0) * _mean_span(direction)


def _taylor_term(net: Net, order: int, u: Floats, v: Floats, steps: tuple[Floats, Floats]) -> _Term:
    total, noise = np.zeros((len(u), 3)), 0.0
    for i in range(order + 1):
        j = order - i
        partial = net.derivative(i, j)
        factors = steps[0] ** i * steps[1] ** j / float(math.factorial(i) * math.factorial(j))
        total += factors[:, None] * partial.points(u, v)
        noise += abs(factors[0]) * partial.noise
    return total, noise


def _unit_product(left: list[_Term], right: list[_Term]) -> Floats:
    """The direction of the last term of two series' cross product; zero if it is only round-off."""
    directions = np.empty_like(left[0][0])
    a, b = (np.stack([vectors.reshape(-1, 3) for vectors, _ in side]) for side in (left, right))
    noise = np.array([[bound for _, bound in side] for side in (left, right)])
    unit_products(a, b, noise, directions.reshape(-1, 3))
    return directions
