"""The warning for a curve with a loop that its points do not call for."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.space import FLAT, Space
from batten.geometry.curve import Curve
from batten.geometry.planar.crossings import TangleError, find_crossings
from batten.geometry.spline import algebra
from batten.geometry.spline.plane import best_plane
from batten.messages import Message, option

MOST_SEARCHED = 20_000
"""A curve of more spans than this, or a tangle, is searched only round its wildest ones."""

_EFFORT = 0.05  # Some tenths of a second at most.
_MOST_WINDOWS, _WINDOW_REACH = 24, 12
_TAME = 0.5  # A span whose velocity changes by less than this share makes no loop of its own.

_REMEDIES = {"centripetal": 5_000, "chord": 5_000, "fair": 500}
"""Methods to try, and the most points on which each is quick enough to try unasked."""


def loop_warning(
    curve: Curve, rebuild: Callable[[str], Curve] | None = None, *, space: Space = FLAT
) -> Message | None:
    """One line about the curve's loops, or None if a quick search finds none.

    `rebuild` gives the curve of the same points by another method, so that the one suggested is
    known to help.

    >>> import batten
    >>> points = batten.example("haron-2")
    >>> loop_warning(batten.interpolate(points, "uniform"), lambda m: batten.interpolate(points, m))
    'the curve has a loop that its points do not, ...; method="centripetal" has none'
    """
    loops, whole = _quick_loops(curve, space)
    if not len(loops):
        return None
    amount = "a loop" if len(loops) == 1 else f"{'' if whole else 'at least '}{len(loops):,} loops"
    point = max(int(np.searchsorted(curve.nodes, loops.min(), side="right")), 1)
    where = f"{'the first ' * (len(loops) > 1)}after point {point:,}"
    advice = _remedy(curve, len(loops), rebuild, space) if rebuild and whole else None
    untried = f"try {option('method', 'fair')}, or add points there"
    return Message(f"the curve has {amount} that its points do not, {where}; {advice or untried}")


def _remedy(curve: Curve, loops: int, rebuild: Callable[[str], Curve], space: Space) -> str | None:
    counts: dict[str, int] = {}
    for method, most in _REMEDIES.items():
        if len(curve.nodes) <= most and 0 not in counts.values():
            with suppress(BattenError):
                left, whole = _quick_loops(rebuild(method), space)
                counts[method] = len(left) if whole else loops
    best = min(counts, key=counts.__getitem__, default="")
    if counts.get(best, loops) < loops:
        return f"{option('method', best)} has {counts[best] or 'none'}"
    return "another method did not help, so add points there" if "fair" in counts else None


def _quick_loops(curve: Curve, space: Space) -> tuple[Floats, bool]:
    """The earlier parameter of each loop that can be found cheaply, and whether that is all."""
    if len(curve._spans.breaks) - 1 <= MOST_SEARCHED:
        with suppress(TangleError):
            return _loops(curve, space), True
    found = [np.empty(0)]
    for window in _wildest_windows(curve):
        with suppress(TangleError):
            found.append(_loops(window, space))
    return np.concatenate(found), False


def _loops(curve: Curve, space: Space) -> Floats:
    view = space.map_view(curve)
    if not best_plane(view.control_points).exact:
        return np.empty(0)
    crossings = find_crossings(view, effort=_EFFORT)
    return crossings.parameters[crossings.is_loop, 0] if crossings else np.empty(0)


def _wildest_windows(curve: Curve) -> Iterator[Curve]:
    """Short stretches, apart from each other, round the spans whose velocity changes most."""
    terms = curve._spans.coefficients[:-1]
    changes = algebra.lengths_of(terms[:, 2:]) @ np.arange(2.0, terms.shape[1])
    wildness = changes / (algebra.lengths_of(terms[:, 1]) + 1e-9 * changes + 1e-300)
    wild = np.flatnonzero(wildness > _TAME)
    wildness = wildness[wild]
    for _ in range(_MOST_WINDOWS):
        if not wildness.any():
            return
        span = wild[wildness.argmax()]
        wildness[slice(*np.searchsorted(wild, span + np.array([-2, 2]) * _WINDOW_REACH))] = 0.0
        ends = np.clip([span - _WINDOW_REACH, span + _WINDOW_REACH], 0, len(terms))
        yield _window(curve, *curve._spans.breaks[ends])


def _window(curve: Curve, start: float, stop: float) -> Curve:
    """The whole spans between two parameters, at a cost that does not grow with the curve."""
    knots, nodes = curve.knots, curve.nodes
    first = int(np.searchsorted(knots, start, side="right")) - 1 - curve.degree
    end = int(np.searchsorted(knots, stop))
    return Curve(
        knots[first : end + curve.degree + 1],
        curve.control_points[first:end],
        curve.degree,
        None if curve.weights is None else curve.weights[first:end],
        nodes=nodes[np.searchsorted(nodes, start) : np.searchsorted(nodes, stop)],
    )
