"""Newton's method for the steps that give a cubic the least strain.

Strain is bending energy times a power of the length, so its logarithm has the gradient of a beam
under tension, (bending + tension * length) / bending. A step's effect on that dies away within a
few spans, which makes the Hessian a band and an iteration linear in time. Converging fully is what
gives the same result for points that are moved, turned or scaled.
"""

import math
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.parameters.fair.cubic import Cubic
from batten.fitting.parameters.fair.hessian import BandedHessian, Gradient, widened
from batten.geometry.length.energy import STRAIN_POWER

TETHER = 0.03
"""The cost of the mean squared logarithm of step over chord, beside that of the strain.

Strain barely notices a slow drift of the speed, or any change along a straight part, and would
leave those to round-off. With less than this, rough input began to miss its minimum.
"""

REACH = 14
"""How many spans away a step counts in the Hessian. On even points a millionth is left by then."""

MOST_ITERATIONS = 100

_LENGTH_POWER = STRAIN_POWER + 1.0  # Bending has a factor of the length too.
_SETTLED = 1e-7  # A move that changes no step by more than this share is not worth making.
_TILT = 1e-3
_COST_ERROR = 1e-9  # The quadrature's.

# Trust in the quadratic model. These were chosen by trial; the minimum does not depend on them.
_LONGEST_MOVE = 0.5
_LEAST_DAMPING, _DAMPING_RISE, _DAMPING_FALL, _DAMPING_REACH = 1e-4, 4.0, 8.0, 4
_MOST_RISES = 30


class _State(NamedTuple):
    """The logarithms of the steps, and what they give."""

    logs: Floats
    cost: float
    bending: float
    tension: float
    bending_gradient: Floats


def relaxed_steps(cubic: Cubic, steps: Floats, iterations: int = MOST_ITERATIONS) -> Floats:
    """The steps at the local minimum of the strain that lies downhill from these."""
    # Symmetric points would start on a ridge, and round-off would choose the side to come down.
    logs = np.log(steps) + _TILT * np.sin(np.arange(len(steps)) ** 2)
    state = _state(cubic, logs + np.mean(cubic.chord_logs - logs))
    if state.cost == math.inf:
        return steps
    hessian, damping = BandedHessian(len(steps), REACH, cubic.closed), np.zeros(len(steps))
    for _ in range(iterations):
        lower = _descend(cubic, state, _newton_move(cubic, state, hessian, damping))
        if lower is None:
            break
        state = lower
        damping /= _DAMPING_FALL
    return np.exp(state.logs)


def _state(cubic: Cubic, logs: Floats) -> _State:
    bending, length, gradient = cubic.measure(logs, 0.0)
    cost = math.inf
    if 0.0 < bending < math.inf:
        cost = math.log(bending) + _LENGTH_POWER * math.log(length)
        cost += TETHER * float(np.mean((logs - cubic.chord_logs) ** 2))
    return _State(logs, cost, bending, _LENGTH_POWER * bending / length, gradient)


def _descend(cubic: Cubic, state: _State, move: Floats) -> _State | None:
    """Make the move, halved until it costs no more. None if nothing is left of it."""
    while _SETTLED < np.abs(move).max() < math.inf:
        moved = _state(cubic, state.logs + move)
        if moved.cost < state.cost + _COST_ERROR:
            return moved
        move = move / 2.0
    return None


def _newton_move(cubic: Cubic, state: _State, hessian: BandedHessian, damping: Floats) -> Floats:
    """A move downhill. Raises `damping` round each place where the model cannot be trusted.

    One sharp corner thus does not slow the rest of a long curve.
    """

    def gradient_of(spans: Bools) -> Gradient:
        part = cubic.part(spans)
        return lambda logs: part.measure(logs, state.tension)[2]

    stiffness = 2.0 * TETHER * state.bending / len(damping)
    sizes = stiffness + hessian.update(gradient_of, state.logs)
    uphill = cubic.measure(state.logs, state.tension)[2]
    uphill += stiffness * (state.logs - cubic.chord_logs)
    sides = np.column_stack([-uphill, state.bending_gradient])
    for _ in range(_MOST_RISES):
        solutions, indefinite = hessian.solve(stiffness + damping * sizes, sides)
        wild = indefinite | (np.abs(solutions[:, 0]) > _LONGEST_MOVE)
        if not wild.any():
            break
        near = widened(wild, _DAMPING_REACH, cubic.closed)
        damping[near] = np.maximum(_DAMPING_RISE * damping[near], _LEAST_DAMPING)
    return _as_tension_changes(state, *solutions.T)


def _as_tension_changes(state: _State, move: Floats, response: Floats) -> Floats:
    """The band holds the tension fixed. Its change is a term of rank one (Sherman-Morrison)."""
    by_bending = state.bending_gradient * ((1.0 + 1.0 / _LENGTH_POWER) / state.bending)
    remainder = 1.0 - float(np.sum(by_bending * response))
    if not remainder > 0.25:  # Far from the minimum, the term would fling the move.
        return move
    return move + response * (float(np.sum(by_bending * move)) / remainder)
