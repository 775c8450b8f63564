"""Small lines for the tests of the geographic formats."""

import json
import random
import warnings

import numpy as np

import batten

WALK = np.array([[4.0, 52.0], [4.003, 52.001], [4.004, 52.003], [4.008, 52.004]])
TIMES = np.datetime64("2025-06-01T08:00:00", "us") + np.arange(4) * np.timedelta64(5, "s")
SHELL = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]
HOLE = [[1, 1], [1, 2], [2, 2], [1, 1]]
ISLET = [[5, 0], [6, 0], [6, 1], [5, 0]]


def walk(**fields):
    return batten.Feature(WALK, geographic=True, **fields)


def read_bytes(folder, name, content, **options):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return batten.read(folder / name, **options)


def read_geometry(folder, kind, coordinates, **options):
    text = json.dumps({"type": kind, "coordinates": coordinates})
    return read_bytes(folder, "shape.geojson", text, **options)


def check_mutants(folder, name, content, count=60, seed=0):
    """A damaged copy gives finite lines or an error of one line, and nothing else."""
    content = content.encode() if isinstance(content, str) else content
    rng, refused = random.Random(seed), 0
    for _ in range(count):
        data = bytearray(content)
        for _ in range(rng.choice([1, 1, 3])):
            at = rng.randrange(len(data) + 1)
            words = [b"", b"-1", b"nan", b"9" * 25, b"1e999", b" ", b"\n", rng.randbytes(1)]
            word = rng.choice(words)
            data[at : at + rng.choice([len(word), len(word), 1, 9, len(data)])] = word
        try:
            with warnings.catch_warnings(action="ignore", category=batten.BattenWarning):
                lines = read_bytes(folder, name, bytes(data))
        except batten.BattenError as error:
            refused += 1
            message = str(error)
        else:
            message = ""
            assert all(np.isfinite(line.points).all() for line in lines)
            assert all(len(c) == len(line.points) for line in lines for c in line.columns.values())
        assert "\n" not in message
    assert refused
