"""How far a curve swings out from the polygon through its points."""

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.geometry.curve import Curve
from batten.geometry.spline import algebra
from batten.geometry.spline.node_polygon import node_polygon
from batten.geometry.spline.spans import CHUNK, Places, Spans
from batten.kernels.runtime.threads import in_chunks


def greatest_bulge(curve: Curve) -> tuple[float, float] | None:
    """The farthest that a stretch gets from its chord, over that chord, and the parameter there.

    Stretches that end where they start have no chord. If all are such, the result is None.
    """
    spans, (start, stop) = curve._spans, curve.domain
    nodes, corners = node_polygon(curve)
    noise = ROUND_OFF * (spans.largest + curve.length)

    # A part lies within one span and within one stretch.
    cuts = np.union1d(spans.breaks, nodes[nodes < stop])
    stretches = (np.searchsorted(nodes, cuts[:-1], side="right") - 1) % (len(nodes) - 1)
    chords = np.diff(corners, axis=0)
    kept = np.flatnonzero(algebra.lengths_of(chords)[stretches] > noise)
    if not len(kept):
        return None

    def search(first: int, end: int) -> tuple[float, float]:
        parts = kept[first:end]
        ranges = np.column_stack([cuts[parts], cuts[parts + 1]])
        return _farthest(spans, ranges, corners[stretches[parts]], chords[stretches[parts]], noise)

    bulge, parameter = max(in_chunks(search, len(kept), CHUNK))
    return bulge, parameter if bulge else start


def _farthest(
    spans: Spans, ranges: Floats, origins: Floats, chords: Floats, noise: float
) -> tuple[float, float]:
    """The farthest place from a chord is farthest from its line, or from one of its ends."""
    rows = np.searchsorted(spans.breaks, ranges[:, 0], side="right") - 1
    units = (ranges - spans.breaks[rows, None]) / spans.widths(rows)[:, None]
    sizes, directions = algebra.lengths_of(chords), algebra.unit_vectors(chords)[:, None]
    offsets, weights = algebra.fractions(spans, rows)
    terms = weights.shape[1]
    offsets[:, :terms] += (spans.coefficients[rows, 0] - origins)[:, None] * weights
    offsets /= sizes[:, None, None]
    beyond = offsets.copy()
    beyond[:, :terms] -= directions * weights

    velocity = algebra.hodographs(offsets, weights)
    turns = [
        algebra.sign_cuts(algebra.product(away, velocity).sum(axis=2))
        for away in (algebra.across(offsets, directions), offsets, beyond)
    ]
    candidates = np.sort(np.clip(np.hstack(turns), units[:, :1], units[:, 1:]))
    parts, candidates = algebra.distinct_cuts(candidates)
    places = Places(rows[parts], candidates, candidates.shape)
    points = spans.series(places, 1)[:, 0] + (spans.coefficients[rows, 0] - origins)[parts]
    along = np.clip(algebra.dot(points, directions[parts, 0]), 0.0, sizes[parts])
    gaps = algebra.lengths_of(points - along[:, None] * directions[parts, 0])
    bulges = np.where(gaps > noise, gaps / sizes[parts], 0.0)
    return float(bulges.max()), float(spans.parameters(places)[bulges.argmax()])
