"""What a user waits for: starting up, compiling, and a large file in and out."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.inputs import walk
from benchmarks.timing import against, duration, medians, new_table, ratio

ROOT = Path(__file__).parents[1]
BATTEN = [sys.executable, "-m", "batten"]
BY_HAND = """
import sys, numpy as np
from benchmarks.baseline import resample
points = np.loadtxt(sys.argv[1], delimiter=",")
np.savetxt(sys.argv[2], resample(points, len(points)), delimiter=",")
"""


def runner(*command, **settings):
    options = {"cwd": ROOT, "env": os.environ | settings, "capture_output": True}
    return lambda: subprocess.run(command, check=True, **options)


def python(code, *arguments):
    return runner(sys.executable, "-c", code, *arguments)


def process_table():
    table = new_table("Whole process", "run", "time", "beside", "time", "goal")
    numpy, *starts = medians(
        python("import numpy"), python("import batten"), runner(*BATTEN, "--help")
    )
    for name, seconds in zip(("import batten", "batten --help"), starts, strict=True):
        goal = against("within 0.25 s", seconds - numpy <= 0.25)
        table.add_row(name, duration(seconds), "import numpy", duration(numpy), goal)

    small = *BATTEN, "resample", "examples/waypoints.csv", "--step", "0.5"
    warm, scipy = medians(runner(*small), python("import scipy.interpolate"))
    goal = against(f"{ratio(warm / scipy)}, at most 2x", warm <= 2 * scipy)
    table.add_row(
        "resample, warm", duration(warm), "import scipy.interpolate", duration(scipy), goal
    )

    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        runner(*small, NUMBA_CACHE_DIR=folder)()
        cold = time.perf_counter() - start
        table.add_row(
            "resample, first ever", duration(cold), "", "", against("under 10 s", cold < 10)
        )

        source, target = f"{folder}/in.csv", f"{folder}/out.csv"
        np.savetxt(source, walk(1_000_000), delimiter=",")
        large = runner(*BATTEN, "resample", source, "-n", "1000000", "-o", target)
        ours, theirs = medians(large, python(BY_HAND, source, target), rounds=3)
    rival = "loadtxt, SciPy + table, savetxt"
    goal = against("no slower", ours <= theirs)
    table.add_row("resample, a million rows", duration(ours), rival, duration(theirs), goal)
    return table
