"""Each job beside its peers. Timing starts from the raw points, so the fit and the map count."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from scipy.interpolate import NdBSpline, make_interp_spline

import batten
from benchmarks import baseline, peers
from benchmarks.exact import Exact
from benchmarks.inputs import walk, walks
from benchmarks.timing import against, duration, in_a_burst, medians, new_table, ratio

MILLION = 1_000_000


class Race(NamedTuple):
    job: str
    ours: Callable
    peer: str
    theirs: Callable
    error: Callable
    target: float | None
    rounds: int = 7
    their_error: Callable | None = None


def _even(job, size, count, target, rounds=7):
    points = walk(size)
    return Race(
        job,
        lambda: batten.interpolate(points).resample(count),
        "SciPy + table",
        lambda: baseline.resample(points, count),
        Exact(points).error,
        target,
        rounds,
    )


def _random():
    points = walk(1000)
    exact = Exact(points)
    wanted = np.random.default_rng(1).uniform(0.0, exact.length, MILLION)
    return Race(
        "random",
        lambda: batten.interpolate(points).by_length()(wanted),
        "SciPy + table",
        lambda: baseline.at_distances(points, wanted),
        lambda result: exact.error(result, wanted),
        24,
    )


def _batch():
    curves = list(walks(10_000, 50))
    judged = {index: Exact(curves[index]) for index in range(0, len(curves), 100)}
    return Race(
        "batch",
        lambda: batten.resample_many(curves, 100),
        "SciPy + table",
        lambda: [baseline.resample(points, 100) for points in curves],
        lambda result: max(exact.error(result[index]) for index, exact in judged.items()),
        60,
        rounds=5,
    )


def _fit():
    points = walk(MILLION)
    sites = baseline.centripetal(points)
    between = (sites[:-1:997] + sites[1::997]) / 2
    expected = baseline.spline(points)(between)
    span = np.linalg.norm(np.diff(points, axis=0), axis=1).mean()
    return Race(
        "fit",
        lambda: batten.interpolate(points),
        "make_interp_spline",
        lambda: make_interp_spline(baseline.centripetal(points), points, bc_type="natural"),
        lambda curve: np.linalg.norm(curve(between) - expected, axis=1).max() / span,
        10,
    )


def _mesh():
    surface = batten.interpolate_surface(walks(30, 30) * 0.1 + np.indices((30, 30, 1)).T[0])
    spline = NdBSpline(surface.knots, surface.control_points, surface.degree)
    places = np.stack(np.meshgrid(*[np.linspace(0, 1, 1000)] * 2, indexing="ij"), axis=-1)
    expected = spline(places).reshape(-1, 3)
    return Race(
        "mesh",
        lambda: surface.mesh(1000, 1000).vertices,
        "NdBSpline",
        lambda: spline(places),
        lambda result: np.abs(result.reshape(-1, 3) - expected).max(),
        1,
    )


def _project(track):
    points = batten.read(track)[0].points
    path, rng = batten.interpolate(points, closed=True).by_length(), np.random.default_rng(2)
    along = rng.uniform(0.0, path.length, 100_000)
    queries = path.beside(along, rng.uniform(-5.0, 5.0, len(along)))
    line = shapely.LineString(path(np.linspace(0.0, path.length, 10_000)))
    geometries = shapely.points(queries)

    def error(found):
        misses = np.abs(found - along)
        return np.minimum(misses, path.length - misses).max() / (path.length / len(points))

    return Race(
        "project",
        lambda: batten.interpolate(points, closed=True).by_length().project(queries).along,
        "Shapely",
        lambda: shapely.line_locate_point(line, geometries),
        error,
        10,
        rounds=3,
    )


RACES = {
    "dense": partial(_even, "dense", 1000, MILLION, 8),
    "long": partial(_even, "long", 100_000, 100_000, 35),
    "small": partial(_even, "small", 20, 200, 14, rounds=1001),
    "random": _random,
    "batch": _batch,
    "fit": _fit,
    "mesh": _mesh,
}


def _other_peers():
    """Both sides get as many samples as the peer can make in about a second."""
    points = walk(100)
    for name, resample, count, fit in peers.installed():
        yield Race(
            f"{count:,} samples",
            lambda count=count: batten.interpolate(points).resample(count),
            name,
            lambda resample=resample, count=count: resample(points, count),
            Exact(points).error,
            None,
            rounds=3,
            their_error=Exact(points, fit).error,
        )


def report(data, names=(*RACES, "project")):
    table = _new_table("Jobs")
    for name in names:
        if name in RACES:
            _add_race(table, RACES[name]())
        elif data:
            _add_race(table, _project(data / "track" / "Monza.csv"))
    return table


def report_peers(_data):
    table = _new_table("Other libraries")
    for race in _other_peers():
        _add_race(table, race)
    return table


def _new_table(title):
    columns = "job", "batten", "error", "peer", "time", "error", "ratio", "target"
    caption = (
        "One call at a time. Errors are the worst distance from the exact place, in mean spans."
    )
    return new_table(title, *columns, caption=caption)


def _add_race(table, race):
    ours, theirs = medians(race.ours, race.theirs, rounds=race.rounds)
    target = race.target and against(f"{race.target}x", theirs / ours >= race.target)
    our_error = f"{race.error(race.ours()):.0e}"
    their_error = f"{(race.their_error or race.error)(race.theirs()):.0e}"
    times = duration(ours), our_error, race.peer, duration(theirs), their_error
    table.add_row(race.job, *times, ratio(theirs / ours), target)
    if race.job == "dense":
        ours, limit = medians(race.ours, lambda: np.full((MILLION, 3), 1.0))
        target = against("1.2 times its time", ours <= 1.2 * limit)
        times = duration(ours), "", "numpy.full", duration(limit), ""
        table.add_row("", *times, ratio(limit / ours), target)
    if race.job in ("dense", "small"):
        ours, theirs = in_a_burst(race.ours), in_a_burst(race.theirs)
        times = duration(ours), "", race.peer, duration(theirs), ""
        table.add_row("  in a burst", *times, ratio(theirs / ours))
