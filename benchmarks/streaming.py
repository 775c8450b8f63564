"""A million curves from Parquet to Parquet, by the command: its time and its memory."""

import tempfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.process import BATTEN, time_and_memory
from benchmarks.timing import against, duration, new_table

POINTS = 20


def write_fleet(path, curves, *, scattered):
    """Drives with about 5 between points: one after another, or all at once in order of time."""
    rng = np.random.default_rng(0)
    headings = rng.uniform(0, 7, (curves, 1)) + rng.normal(0, 0.3, (curves, POINTS)).cumsum(axis=1)
    places = (rng.uniform(3, 7, headings.shape) * np.exp(1j * headings)).cumsum(axis=1)
    places += rng.uniform(0, 1e4, (curves, 2)) @ [[1], [1j]]
    ids = np.broadcast_to(np.arange(curves)[:, None], places.shape)
    ids, places = (one.ravel("F" if scattered else "C") for one in (ids, places))
    pq.write_table(pa.table({"id": ids, "x": places.real, "y": places.imag}), path)


def measure(folder, curves, *, scattered):
    """The seconds, the peak of resident bytes, and the rows written."""
    source, target = f"{folder}/tracks.parquet", f"{folder}/out.parquet"
    write_fleet(source, curves, scattered=scattered)
    command = *BATTEN, "resample", source, "--by", "id", "--step", "5", "-o", target
    return *time_and_memory(command), pq.read_metadata(target).num_rows


def report(_data, curves=1_000_000):
    title = f"{curves:,} curves of {POINTS} points, Parquet to Parquet"
    table = new_table(title, "a curve's rows", "rows out", "time", "peak memory", "goal")
    with tempfile.TemporaryDirectory() as folder:
        for name, scattered in ("together", False), ("scattered", True):
            seconds, peak, rows = measure(folder, curves, scattered=scattered)
            goal = against("under 2 GB", peak < 2e9)
            table.add_row(name, f"{rows:,}", duration(seconds), f"{peak / 1e9:.2f} GB", goal)
    return table
