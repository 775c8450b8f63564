"""Whatever is done to the bytes of a drawing or a track, nothing but a `BattenError` comes out."""

import random
import warnings

import numpy as np
import pytest

import batten
from tests.formats.files import POINTS
from tests.formats.tables.test_damaged_tables import ROUNDS, damaged

SHAPES = """<svg xmlns="http://www.w3.org/2000/svg" width="9cm" height="9cm" viewBox="0 0 90 90">
<style>g > .guide {display: none}</style><g transform="rotate(30 1 2) scale(2)">
<path id="a" d="M0 0c1 2 3 4 5 6s1 1 2 0A5 3 20 1 0 9 9z"/><circle class="guide" r="4"/></g>
<use href="#a" x="5"/><rect width="8" height="5" rx="1"/><polygon points="0,0 4,0 0,3"/></svg>"""


def sample(path):
    if path.suffix == ".svg":
        return SHAPES.encode()
    times = np.datetime64("2025-03-18T09:00:00") + np.arange(4)
    track = batten.Feature(POINTS, geographic=True, columns={"time": times, "hr": np.arange(4)})
    batten.write(path, track if path.suffix == ".gpx" else batten.interpolate(POINTS))
    return path.read_bytes()


@pytest.mark.parametrize(("ending", "share"), [("gpx", 1), ("svg", 1), ("dxf", 10)])
def test_only_a_batten_error_comes_out(tmp_path, ending, share):
    chance, path = random.Random(7), tmp_path / f"a.{ending}"
    content, messages = sample(path), []
    warnings.simplefilter("ignore", batten.BattenWarning)
    for _ in range(ROUNDS // share):
        path.write_bytes(damaged(content, chance))
        try:
            assert all(np.isfinite(line.points).all() for line in batten.read(path))
        except batten.BattenError as error:
            messages.append(str(error))
    assert 0 < len(messages) < ROUNDS // share
    assert not [message for message in messages if "\n" in message]
