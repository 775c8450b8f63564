"""Directions and rates of turning at places on a curve, and derivatives by distance."""

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.spline.spans import CHUNK, Places, Spans
from batten.kernels.runtime.threads import in_chunks
from batten.kernels.spline.frenet import CURVATURE, TORSION, frenet_at


def _describe(spans: Spans, places: Places) -> tuple[Floats, Floats]:
    """Tangent and Frenet normal, and curvature and torsion, at each place."""
    count, (_, terms, dimension) = len(places.spans), spans.coefficients.shape
    axes, rates = np.empty((count, 2, dimension)), np.empty((count, 2))

    def describe_chunk(first: int, stop: int) -> None:
        part = slice(first, stop)
        frenet_at(
            spans.coefficients,
            spans.weights,
            places.spans[part],
            places.units[part],
            spans.closed,
            np.empty((terms, dimension)),
            axes[part],
            rates[part],
        )

    in_chunks(describe_chunk, count, CHUNK)
    if not np.isfinite(axes[:, 0, 0]).all():
        raise BattenError("the curve has no direction: its points are all the same")
    return axes, rates


def frenet_axes(spans: Spans, places: Places) -> Floats:
    """The tangent and Frenet's normal at each place. Where it is straight, the normal is 0."""
    return _describe(spans, places)[0]


def tangents(spans: Spans, places: Places) -> Floats:
    return frenet_axes(spans, places)[:, 0].copy()


def normals(spans: Spans, places: Places) -> Floats:
    """To the left in the plane. Otherwise Frenet's, and where there is none, one that stays put."""
    axes = frenet_axes(spans, places)
    tangent, normal = axes[:, 0], axes[:, 1].copy()
    if tangent.shape[1] == 1:
        raise BattenError("a curve in one dimension has no normal")
    if tangent.shape[1] == 2:
        return np.column_stack([0.0 - tangent[:, 1], tangent[:, 0]])
    straight = ~normal.any(axis=1)
    normal[straight] = any_normals(tangent[straight])
    return normal


def any_normals(tangent: Floats) -> Floats:
    """For each tangent, a unit vector at right angles: near the first axis that is far from it."""
    rows, axis = np.arange(len(tangent)), np.argmax(np.abs(tangent) < 0.6, axis=1)
    normal = -tangent * tangent[rows, axis, None]
    normal[rows, axis] += 1.0
    unit: Floats = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    return unit


def curvatures(spans: Spans, places: Places) -> Floats:
    return _describe(spans, places)[1][:, CURVATURE].copy()


def torsions(spans: Spans, places: Places) -> Floats:
    dimension = spans.coefficients.shape[2]
    if dimension > 3:
        raise BattenError(f"torsion needs at most three dimensions; this curve has {dimension}")
    return _describe(spans, places)[1][:, TORSION].copy()


def derivatives_by_distance(spans: Spans, places: Places, order: int, speed: float = 1.0) -> Floats:
    """The derivative of the curve at a steady speed, of order 1 or more."""
    axes, rates = _describe(spans, places)
    if order == 1:
        return speed * axes[:, 0]
    if order == 2:  # Where curvature is infinite, so is each coordinate that the normal has.
        size = np.where(axes[:, 1] == 0.0, 0.0, np.abs(rates[:, CURVATURE, None]))
        bends: Floats = size * speed * speed * axes[:, 1]
        return bends
    with np.errstate(all="ignore"):
        derivatives = _by_series(spans.series(places, order + 1), speed)
    derivatives[~axes[:, 1].any(axis=1)] = 0.0  # There it is straight.
    if not np.isfinite(derivatives).all() or np.isinf(rates[:, CURVATURE]).any():
        raise BattenError(
            f"derivative {order} by distance is not defined where the curve stops, "
            "and too large for a float where it bends too sharply"
        )
    return derivatives


def _by_series(series: Floats, speed: float) -> Floats:
    """Apply d/ds = speed * d/du / |velocity| to Taylor series by u, until one term is left."""
    velocity = _differentiate(series)
    size = np.linalg.norm(velocity[:, :1], axis=2, keepdims=True)
    square = _multiply(velocity / size, velocity / size).sum(axis=2, keepdims=True)
    slowness = np.ones_like(square)
    for n in range(1, square.shape[1]):  # The series of square ** -0.5, by J. C. P. Miller's rule.
        terms = ((0.5 * k - n) * square[:, k] * slowness[:, n - k] for k in range(1, n + 1))
        slowness[:, n] = sum(terms) / n
    while series.shape[1] > 1:
        series = _multiply(_differentiate(series) / (size / speed), slowness)
    return series[:, 0]


def _differentiate(series: Floats) -> Floats:
    return series[:, 1:] * np.arange(1.0, series.shape[1])[:, None]


def _multiply(a: Floats, b: Floats) -> Floats:
    """The product of two series, to as many terms as the first has."""
    product, terms = np.zeros_like(a), a.shape[1]
    for k in range(terms):
        product[:, k:] += a[:, : terms - k] * b[:, k, None]
    return product
