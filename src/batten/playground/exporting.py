"""The result as a file, with the Python lines and the command that make the same one."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from batten.errors import check_choice
from batten.formats.writing import write
from batten.playground.sketch import Json, Sketch

FILES = {"csv": "even.csv", "svg": "curve.svg", "dxf": "curve.dxf", "json": "curve.json"}
POINTS_FILE = "points.csv"


def export(request: Json) -> Json:
    """CSV holds the dots at equal distances, and each other format the curve itself.

    The Python lines have the points in them. The command reads them from `pointsFile`.
    """
    sketch, format = Sketch.from_json(request), request.get("format", "")
    check_choice("format", format, FILES)
    name, curve, recipe = FILES[format], sketch.curve(), sketch.recipe()
    result: Any = curve
    expression, command = "curve", f"fit {POINTS_FILE}"
    if format == "csv":
        result = curve.resample(sketch.count)
        expression = f"curve.resample({sketch.count})"
        command = f"resample {POINTS_FILE} -n {sketch.count}"
    rows = "".join(f"    {tuple(point)},\n" for point in sketch.points.tolist())
    return {
        "file": _written(name, result),
        "pointsFile": _written(POINTS_FILE, sketch.points),
        "python": (
            f"import batten\n\npoints = [\n{rows}]\ncurve = {recipe.python()}\n"
            f'batten.write("{name}", {expression})\n'
        ),
        "command": f"batten {command} {recipe.flags()} -o {name}",
    }


def _written(name: str, content: Any) -> Json:
    with TemporaryDirectory(prefix="batten-") as folder:
        write(Path(folder, name), content)
        return {"name": name, "text": Path(folder, name).read_bytes().decode()}
