"""Files and examples, as lines of points that the page can edit."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.examples import EXAMPLES, example
from batten.features.feature import Feature
from batten.formats.reading import read
from batten.geometry import ground
from batten.jobs.labels import usable_lines
from batten.playground.limits import MOST_LINES
from batten.playground.sketch import Json, checked_points

_ENDING = re.compile(r"\.[A-Za-z0-9]{1,10}\Z")
_FLATNESS = 2e-3  # Of the points taken from an exact curve, as a share of its size.
_WIDEST = 60  # Degrees from its middle. Farther out, a map in one plane squeezes a line flat.


def examples() -> list[Json]:
    return [document(name, [Feature(example(name))]) for name in EXAMPLES]


def uploaded(name: str, content: bytes) -> Json:
    """A dropped file. Its name is text to show and a hint of the format, and never a path."""
    ending = _ENDING.search(name)
    with TemporaryDirectory(prefix="batten-") as folder:
        path = Path(folder, "dropped" + (ending[0] if ending else ""))
        path.write_bytes(content)
        try:
            return document(name, read(path))
        except BattenError as error:
            raise BattenError(error.message.marked.replace(str(path), name)) from error


def document(name: str, features: Sequence[Feature]) -> Json:
    """The lines of a file. One that the page cannot hold has a `failure` in place of points."""
    usable = usable_lines(features)
    if len(usable) > MOST_LINES:
        warn(f"only the first {MOST_LINES} of the {len(usable):,} curves are listed")
    saved = name.lower().endswith(".json")
    lines = [_line(feature, saved=saved) for feature in usable[:MOST_LINES]]
    if all("failure" in line for line in lines):
        raise BattenError(f"{name}: {lines[0]['failure']}")
    return {"name": name, "lines": lines}


def _line(feature: Feature, *, saved: bool) -> Json:
    try:
        points, remark = _editable(feature, saved=saved)
        if feature.closed and len(points) > 3 and np.array_equal(points[0], points[-1]):
            points = points[:-1]
        points = checked_points(points)
    except BattenError as error:
        return {"name": feature.name, "failure": str(error)}
    widest = np.argsort(-np.ptp(points, axis=0), kind="stable")[:2]
    return {
        "name": feature.name,
        "points": points.tolist(),
        "closed": feature.closed,
        "plane": sorted(widest.tolist()),
        "remark": remark,
    }


def _editable(feature: Feature, *, saved: bool) -> tuple[Floats, str | None]:
    """Points in flat space, and what the user must know if they are not the file's own."""
    if feature.geographic:
        return _on_a_map(feature.points)
    if (curve := feature.curve) is None:
        return feature.points, None
    if saved:
        return curve(
            curve.nodes
        ), "these are the saved curve's points; the curve drawn is a new one"
    points = curve.flatten(max(_FLATNESS * math.dist(*curve.bounds), curve._length_map.floor))
    return points, "these points lie on the file's exact curve; the curve drawn is a new one"


def _on_a_map(degrees: Floats) -> tuple[Floats, str]:
    """Metres east and north, in the plane that touches the Earth at the line's middle."""
    in_space = ground.to_space(degrees)
    middle = ground.to_degrees(in_space.mean(axis=0)).round(4)
    axes = ground.east_north_up(middle)
    if (ground.east_north_up(degrees)[:, 2] @ axes[2]).min() < math.cos(math.radians(_WIDEST)):
        raise BattenError("this line covers too much of the Earth for a flat map")
    remark = (
        f"shown and downloaded as metres east and north of longitude {middle[0]}, latitude "
        f"{middle[1]}; for results in degrees, use batten resample on the file"
    )
    return (in_space - ground.to_space(middle)) @ axes[:2].T, remark
