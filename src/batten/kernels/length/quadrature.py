"""The length of a piece of a span, by a Gauss-Legendre rule whose error is bounded in advance.

The speed is sqrt(q) / w**2 for polynomials q and w, so it is analytic wherever neither is zero.
If neither has a zero in a complex disc `RADIUS` times as wide as the piece, the rule's error falls
as rho ** (-2 * NODES), with rho = RADIUS + sqrt(RADIUS**2 - 1) (Trefethen, Approximation Theory
and Approximation Practice, theorem 19.3). That test reads the coefficients, so no cusp can hide
between the nodes, as it can from a comparison of two rules.
"""

from typing import TypeAlias

from batten.arrays import Floats
from batten.kernels.numerics.gauss import gauss_rule, integration_matrix
from batten.kernels.numerics.polynomials import (
    PRODUCT_TERMS,
    SPAN_TERMS,
    add_product,
    clear,
    horner,
    recentre,
    root_squaring,
    variation,
)
from batten.kernels.runtime.jit import helper, inline, pasted, unrolled
from batten.kernels.runtime.lanes import Lanes, absolute, fma, like, sqrt
from batten.kernels.runtime.scratch import Scratch, scratch
from batten.kernels.spline.spans import hodograph, load_numerator, load_weight

NODES = 12
RADIUS = 2.25  # Makes rho ** (-2 * NODES) about 7e-16.

ABSCISSAE, _GAUSS_WEIGHTS = gauss_rule(NODES)
_INTEGRALS = integration_matrix(ABSCISSAE, _GAUSS_WEIGHTS)

Parts: TypeAlias = tuple[Lanes, Lanes, Lanes]
"""A part of a span in each lane: the span, the unit at which the part starts, and its width."""

_Sizes: TypeAlias = tuple[int, int]  # The terms of a span's numerator, and of its weight.
_CUBIC = (4, 1)  # With constant sizes, the same code runs in registers.


@inline
def _squared_speed(
    coefficients: Floats,
    weights: Floats,
    sizes: _Sizes,
    parts: Parts,
    square: Scratch,
    weight: Scratch,
) -> int:
    """Fill in q and w, by a variable that crosses each part from -1 to 1. Returns q's terms."""
    (terms, weight_terms), (span, start, width) = sizes, parts
    numerator, velocity = scratch(start, SPAN_TERMS), scratch(start, PRODUCT_TERMS)
    half = 0.5 * width
    load_weight(weights, span, weight_terms, weight)
    recentre(weight, weight_terms, start + half, half)
    square_terms = 2 * (terms + weight_terms) - 5
    clear(square, square_terms)
    for axis in range(coefficients.shape[2]):
        load_numerator(coefficients, span, axis, terms, numerator)
        recentre(numerator, terms, start + half, half)
        count = hodograph(numerator, terms, weight, weight_terms, velocity)
        add_product(square, velocity, count, velocity, count)
    return square_terms


@inline
def _judge_sized(
    coefficients: Floats, weights: Floats, sizes: _Sizes, parts: Parts
) -> tuple[Lanes, Lanes]:
    square, weight = scratch(parts[1], PRODUCT_TERMS), scratch(parts[1], SPAN_TERMS)
    terms = _squared_speed(coefficients, weights, sizes, parts, square, weight)
    # Holding w within half of its value keeps 1 / w**2 small on the disc, and not only finite.
    weight_sway = 2.0 * variation(weight, sizes[1], RADIUS) / absolute(weight[0])
    bound = absolute(square[0]) + variation(square, terms, 1.0)
    scale = 1.0 / absolute(square[0])
    for k in range(terms):
        square[k] *= scale
    squared = scratch(scale, PRODUCT_TERMS)
    root_squaring(square, terms, squared)  # Sharpens the test: pieces are fewer.
    return bound, variation(squared, terms, RADIUS**2) + weight_sway


@inline
def _sample_sized(
    coefficients: Floats, weights: Floats, sizes: _Sizes, parts: Parts, speeds: Scratch
) -> None:
    square, weight = scratch(parts[1], PRODUCT_TERMS), scratch(parts[1], SPAN_TERMS)
    terms = _squared_speed(coefficients, weights, sizes, parts, square, weight)
    for j in range(NODES):
        x = like(parts[1], ABSCISSAE[j])
        speeds[j] = sqrt(absolute(horner(square, terms, x)))
        if sizes[1] > 1:
            denominator = horner(weight, sizes[1], x)
            speeds[j] /= denominator * denominator


@unrolled
def _judge_cubic(coefficients: Floats, weights: Floats, parts: Parts) -> tuple[Lanes, Lanes]:
    return _judge_sized(coefficients, weights, _CUBIC, parts)


@unrolled
def _sample_cubic(coefficients: Floats, weights: Floats, parts: Parts, speeds: Scratch) -> None:
    _sample_sized(coefficients, weights, _CUBIC, parts, speeds)


@pasted
def judge_speeds(coefficients: Floats, weights: Floats, parts: Parts) -> tuple[Lanes, Lanes]:
    """A bound on q in each part, and the roughness, which is at most 1 if the disc is clear."""
    sizes = coefficients.shape[1], weights.shape[1]
    if sizes[0] == _CUBIC[0] and sizes[1] == _CUBIC[1]:
        return _judge_cubic(coefficients, weights, parts)
    return _judge_sized(coefficients, weights, sizes, parts)


@helper
def sample_speeds(coefficients: Floats, weights: Floats, parts: Parts, speeds: Scratch) -> None:
    """The speed at each node of each part, by a variable that crosses it from -1 to 1."""
    sizes = coefficients.shape[1], weights.shape[1]
    if sizes[0] == _CUBIC[0] and sizes[1] == _CUBIC[1]:
        _sample_cubic(coefficients, weights, parts, speeds)
    else:
        _sample_sized(coefficients, weights, sizes, parts, speeds)


@unrolled
def distance_to_node(speeds: Scratch, node: int) -> Lanes:
    """The distance from a piece's start to one of its nodes."""
    total = speeds[0] * _INTEGRALS[node, 0]
    for j in range(1, NODES):
        total = fma(speeds[j], _INTEGRALS[node, j], total)
    return total


@unrolled
def piece_length(speeds: Scratch) -> Lanes:
    """The rule itself, about one of the speeds, so that a steady speed gives an exact length."""
    steady = speeds[NODES // 2]
    change = like(steady, 0.0)
    for j in range(NODES):
        change = fma(speeds[j] - steady, _GAUSS_WEIGHTS[j], change)
    return fma(steady, 2.0, change)
