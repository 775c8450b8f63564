"""A limit on jerk, laid on the fastest profile that has none.

Stops cut a motion into runs, and its acceleration is 0 at each. A run whose limits are the same all
along is an S-curve, which is exact. The others are left to an optimiser.
"""

import math
from dataclasses import replace

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.kernels.motion.sweeps import CELL, FIRST, LAST
from batten.motion.cells import Cells
from batten.motion.jerk.grid import cone_slope, lay_grid
from batten.motion.jerk.s_curves import s_curves
from batten.motion.jerk.spline import smooth_runs
from batten.motion.law import Pieces
from batten.motion.profile import Profile, Task, coarse_cells, fastest_profile
from batten.motion.region import SAFE, Region

_UNIFORM = 1e-3
_SHORTEST_GRID = 1e5  # In round-offs.


def plan_with_jerk(task: Task) -> tuple[Cells, Pieces, Floats]:
    """The cells, the pieces, and the speeds at the two ends: as near to the task's as can be."""
    cells, jerk = coarse_cells(task), task.limits.jerk
    profile = fastest_profile(_with_finite_rates(task, cells), cells)
    cells, floor = profile.region.cells, task.curve._length_map.floor
    edges = np.union1d(profile.rests, [0, len(cells.table)])
    distances, speeds = cells.joints[edges], np.sqrt(profile.squares[edges])
    short = np.diff(distances) < _SHORTEST_GRID * floor
    tops, rates, uniform = _boxes(profile, edges, short)
    if task.lap and speeds[0] > 0.0:  # The seam is within a run, at a speed still to be found.
        uniform[[0, -1]] = False

    parts, reached = [], speeds[[0, -1]]
    if not uniform.all():
        grid = lay_grid(profile, distances, ~uniform, jerk, floor)
        pieces, reached = smooth_runs(profile.region, grid, jerk, task.lap)
        parts.append(pieces)
    if uniform.any():
        ends = np.column_stack([speeds[:-1], speeds[1:]])[uniform]
        stretches = np.column_stack([distances[:-1], distances[1:]])[uniform]
        pieces, ends = s_curves(stretches, ends, tops[uniform], rates[uniform], jerk)
        reached = np.where(uniform[[0, -1]], [ends[0, 0], ends[-1, 1]], reached)
        parts.append(pieces)
    return cells, Pieces.merged(parts), reached


def _with_finite_rates(task: Task, cells: Cells) -> Task:
    """With the limit on acceleration that jerk implies: it must fade before the speed is gone."""
    limits, known = task.limits, task.end_speeds.min()
    if task.lap and not len(task.stops):
        speeds = limits.speeds_at(task.curve, cells.joints[:-1] + cells.lengths / 2)
        known = 2 * math.sqrt(Region.of(cells, limits, speeds, SAFE).steady_squares().min())
        known = known if known < math.inf else 0.0
    top = (known**1.5 + cone_slope(limits.jerk) * task.curve.length) ** (2 / 3)
    most = math.sqrt(2 * limits.jerk * min(top, limits.speed.max()))
    rise, fall = min(limits.acceleration, most), min(limits.braking, most)
    return task._replace(limits=replace(limits, acceleration=rise, braking=fall))


def _boxes(profile: Profile, edges: Ints, short: Bools) -> tuple[Floats, Floats, Bools]:
    """Each run's top speed and rates that are safe all along, and if it allows no more."""
    region, phases, firsts = profile.region, profile.phases, edges[:-1]
    peaks = np.maximum.reduceat(
        np.maximum(phases[:, FIRST], phases[:, LAST]), np.searchsorted(phases[:, CELL], firsts)
    )
    tops = np.minimum(peaks, np.minimum.reduceat(region.steady_squares(), firsts))
    tops[short] /= 2  # That leaves some of every limit for speeding up, even in a bend.
    rows = np.arange(len(region.caps))
    slow = region.ranges(rows, np.zeros(len(rows)))
    fast = region.ranges(rows, np.repeat(tops, np.diff(edges)))
    least = np.minimum.reduceat(np.minimum(slow, fast), firsts)
    most = np.maximum.reduceat(np.maximum(slow, fast), firsts)
    uniform = (tops >= (1 - _UNIFORM) * peaks) & (least >= (1 - _UNIFORM) * most).all(axis=1)
    return np.sqrt(tops), least, uniform | short
