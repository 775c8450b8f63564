"""The squared speed x as a quadratic spline in distance, so that the acceleration is continuous.

Each step of the grid has one coefficient. The states (x, acceleration) across it stay in the
triangle of its three Bézier points, so convex limits that hold at those hold at every instant.
In a launch x grows as distance to the power 4/3. To its neighbour that looks like a step half as
long again, whose coefficient is 0.
"""

from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.kernels.motion.limits import AXES, GRIP
from batten.motion.jerk.grid import Grid
from batten.motion.jerk.optimiser import Programme, minimise
from batten.motion.law import Pieces
from batten.motion.region import Region

_CHORDS = np.array([0.0, 0.5, 0.8, 0.95, 1.0])  # Shares of a step's greatest x.
_MOST_TERMS = 60


class _Steps(NamedTuple):
    """The steps that are no launch: their rows in the grid, and which have one on each side."""

    rows: Ints
    lengths: Floats
    beside: Floats
    launched: Bools


def smooth_runs(region: Region, grid: Grid, jerk: float, lap: bool) -> tuple[Pieces, Floats]:
    """The pieces of the grid's wanted steps, and the speeds at its first and last."""
    every, moving = np.diff(grid.distances), grid.ceilings > 0.0
    rows = np.flatnonzero(grid.wanted & moving[:-1] & moving[1:])
    sides = np.column_stack([rows - 1, rows + 1])
    off_the_end = ((sides < 0) | (sides == len(every))) & (not lap)
    sides = np.where(off_the_end, rows[:, None], sides % len(every))
    steps = _Steps(rows, every[rows], every[sides], ~(moving[sides] & moving[sides + 1]))

    own = np.arange(len(rows))[:, None]
    neighbours = np.where(steps.launched | off_the_end, own, (own + np.array([-1, 1])) % len(rows))
    squares, accelerations = _bezier_points(steps)
    tops, limits = _polygons(region, grid, rows)
    ceilings, weights = np.repeat(tops[:, None], 3, axis=1), np.outer(steps.lengths, [1 / 3] * 3)
    anchors = np.zeros_like(weights)
    guess = np.minimum(tops, (grid.ceilings[rows] + grid.ceilings[rows + 1]) / 2)
    for side in range(2):
        at, joints = steps.launched[:, side], rows + side
        stops = grid.distances[sides[at, side] + side]
        most = _launch_ceilings(region, stops, grid.distances[joints[at]], jerk)
        ceilings[at, 2 * side] = np.minimum(tops[at], most)
        weights[at, 2 * side] += 3 * steps.beside[at, side]
        at = off_the_end[:, side]
        ceilings[at, 2 * side] = np.minimum(tops[at], grid.ceilings[joints[at]])
        anchors[at, 2 * side] = 1.0

    slots = np.column_stack([neighbours[:, 0], own, neighbours[:, 1]])
    slopes = (accelerations[:, 2] - accelerations[:, 0]) / (jerk * steps.lengths[:, None])
    programme = Programme(slots, squares, accelerations, slopes, weights, ceilings, anchors, limits)
    values = minimise(programme, guess)[slots][:, None]
    x, a = np.vecdot(squares, values), np.vecdot(accelerations, values)
    speeds = np.sqrt(x[:, ::2])
    pieces = [_step_pieces(grid.distances[rows], steps.lengths, speeds, a[:, ::2])]
    for side in range(2):
        at = steps.launched[:, side]
        starts = grid.distances[sides[at, side]]
        pieces.append(_launch_pieces(starts, steps.beside[at, side], speeds[at, side], side))
    return Pieces.merged(pieces), speeds[[0, -1], [0, 1]]


def _bezier_points(steps: _Steps) -> tuple[Floats, Floats]:
    """Each step's three x and three accelerations, as multiples of its three coefficients."""
    squares, accelerations = np.zeros((2, len(steps.rows), 3, 3))
    squares[:, 1, 1] = 1.0
    for side, point, sign in (0, 0, 1.0), (1, 2, -1.0):
        launched = steps.launched[:, side]
        beside = steps.beside[:, side] * np.where(launched, 1.5, 1.0)
        rate = 1 / (beside + steps.lengths)
        squares[:, point, 1], squares[:, point, point] = beside * rate, steps.lengths * rate
        accelerations[:, point, 1], accelerations[:, point, point] = sign * rate, -sign * rate
        squares[launched, point, point] = accelerations[launched, point, point] = 0.0
    accelerations[:, 1] = (accelerations[:, 0] + accelerations[:, 2]) / 2
    return squares, accelerations


