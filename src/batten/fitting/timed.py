"""The spline through points at their times, mended where it would invent travel."""

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.collocation import Derivatives
from batten.fitting.knots import KnotRule
from batten.fitting.local import hermite_through
from batten.fitting.polygon import Polygon
from batten.fitting.solving import spline_through
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.insertion import with_joints
from batten.geometry.spline.span_forms import elevated
from batten.kernels.fitting.timing import NEGLIGIBLE, SWING, limit_velocities


def timed_spline(
    polygon: Polygon, times: Floats, rule: KnotRule, degree: int, derivatives: Derivatives
) -> Curve:
    """The plain spline, but for the spans that are at fault, which become tame cubics.

    Velocities that the caller gave are kept. The velocity is continuous throughout.
    """
    plain, count = spline_through(polygon, times, rule, degree, derivatives), len(polygon.points)
    if plain.degree == 1 or len(times) < 3:
        return plain
    velocities = plain(times[:count], derivative=1).reshape(count, -1)
    changed = np.empty(count, bool)
    limit_velocities(polygon.points, times, velocities, changed)
    for end, derivative in zip((0, -1), derivatives, strict=True):
        if derivative is not None:
            velocities[end], changed[end] = derivative, False
    if degree == 3 and isinstance(rule, str) and rule == "natural":
        return hermite_through(polygon, times, velocities) if changed.any() else plain

    tame = hermite_through(polygon, times, velocities)
    faulty = (changed | np.roll(changed, -1))[: len(times) - 1]
    faulty |= _swings(plain, tame, polygon, times)
    return _spliced(plain, tame, times, faulty) if faulty.any() else plain


def _swings(plain: Curve, tame: Curve, polygon: Polygon, times: Floats) -> Bools:
    """A span that is no cubic can swing wide though the velocities at its ends are sound."""
    inside = times[:-1, None] + np.diff(times)[:, None] * [0.25, 0.5, 0.75]
    gaps = lengths_of((plain(inside) - tame(inside)).reshape(*inside.shape, -1)).max(axis=1)
    chords = np.pad(polygon.chords, 1, mode="wrap" if polygon.closed else "reflect")
    nearby = np.median([chords[:-2], chords[1:-1], chords[2:]], axis=0)
    # A Bézier point moves its span by under half as much as it moves itself.
    return np.asarray(gaps > np.maximum(SWING / 2 * nearby, NEGLIGIBLE * chords.mean()))


def _spliced(plain: Curve, tame: Curve, times: Floats, faulty: Bools) -> Curve:
    """The plain curve, with the tame one's spans between the times that are marked."""
    breaks, degree = np.union1d(plain.breakpoints, times), max(plain.degree, 3)
    kept, new = (elevated(with_joints(curve, breaks), degree) for curve in (plain, tame))
    taken = faulty[np.searchsorted(times, breaks[:-1], side="right") - 1].repeat(degree)
    taken = np.append(taken, False) | np.append(False, taken)
    control = np.where(taken[:, None], new.control_points, kept.control_points)
    knots, nodes = kept.knots.copy(), plain.nodes.copy()
    return Curve._unchecked(knots, control, None, plain.closed, nodes, plain.scalar)
