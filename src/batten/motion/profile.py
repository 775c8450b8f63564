"""The fastest speed at each distance, with no limit on jerk.

A safe profile keeps the limits whatever the curve does within its cells' bounds. A hopeful one
takes the best that they allow, so the least duration lies between the two. Cells are cut where
most time is lost, until the two agree.
"""

from __future__ import annotations

import math
from typing import NamedTuple, NoReturn

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, warn
from batten.geometry.curve import Curve
from batten.geometry.length.carrying import node_distances
from batten.kernels.motion.cells import LEAST_BEND, MOST_BEND
from batten.kernels.motion.sweeps import ACCELERATION, CELL, DURATION, FIRST, LAST, START
from batten.messages import option
from batten.motion.cells import Cells, finer_cells, first_cells, sharp_joints
from batten.motion.limits import NAMES, Limits
from batten.motion.region import HOPEFUL, SAFE, Region

SHORTFALL = 1e-6
"""A speed at an end counts as met if it is within this share."""

_GAP = 0.0048  # Between the two durations, with the least possible somewhere in it.
_AIM = 0.8  # Of that gap, so that one more cutting is mostly enough.
_WORST_SLACK = 0.1  # A short cell can hold back a long stretch, so none may waste more than this.
_STRICTEST = 0.15  # If this does not close the gap, it is the curve's round-off that keeps it open.
_STALLED = 1e-4
_DOUBTFUL = 1.005
_MOST_PARTS = 64
_MOST_ROUNDS = 24
_SPARE_CELLS = 100_000  # To be spent on meeting a speed that is at the very edge.
_STRAIGHT = 1e-7  # Curvature times the curve's length.
_ON_ACCELERATION = tuple(name for name in NAMES if not name.endswith("speed"))


class Task(NamedTuple):
    """All that `fastest` was asked, checked."""

    curve: Curve
    limits: Limits
    end_speeds: Floats
    lap: bool
    stops: Floats


class Profile(NamedTuple):
    """The squared speeds at the joints, the joints that are stops, and the phases between."""

    region: Region
    squares: Floats
    rests: Ints
    phases: Floats

    @property
    def duration(self) -> float:
        return float(self.phases[:, DURATION].sum())


def coarse_cells(task: Task) -> Cells:
    curve, limits, marks = task.curve, task.limits, task.stops
    if len(limits.speed) > 1:
        marks = np.append(marks, curve._kept(node_distances))
    return first_cells(curve, marks, boxes=limits.has("axis_speed", "axis_acceleration"))


def fastest_profile(task: Task, cells: Cells) -> Profile:
    """Its speeds at the ends are as near to those asked for as the limits allow."""
    stops = task.stops
    if task.limits.has(*_ON_ACCELERATION):
        sharp = sharp_joints(task.curve, cells)
        stops = np.append(stops, sharp if task.lap else sharp[sharp > 0.0])
    if not task.limits.has(*set(_ON_ACCELERATION) - {"lateral"}, "axis_speed"):
        cells = _without_inflections(task, cells)
    strictness, before = 1.0, math.inf
    for _ in range(_MOST_ROUNDS):
        safe = _solve(task, _region(task, cells, SAFE), stops)
        if (unbounded := np.isinf(safe.phases[:, FIRST])).any():
            _refuse_unbounded(safe.phases[np.argmax(unbounded), START])
        hopeful, duration = _region(task, cells, HOPEFUL), safe.duration
        slack, losses = _slack(safe, hopeful)
        if losses.sum() <= strictness * _GAP * duration or duration > (1 - _STALLED) * before:
            best = _solve(task, hopeful, stops)
            if duration <= (1 + _GAP) * best.duration or strictness < _STRICTEST:
                break
            strictness *= 0.6
        # A cell in n parts loses 1 / n as much, so the fewest parts go as the root of the loss.
        roots, before = np.sqrt(losses), duration
        parts = roots * (roots.sum() / (_AIM * strictness * _GAP * duration))
        parts = np.maximum(parts, slack / (_WORST_SLACK * strictness**2))
        cells = finer_cells(task.curve, cells, np.minimum(parts + 0.25, _MOST_PARTS))
    else:
        best = _solve(task, hopeful, stops)
    if duration > _DOUBTFUL * best.duration:
        warn(
            "the motion keeps its limits, but the curve bends too sharply for its digits, so "
            f"it may take up to {duration / best.duration - 1:.1%} longer than it need"
        )
    return _with_ends_settled(task, safe, best, stops)


