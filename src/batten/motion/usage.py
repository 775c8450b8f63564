"""How near a motion comes to each of its limits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.motion.limits import NAMES

if TYPE_CHECKING:
    from batten.motion.motion import Instants, Motion

_REACHED = 0.95


def shares(motion: Motion, instants: Instants) -> dict[str, Floats]:
    """The share that is in use of each limit that is set."""
    limits, cells = motion._limits, motion._cells
    if limits is None or cells is None:
        return {}
    speed, along, jerk = (motion._along(instants, order) for order in (1, 2, 3))
    rows = motion._cell_rows(cells, instants)
    distance = (cells.joints[rows] + cells.joints[rows + 1]) / 2
    velocity, acceleration = motion._vectors(instants, 1), motion._vectors(instants, 2)
    sideways = np.linalg.norm(motion._sideways(instants), axis=1)
    used = {
        "speed": speed / limits.speeds_at(motion.path.curve, distance),
        "acceleration": np.maximum(along, 0.0) / limits.acceleration,
        "braking": np.maximum(-along, 0.0) / limits.braking,
        "lateral": sideways / limits.lateral,
        "grip": np.hypot(along, sideways) / limits.grip,
        "axis_speed": (np.abs(velocity) / limits.axis_speed).max(axis=1),
        "axis_acceleration": (np.abs(acceleration) / limits.axis_acceleration).max(axis=1),
        "jerk": np.abs(jerk) / limits.jerk,
    }
    return {name: used[name] for name in NAMES if limits.has(name)}


def binding(motion: Motion) -> dict[str, float]:
    """Judged in the middle of each piece of the law, all through which one limit binds."""
    edges = motion._law.times
    used = shares(motion, motion._locate((edges[:-1] + edges[1:]) / 2))
    if not used:
        return {}
    table = np.array(list(used.values()))
    weights = np.diff(edges) / motion.duration * (table.max(axis=0) >= _REACHED)
    totals = np.bincount(table.argmax(axis=0), weights, len(used))
    return dict(zip(used, totals.tolist(), strict=True))
