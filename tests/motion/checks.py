"""Judging a motion by differences of its positions alone, and solving for one in another way."""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import batten

LINE = batten.interpolate([(0, 0), (10, 0)])


def arm():
    return batten.interpolate(np.random.default_rng(11).uniform(-2, 2, (12, 6)))


def random_limits(rng):
    """Some of them, always with one on speed and one on its rise and fall."""
    names = [
        "speed",
        "acceleration",
        "braking",
        "lateral",
        "grip",
        "axis_speed",
        "axis_acceleration",
    ]
    chosen = {name for name in names if rng.random() < 0.35}
    chosen |= {rng.choice(["acceleration", "grip", "axis_acceleration"])}
    chosen |= {rng.choice(["speed", "axis_speed"])}
    return {str(name): math.exp(rng.uniform(-1, 1.5)) for name in sorted(chosen)}


def assert_keeps(motion, limits, count=4000):
    """A difference is a mean of the derivative, so it obeys every convex limit that that does."""
    t, dt = np.linspace(0, motion.duration, count, retstep=True)
    points = motion(t).reshape(count, -1)
    along = np.unwrap(motion.distance_at(t), period=2 * motion.path.length)
    velocity, acceleration = np.diff(points, axis=0) / dt, np.diff(points, 2, axis=0) / dt**2
    rate = np.diff(along, 2) / dt**2
    limits = {"braking": limits.get("acceleration", math.inf)} | limits
    found = {
        "speed": (np.linalg.norm(velocity, axis=1), 1),
        "axis_speed": (np.abs(velocity), 1),
        "acceleration": (rate, 2),
        "braking": (-rate, 2),
        "grip": (np.linalg.norm(acceleration, axis=1), 2),
        "axis_acceleration": (np.abs(acceleration), 2),
        "jerk": (np.abs(np.diff(along, 3)) / dt**3, 3),
    }
    noise = 8 * motion.path.tolerance
    for name in found.keys() & limits.keys():
        values, order = found[name]
        assert (values <= np.multiply(limits[name], 1 + 1e-6) + noise / dt**order).all(), name
    if "lateral" in limits:
        sideways = motion.speed(t) ** 2 * np.abs(motion.curvature(t))
        assert sideways.max() <= limits["lateral"] * (1 + 1e-6)


def least_duration(curve, *, speed, acceleration, lateral, axis_speed, axis_acceleration):
    """From rest to rest: a linear programme for the squared speed, on a fine grid, by SciPy."""
    spline, count = curve.to_scipy(), 3000
    u = np.linspace(*curve.domain, 2 * count + 1)
    pace = np.linalg.norm(spline(u, 1), axis=1, keepdims=True)
    tangent, second = spline(u, 1) / pace, spline(u, 2)
    bend = (second - tangent * np.vecdot(tangent, second)[:, None]) / pace**2
    steps = pace[1::2, 0] * (u[2] - u[0])
    ones = np.ones(count)
    rate = sparse.diags_array([-0.5 / steps, 0.5 / steps], offsets=[0, 1], shape=(count, count + 1))
    mean = sparse.diags_array([ones / 2, ones / 2], offsets=[0, 1], shape=(count, count + 1))
    rows = [rate / acceleration] + [
        (sparse.diags_array(t) @ rate + sparse.diags_array(k) @ mean) / axis_acceleration
        for t, k in zip(tangent[1::2].T, bend[1::2].T, strict=True)
    ]
    caps = np.minimum(speed, axis_speed / np.abs(tangent[::2]).max(axis=1)) ** 2
    caps = np.minimum(caps, lateral / np.maximum(np.linalg.norm(bend[::2], axis=1), 1e-12))
    caps[[0, -1]] = 0
    matrix = sparse.vstack(rows + [-row for row in rows])
    bounds = np.column_stack([0 * caps, caps])
    speeds = np.sqrt(
        linprog(-np.ones(count + 1), matrix, np.ones(matrix.shape[0]), bounds=bounds).x
    )
    return np.sum(2 * steps / (speeds[:-1] + speeds[1:]))