def _speeds(task: Task, cells: Cells) -> Floats:
    return task.limits.speeds_at(task.curve, (cells.joints[:-1] + cells.joints[1:]) / 2)


def _region(task: Task, cells: Cells, doubt: float) -> Region:
    return Region.of(cells, task.limits, _speeds(task, cells), doubt)


def _solve(task: Task, region: Region, stops: Floats) -> Profile:
    cells = region.cells
    ceilings = np.full(len(cells.joints), math.inf)
    if not task.lap:
        ceilings[[0, -1]] = task.end_speeds**2
    ceilings[cells.nearest_joints(stops)] = 0.0
    if task.lap:
        ceilings[[0, -1]] = ceilings[[0, -1]].min()
    squares = region.greatest_squares(ceilings, task.lap)
    return Profile(region, squares, np.flatnonzero(ceilings == 0.0), region.phases(squares))


def _slack(safe: Profile, hopeful: Region) -> tuple[Floats, Floats]:
    """For each cell, the share of the limits that may be going unused, and the time that costs."""
    phases, caps = safe.phases, safe.region.caps
    rows, middles = phases[:, CELL].astype(np.int64), (phases[:, FIRST] + phases[:, LAST]) / 2
    loads = np.minimum(hopeful.loads(rows, middles, phases[:, ACCELERATION].copy()), 1.0)
    losses = np.bincount(rows, phases[:, DURATION] * (1 - np.sqrt(loads)), len(caps))
    slack = 2 * losses / np.bincount(rows, phases[:, DURATION], len(caps))
    capped = np.flatnonzero(np.maximum(safe.squares[:-1], safe.squares[1:]) >= caps)
    capped = capped[caps[capped] < hopeful.caps[capped]]
    slack[capped] = np.maximum(slack[capped], 1 - caps[capped] / hopeful.caps[capped])
    return slack, np.asarray(losses, float)


def _with_ends_settled(task: Task, safe: Profile, best: Profile, stops: Floats) -> Profile:
    """Cut what holds an end back, until it has its speed or is as near to it as it can be."""
    wanted, budget = task.end_speeds * (1 - SHORTFALL), len(safe.squares) + _SPARE_CELLS
    for _ in range(_MOST_ROUNDS):
        reached, hoped = np.sqrt(safe.squares[[0, -1]]), np.sqrt(best.squares[[0, -1]])
        short = (reached < wanted) & ((hoped >= wanted) | (reached < (1 - _GAP) * hoped))
        if not short.any() or len(safe.squares) > budget:
            break
        cells, caps, squares = safe.region.cells, safe.region.caps, safe.squares
        holds = (np.maximum(squares[:-1], squares[1:]) >= caps) | (squares[:-1] * squares[1:] == 0)
        parts = np.ones(len(caps))
        for way in np.array([1, -1])[short]:
            parts[::way][: np.argmax(np.append(holds[::way], True)) + 2] = 4
        cells = finer_cells(task.curve, cells, parts)
        safe, best = (_solve(task, _region(task, cells, doubt), stops) for doubt in (SAFE, HOPEFUL))
    return safe


def _without_inflections(task: Task, cells: Cells) -> Cells:
    """Where only its bend holds a curve back, close in on each place that may have none."""
    for _ in range(_MOST_ROUNDS):
        doubtful = (cells.table[:, LEAST_BEND] == 0.0) & np.isinf(_speeds(task, cells))
        if not doubtful.any():
            break
        flat = doubtful & (cells.table[:, MOST_BEND] * task.curve.length < _STRAIGHT)
        if flat.any() or not task.limits.has("lateral"):
            _refuse_unbounded(cells.joints[np.argmax(flat if flat.any() else doubtful)])
        cells = finer_cells(task.curve, cells, np.where(doubtful, 4.0, 1.0))
    return cells


def _refuse_unbounded(distance: float) -> NoReturn:
    raise BattenError(
        f"these limits leave the speed unbounded at distance {distance:.6g} along the curve; "
        f"give {option('speed', ...)} too"
    )