def _overlaps(region: Region, lows: Floats, highs: Floats) -> tuple[Ints, Ints, Ints]:
    """The cells that some stretches touch, in one list; whose each is; and where each's begin."""
    inner = region.cells.joints[1:-1]
    firsts = np.searchsorted(inner, lows, side="right")
    counts = np.searchsorted(inner, highs) + 1 - firsts
    owners, offsets = np.repeat(np.arange(len(lows)), counts), np.cumsum(counts) - counts
    return np.arange(len(owners)) + (firsts - offsets)[owners], owners, offsets


def _polygons(region: Region, grid: Grid, rows: Ints) -> tuple[Floats, Floats]:
    """Each step's greatest x, and sides `p x + q a <= r` that keep all its cells' limits."""
    cells, owners, offsets = _overlaps(region, grid.distances[rows], grid.distances[rows + 1])
    tops = np.maximum(grid.ceilings[rows], grid.ceilings[rows + 1])
    tops = np.minimum(tops, np.minimum.reduceat(region.caps[cells], offsets))
    curved = len(region.rates) > AXES or region.rates[GRIP] < np.inf
    squares = np.outer(_CHORDS if curved else _CHORDS[[0, -1]], tops)
    ranges = np.array(
        [np.minimum.reduceat(region.ranges(cells, x[owners]), offsets) for x in squares]
    )
    slopes = np.diff(ranges, axis=0) / np.diff(squares, axis=0)[..., None]
    signs = np.broadcast_to([1.0, -1.0], slopes.shape)
    sides = np.stack([-slopes, signs, ranges[:-1] - slopes * squares[:-1, :, None]], axis=-1)
    return tops, sides.transpose(1, 0, 2, 3).reshape(len(rows), -1, 3)


def _launch_ceilings(region: Region, stops: Floats, joints: Floats, jerk: float) -> Floats:
    """The greatest x that each launch can have at its joint, going from its stop or to it."""
    if not len(stops):
        return np.empty(0)
    lengths, edges = np.abs(joints - stops), region.cells.joints
    cells, owners, offsets = _overlaps(region, np.minimum(stops, joints), np.maximum(stops, joints))
    shares = (np.array([edges[cells], edges[cells + 1]]) - stops[owners]) / (joints - stops)[owners]
    shares = shares.clip(0.0, 1.0)
    squares, rates = shares ** (4 / 3), shares ** (1 / 3) / (1.5 * (joints - stops)[owners])
    loads = np.max([region.loads(cells, x, a) for x in squares for a in rates], axis=0)
    by_jerk = (4.5 * jerk * lengths**2) ** (2 / 3)
    return np.asarray(np.minimum(1 / np.maximum.reduceat(loads, offsets), by_jerk))


def _step_pieces(starts: Floats, lengths: Floats, speeds: Floats, rates: Floats) -> Pieces:
    """The acceleration is linear in distance, as on a spring: the law is the series of a sine."""
    stiffness, totals = (rates[:, 1] - rates[:, 0]) / lengths, speeds.sum(axis=1)
    q = np.maximum(np.sqrt(np.abs(stiffness)) * lengths / totals, 1e-100)
    angles = np.where(stiffness > 0.0, np.arctanh(np.minimum(q, 1 - 1e-16)), np.arctan(q))
    durations = 2 * lengths / totals * (angles / q)
    moves = [speeds[:, 0] * durations, rates[:, 0] * durations**2 / 2]
    while len(moves) < _MOST_TERMS and (np.abs(moves[-2:]) > 1e-14 * lengths).any():
        moves.append(moves[-2] * (stiffness * durations**2) / (len(moves) * (len(moves) + 1)))
    return Pieces(starts, durations, np.column_stack(moves))


def _launch_pieces(starts: Floats, lengths: Floats, speeds: Floats, side: int) -> Pieces:
    """From rest if `side` is 0, and to rest if it is 1."""
    shape = (3.0, -3.0, 1.0) if side else (0.0, 0.0, 1.0)
    return Pieces(starts, 3 * lengths / speeds, np.outer(lengths, shape))
