"""How well each parameterization recovers a real shape from a few of its points.

Each line is thinned at random, which leaves the gaps very uneven. A method's error is the root mean
square distance from the points left out to its curve through the points kept.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rich import box
from rich.table import Table

import batten
from batten.arrays import Floats
from batten.fitting.parameters.methods import METHODS
from batten.geometry.ground import to_space

SEEDS = range(20)
FEWEST_POINTS = 50
"""A shorter line leaves too few points, once thinned, to have a shape."""


class Kind(NamedTuple):
    """Files that are treated alike. One point in `thinning` is kept."""

    title: str
    pattern: str
    thinning: int
    closed: bool


KINDS = (
    Kind("race tracks", "track/*.csv", 8, True),
    Kind("airfoils", "airfoil/*.dat", 3, False),
    Kind("GPS tracks", "gpx/*.gpx", 3, False),
)


def shape_table(data_folder: str | Path) -> Table:
    """Each method's error over chord's: the geometric mean for each kind of line, and for all."""
    errors = [_errors_of_kind(Path(data_folder), kind) for kind in KINDS]
    errors.append(np.concatenate(errors))
    table = Table(
        "method",
        box=box.MARKDOWN,
        title="Shape: distance to the points left out, as a share of chord's",
        caption=f"Geometric means over {len(errors[-1])} fits ({len(SEEDS)} seeds a line), "
        "without those that a method refused.",
    )
    for title in *(kind.title for kind in KINDS), "all", "refused":
        table.add_column(title, justify="right")
    for column, method in enumerate(METHODS):
        ratios = [each[:, column] / each[:, METHODS.index("chord")] for each in errors]
        table.add_row(method, *map(_geometric_mean, ratios), str(np.isnan(ratios[-1]).sum()))
    return table


def _geometric_mean(ratios: Floats) -> str:
    known = ratios[~np.isnan(ratios)]
    return f"{np.exp(np.log(known).mean()):.2f}" if len(known) else "-"


def _errors_of_kind(folder: Path, kind: Kind) -> Floats:
    """A row for each line and seed, and a column for each method."""
    rows = []
    for points in _lines(folder, kind):
        for seed in SEEDS:
            kept, left_out = _thin(points, kind.thinning, seed)
            rows.append([_error(kept, left_out, method, kind.closed) for method in METHODS])
    if not rows:
        raise batten.BattenError(f"found no {kind.title} in {folder / kind.pattern}")
    return np.array(rows)


def _lines(folder: Path, kind: Kind) -> Iterator[Floats]:
    for path in sorted(folder.glob(kind.pattern)):
        with warnings.catch_warnings(action="ignore", category=batten.BattenWarning):
            features = batten.read(path)
        for feature in features:
            if len(feature.points) >= FEWEST_POINTS:
                yield to_space(feature.points) if feature.geographic else feature.points


def _thin(points: Floats, thinning: int, seed: int) -> tuple[Floats, Floats]:
    """The points kept, both ends among them, and those left out."""
    keep = np.random.default_rng(seed).permutation(len(points)) < len(points) / thinning
    keep[[0, -1]] = True
    return points[keep], points[~keep]


def _error(kept: Floats, left_out: Floats, method: str, closed: bool) -> float:
    try:
        curve = batten.interpolate(kept, method, closed=closed)
    except batten.BattenError:
        return np.nan
    return float(np.sqrt(np.mean(curve.by_length().project(left_out).gap ** 2)))
