"""The example scripts about travel run, and do what they say."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence


def load(name):
    return runpy.run_path(str(Path(__file__).parents[1] / "examples" / name))


def test_the_flight_eases_in_and_out_of_a_constant_speed():
    example = load("fly_through.py")
    path, time = example["trefoil"](), np.linspace(0, 1, 10_001)
    moves = np.diff(path(path.length * example["progress"](time)), axis=0)
    speeds = np.linalg.norm(moves, axis=1) / (path.length * time[1])
    np.testing.assert_allclose(
        speeds, np.interp(time[1:], [0, 0.2, 0.8, 1], [0, 1.25, 1.25, 0]), atol=4e-4
    )
    assert np.ptp(speeds[2000:8000]) < 1e-4


def test_the_flight_is_saved_as_an_animation(tmp_path):
    load("fly_through.py")["main"](tmp_path / "flight.gif", 4)
    with Image.open(tmp_path / "flight.gif") as film:
        pictures = [np.array(picture.convert("L"), int) for picture in ImageSequence.Iterator(film)]
    assert len(pictures) == 4
    assert abs(pictures[1] - pictures[0]).mean() > 5
    assert abs(pictures[3] - pictures[0]).mean() == pytest.approx(0, abs=1)


def test_the_lap_is_recovered_from_its_fixes(capsys):
    example = load("lap.py")
    track, _ = example["circuit"]()
    truth = example["drive"](track)
    np.testing.assert_allclose(example["follow"](track, track.beside(*truth)), truth, atol=1e-6)
    example["main"]()
    assert re.search(r"off the track: [1-9].*bridge: [1-9]", capsys.readouterr().out, re.DOTALL)
