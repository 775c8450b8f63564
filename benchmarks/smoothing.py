"""How near a smoother comes to the true path, on simulated recordings of real routes."""

import time
import warnings
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline, make_smoothing_spline
from scipy.signal import lfilter
from scipy.spatial import KDTree

import batten
from benchmarks.timing import duration, new_table

ROUTES = (  # A file, whose last line is used; the number of fixes; the noise in each coordinate.
    ("track/Monza.csv", 600, 3.0),
    ("gpx/korita-zbevnica.gpx", 2500, 3.0),
    ("gpx/ecology-trail-and-lovers-lane-loop.gpx", 1000, 2.0),
    ("trajectory/V102_groundtruth.csv", 500, 0.02),
    ("trajectory/fr2_desk_ORB_kf_mono.txt", 1000, 0.01),
)
CASES = {
    "white": "independent errors",
    "drift": "errors that fade in a few fixes",
    "outliers": "3 in 100 are 15 times as far off",
    "pauses": "three halts, with drift",
    "gaps": "two losses of signal and a long rest",
    "untimed": "no times, and 4 in 10 missing",
}


def report(data):
    table = new_table(
        "Smoothing: distance from the true path as a share of the raw points', and error in length",
        "case",
        "",
        *SMOOTHERS,
        caption="Means over five routes. SciPy's is make_smoothing_spline, tuned by its own "
        "cross-validation. Neither is told the noise.",
    )
    spent = dict.fromkeys(SMOOTHERS, 0.0)
    for seed, (case, meaning) in enumerate(CASES.items()):
        scores = {name: [] for name in SMOOTHERS}
        for file, count, noise in ROUTES:
            route, tree, length = _route(data / file)
            times, points, tame = _recording(route, count, noise, case, np.random.default_rng(seed))
            for name, smoother in SMOOTHERS.items():
                start = time.process_time()
                curve, nodes = smoother(points, None if case == "untimed" else times)
                spent[name] += time.process_time() - start
                ours, raw = (np.linalg.norm(tree.query(p)[0]) for p in (curve(nodes), tame))
                scores[name].append((ours / raw, abs(curve.length / length - 1)))
        cells = ("{:.3f}, {:.1%}".format(*np.mean(rows, axis=0)) for rows in scores.values())
        table.add_row(case, meaning, *cells)
    table.add_row("time", "for all", *map(duration, spent.values()))
    table.add_row("time", "100,000 timed points", duration(_long_run()), "")
    return table


def _batten(points, times):
    curve = batten.smooth(points, times=times)
    return curve, curve.nodes


def _scipy(points, times):
    times = np.arange(len(points), dtype=float) if times is None else times
    splines = [make_smoothing_spline(times, values) for values in points.T]
    return batten.Curve(splines[0].t, np.column_stack([one.c for one in splines]), 3), times


SMOOTHERS = {"batten.smooth": _batten, "SciPy": _scipy}


@cache
def _route(path):
    """The true place at each share of the way, a tree of points along it, and its length."""
    with warnings.catch_warnings(action="ignore", category=batten.BattenWarning):
        line = batten.read(path)[-1]
    points = line.points - line.points[0]
    if line.geographic:
        points = points * (111_200 * np.cos(np.radians(line.points[0, 1])), 111_200)
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    sites = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1) ** 0.5))
    dense = CubicSpline(sites, points, bc_type="natural")(np.linspace(0, sites[-1], 200_000))
    way = np.append(0, np.cumsum(np.linalg.norm(np.diff(dense, axis=0), axis=1)))
    return CubicSpline(way / way[-1], dense), KDTree(dense, 64, compact_nodes=False), way[-1]


def _recording(route, count, noise, case, rng):
    """Times, noisy points, and those points before any became outliers."""
    times, seen = np.arange(count, dtype=float), np.ones(count, bool)
    pace, events = 1 + 0.3 * np.sin(40 * times / count), count * np.array([2, 5, 8]) // 10
    if case == "pauses":
        for at in events:
            pace *= np.clip((abs(times - at) - count / 20) / 5, 0, 1)
    if case == "gaps":
        seen[events[:2, None] + np.arange(15)] = False
        times[events[2] :] += 600
    if case == "untimed":
        seen[1:-1] = rng.random(count - 2) > 0.4
    truth = route(np.append(0, np.cumsum(pace[1:])) / pace[1:].sum())
    errors = rng.normal(size=truth.shape)
    if case in ("drift", "pauses"):
        drift = lfilter([0.6], [1, -0.8], rng.normal(size=truth.shape), axis=0)
        errors = np.sqrt(0.1) * errors + np.sqrt(0.9) * drift
    tame = truth + noise * errors
    wild = rng.random((count, 1)) < (0.03 if case == "outliers" else 0)
    points = tame + wild * rng.normal(0, 15 * noise, truth.shape)
    return times[seen], points[seen], tame[seen]


def _long_run():
    times = np.arange(100_000.0)
    truth = np.column_stack([times, 30 * np.sin(times / 40), 10 * np.cos(times / 70)])
    points = truth + np.random.default_rng(0).normal(size=truth.shape)
    start = time.process_time()
    batten.smooth(points, times=times)
    return time.process_time() - start
