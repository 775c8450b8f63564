"""Files and examples, as lines of points that the page can edit."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming, warn
from batten.examples import EXAMPLES, example
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions
from batten.formats.common.packing import ending_of, unpacked
from batten.formats.common.source import Source
from batten.formats.reading import read_source, read_table
from batten.geometry import ground
from batten.jobs.labels import usable_lines
from batten.playground import exact
from batten.playground.limits import MOST_LINES, MOST_SEARCHED
from batten.playground.sketch import SMOOTH, Json, checked_points
from batten.playground.wording import spoken

_WIDEST = 60  # Degrees from its middle. Farther out, a map in one plane squeezes a line flat.


class ColumnsError(BattenError):
    """A table that other columns may mend. `names` are those to choose from."""

    names: Sequence[str] = ()


def examples() -> list[Json]:
    noisy = document("noisy", [Feature(_noisy_walk())])
    noisy["lines"][0]["choices"] = {"curve": SMOOTH, "overlays": ["centripetal"]}
    return [*(document(name, [Feature(example(name))]) for name in EXAMPLES), noisy]


def _noisy_walk() -> Floats:
    """A winding path as a receiver records it: a little off everywhere, and far off once."""
    headings = 1.5 * np.cos(np.linspace(0.0, 4 * np.pi, 140))
    path: Floats = np.cumsum(1.5 * np.column_stack([np.cos(headings), np.sin(headings)]), axis=0)
    path += np.random.default_rng(5).normal(0, 0.8, path.shape)
    path[86, 1] += 9
    return path.round(2)


def uploaded(name: str, content: bytes, columns: str | None = None) -> Json:
    """A dropped file. Its name is text to show and a hint of the format, and never a path."""
    with naming(name):
        source = Source(unpacked(content), name)
    if not source.data.strip():
        raise BattenError(f"{name} is empty")
    names = _column_names(source)
    try:
        features = read_source(source, None, ReadOptions(columns=columns))
    except BattenError as error:
        if len(names) < 3 or all(one.name != "columns" for one in error.options):
            raise
        choice = ColumnsError(error.message)
        choice.names = names
        raise choice from error
    return document(name, features) | {"columns": names}


def _column_names(source: Source) -> list[str]:
    """Those of a table, or else none. What is wrong with it is said when it is read."""
    with suppress(BattenError), warnings.catch_warnings(action="ignore"):
        if table := read_table(source, None, ReadOptions(columns=(1, 2))):
            return table.names
    return []


def document(name: str, features: Sequence[Feature]) -> Json:
    """The lines of a file. One that the page cannot hold has a `failure` in place of points."""
    usable = usable_lines(features)
    if len(usable) > MOST_LINES:
        warn(f"only the first {MOST_LINES} of the {len(usable):,} curves are listed")
    saved, thorough = ending_of(name) == ".json", len(usable) <= MOST_SEARCHED
    lines = [_line(feature, saved=saved, thorough=thorough) for feature in usable[:MOST_LINES]]
    if all("failure" in line for line in lines):
        raise BattenError(f"{name}: {lines[0]['failure']}")
    return {"name": name, "lines": lines}


def _line(feature: Feature, *, saved: bool, thorough: bool) -> Json:
    remarks, sketch, points = [], None, feature.points
    try:
        if feature.geographic:
            points, remark = _on_a_map(points)
            remarks.append(remark)
        elif (curve := feature.curve) is not None:
            checked_points(points[:2])
            sketch = exact.recovered(curve, points, thorough=thorough) if saved else None
            if sketch is None:
                sketch = exact.traced(curve)
                remarks.append("the curve drawn is a new one, through points on the file's own")
            points = sketch.points
        if not sketch and feature.closed and len(points) > 3 and (points[0] == points[-1]).all():
            points = points[:-1]
        points = checked_points(points)
    except BattenError as error:
        return {"name": feature.name, "failure": spoken(error.message)}
    if feature.y_down:
        points = points * (1, -1) + 0.0  # The sum makes 0 of -0.
        remarks.append("y is negated, since it points down in SVG")
    widest = np.argsort(-np.ptp(points, axis=0), kind="stable")[:2]
    return {
        "name": feature.name,
        "points": points.tolist(),
        "closed": feature.closed,
        "plane": sorted(widest.tolist()),
        "remark": "; ".join(remarks) or None,
        "choices": sketch.choices() if sketch else {},
    }


def _on_a_map(degrees: Floats) -> tuple[Floats, str]:
    """Metres east and north, in the plane that touches the Earth at the line's middle."""
    in_space = ground.to_space(degrees)
    middle = ground.to_degrees(in_space.mean(axis=0)).round(4)
    axes = ground.east_north_up(middle)
    if (ground.east_north_up(degrees)[:, 2] @ axes[2]).min() < math.cos(math.radians(_WIDEST)):
        raise BattenError("this line covers too much of the Earth for a flat map")
    remark = (
        f"shown and downloaded as metres east and north of longitude {middle[0]}, latitude "
        f"{middle[1]}"
    )
    return (in_space - ground.to_space(middle)) @ axes[:2].T, remark
