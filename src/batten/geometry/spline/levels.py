"""Where one coordinate of a curve has a given value."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.errors import BattenError
from batten.geometry.spline import algebra
from batten.geometry.spline.spans import Places, Spans
from batten.inputs import as_finite, check_sample_count

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

# The places at which a span is looked at. Of several within round-off, the first kind is truest.
_END, _TURN, _ROOT = range(3)


def where(curve: Curve, x: ArrayLike | None, y: ArrayLike | None, z: ArrayLike | None) -> Floats:
    given = [(axis, values) for axis, values in enumerate((x, y, z)) if values is not None]
    if len(given) != 1:
        raise BattenError("give exactly one of x, y and z, as in where(x=0.3)")
    ((axis, values),) = given
    if axis >= curve.dimension:
        names = " and ".join("xyz"[: curve.dimension])
        raise BattenError(f"the curve has no {'xyz'[axis]}: it has only {names}")
    return level_parameters(curve._spans, axis, as_finite(values, "xyz"[axis]))


def level_parameters(spans: Spans, axis: int, values: Floats) -> Floats:
    """The sorted parameters at which a coordinate has any of some values."""
    values = np.unique(values)
    heights = spans.coefficients[:-1, :1, axis] + algebra.hulls(spans)[0][:, :, axis]
    noise = 2 * ROUND_OFF * float(np.abs(heights).max())
    rows, levels = _pairs(heights.min(axis=1) - noise, heights.max(axis=1) + noise, values)
    if not len(rows):
        return np.empty(0)
    pairs, units, kinds, on = _stations(spans, axis, rows, values[levels], noise)
    places = Places(rows[pairs] + (units == 1.0), np.where(units == 1.0, 0.0, units), units.shape)
    parameters = spans.parameters(places)

    # Between stations the coordinate only rises or falls, so a run of them on the level is one.
    follows = (np.diff(levels[pairs]) == 0) & (np.diff(rows[pairs]) <= 1)
    runs = np.cumsum(on & ~np.append(False, on[:-1] & follows))[on] - 1
    whole = (np.bincount(pairs, ~on) == 0)[pairs[on]]
    parameters, kinds, levels = parameters[on], kinds[on], levels[pairs[on]]
    firsts = np.flatnonzero(np.diff(runs, prepend=-1))
    lasts = np.flatnonzero(np.diff(runs, append=len(firsts)))
    stretches = np.bincount(runs, whole) > 0
    truest = np.lexsort((kinds, runs))[firsts]
    starts = parameters[np.where(stretches, firsts, truest)]
    stops = parameters[np.where(stretches, lasts, truest)]
    if spans.closed:
        return _round_seam(starts, stops, levels[firsts], spans.breaks)
    return np.union1d(starts, stops)


def _pairs(low: Floats, high: Floats, values: Floats) -> tuple[Ints, Ints]:
    """Each span with each value in its range, by value and then along the curve."""
    firsts = values.searchsorted(low)
    counts = values.searchsorted(high, "right") - firsts
    check_sample_count(20.0 * counts.sum(), "ask for fewer values at a time")
    rows, steps = algebra.repeats(counts)
    order = np.argsort(firsts[rows] + steps, kind="stable")
    return rows[order], (firsts[rows] + steps)[order]


def _stations(
    spans: Spans, axis: int, rows: Ints, values: Floats, noise: float
) -> tuple[Ints, Floats, Ints, Bools]:
    """The ends, turns and roots of spans in order: their pair, unit, kind, and if on the level."""
    moves, weights = algebra.fractions(spans, rows)
    moves = moves[:, :, axis, None]
    gaps = moves[:, :, 0].copy()
    rise = spans.coefficients[rows, 0, axis] - values
    gaps[:, : weights.shape[1]] += rise[:, None] * weights[:, :, 0]
    turns = algebra.sign_cuts(algebra.hodographs(moves, weights)[:, :, 0])
    cuts = np.column_stack([turns, algebra.sign_cuts(gaps)])
    kinds = np.where(np.arange(cuts.shape[1]) < turns.shape[1], _TURN, _ROOT)
    kinds = np.where((cuts == 0.0) | (cuts == 1.0), _END, kinds)
    misses = algebra.values_at(gaps, cuts) / algebra.values_at(weights[:, :, 0], cuts)
    on = np.asarray((np.abs(misses) <= noise) | (kinds == _ROOT))
    order = np.argsort(cuts, axis=1)
    rows = np.arange(len(cuts))[:, None]
    cuts, kinds, on = cuts[rows, order], kinds[rows, order], on[rows, order]
    distinct = np.diff(cuts, axis=1, prepend=-1.0) > 0.0
    return np.nonzero(distinct)[0], cuts[distinct], kinds[distinct], on[distinct]


def _round_seam(starts: Floats, stops: Floats, levels: Ints, breaks: Floats) -> Floats:
    """The seam is given once, as the start, and not at all if a stretch runs through it."""
    stretches = starts < stops
    leaves, arrives = starts == breaks[0], stops == breaks[-1]
    through = np.isin(
        levels, np.intersect1d(levels[leaves & stretches], levels[arrives & stretches])
    )
    at_seam = ((leaves | arrives) & ~through).any() or (leaves & arrives).any()
    found = np.union1d(starts, stops)
    return np.append(breaks[: int(at_seam)], found[(found > breaks[0]) & (found < breaks[-1])])
