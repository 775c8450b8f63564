"""Learning from the points alone how noisy they are, which are wild, and where the path bends."""

import math
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.collocation import natural_cubic
from batten.fitting.smoothing import clocks, roughness
from batten.fitting.smoothing.path_model import SET_ASIDE, WILDEST, PathModel, Track
from batten.fitting.smoothing.roughness import dots
from batten.fitting.smoothing.spikes import find_spikes, surprises
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of

FEWEST_POINTS = 6
"""With fewer, noise cannot be told from shape."""

_ROUNDS = 5
"""Of adapting the path to its own bends. More begin to follow the noise."""

_SLID = 0.3
"""Sliding hides the error along the path, so the likeliest stiffness is this much too high."""

_STRAIGHT = 0.03
"""A zigzag so slight adds too little to the chords to spoil them as a clock."""

_REACH = 1.5
"""In steps. Any farther, two noisy neighbours often point at an outlier by chance."""

_EVIDENCE = 6.0
"""Points are clean unless noise explains them this much better: about a test at 1 in 100."""

_SHAPE = 20.0
"""Noise that seems this many times the points' jitter is really their shape: corners, say."""


class Path(NamedTuple):
    """A place for each point, the clock and its rests, the noise's variance, and the outliers."""

    places: Floats
    clock: Floats
    rests: Bools
    variance: float
    outliers: Bools


def learn_path(
    points: Floats,
    times: Floats | None,
    closed: bool,
    variance: float | None,
    keep_ends: bool,
    round_off: float,
) -> Path:
    """The likeliest path behind points whose size is 1. `variance` is the noise's, if known."""
    count = len(points)
    clock, rests = np.arange(count + closed, dtype=float), np.zeros(count + closed - 1, bool)
    if times is not None:
        clock, rests = clocks.from_times(points, times, closed)
    spikes, misses = np.zeros(count, bool), np.full(count, np.inf)
    if count >= FEWEST_POINTS:
        misses = surprises(points, None if times is None else clock[:count], closed)
        spikes = find_spikes(points, misses, clock, closed)
        spikes[[0, -1]] &= not keep_ends
        if times is None:
            misses = surprises(points, None, closed, _REACH)
    if times is None:
        clock = _own_clock(points, clock, closed, spikes, misses)

    def as_given() -> Path:
        return Path(_mended(points, clock, closed, spikes), clock, rests, 0.0, spikes)

    may_be_clean = variance is None and bool(np.diff(clock).all())
    jitter = roughness.jitter_of(points[~spikes], clock[:count][~spikes])
    plainly_clean = count < FEWEST_POINTS or jitter <= round_off
    if (may_be_clean and plainly_clean) or not points.any() or (count == 2 and not closed):
        return as_given()
    model = _first_model(points, clock, closed, spikes, misses)
    if times is None:
        model.axes = _axes_left(model)
    model.known = variance
    model.tune(5)
    if may_be_clean and (model.variance > (_SHAPE * jitter) ** 2 or model.evidence() < _EVIDENCE):
        return as_given()
    for turn in range(_ROUNDS):
        model.adapt(_reweigh(model, misses))
        if turn % 2 == 0:
            model.tune(2)
    if times is None:
        model.loosen(_SLID)
    places = _pinned(model) if keep_ends else model.track().places
    return Path(places, clock, rests, model.variance, model.wildness >= SET_ASIDE)


def _own_clock(points: Floats, even: Floats, closed: bool, spikes: Bools, misses: Floats) -> Floats:
    """For points with no times: their chords, unless noise spoils those."""
    tame = points[~spikes]
    slight = len(points) < FEWEST_POINTS or roughness.zigzag_of(tame) < _STRAIGHT
    if slight or roughness.turns_steadily(tame):
        return clocks.from_chords(points, spikes, closed)
    model = _first_model(points, even, closed, spikes, misses)
    model.tune(1)
    return clocks.from_slides(model, model.track(), even)


