"""Rules that give knots for interpolating at sites."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.geometry.spline.definition import as_knots, padded
from batten.inputs import as_sequence
from batten.messages import option

KNOT_RULES = ("natural", "not-a-knot", "averaged")

KnotRule = str | ArrayLike
"""One of `KNOT_RULES`, or the full knot vector."""

Ends = tuple[bool, bool]
"""Whether a derivative is given at the start, and at the end."""


def natural_knots(sites: Floats, degree: int, closed: bool) -> Floats:
    """At the sites for an odd degree, and midway between them for an even one."""
    if degree % 2:
        return padded(sites, degree, closed)
    if closed:
        return averaged_knots(sites, degree, closed, window=2)
    return _clamped(sites, _means(sites, 2), degree)


def averaged_knots(
    sites: Floats, degree: int, closed: bool, *, window: int | None = None
) -> Floats:
    """Each inner knot is the mean of `degree` consecutive inner sites."""
    window = window or degree
    if not closed:
        return _clamped(sites, _means(sites[1:-1], window), degree)
    first = window // 2
    breaks = _means(padded(sites, window, closed), window)[window - first :][: len(sites)].copy()
    breaks[-1] = breaks[0] + (sites[-1] - sites[0])
    return padded(breaks, degree, closed)


def _not_a_knot(sites: Floats, degree: int) -> Floats:
    candidates = sites[1:-1] if degree % 2 else _means(sites, 2)
    skipped = degree // 2
    return _clamped(sites, candidates[skipped : len(candidates) - skipped], degree)


def _means(values: Floats, window: int) -> Floats:
    if len(values) < window:
        return values[:0]
    means: Floats = sliding_window_view(values, window).mean(axis=1)
    return means


def _clamped(sites: Floats, inner: Floats, degree: int) -> Floats:
    return padded(np.concatenate([sites[:1], inner, sites[-1:]]), degree, False)


def attainable_degree(degree: int, rule: KnotRule, conditions: int, closed: bool) -> int:
    """The degree asked for, or the highest that so many points and tangents determine."""
    if closed or not isinstance(rule, str):
        return degree
    return min(degree, 2 * conditions - 1 if rule == "natural" else conditions - 1)


def choose_knots(rule: KnotRule, sites: Floats, degree: int, closed: bool, ends: Ends) -> Floats:
    """The knots of a named rule, or the caller's own, with room for the tangents."""
    if not isinstance(rule, str):
        knots = _given_knots(rule, sites, degree, closed, ends)
    elif closed:  # With no ends, there are no end conditions to tell the other two apart.
        return (averaged_knots if rule == "averaged" else natural_knots)(sites, degree, closed)
    elif rule == "natural" or degree == 1:
        knots = natural_knots(sites, degree, closed)
    else:  # A tangent counts as a second site at its end.
        counted = np.concatenate([sites[: int(ends[0])], sites, sites[len(sites) - ends[1] :]])
        if rule == "averaged":
            return averaged_knots(counted, degree, closed)
        return _not_a_knot(counted, degree)
    if not closed and len(knots) == len(sites) + degree + 1:
        return _with_end_knots(knots, degree, ends)
    return knots


def check_knot_rule(rule: KnotRule | None) -> None:
    if isinstance(rule, str):
        check_choice(option("knots"), rule, KNOT_RULES)


def _with_end_knots(knots: Floats, degree: int, ends: Ends) -> Floats:
    """Add a knot in the first span or the last, for each tangent."""
    first, last = knots[degree : degree + 2], knots[-degree - 2 : -degree]
    added = np.array([first[0] + (first[1] - first[0]) / 3, last[1] - (last[1] - last[0]) / 3])
    return np.sort(np.append(knots, added[list(ends)]))


def _given_knots(values: ArrayLike, sites: Floats, degree: int, closed: bool, ends: Ends) -> Floats:
    knots, plain = as_sequence(values, "knots"), len(sites) + degree + 1
    natural = plain + degree // 2 * 2
    sizes = [plain + degree - 1] if closed else sorted({plain, plain + sum(ends), natural})
    if len(knots) not in sizes:
        listed = " or ".join(str(size) for size in sizes)
        raise BattenError(
            f"{len(sites) - closed} distinct points at degree {degree} need {listed} knots; "
            f"got {len(knots)}"
        )
    knots = as_knots(knots, len(knots) - degree - 1, degree)
    start, stop = knots[degree], knots[-degree - 1]
    if closed:
        periodic = padded(knots[degree:-degree].copy(), degree, closed)
        slack = 1e-12 * np.abs(knots).max()
        if np.abs(knots - periodic).max() > slack or abs(stop - start - np.ptp(sites)) > slack:
            raise BattenError(f"a closed curve's knots must repeat every {np.ptp(sites):g}")
    elif (start, stop) != (sites[0], sites[-1]):
        raise BattenError(
            f"the knots' domain, {start} to {stop}, must be the parameters' range, "
            f"{sites[0]} to {sites[-1]}"
        )
    elif len(knots) > plain + sum(ends) and (knots[0], knots[-1]) != (start, stop):
        raise BattenError(f"knots with natural ends must repeat each end {degree + 1} times")
    return knots
