"""The warnings for a curve with a loop, or an excursion, that its points do not call for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.space import FLAT, Space
from batten.fitting.oddities import quietly
from batten.geometry.curve import Curve
from batten.geometry.planar.crossings import TangleError, find_crossings
from batten.geometry.spline import algebra
from batten.geometry.spline.plane import best_plane
from batten.messages import Message, option
from batten.quality.straying import worst_excursion

MOST_SEARCHED = 20_000
"""A curve of more spans than this, or a tangle, is searched only round its wildest ones."""

_EFFORT = 0.05  # Some tenths of a second at most.
_MOST_WINDOWS, _WINDOW_REACH = 24, 12
_TAME = 0.5  # A span whose velocity changes by less than this share makes no loop of its own.


class Remedy(NamedTuple):
    """An option's value, and the most points on which it is quick enough to try unasked."""

    name: str
    value: str
    most: int

    def __str__(self) -> str:
        return option(self.name, self.value)


BY_METHOD = (
    Remedy("method", "auto", 100_000),
    Remedy("method", "centripetal", 5_000),
    Remedy("method", "chord", 5_000),
    Remedy("method", "fair", 500),
)
BY_SPLINE = (Remedy("spline", "bspline", 100_000), Remedy("spline", "monotone", 100_000))
"""For points that have times, which leave no method to choose."""
BY_SMOOTHING = (Remedy("smooth", "auto", 5_000),)

Rebuild = Callable[[str], Curve]
"""Gives the curve of the same points with a remedy's value, so that advice is known to help."""

_LAST_RESORT = "add points there"


def loop_warning(
    curve: Curve,
    rebuild: Rebuild | None = None,
    *,
    space: Space = FLAT,
    remedies: Sequence[Remedy] = BY_METHOD,
) -> Message | None:
    """One line about the curve's loops, or None if a quick search finds none.

    >>> import batten
    >>> points = batten.example("haron-2")
    >>> loop_warning(batten.interpolate(points, "uniform"), lambda m: batten.interpolate(points, m))
    'the curve has a loop that its ...; try method="auto" first; method="centripetal" has none'
    """
    loops, whole = _quick_loops(curve, space)
    if not len(loops):
        return None
    amount = "a loop" if len(loops) == 1 else f"{'' if whole else 'at least '}{len(loops):,} loops"
    point = max(int(np.searchsorted(curve.nodes, loops.min(), side="right")), 1)
    where = f"{'the first ' * (len(loops) > 1)}after point {point:,}"
    counts: dict[Remedy, int] = {}
    for remedy, other in _rebuilt(curve, rebuild if whole else None, remedies):
        left, searched = _quick_loops(other, space)
        counts[remedy] = len(left) if searched else len(loops)
        if not counts[remedy] and remedy != BY_METHOD[0]:  # Seek one that keeps the degree too.
            break
    advice = _fewest(counts, len(loops)) or _untried(remedies, tried=bool(counts))
    return Message(f"the curve has {amount} that its points do not, {where}; {advice}")


def stray_warning(
    curve: Curve,
    rebuild: Rebuild | None = None,
    *,
    space: Space = FLAT,
    remedies: Sequence[Remedy] = BY_METHOD,
) -> Message | None:
    """One line about the place where the curve strays farthest from its points, if it does.

    >>> import batten
    >>> stray_warning(batten.interpolate([0, 1, 1, 2], parameters=[0, 1, 100, 101]))
    'the curve strays 9.24 from its points after point 2, where they are 0 apart; ...'
    """
    worst = worst_excursion(curve)
    if worst is None:
        return None
    advice, tried = "", False
    for remedy, other in _rebuilt(curve, rebuild, remedies):
        tried = True
        if worst_excursion(other) is None:
            advice = f"{remedy} stays near them"
            break
    away, apart = (f"{size:.3g} {space.unit}".rstrip() for size in (worst.distance, worst.chord))
    return Message(
        f"the curve strays {away} from its points after point {worst.node + 1:,}, where they are "
        f"{apart} apart; {advice or _untried(remedies, tried=tried)}"
    )


def _rebuilt(
    curve: Curve, rebuild: Rebuild | None, remedies: Sequence[Remedy]
) -> Iterator[tuple[Remedy, Curve]]:
    """The curves of the remedies that are quick, and that go with the caller's other options."""
    for remedy in remedies:
        if rebuild and len(curve.nodes) <= remedy.most:
            try:
                with quietly():
                    other = rebuild(remedy.value)
            except BattenError:
                continue
            yield remedy, other


def _fewest(counts: dict[Remedy, int], loops: int) -> str | None:
    least = min(counts.values(), default=loops)
    if least >= loops:
        return None
    first, *others = (remedy for remedy, count in counts.items() if count == least)
    lead = f"try {first} first; {others[0]}" if others else first
    return f"{lead} has {least or 'none'}"


def _untried(remedies: Sequence[Remedy], *, tried: bool) -> str:
    if tried or not remedies:
        return f"nothing else that was tried helps, so {_LAST_RESORT}" if tried else _LAST_RESORT
    return f"try {remedies[0]}, or {_LAST_RESORT}"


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