def _first_model(
    points: Floats, clock: Floats, closed: bool, spikes: Bools, misses: Floats
) -> PathModel:
    """A model of white noise, without the points that are far beyond it."""
    axes = roughness.noisy_axes(points)
    model = PathModel(points, clocks.steps_of(clock, closed), closed, axes)
    model.wildness[spikes] = WILDEST
    model.survey()
    for _ in range(4):
        before = np.sum(model.wildness >= SET_ASIDE)
        _reweigh(model, misses)
        if np.sum(model.wildness >= SET_ASIDE) <= 1.1 * before:
            break
        model.survey()
    return model


def _reweigh(model: PathModel, misses: Floats) -> Track:
    """Find the track, and give each point that is far from it a variance of its own."""
    track, axes = model.track(), model.axes
    errors = track.places - model.points
    squares = dots(errors, errors)
    sample = slice(None, None, 1 + len(squares) // 4000)
    variance = max(np.median(squares[sample]) / (axes - 0.6), model.variance)
    # The first is 4.5 deviations of chi-squared. The second spares a path that is rough all over.
    limit = max(variance * (axes + 4.5 * math.sqrt(2 * axes)), 4.0 * np.median(misses[sample]) ** 2)
    rows = np.flatnonzero(squares > limit)
    before, after = track.places[np.add.outer((-1, 1), rows) % len(squares)]
    # A corner that the track has cut is only a few steps from it, and its neighbours lead to it.
    near = squares[rows] < 4.0 * dots(after - before, after - before)
    cut = near & (4.0 * misses[rows] ** 2 < squares[rows])
    rows = rows[~cut]
    model.wildness[:] = 0.0
    model.wildness[rows] = np.minimum(squares[rows] / limit, WILDEST ** (1 / 3)) ** 3 - 1.0
    return track


def _axes_left(model: PathModel) -> float:
    """How many directions of noise are left, once the clock has taken up that along the path."""
    track, tame = model.track(), model.wildness < SET_ASIDE
    errors, ahead = (track.places - model.points)[tame], track.velocities[tame]
    along = np.sum(dots(errors, ahead) ** 2 / (dots(ahead, ahead) + 1e-300))
    share = along / max(float(np.sum(errors**2)), 1e-300)
    return max((model.axes - 1.0) / max(1.0 - share, 1.0 - 1.0 / model.axes, 1e-9), 1.0)


def _pinned(model: PathModel) -> Floats:
    """The places, with each end pulled by just enough to bring it to its point."""
    model.wildness[[0, -1]] = 0.0
    pulls = np.zeros((len(model.points), 2))
    pulls[0, 0] = pulls[-1, 1] = 1.0
    places, responses = model.track().places, model.track(pulls).places
    gaps = (model.points - places)[[0, -1]]
    pinned: Floats = places + responses @ np.linalg.lstsq(responses[[0, -1]], gaps, rcond=None)[0]
    return pinned


def _mended(points: Floats, clock: Floats, closed: bool, spikes: Bools) -> Floats:
    """Clean points, with each spike put back on the curve through the others."""
    if not spikes.any():
        return points
    kept, sites, at = points[~spikes], clock[: len(points)][~spikes], clock[: len(points)][spikes]
    period = clock[-1] if closed else None
    straight = np.column_stack([np.interp(at, sites, values, period=period) for values in kept.T])
    sites = np.append(sites, sites[0] + clock[-1]) if closed else sites
    knots, control, _ = natural_cubic(kept, sites, closed)
    curved = Curve._unchecked(knots, control, None, closed, None, False)(at, outside="extend")
    # At very uneven times the curve may swing far out, and then the polygon is the better guess.
    swings = lengths_of(curved - straight) > 1.5 * lengths_of(np.diff(kept, axis=0)).max()
    mended = points.copy()
    mended[spikes] = np.where(swings[:, None], straight, curved)
    return mended
