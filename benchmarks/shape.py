"""How well each method recovers a real shape from a few of its points, beside SciPy's splines.

Each line is thinned, evenly and at random. A curve's error is the root mean square distance from
the points left out to it. The files, and their authors, are listed with the data.
"""

import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import interpolate as scipy

import batten
from batten.fitting.parameters.methods import ALL_METHODS
from benchmarks.timing import new_table

TRIALS = 8
FEWEST_POINTS, MOST_LINES = 50, 5
"""A shorter line leaves too few points, once thinned, to have a shape."""


class Kind(NamedTuple):
    """Files that are treated alike. One point in `thinning` is kept."""

    title: str
    pattern: str
    thinning: int
    closed: bool = False


KINDS = (
    Kind("race tracks", "track/*.csv", 8, closed=True),
    Kind("airfoils", "airfoil/*.dat", 3),
    Kind("GPS tracks", "gpx/*.gpx", 3),
    Kind("rivers", "geojson/*rivers*.json", 2),
)


def _by_scipy(build, points, closed):
    """On summed chords, as SciPy's manual does. A loop is the middle one of three laps."""
    laps = np.vstack([points, points, points, points[:1]]) if closed else points
    sites = np.append(0, np.cumsum(np.linalg.norm(np.diff(laps, axis=0), axis=1)))
    distinct = np.append(True, np.diff(sites) > 0)
    curve = batten.Curve.from_scipy(build(sites[distinct], laps[distinct]))
    return curve.trim(sites[len(points)], sites[2 * len(points)]) if closed else curve


def _by_batten(method, points, closed):
    return batten.interpolate(points, method, closed=closed)


BASELINE = "SciPy CubicSpline, natural"
BUILDERS = {
    **{method: partial(_by_batten, method) for method in ALL_METHODS},
    BASELINE: partial(_by_scipy, partial(scipy.CubicSpline, bc_type="natural")),
    "SciPy make_interp_spline": partial(_by_scipy, scipy.make_interp_spline),
    "SciPy Akima1DInterpolator": partial(_by_scipy, scipy.Akima1DInterpolator),
    "SciPy PchipInterpolator": partial(_by_scipy, scipy.PchipInterpolator),
}


def report(data):
    """Each error over the baseline's: the geometric mean for each kind of line, and for all."""
    with warnings.catch_warnings(action="ignore", category=batten.BattenWarning):
        errors = [_errors(data, kind) for kind in KINDS]
    errors.append(np.concatenate(errors))
    table = new_table(
        "Shape: distance to the points left out, over that of SciPy's natural cubic",
        "method",
        *(kind.title for kind in KINDS),
        "all",
        "refused",
        caption=f"Geometric means over {len(errors[-1])} fits, without those that were refused.",
    )
    for column, name in enumerate(BUILDERS):
        ratios = [each[:, column] / each[:, list(BUILDERS).index(BASELINE)] for each in errors]
        table.add_row(name, *map(_geometric_mean, ratios), str(np.isnan(ratios[-1]).sum()))
    return table


def _geometric_mean(ratios):
    known = ratios[~np.isnan(ratios)]
    return f"{np.exp(np.log(known).mean()):.2f}" if len(known) else "-"


def _errors(folder, kind):
    """A row for each line and trial, and a column for each builder."""
    rows = []
    for points in _lines(folder, kind):
        for trial in range(TRIALS):
            kept = _thinned(len(points), kind.thinning, trial)
            rows.append([_error(build, points, kept, kind.closed) for build in BUILDERS.values()])
    if not rows:
        raise batten.BattenError(f"found no {kind.title} in {folder / kind.pattern}")
    return np.array(rows)


def _lines(folder, kind):
    features = [line for path in sorted(folder.glob(kind.pattern)) for line in batten.read(path)]
    lines = [line.space.embed(line.points) for line in features]
    return [points for points in lines if len(points) >= FEWEST_POINTS][:MOST_LINES]


def _thinned(count, thinning, trial):
    """Which points are kept, both ends among them."""
    shuffled = np.random.default_rng(trial).permutation(count)
    kept = (shuffled if trial % 2 else np.arange(count) + trial // 2) % thinning == 0
    kept[[0, -1]] = True
    return kept


def _error(build, points, kept, closed):
    try:
        curve = build(points[kept], closed)
    except batten.BattenError:
        return np.nan
    return float(np.sqrt(np.mean(curve.by_length().project(points[~kept]).gap ** 2)))
