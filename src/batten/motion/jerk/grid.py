"""The grid on which a motion with a limit on jerk is sought.

At speed v, jerk takes a distance of about `sqrt(v**3 / jerk)` to change the speed much. Steps far
shorter than that buy nothing, and cost digits. The step beside a stop is a *launch*, which is
crossed at a steady jerk.
"""

import math
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.kernels.motion.grading import limit_slope, thin_out
from batten.kernels.motion.sweeps import ACCELERATION, FIRST, LAST, START
from batten.messages import option
from batten.motion.profile import Profile

MAX_STEPS = 1_000_000

_FINEST, _COARSEST = 0.01, 0.1
"""The least step, as a share of that distance. A curve of very many bends gets the second, which
takes a quarter of the steps and costs it about 0.3% of its duration."""

_MANY_PHASES = 200_000
_CHANGE = 0.03  # In the logarithm of the squared speed, across a step.
_GROWTH = 0.1  # From one step to the next.
_FEWEST = 40  # Steps in a run.
_LAUNCH = 1 / 8  # Of the way to where another limit is met. The first phase lasts to 1/6 or more.


class Grid(NamedTuple):
    """Distances, a squared speed that no motion exceeds at each, and which steps are wanted."""

    distances: Floats
    ceilings: Floats
    wanted: Bools


def cone_slope(jerk: float) -> float:
    """The most that `speed**1.5` can change in a unit of distance, as it does in a launch."""
    return math.sqrt(4.5 * jerk)


def lay_grid(profile: Profile, edges: Floats, runs: Bools, jerk: float, floor: float) -> Grid:
    """For some of the runs between `edges`. Each of the others is one step."""
    phases = profile.phases
    known = np.maximum.accumulate(np.append(phases[:, START], edges[-1]))
    squares = np.append(phases[:, FIRST], phases[-1, LAST])
    resting = np.isin(edges, profile.region.cells.joints[profile.rests])
    launches = _launches(phases, known, squares, edges, jerk, floor)
    lows = edges[:-1] + launches[0] * (resting[:-1] & runs)
    highs = edges[1:] - launches[1] * (resting[1:] & runs)
    fixed = np.unique([edges[:-1], edges[1:], lows, highs])

    def owners(distances: Floats) -> Ints:
        return np.searchsorted(edges[1:-1], distances, side="right")

    def is_free(distances: Floats) -> Bools:
        run = owners(distances)
        return np.asarray(runs[run] & (lows[run] <= distances) & (distances < highs[run]))

    distances = np.union1d(fixed, known[is_free(known)])
    share = max(_COARSEST * min(len(phases) / _MANY_PHASES, 1.0), _FINEST)
    while True:
        powers = np.interp(distances, known, squares) ** 0.75
        powers[np.searchsorted(distances, edges[resting])] = 0.0
        limit_slope(distances, cone_slope(jerk), powers)
        widest = np.diff(edges)[owners(distances)] / _FEWEST
        finest = np.maximum(np.minimum(share * powers / math.sqrt(jerk), widest), 64 * floor)
        parts = np.where(is_free(distances[:-1]), _parts(distances, powers, finest, widest), 1)
        if parts.max() == 1:
            break
        counts = np.append(0, np.cumsum(parts))
        distances = np.interp(np.arange(counts[-1] + 1), counts, distances)

    kept = np.isin(distances, fixed)
    thin_out(distances, finest / 3, kept)
    if kept.sum() > MAX_STEPS:
        raise BattenError(
            f"the curve has so many bends that {option('jerk', ...)} needs over {MAX_STEPS:,} "
            "steps; smooth it, or take it in parts"
        )
    return Grid(distances[kept], powers[kept] ** (4 / 3), runs[owners(distances[kept][:-1])])


def _launches(
    phases: Floats, known: Floats, squares: Floats, edges: Floats, jerk: float, floor: float
) -> Floats:
    """How long a launch may be at the start of each run, and at its end."""
    lengths, firsts = np.diff(edges), np.searchsorted(known[:-1], edges[:-1])
    lasts = np.append(firsts[1:], len(phases)) - 1
    runs = np.searchsorted(edges[1:-1], known[:-1], side="right")
    reach = squares**0.75 / cone_slope(jerk)
    ahead = np.maximum(known[1:] - edges[runs], reach[1:])
    behind = np.maximum(edges[runs + 1] - known[:-1], reach[:-1])
    by_speed = np.minimum.reduceat([ahead, behind], firsts, axis=1)
    rates = np.abs(phases[[firsts, lasts], ACCELERATION])
    by_rate = 0.4 * rates * (rates / jerk) ** 2
    sizes = _LAUNCH * np.minimum(np.minimum(by_speed, by_rate), lengths / 2)
    return np.asarray(np.maximum(sizes, np.maximum(1e-7 * lengths, 256 * floor)))


def _parts(distances: Floats, powers: Floats, finest: Floats, widest: Floats) -> Ints:
    """Into how many to cut each step: short where the speed changes, and growing from there."""
    steps = np.diff(distances)
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.fmin(steps * (0.75 * _CHANGE) / np.abs(np.diff(np.log(powers))), widest[:-1])
    sizes[np.minimum(powers[:-1], powers[1:]) == 0.0] = math.inf
    at_ends = np.maximum(np.minimum(np.append(sizes, math.inf), np.append(math.inf, sizes)), finest)
    limit_slope(distances, _GROWTH, at_ends)
    return np.asarray(np.rint(steps / np.minimum(at_ends[:-1], at_ends[1:])).clip(1, 4), np.int64)
