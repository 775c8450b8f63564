"""A download, the Python lines and the command all give the same file."""

import shlex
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
]


def content(path):
    """DXF has a date in it, and a saved file may hold its points too: those give their curves."""
    if path.suffix in (".csv", ".svg"):
        return path.read_bytes()
    (feature,) = batten.read(path)
    return feature.closed, feature.curve.knots.tolist(), feature.curve.control_points.tolist()


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("sketch", SKETCHES, ids=lambda sketch: sketch.get("curve", "default"))
def test_the_code_makes_the_download(ask, rng, tmp_path, monkeypatch, format, sketch):
    monkeypatch.chdir(tmp_path)
    points = np.cumsum(rng.normal(size=(8, sketch.get("dimension", 2))), axis=0)
    reply = ask("export", points=points, format=format, count=17, **sketch)
    for file in reply["file"], reply["pointsFile"]:
        Path(file["name"]).write_bytes(file["text"].encode())
    result = Path(reply["file"]["name"])
    downloaded = content(result)

    result.unlink()
    exec(reply["python"], {})
    assert content(result) == downloaded

    result.unlink()
    assert main(shlex.split(reply["command"])[1:]) == 0
    assert content(result) == downloaded


def test_a_writers_note_reaches_the_page(ask):
    (note,) = ask("export", points=np.eye(3), format="svg")["notes"]
    assert "z" in note
