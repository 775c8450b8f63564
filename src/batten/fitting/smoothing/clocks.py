"""The clock by which a path is smooth: from the points' times, or else from their order.

A clock has a reading for each point, and a closed path's has one more, for the return. A typical
step is about 1.
"""

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.smoothing.path_model import PathModel, Track
from batten.fitting.smoothing.roughness import dots, windows
from batten.geometry.spline.algebra import lengths_of
from batten.kernels.fitting.smoothing import pool_violators

_REST = 4.0
"""A step that lasts this many times as long as its way needs is a rest, with the recorder off."""

_LEAST_STEP = 1e-3
"""Points that noise has put out of order are still this far apart, so each has its own site."""


def steps_of(clock: Floats, closed: bool) -> Floats:
    """The step that leads to each point."""
    return np.roll(np.diff(clock), 1) if closed else np.diff(clock, prepend=clock[0])


def from_times(points: Floats, times: Floats, closed: bool) -> tuple[Floats, Bools]:
    """A clock that runs with the times but skips rests, and which steps those are."""
    distinct = np.unique(times)
    lag = min(1 + len(distinct) // 16, 4)  # Over a few steps, since times may come in bursts.
    steps = np.diff(times) / (np.median(distinct[lag:] - distinct[:-lag]) / lag)
    pace = _pace(points, np.append(0.0, np.cumsum(steps)))
    needed = np.maximum(_chords(points, closed) / pace, 1.0)
    rests = steps > _REST * needed
    return np.append(0.0, np.cumsum(np.where(rests, needed, steps))), rests


def _pace(points: Floats, clock: Floats) -> float:
    """The typical speed, over enough steps for the noise to be a small part of the way."""
    lag, ways = 1, []
    while True:
        firsts = windows(len(points) - lag, 1)[0]
        chords = lengths_of(points[firsts + lag] - points[firsts])
        ways.append(np.median(chords))
        if ways[-1] > 3.0 * ways[0] or 8 * lag > len(points):
            lapses = np.maximum(clock[firsts + lag] - clock[firsts], 1.0)
            return max(float(np.median(chords / lapses)), float(chords.sum() / lapses.sum()), 1e-30)
        lag *= 2


def from_chords(points: Floats, spikes: Bools, closed: bool) -> Floats:
    """The way along the polygon, for points whose noise is far less than their steps."""
    rows, kept = np.arange(len(points)), np.flatnonzero(~spikes)
    period = len(points) if closed else None
    bridged = [np.interp(rows, kept, values[kept], period=period) for values in points.T]
    chords = _chords(np.column_stack(bridged), closed)
    return _summed(np.maximum(chords, 1e-6 * chords.mean()))


def from_slides(model: PathModel, track: Track, clock: Floats) -> Floats:
    """A better clock, at which each point is beside its place on a first track."""
    speeds = dots(track.velocities, track.velocities)
    slides = dots(model.points - track.places, track.velocities) / (speeds + model.variance)
    slides /= 1.0 + model.wildness
    slid = clock + (np.append(slides, slides[0]) if model.closed else slides)
    pool_violators(slid, np.empty(len(slid), np.int64))
    # A part of the way to the distance travelled, much as centripetal parameters are.
    steps = np.diff(slid) * np.cbrt(_chords(track.places, model.closed) / np.diff(clock))
    return _summed(np.maximum(steps, _LEAST_STEP * steps.mean())) if steps.any() else clock


def _chords(points: Floats, closed: bool) -> Floats:
    return lengths_of(np.diff(points, axis=0, append=points[: int(closed)]))


def _summed(steps: Floats) -> Floats:
    return np.append(0.0, np.cumsum(steps / steps.mean()))
