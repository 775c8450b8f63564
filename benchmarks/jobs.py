"""Each job beside its peers. Timing starts from the raw points, so the fit and the map count."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from scipy.interpolate import NdBSpline, make_interp_spline

import batten
from benchmarks import baseline, peers
from benchmarks.exact import Exact
from benchmarks.inputs import walk, walks
from benchmarks.timing import against, duration, medians, new_table, ratio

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


def _even(job, size, count, target):
    points = walk(size)
    return Race(
        job,
        lambda: batten.interpolate(points).resample(count),
        "SciPy + table",
        lambda: baseline.resample(points, count),
        Exact(points).error,
        target,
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
        15,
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
        30,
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
        4,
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


def races(data):
    yield _even("dense", 1000, MILLION, 10)
    yield _even("long", 100_000, 100_000, 12)
    yield _even("small", 20, 200, 8)
    yield _random()
    yield _batch()
    yield _fit()
    yield _mesh()
    if data:
        yield _project(data / "track" / "Monza.csv")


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


def jobs_table(data):
    columns = "job", "batten", "error", "peer", "time", "error", "ratio", "target"
    caption = "Errors are the worst distance from the exact place, in mean spans."
    table = new_table("Jobs", *columns, caption=caption)
    for source in races(data), _other_peers():
        for race in source:
            ours, theirs = medians(race.ours, race.theirs, rounds=race.rounds)
            target = race.target and against(f"{race.target}x", theirs / ours >= race.target)
            our_error = f"{race.error(race.ours()):.0e}"
            their_error = f"{(race.their_error or race.error)(race.theirs()):.0e}"
            times = duration(ours), our_error, race.peer, duration(theirs), their_error
            table.add_row(race.job, *times, ratio(theirs / ours), target)
            if race.job == "dense":
                ours, limit = medians(race.ours, lambda: np.full((MILLION, 3), 1.0))
                table.add_row("", "", "", "numpy.full", duration(limit), "", ratio(limit / ours))
    return table
