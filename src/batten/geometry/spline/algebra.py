"""Arithmetic on many spans' polynomials at once: a row for each, with its terms along axis 1."""

from functools import cache

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.geometry.spline.spans import Spans
from batten.kernels.numerics.polynomials import BINOMIALS
from batten.kernels.numerics.roots import unit_roots

_NOISE_REACH = 4
"""Spans over which a spline passes on the round-off of a short chord's direction."""


def product(a: Floats, b: Floats) -> Floats:
    shape = np.broadcast_shapes(a.shape[2:], b.shape[2:])
    total = np.zeros((len(a), a.shape[1] + b.shape[1] - 1, *shape))
    for k in range(a.shape[1]):
        total[:, k : k + b.shape[1]] += a[:, k, None] * b
    return total


def derivative(polynomials: Floats) -> Floats:
    return np.asarray(np.polynomial.polynomial.polyder(polynomials, axis=1), dtype=float)


def values_at(polynomials: Floats, units: Floats) -> Floats:
    """Each polynomial, of plain numbers, at its own row of units."""
    values = np.zeros_like(units)
    for k in range(polynomials.shape[1] - 1, -1, -1):
        values = values * units + polynomials[:, k, None]
    return values


def sign_cuts(polynomials: Floats) -> Floats:
    """For each polynomial: 0, the units at which it changes sign, and then 1 to fill the row."""
    roots = np.ones(polynomials.shape)
    unit_roots(np.ascontiguousarray(polynomials), roots)
    return np.column_stack([np.zeros(len(roots)), roots])


def distinct_cuts(cuts: Floats) -> tuple[Ints, Floats]:
    """Rows of rising units as one list without repeats: the row of each, and the unit."""
    distinct = np.diff(cuts, axis=1, prepend=-1.0) > 0.0
    return np.nonzero(distinct)[0], cuts[distinct]


def repeats(counts: Ints) -> tuple[Ints, Ints]:
    """Each row as many times as its count, and which of those times it is, from 0."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def first_moves(points: Floats, noise: Floats | float) -> Floats:
    """For each row of points, the move from the first to the next that differs from it."""
    moves = points - points[:, :1]
    lengths = lengths_of(moves).T
    enough = np.minimum(noise, 0.5 * lengths.max(axis=0))
    firsts: Floats = moves[np.arange(len(moves)), (lengths > enough).argmax(axis=0)]
    return firsts


def fractions(spans: Spans, rows: Ints | slice) -> tuple[Floats, Floats]:
    """Numerator and denominator of the move from each span's start. Both have a last axis."""
    moves = spans.coefficients[:-1][rows].copy()
    moves[:, 0] = 0.0
    if len(spans.weights):
        return moves, spans.weights[:-1][rows][:, :, None]
    return moves, np.ones((len(moves), 1, 1))


def hodographs(moves: Floats, weights: Floats) -> Floats:
    """The velocity of moves / weights, times the weight squared."""
    if weights.shape[1] == 1:
        return derivative(moves)
    return (product(derivative(moves), weights) - product(moves, derivative(weights)))[:, :-1]


def hulls(spans: Spans, rows: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
    """Each span's Bézier points, measured from its start, and their weights."""
    moves, weights = fractions(spans, rows)
    basis = bezier_matrix(moves.shape[1] - 1)
    points = _on_each(basis, moves)
    if not len(spans.weights):
        return points, np.ones((*points.shape[:2], 1))
    weights = _on_each(basis, weights)
    return points / weights, weights


def _on_each(matrix: Floats, polynomials: Floats) -> Floats:
    """`matrix @ polynomials`, as one large product, which is far quicker than many small ones."""
    count, terms, dimension = polynomials.shape
    if dimension > 3:
        return matrix @ polynomials
    spread = matrix.T[:, None, :, None] * np.eye(dimension)[:, None]
    size = terms * dimension
    return (polynomials.reshape(count, size) @ spread.reshape(size, size)).reshape(
        polynomials.shape
    )


def bezier_matrix(degree: int) -> Floats:
    """What takes a polynomial's coefficients to its Bézier points on [0, 1]."""
    matrix: Floats = binomials(degree) / binomials(degree)[-1]
    return matrix


@cache
def elevation(low: int, high: int) -> Floats:
    """What takes Bézier points to those of the same polynomial at a higher degree."""
    matrix = np.zeros((high + 1, low + 1))
    for j, k in np.ndindex(low + 1, high - low + 1):
        matrix[j + k, j] = BINOMIALS[low, j] * BINOMIALS[high - low, k] / BINOMIALS[high, j + k]
    return matrix


def binomials(degree: int) -> Floats:
    """Pascal's triangle down to a row, as a square matrix."""
    return BINOMIALS[: degree + 1, : degree + 1]


def lengths_of(vectors: Floats) -> Floats:
    """The norm along the last axis, several times faster than NumPy's for short vectors."""
    lengths: Floats = np.sqrt(dot(vectors, vectors))
    return lengths


def dot(a: Floats, b: Floats) -> Floats:
    products: Floats = np.einsum("...i,...i->...", a, b)
    return products


def cross(a: Floats, b: Floats) -> Floats:
    """Of plane vectors: positive where b points to the left of a."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def unit_vectors(vectors: Floats) -> Floats:
    """A zero vector stays zero."""
    lengths = lengths_of(vectors)[..., None]
    return vectors / np.where(lengths > 0.0, lengths, 1.0)


def headings(vectors: Floats) -> Floats:
    """The angle of each plane vector."""
    angles: Floats = np.arctan2(vectors[..., 1], vectors[..., 0])
    return angles


def across(vectors: Floats, directions: Floats) -> Floats:
    """The part of each vector that is at right angles to a unit direction."""
    return vectors - dot(vectors, directions)[..., None] * directions


def motions(spans: Spans) -> Floats:
    """A length for each span, of the order of how far it moves."""
    sizes: Floats = np.abs(spans.coefficients[:-1, 1:]).sum(axis=(1, 2))
    return sizes


def sideways_noise(spans: Spans) -> Floats:
    """How far round-off alone can bend each span: more where it is longer than its neighbours."""
    sizes = motions(spans)
    noise = 2 * ROUND_OFF * (spans.largest + sizes)
    moving = np.where(sizes > noise, sizes, np.inf)
    padded = np.pad(moving, _NOISE_REACH, "wrap" if spans.closed else "edge")
    shortest = np.min([padded[k : k + len(sizes)] for k in range(2 * _NOISE_REACH + 1)], axis=0)
    bounds: Floats = np.maximum(noise, np.minimum(noise * (sizes / shortest), 1e-6 * sizes))
    return bounds


def straight_spans(spans: Spans) -> Bools:
    """Which spans lie on a line, but for round-off."""
    points, _ = hulls(spans)
    farthest = points[np.arange(len(points)), lengths_of(points).argmax(axis=1)]
    widths = lengths_of(across(points, unit_vectors(farthest)[:, None])).max(axis=1)
    straight: Bools = widths <= sideways_noise(spans)
    return straight
