"""A user's program, written against batten 0.1.0. It must go on giving the same results.

Run by that release, it wrote the files beside it: `python program.py 0.1.0`.
"""

import contextlib
import inspect
import io
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import typer

import batten
from batten.cli import main
from batten.cli.app import app
from batten.geometry import ground
from batten.plotting.comparison import comparison_figure
from batten.plotting.panel import draw_curve
from batten.plotting.style import new_figure, save_figure
from batten.plotting.surface import plot_surface
from batten.quality.comb import curvature_comb

POINTS = [(0, 0), (6, 0.5), (7, 1.5), (7, 3), (4, 5.5), (13, 7)]
GRID = [[(i, j, np.sin(i + j)) for j in range(4)] for i in range(3)]
SHOWN = (comparison_figure, draw_curve, new_figure, save_figure, plot_surface, curvature_comb)


def objects():
    curve = batten.interpolate(POINTS)
    circle = batten.bspline([(1, 0), (1, 1), (0, 1)], degree=2, weights=[1, 0.5**0.5, 1])
    return curve, circle, curve.by_length(normalized=True), batten.interpolate_surface(GRID)


def values_of(curve, circle, path, surface):
    return [*curve(0.3), *circle(0.3), *path(0.3), *surface(0.3, 0.6)]


def command(line):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), write_through=True)) as out:
        assert main(line.split()) == 0
        return np.loadtxt(io.BytesIO(out.buffer.getvalue()), delimiter=",", skiprows=1)


def results():
    curve, path = batten.interpolate(POINTS), batten.interpolate(POINTS).by_length()
    river = ground.drape(
        batten.interpolate(ground.to_space([(82.4, 30.4), (95, 29.6), (90.5, 22.8)]))
    )
    found = {
        "objects": values_of(*objects()),
        "even": curve.resample(step=4),
        "chords": curve.resample(5, spacing="chord"),
        "methods": [batten.interpolate(POINTS, one).length for one in ("chord", "haron", "foley")],
        "closed": batten.interpolate(POINTS, closed=True, degree=4).resample(4),
        "parameters": batten.interpolate(POINTS, parameters=[0, 1, 2, 30, 31, 32])(15.0),
        "local": [
            batten.catmull_rom(POINTS, alpha=0.5).length,
            batten.bessel_overhauser(POINTS).length,
        ],
        "travel": [*path(12.5), path.curvature(12.5), path.project([3.0, 4.0]).along],
        "carried": path.carry([1, 2, 3, 5, 8, 13], [4.0, 15.0]),
        "frames": curve.frames(0.4),
        "edits": batten.join(curve.split(0.4)).trim(1, 9, by="length").reverse().resample(3),
        "many": batten.resample_many([POINTS, POINTS[:3]], 3).points,
        "strain": batten.assess(curve).strain,
        "ground": [river.length, *ground.to_degrees(river(0.5))],
        "mesh": batten.interpolate_surface(GRID).mesh(3, 3).vertices,
        "command": command("resample --example haron-2 -n 4 --with distance,heading"),
    }
    return {name: np.asarray(value, dtype=float).tolist() for name, value in found.items()}


def signatures(names):
    """Each parameter's name, kind and default, for functions and for the methods of classes."""
    found = {one.__name__: one for one in SHOWN}
    for name in names:
        found[name] = value = getattr(batten, name)
        if name in ("Curve", "ArcLength", "Surface", "Mesh", "Comparison"):
            members = inspect.getmembers(value, inspect.isroutine)
            found |= {
                f"{name}.{key}": one for key, one in members if key[0] != "_" and key not in OWN
            }
    return {
        name: [
            [p.name, p.kind.name, repr(p.default)]
            for p in inspect.signature(one).parameters.values()
        ]
        for name, one in found.items()
        if callable(one) and not name.startswith("Batten")
    }


OWN = ("kept", "unchecked", "locate", "count", "index")
"""What that release called its own, and what a tuple brings."""


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: {flag: repr(one.default) for one in command.params for flag in one.opts}
        for name, command in commands.items()
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    record = {"results": results(), "signatures": signatures(batten.__all__), "flags": flags()}
    lines = (
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in values.items()) + "\n}"
        for part, values in record.items()
    )
    (folder / "record.json").write_text("{" + ",\n".join(lines) + "}\n")
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects()))
