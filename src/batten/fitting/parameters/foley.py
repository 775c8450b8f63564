"""Foley and Nielson's method: chords, lengthened where the polygon turns."""

import math

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.fitting.polygon import Polygon


def foley_sites(polygon: Polygon) -> Floats:
    """Sites that no affine map of the points can change."""
    edges = polygon.edges() @ _whitening(polygon)
    lengths = np.linalg.norm(edges, axis=1)
    if not lengths.all():
        raise polygon.stall(int(np.argmin(lengths)), "foley")
    ahead = edges / lengths[:, None]
    behind, before = np.roll(ahead, 1, axis=0), np.roll(lengths, 1)
    turns = 2.0 * np.arctan2(
        np.linalg.norm(ahead - behind, axis=1), np.linalg.norm(ahead + behind, axis=1)
    )
    if not polygon.closed:
        turns[0] = 0.0
    # Each corner adds the same amount to the step on either side of it.
    added = 1.5 * np.minimum(turns, math.pi / 2) * before * lengths / (before + lengths)
    return polygon.sites_from(lengths + added + np.roll(added, -1), "foley")


def _whitening(polygon: Polygon) -> Floats:
    """The map to the metric of the points' inverse covariance, in the space that they span."""
    centred = polygon.points - polygon.points[0]
    centred -= centred.mean(axis=0)
    _, spreads, axes = np.linalg.svd(centred, full_matrices=False)
    spanned = spreads > ROUND_OFF * polygon.largest * math.sqrt(centred.size)
    spanned[0] = spreads[0] > 0.0
    whitening: Floats = axes[spanned].T / spreads[spanned]
    return whitening
