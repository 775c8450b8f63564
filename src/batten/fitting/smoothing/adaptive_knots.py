"""Choosing the breakpoints of a least-squares fit: few for a tolerance, or well placed for a count.

Both work from each span's *demand*: how many spans its stretch of the curve ought to have.
"""

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.fitting.smoothing.least_squares import LeastSquares, spans_of

_AIM = 0.95
"""Weights pull points to this share of the tolerance, so that they get inside it in a few steps."""

_GAIN = 0.5
"""The share of the pull that a point seems to need that it gets. More than 1 would oscillate."""

_HOPELESS = 1.5
"""In tolerances. With a fifth of the points this far out, no weights will do: it takes knots."""

_STEPS = 5
"""Steps of a fit on one set of breakpoints."""

_WINDOWS = (2, 3, 4, 3, 5, 4, 7, 5)
"""The rounds of thinning. In each, every so many spans try to do with one fewer."""

_MANY_SPANS = 5000
"""From here on, the later rounds would take many seconds to save a few in a hundred."""


def fit_within(fit: LeastSquares) -> bool:
    """Bring every point within the tolerance, with few spans. Returns whether that was reached."""
    fewest = 3 if fit.closed else 1
    found = _grow(fit, np.linspace(0.0, 1.0, fewest + 1), rounds=60)
    if found is None:
        return False
    breaks, errors = found
    for turn, window in enumerate(_WINDOWS if len(errors) < _MANY_SPANS else _WINDOWS[:2]):
        if len(errors) == fewest:
            break
        fit.anchors = fit.sites
        kept = fit.curve, fit.sites, fit.weights.copy()
        found = _thin(fit, breaks, errors, window, turn)
        if found is not None and fewest < len(found[0]) < len(breaks):
            breaks, errors = found
        else:
            fit.curve, fit.sites, fit.weights = kept
    return True


def fit_spans(fit: LeastSquares, count: int) -> None:
    """Fit with `count` spans, moving the breakpoints until the spans share the squared error."""
    ranks = np.linspace(0.0, 1.0, len(fit.sites))
    breaks = np.interp(np.linspace(0.0, 1.0, count + 1), (ranks + fit.sites) / 2.0, fit.sites)
    least = np.inf
    for _ in range(16):
        for _ in range(_STEPS):
            fit.solve(breaks)
            fit.anchors = fit.sites
            fit.correct(np.arange(len(fit.sites)))
        gaps = fit.gaps()
        score = np.sum(gaps**2) * np.max(fit.swings(), initial=1.0) ** 2
        if score < least:
            least, best = score, (fit.curve, fit.sites)
        demand = _lack_of_fit(fit, breaks) ** (1 / (2 * fit.degree + 3))
        chords = np.diff(np.interp(breaks, fit.sites, ranks)) * (len(ranks) - 1)
        # Spans shorter than a chord would only trace the polygon's corners.
        demand = np.minimum(demand / demand.mean(), chords)
        breaks = _respaced(breaks, demand, np.array([0]), np.array([count]))
        fit.tolerance = max(float(gaps.max()), 1e-9)
    fit.curve, fit.sites = best


def _lack_of_fit(fit: LeastSquares, breaks: Floats) -> Floats:
    """Each span's squared error, mostly without the noise, which neighbours do not share."""
    residuals, spans = fit.curve(fit.sites) - fit.points, spans_of(breaks, fit.sites)
    own, shared = (
        np.bincount(spans, np.einsum("ij,ij->i", residuals, other), len(breaks) - 1)
        for other in (residuals, np.roll(residuals, 1, axis=0))
    )
    errors: Floats = np.abs(shared) + 0.01 * own
    return errors + max(0.01 * float(errors.mean()), 1e-300)


