"""Unit normals of a surface, also where its two derivatives span no plane."""

import math

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.net import Direction, Net, spread
from batten.kernels.tensor import unit_products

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
        normals[singular] = _limits(by_u, by_v, u, v)
    return normals


def _limits(by_u: Net, by_v: Net, u: Floats, v: Floats) -> Floats:
    """On a line into the surface, the first Taylor term of the product that is not zero."""
    steps = _inwards(by_u.directions[0], u), _inwards(by_u.directions[1], v)
    normals = np.zeros((len(u), 3))
    u_series: list[_Term] = []
    v_series: list[_Term] = []
    for order in range(2 * max(direction.degree for direction in by_u.directions) + 2):
        u_series.append(_taylor_term(by_u, order, u, v, steps))
        v_series.append(_taylor_term(by_v, order, u, v, steps))
        waiting = ~normals.any(axis=1)
        normals[waiting] = _unit_product(u_series, v_series)[waiting]
        if normals.any(axis=1).all():
            return normals
    first = np.argmin(normals.any(axis=1))
    raise BattenError(
        f"the surface has no normal at u = {u[first]}, v = {v[first]}: "
        "it has collapsed to a curve or a point there"
    )


def _inwards(direction: Direction, parameters: Floats) -> Floats:
    """A step of about one span, forwards except from the last edge."""
    start, stop = direction.domain
    return np.where(parameters < stop, 1.0, -1.0) * (stop - start) / (len(direction.breaks) - 1)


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
