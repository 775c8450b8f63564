"""A download, the Python lines and the command all give the same file."""

import io
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

import batten
from batten.cli import main
from batten.playground.exporting import FILES

SKETCHES = [
    {},
    {"curve": "exponential", "alpha": 0.35, "degree": 5, "closed": True},
    {"curve": "fair", "dimension": 3},
    {"curve": "catmull-rom", "alpha": 0},
    {"curve": "bessel-overhauser", "closed": True},
    {"curve": "control-polygon", "degree": 2},
    {"curve": "auto", "corners": [2, 5], "dimension": 3, "plane": [1, 2]},
    {"curve": "auto", "corners": [], "closed": True},
    {"curve": "monotone"},
    {"curve": "smooth", "noise": 0.3},
    {"curve": "chord", "corners": [3], "offset": -0.4},
]


def content(path):
    """DXF has a date in it, and a saved file may hold its points too: those give their curves."""
    if path.suffix in (".csv", ".svg"):
        return path.read_bytes()
    curves = [line.curve for line in batten.read(path)]
    return [(one.closed, one.knots.tolist(), one.control_points.tolist()) for one in curves]


@pytest.fixture
def remade(ask, tmp_path, monkeypatch, capsysbinary):
    """The content of a download, and of the files that its Python lines and its command make."""
    monkeypatch.chdir(tmp_path)

    def run(command):
        for stage in command.split(" | "):
            piped = io.BytesIO(capsysbinary.readouterr().out)
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
            assert main(shlex.split(stage)[1:]) == 0

    def remake(**question):
        reply = ask("export", count=17, **question)
        for file in reply["file"], reply["pointsFile"]:
            Path(file["name"]).write_bytes(file["text"].encode())
        result = Path(reply["file"]["name"])
        contents = [content(result)]
        for make in lambda: exec(reply["python"], {}), lambda: run(reply["command"]):
            result.unlink()
            make()
            contents.append(content(result))
        return contents

    return remake


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("sketch", SKETCHES, ids=lambda sketch: sketch.get("curve", "default"))
def test_the_code_makes_the_download(remade, rng, format, sketch):
    points = np.cumsum(rng.normal(size=(8, sketch.get("dimension", 2))), axis=0)
    downloaded, by_python, by_command = remade(points=points, format=format, **sketch)
    assert downloaded == by_python == by_command


@pytest.mark.parametrize("closed", [False, True])
def test_the_code_makes_the_motion(remade, closed):
    limits = {"speed": 2, "acceleration": 1.5, "lateral": None if closed else 0.7}
    sketch = {"points": batten.example("haron-2"), "corners": [3], "closed": closed}
    downloaded, by_python, by_command = remade(format="motion", limits=limits, **sketch)
    assert downloaded == by_python == by_command
    assert downloaded.startswith(b"x,y,time,speed")


def test_an_offset_in_several_parts_is_exported_whole(remade):
    waist = [(0, 0), (4, 0), (5, 1.8), (6, 0), (10, 0), (10, 4), (6, 4), (5, 2.2), (4, 4), (0, 4)]
    downloaded, *others = remade(points=waist, degree=1, closed=True, offset=1, format="csv")
    assert others == [downloaded] * 2
    assert len(downloaded.splitlines()) == 1 + 2 * 17


def test_a_writers_note_reaches_the_page(ask):
    (note,) = ask("export", points=np.eye(3), format="svg")["notes"]
    assert "z" in note
