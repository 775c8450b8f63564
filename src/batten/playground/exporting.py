"""The result as a file, with the Python lines and the command that make the same one."""

import warnings
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from batten.errors import BattenError, check_choice, warn
from batten.features.feature import Feature
from batten.formats.writing import write
from batten.messages import as_argument, as_flag, named
from batten.playground.layers import Limits, motion_along, offset_distance, offset_of
from batten.playground.sketch import Json, Sketch, plane_of

FILES = {"csv": "even.csv", "svg": "curve.svg", "dxf": "curve.dxf", "json": "curve.json"}
MOTION = "motion"
POINTS_FILE = "points.csv"


class _Result(NamedTuple):
    """What to write, and how to come by it.

    Attributes:
        lines: The Python that follows the making of `curve`.
        expression: The content, in Python.
        command: All of it but the output. Two `{}` stand for the input and the curve's flags.
    """

    name: str
    content: Any
    lines: tuple[str, ...]
    expression: str
    command: str


def export(request: Json) -> Json:
    """CSV holds the dots at equal distances, and each other format the curve itself.

    With an `offset`, that takes the curve's place. The format "motion" is a table at equal times.
    The Python lines have the points in them. The command reads them from `pointsFile`.
    """
    sketch, format = Sketch.from_json(request), request.get("format", "")
    check_choice("format", format, [*FILES, MOTION])
    rows = "".join(f"    {tuple(point)},\n" for point in sketch.points.tolist())
    python, flags, seen = [f"import batten\n\npoints = [\n{rows}]"], sketch.recipe().flags(), sketch
    is_picture = format == "svg"
    if is_picture and (axes := _axes_seen(sketch, request)):
        seen = replace(sketch, points=sketch.points[:, ["xyz".index(axis) for axis in axes]])
        python.append(f"points = [({', '.join(axes)}) for x, y, z in points]")
        flags += f" --columns {','.join(axes)}"
    if format == MOTION:
        result = _motion(seen, Limits.from_json(request))
    elif request.get("offset") is not None:
        result = _offset(seen, format, offset_distance(request))
    else:
        result = _curve(seen, format)
    python += [f"curve = {sketch.recipe().python()}", *result.lines]
    python.append(
        f'batten.write("{result.name}", {result.expression}{", flip_y=True" * is_picture})'
    )
    command = result.command.format(POINTS_FILE, flags) + " --flip-y" * is_picture
    with warnings.catch_warnings(action="ignore" if seen is not sketch else None):
        file = _written(result.name, result.content, flip_y=is_picture)
    return {
        "file": file,
        "pointsFile": _written(POINTS_FILE, sketch.points),
        "python": "\n".join(python) + "\n",
        "command": " ".join(f"batten {command} -o {result.name}".split()),
    }


def _axes_seen(sketch: Sketch, request: Json) -> list[str]:
    """For points in space that are not shown in x-y: their axes, with the two shown first."""
    plane = plane_of(request, sketch.points.shape[1]) if "plane" in request else [0, 1]
    if plane == [0, 1]:
        return []
    if sketch.points.shape[1] == 2 or plane[0] == plane[1]:
        raise BattenError("plane must be two of the axes of points in space")
    across, up, hidden = ("xyz"[axis] for axis in (*plane, 3 - sum(plane)))
    warn(f"SVG is flat, so it shows {across} and {up}, and {hidden} is left out")
    return [across, up, hidden]


def _curve(sketch: Sketch, format: str) -> _Result:
    name, curve, count = FILES[format], sketch.curve(), sketch.count
    if format == "csv":
        command = f"resample {{}} -n {count} {{}}"
        return _Result(name, curve.resample(count), (), f"curve.resample({count})", command)
    if format == "json":  # With its points, which the page needs to open it as it was.
        line = Feature(sketch.points, curve=curve)
        return _Result(name, line, (), "batten.Feature(points, curve=curve)", "fit {} {}")
    return _Result(name, curve, (), "curve", "fit {} {}")


def _offset(sketch: Sketch, format: str, distance: float) -> _Result:
    name, parts, count = f"offset.{format}", offset_of(sketch.curve(), distance), sketch.count
    lines, command = (f"parts = curve.offset({distance})",), f"edit {{}} {{}} --offset {distance}"
    if format != "csv":
        return _Result(name, parts, lines, "parts", command)
    return _Result(
        name,
        [part.resample(count) for part in parts],
        lines,
        f"[part.resample({count}) for part in parts]",
        f"{command} | batten resample - -n {count}",
    )


def _motion(sketch: Sketch, limits: Limits) -> _Result:
    curve, count = sketch.curve(), sketch.count
    motion = motion_along(curve, limits)
    times = motion.times(count)
    options = [named(*pair) for pair in limits.arguments(curve).items()]
    lines = (
        f"motion = batten.fastest(curve, {', '.join(map(as_argument, options))})",
        f"t = motion.times({count})",
        'columns = {"time": t, "speed": motion.speed(t)}',
    )
    return _Result(
        "motion.csv",
        Feature(motion(times), columns={"time": times, "speed": motion.speed(times)}),
        lines,
        "batten.Feature(motion(t), columns=columns)",
        f"move {{}} -n {count} {{}} {' '.join(map(as_flag, options))} --with speed",
    )


def _written(name: str, content: Any, *, flip_y: bool = False) -> Json:
    with TemporaryDirectory(prefix="batten-") as folder:
        write(Path(folder, name), content, flip_y=flip_y)
        return {"name": name, "text": Path(folder, name).read_bytes().decode()}