def _grow(fit: LeastSquares, breaks: Floats, rounds: int) -> tuple[Floats, Floats] | None:
    """Add spans where the curve misses, until it does not. Returns the breaks and their errors."""
    for _ in range(rounds):
        errors = _settle(fit, breaks)
        misses = errors > 1.0
        if not misses.any():
            return breaks, errors
        if len(breaks) > 3 * len(fit.points) + 10:
            break
        demand = np.where(misses, np.clip(errors ** (1 / (fit.degree + 1)), 1.2, 2.0), 1.0)
        firsts = np.flatnonzero(np.append(True, ~(misses[1:] & misses[:-1])))
        counts = np.ceil(np.add.reduceat(demand, firsts)).astype(np.int64)
        _forget_weights(fit, breaks, misses)
        breaks = _respaced(breaks, demand, firsts, counts)
    return None


def _thin(
    fit: LeastSquares, breaks: Floats, errors: Floats, window: int, turn: int
) -> tuple[Floats, Floats] | None:
    """Take a span from every window at once, and give it back where the curve then misses."""
    firsts = np.unique(np.append(0, np.arange(turn % window, len(errors), window)))
    sizes = np.diff(firsts, append=len(errors))
    demand = np.maximum(errors, 0.01) ** (1 / (fit.degree + 1))
    trying = sizes > 1
    sites, weights, spans = fit.sites, fit.weights.copy(), spans_of(breaks, fit.sites)
    for retries in range(4, -1, -1):
        thinned = np.repeat(trying, sizes)
        fit.restore(~thinned[spans], sites, weights)
        starts = np.union1d(firsts, np.flatnonzero(~thinned))
        counts = np.diff(starts, append=len(errors)) - thinned[starts]
        fewer = _respaced(breaks, demand, starts, counts)
        found = _settle(fit, fewer)
        if found.max() <= 1.0:
            return fewer, found
        worst = np.maximum.reduceat(found, np.cumsum(sizes - trying) - (sizes - trying))
        failed = worst > 1.0
        blamed = trying & (failed | _beside(failed & ~trying))
        if not (retries and blamed.any()):
            break
        trying &= ~blamed
        if not trying.any():
            return None
    return _grow(fit, fewer, rounds=6)


def _beside(marks: Bools) -> Bools:
    return np.roll(marks, 1) | np.roll(marks, -1)


def _settle(fit: LeastSquares, breaks: Floats) -> Floats:
    """Do the best that these breaks allow. Returns each span's error, as a share of the allowed.

    Sites and weights change only near spans that miss. A long curve would otherwise always have
    some span that was good enough and has just slipped.
    """
    for _ in range(_STEPS):
        fit.solve(breaks)
        shares, spans = fit.gaps() / fit.tolerance, spans_of(breaks, fit.sites)
        misses = np.bincount(spans[shares > 1.0], minlength=len(breaks) - 1) > 0
        if not misses.any():
            break
        rows = np.flatnonzero((misses | _beside(misses))[spans])
        fit.correct(rows)
        shares = fit.gaps() / fit.tolerance
        if shares.max() <= 1.0 or np.mean(shares[rows] > _HOPELESS) > 0.2:
            break
        _reweigh(fit, rows, shares[rows], spans[rows])
    errors = fit.swings()
    np.maximum.at(errors, spans_of(breaks, fit.sites), shares)
    return errors


def _reweigh(fit: LeastSquares, rows: Ints, shares: Floats, spans: Ints) -> None:
    """Let points that are too far out pull harder, by about what it takes to move their span.

    A lone outlier then shifts the curve a little, where more knots would make a spike at it.
    """
    weights = fit.weights[rows]
    stiffness = np.bincount(spans, weights) / np.maximum(np.bincount(spans, shares > _AIM), 1)
    weights += np.minimum(shares / _AIM - 1.0, 0.5) * (_GAIN * stiffness)[spans]
    fit.weights[rows] = np.clip(weights, 1.0, 1e6)


def _forget_weights(fit: LeastSquares, breaks: Floats, changed: Bools) -> None:
    fit.weights[changed[spans_of(breaks, fit.sites)]] = 1.0


def _respaced(breaks: Floats, demand: Floats, firsts: Ints, counts: Ints) -> Floats:
    """Cut each run of spans, from one of `firsts` to the next, into `counts` of equal demand."""
    totals = np.append(0.0, np.cumsum(demand))
    marks = totals[np.append(firsts, len(demand))]
    levels = np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), marks)
    return np.unique(np.interp(levels, totals, breaks))
