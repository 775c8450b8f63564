"""What a few neighbours at a time tell of points, before any path is fitted."""

import numpy as np

from batten.arrays import Floats, Ints
from batten.geometry.spline.algebra import lengths_of

_SAMPLE = 4000
"""Windows enough for a median or a direction to be steady."""


def dots(a: Floats, b: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", a, b)
    return products


def windows(count: int, size: int) -> Ints:
    """The rows of runs of neighbours, spread evenly over the points: shape `(size, runs)`."""
    runs = max(count - size + 1, 0)
    return np.arange(size)[:, None] + np.arange(0, runs, 1 + runs // _SAMPLE)


def noisy_axes(points: Floats) -> int:
    """In how many directions the points scatter: two on the ground, although they are in space."""
    before, here, after = points[windows(len(points), 3)]
    jitter = before - 2.0 * here + after
    jitter /= np.maximum(lengths_of(jitter), 1e-12)[:, None]
    spreads = np.linalg.svd(jitter, compute_uv=False)
    return max(int(np.sum(spreads > 0.1 * spreads.max(initial=0.0))), 1)


def jitter_of(points: Floats, clock: Floats) -> float:
    """How far five neighbours typically are from a cubic. White noise can be no larger."""
    rows = windows(len(points), 5)
    gaps = clock[rows][:, None] - clock[rows] + np.eye(5)[:, :, None]
    moving = np.ptp(points[rows], axis=0).any(axis=1)
    if not (gaps.all() and moving.any()):
        return np.inf
    weights = 1.0 / gaps.prod(axis=1)
    weights /= np.linalg.norm(weights, axis=0)
    differences = np.einsum("ki,kid->id", weights, points[rows] - points[rows[2]])
    return float(np.median(lengths_of(differences)[moving]))


def turns_steadily(points: Floats) -> bool:
    """Whether each turn of the polygon is much like the next, as on a well sampled shape."""
    edges = np.diff(points, axis=0)
    chords = lengths_of(edges)
    directions = edges[chords > 0.0] / chords[chords > 0.0, None]
    before, here, after = directions[windows(len(directions), 3)]
    into, out = (side - here * dots(side, here)[:, None] for side in (-before, after))
    return bool(4.0 * dots(into, out).sum() > np.sum(into**2 + out**2))


def zigzag_of(points: Floats) -> float:
    """How far a point typically lies from the chord of its neighbours, as a share of that chord."""
    before, here, after = points[windows(len(points), 3)]
    misses = miss_of(here, before, after, None, (0.0, 1.0))
    return float(np.median(misses / np.maximum(lengths_of(after - before), 1e-300)))


def miss_of(
    points: Floats, a: Floats, b: Floats, shares: Floats | None, limits: tuple[float, float]
) -> Floats:
    """From each point to a share of the way from a to b: by default, the nearest within limits."""
    edges, offsets = b - a, points - a
    if shares is None:
        shares = np.clip(dots(offsets, edges) / (dots(edges, edges) + 1e-300), *limits)
    return lengths_of(offsets - shares[:, None] * edges)
