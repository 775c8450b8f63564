"""A million rows of CSV, read and written again, against pyarrow doing only that."""

import tempfile
from functools import partial

import numpy as np
from pyarrow import csv

import batten
from benchmarks.timing import against, duration, medians, new_table, ratio


def lines(rows):
    points = np.random.default_rng(0).normal(size=(rows, 3)).cumsum(axis=0)
    frames = np.arange(rows)
    log = {
        "frame": frames,
        "time": np.datetime64("2024-05-01", "ms") + 100 * frames,
        "mode": np.resize(["walk", "run"], rows),
    }
    return {
        "x, y, z": batten.Feature(points),
        "x, y, an integer, a date, text": batten.Feature(points[:, :2].round(4), columns=log),
    }


def copy(read, write, folder):
    write(f"{folder}/out.csv", read(f"{folder}/in.csv"))


def report(_data, rows=1_000_000):
    table = new_table(
        f"{rows:,} rows of CSV, in and out", "columns", "batten", "pyarrow", "ratio", "goal"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, line in lines(rows).items():
            batten.write(f"{folder}/in.csv", line)
            ours, theirs = medians(
                partial(copy, batten.read, batten.write, folder),
                partial(copy, csv.read_csv, lambda path, one: csv.write_csv(one, path), folder),
                rounds=3,
            )
            goal = against("at most 2x", ours <= 2 * theirs)
            table.add_row(name, duration(ours), duration(theirs), ratio(ours / theirs), goal)
    return table
