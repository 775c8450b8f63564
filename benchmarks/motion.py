"""The fastest motion along a curve, beside toppra: the time to find it, its duration and excess."""

import math
from importlib.util import find_spec

import numpy as np

import batten
from benchmarks.timing import against, duration, medians, new_table, ratio

_AXIS_SPEED, _AXIS_ACCELERATION = 2.0, 5.0
_LEAST = {"arm": 16.8753, "lap": 123.918}
_ARM_GOAL = 10
_LAP_GOAL = 0.010
_SAMPLES = 20_000


def report(data):
    table = new_table(
        "Motion",
        *(
            "Job",
            "By",
            "Time",
            "Over batten's",
            "Duration",
            "Over the least",
            "Worst excess",
            "Goal",
        ),
        caption="An excess over a limit is found from differences of positions.",
    )
    _arm_rows(table)
    if data is not None:
        _lap_row(table, np.loadtxt(data / "track" / "Monza.csv", delimiter=",")[:, :2])
    return table


def _arm_rows(table):
    poses = np.random.default_rng(11).uniform(-2, 2, (12, 6))
    limits = {"axis_speed": _AXIS_SPEED, "axis_acceleration": _AXIS_ACCELERATION}
    rivals = {"batten": lambda: batten.fastest(batten.interpolate(poses), **limits)}
    if find_spec("toppra"):
        nodes = batten.interpolate(poses).nodes
        rivals["toppra"] = lambda: _toppra(nodes, poses, "ParametrizeSpline")
        rivals["toppra, steady steps"] = lambda: _toppra(nodes, poses, "ParametrizeConstAccel")
    times = medians(*rivals.values())
    for (name, find), seconds in zip(rivals.items(), times, strict=True):
        motion = find()
        velocity, acceleration = _differences(motion)
        worst = max(
            np.abs(velocity).max() / _AXIS_SPEED, np.abs(acceleration).max() / _AXIS_ACCELERATION
        )
        gain = seconds / times[0]
        goal = against(f"{_ARM_GOAL}x", gain >= _ARM_GOAL) if name == "toppra" else ""
        table.add_row(
            "arm", name, duration(seconds), ratio(gain), *_quality("arm", motion, worst), goal
        )


def _lap_row(table, points):
    def find():
        track = batten.interpolate(points, closed=True)
        return batten.fastest(track, speed=80, acceleration=6, braking=math.inf, grip=12, lap=True)

    (seconds,), motion = medians(find), find()
    speeds, forces = (np.linalg.norm(part, axis=1) for part in _differences(motion))
    t, step = np.linspace(0, motion.duration, _SAMPLES, retstep=True)
    rise = np.diff(motion.distance_at(t), 2).max() / step**2
    worst = max(speeds.max() / 80, forces.max() / 12, rise / 6)
    goal = against(duration(_LAP_GOAL), seconds <= _LAP_GOAL)
    table.add_row("lap", "batten", duration(seconds), "", *_quality("lap", motion, worst), goal)


def _toppra(nodes, poses, parametrizer):
    """On the same natural cubic spline, at its default grid."""
    import toppra

    path = toppra.SplineInterpolator(nodes, poses, bc_type="natural")
    limits = [
        toppra.constraint.JointVelocityConstraint(np.full(6, _AXIS_SPEED)),
        toppra.constraint.JointAccelerationConstraint(np.full(6, _AXIS_ACCELERATION)),
    ]
    return toppra.algorithm.TOPPRA(limits, path, parametrizer=parametrizer).compute_trajectory(0, 0)


def _differences(motion):
    t, step = np.linspace(0, motion.duration, _SAMPLES, retstep=True)
    points = motion(t)
    return np.diff(points, axis=0) / step, np.diff(points, 2, axis=0) / step**2


def _quality(job, motion, worst):
    over = motion.duration / _LEAST[job] - 1
    return f"{motion.duration:.4f} s", f"{over:+.2%}", f"{max(worst - 1, 0):.1e}"
