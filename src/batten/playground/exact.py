"""An exact curve as a line of the page: points, and the choices that make that curve of them."""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.fitting.parameters.methods import AUTO
from batten.geometry.curve import Curve
from batten.geometry.length.flattening import flatten_places
from batten.playground.limits import MOST_POINTS
from batten.playground.sketch import CONTROL_POLYGON, CURVES, SMOOTH, Sketch, corner_rows

_FLATNESS = 2e-3  # How far a traced curve may be from its original, as a share of its size.
_SAME = 1e-7  # The same, for a curve that counts as the original.
_MOST_REFINEMENTS = 8
_SLOW = AUTO, SMOOTH, "fair"


def recovered(curve: Curve, points: Floats, *, thorough: bool) -> Sketch | None:
    """The sketch of a saved curve, which its file does not state: so try each that it may be.

    Failing that, it is its own control polygon and knots. Only weights, or a loop that is tied
    at a seam, leave it with none. `thorough` tries the slow methods too.
    """
    if curve.weights is not None:
        return None
    shares = np.linspace(0.0, 1.0, 3 * len(curve.knots))

    def samples(one: Curve) -> Floats:
        return one(np.interp(shares, (0.0, 1.0), one.domain))

    wanted, slack = samples(curve), _slack(curve, _SAME)
    for sketch in _candidates(curve, points):
        if len(sketch.points) <= MOST_POINTS and (thorough or sketch.name not in _SLOW):
            with suppress(BattenError), warnings.catch_warnings(action="ignore"):
                if np.abs(samples(sketch.curve()) - wanted).max() <= slack:
                    return sketch
    return None


def _candidates(curve: Curve, given: Floats) -> Iterator[Sketch]:
    """The likelier come first. A curve that was saved alone has only its breakpoints as `given`."""
    through, rows = curve(curve.nodes), corner_rows(curve)
    is_given = through.shape == given.shape and np.abs(through - given).max() <= _slack(
        curve, _SAME
    )
    names = sorted(CURVES, key=lambda name: (name != Sketch.name, name in _SLOW))
    for points in [given] if is_given else [given, through]:
        plain, tried = Sketch(points, closed=curve.closed), set()
        for name, degree, corners in product(names, (3, curve.degree), (None, rows)):
            sketch = replace(plain, name=name, degree=degree, corners=corners)
            if name in ("exponential", "catmull-rom"):
                sketch = replace(sketch, alpha=_exponent(points, curve.nodes))
            with suppress(BattenError):
                if (recipe := sketch.recipe()) not in tried:
                    tried.add(recipe)
                    yield sketch
    control = curve.control_points[: -curve.degree if curve.closed else None]
    polygon = Sketch(control, CONTROL_POLYGON, curve.degree, closed=curve.closed)
    yield polygon
    yield replace(polygon, knots=tuple(curve.knots.tolist()))


def _exponent(points: Floats, nodes: Floats) -> float:
    """The power of the chords that the steps between the nodes are, if they are any."""
    chords, steps = np.linalg.norm(np.diff(points, axis=0), axis=1), np.diff(nodes)
    if len(chords) != len(steps) or not (moves := (chords > 0) & (steps > 0)).any():
        return Sketch.alpha
    across, up = np.ptp(np.log([chords[moves], steps[moves]]), axis=1)
    return round(float(up / across), 8) if across > _SAME else Sketch.alpha


def traced(curve: Curve) -> Sketch:
    """Points on a curve, with its corners: so many that "auto" follows it, along straights too."""
    tolerance = _slack(curve, _FLATNESS)
    sites = curve._spans.parameters(flatten_places(curve, tolerance))
    for _ in range(_MOST_REFINEMENTS):
        sketch = Sketch(curve(sites), AUTO, closed=curve.closed, corners=corner_rows(curve, sites))
        if curve.degree == 1 or len(sites) > MOST_POINTS:
            break
        ends = np.append(sites, curve.domain[1]) if curve.closed else sites
        middles = (ends[:-1] + ends[1:]) / 2
        astray = sketch.curve().by_length().project(curve(middles)).gap > tolerance / 2
        if not astray.any():
            break
        sites = np.union1d(sites, middles[astray])
    return sketch


def _slack(curve: Curve, share: float) -> float:
    return max(share * math.dist(*curve.bounds), curve._length_map.floor)
