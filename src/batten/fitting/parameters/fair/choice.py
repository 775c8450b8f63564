"""The fair method: the sites whose curve has the fewest loops, and then the least strain."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.fitting.collocation import Derivatives
from batten.fitting.knots import KnotRule
from batten.fitting.parameters.fair.cubic import Cubic
from batten.fitting.parameters.fair.relaxation import MOST_ITERATIONS, relaxed_steps
from batten.fitting.polygon import Polygon
from batten.fitting.solving import Tangents, end_derivatives, spline_through
from batten.geometry.curve import Curve
from batten.geometry.length.energy import STRAIN_TIE, strain
from batten.geometry.planar.crossings import TangleError, find_crossings

MOST_POINTS = 200_000
"""The search takes about 3 kB for each point."""

MOST_FOR_TWO_STARTS = 2000
"""On a longer curve each start wins in some places, and the two come out much alike."""

_EFFORT = 2e-5
"""For each point, the share of the usual work on crossings past which a curve is a tangle: about
ten crossings a span. Their number can grow as the square of the points'."""

# A tangle has no fair shape to converge to, so it gets a short search and a sample of its loops.
_TANGLE_ITERATIONS, _STRETCH, _STRETCHES = 20, 16, 32


def fair_sites(polygon: Polygon, degree: int, rule: KnotRule, tangents: Tangents) -> Floats:
    """The best of chord, centripetal, and the minima of a cubic's strain downhill from those two.

    Each is judged by the curve that it gives with the caller's own degree, knots and tangents.
    """
    if len(polygon.points) > MOST_POINTS:
        raise BattenError(
            f"the fair method takes at most {MOST_POINTS:,} points; got {len(polygon.points):,}. "
            "On points so many, chord or centripetal is usually as good"
        )
    centripetal = polygon.power_sums(0.5, normalized=True)
    try:
        return _best(polygon, centripetal, degree, rule, tangents, tangled=False)
    except TangleError:
        return _best(polygon, centripetal, degree, rule, tangents, tangled=True)


def _best(
    polygon: Polygon,
    centripetal: Floats,
    degree: int,
    rule: KnotRule,
    tangents: Tangents,
    *,
    tangled: bool,
) -> Floats:
    best, fewest, least = centripetal, math.inf, math.inf
    for sites in _candidates(polygon, centripetal, degree, tangents, tangled):
        derivatives = end_derivatives(polygon, sites, tangents)
        try:
            curve = spline_through(polygon, sites, rule, degree, derivatives)
        except BattenError:  # If none can be built, centripetal's error will say why.
            continue
        energy = strain(curve)
        lower = energy < least * (1.0 - STRAIN_TIE)
        if lower or fewest:
            loops = _local_loops(curve, sites) if tangled else _loops(curve)
            if loops < fewest or (loops == fewest and lower):
                best, fewest, least = sites, loops, energy
    return best


def _candidates(
    polygon: Polygon, centripetal: Floats, degree: int, tangents: Tangents, tangled: bool
) -> Iterator[Floats]:
    with suppress(BattenError):  # A step too small to hold.
        yield polygon.power_sums(1.0, normalized=True)
    yield centripetal
    derivatives = end_derivatives(polygon, centripetal, tangents)
    if degree > 1 and not _is_straight(polygon, derivatives):
        cubic, found = Cubic.through(polygon, derivatives), np.zeros(len(polygon.chords))
        both = len(polygon.points) <= MOST_FOR_TWO_STARTS and not tangled
        for power in (1.0, 0.5) if both else (0.5,):
            iterations = _TANGLE_ITERATIONS if tangled else MOST_ITERATIONS
            steps = relaxed_steps(cubic, polygon.chords**power, iterations)
            if not np.allclose(steps, found, rtol=1e-5, atol=0.0):
                with suppress(BattenError):
                    yield polygon.sites_from(steps, "fair")
            found = steps


def _is_straight(polygon: Polygon, derivatives: Derivatives) -> bool:
    """Whether the points and tangents keep to one line, so that any bending is round-off."""
    offsets = polygon.points - polygon.points[0]
    distances = np.linalg.norm(offsets, axis=1)
    size = distances.max()
    axis = offsets[distances.argmax()] / size
    given = [each * (size / np.linalg.norm(each)) for each in derivatives if each is not None]
    vectors = np.vstack([offsets, *given])
    across = vectors - np.outer(vectors @ axis, axis)
    return bool(np.abs(across).max() <= 4 * ROUND_OFF * polygon.largest)


def _loops(curve: Curve) -> float:
    """Raises a `TangleError` rather than do work that grows faster than the curve."""
    crossings = find_crossings(curve, effort=min(_EFFORT * (100 + len(curve.nodes)), 1.0))
    return 0 if crossings is None else crossings.loops


def _local_loops(curve: Curve, sites: Floats) -> float:
    """The loops within some short stretches. In a tangle, those between far parts are chance."""
    firsts = np.arange(0, len(sites) - 1, max(_STRETCH, len(sites) // _STRETCHES))
    lasts = np.minimum(firsts + _STRETCH, len(sites) - 1)
    try:
        return sum(_loops(curve.trim(*ends)) for ends in sites[np.column_stack([firsts, lasts])])
    except TangleError:
        return math.inf
