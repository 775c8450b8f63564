"""What a user waits for: a whole process, from its start to its end."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.inputs import walk
from benchmarks.timing import ROUNDS, against, duration, new_table, ratio

ROOT = Path(__file__).parents[1]
BATTEN = [sys.executable, "-m", "batten"]

# A child starts with its parent's peak of memory, so a process that holds nothing starts it.
_WATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_SCRIPT = """
import sys, batten
batten.interpolate(batten.read(sys.argv[1])[0].points).resample(100_000)
"""
_BASELINE_SCRIPT = """
import sys, numpy as np
from benchmarks.baseline import resample
resample(np.loadtxt(sys.argv[1], delimiter=",", usecols=(0, 1)), 100_000)
"""
_COPY_TABLE = """
import sys
from pyarrow import csv
csv.write_csv(csv.read_csv(sys.argv[1]), sys.argv[2])
"""


def time_and_memory(command):
    """The seconds that a command takes, and its peak of resident bytes."""
    done = subprocess.run(_python(_WATCH, *command), cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    seconds, peak = done.stdout.split()
    return float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024)


def _python(code, *arguments):
    return [sys.executable, "-c", code, *arguments]


def _add_race(table, ours, theirs, target=None, *, memory_share=np.inf, rounds=ROUNDS):
    """Each side is a name and a command. They take turns, and every run counts, the first too."""
    runs = [[time_and_memory(command) for _, command in (ours, theirs)] for _ in range(rounds)]
    (our_time, our_peak), (their_time, their_peak) = np.median(runs, axis=0)
    met = target and their_time / our_time >= target and our_peak <= memory_share * their_peak
    goal = f"{target}x" + (f", in {memory_share} of the memory" if memory_share < 1 else "")
    table.add_row(
        *(ours[0], duration(our_time), f"{our_peak / 1e6:.0f} MB"),
        *(theirs[0], duration(their_time), f"{their_peak / 1e6:.0f} MB"),
        ratio(their_time / our_time),
        target and against(goal, met),
    )


def _start(table, _data):
    numpy = "import numpy", _python("import numpy")
    _add_race(table, ("import batten", _python("import batten")), numpy)
    _add_race(table, ("batten --help", [*BATTEN, "--help"]), numpy)


def _script(table, data):
    if data:
        track = data / "track" / "Monza.csv"
        ours, theirs = _python(_SCRIPT, track), _python(_BASELINE_SCRIPT, track)
        _add_race(table, ("script", ours), ("SciPy + table", theirs), 3, memory_share=0.5)


def _command(table, _data):
    command = [*BATTEN, "resample", "examples/waypoints.csv", "--step", "0.5"]
    scipy = "import scipy.interpolate"
    _add_race(table, ("command", command), (scipy, _python(scipy)), 1.7)


def _table(table, _data):
    with tempfile.TemporaryDirectory() as folder:
        source, target = f"{folder}/in.csv", f"{folder}/out.csv"
        np.savetxt(source, walk(1_000_000), "%.17g", ",", header="x,y,z", comments="")
        command = [*BATTEN, "resample", source, "-n", "1000000", "-o", target]
        copy = _python(_COPY_TABLE, source, target)
        _add_race(table, ("table", command), ("pyarrow, in and out", copy), 0.5, rounds=5)


ROWS = {"start": _start, "script": _script, "command": _command, "table": _table}


def report(data, names=ROWS):
    columns = "job", "batten", "memory", "peer", "time", "memory", "ratio", "target"
    table = new_table("Whole process", *columns)
    for name in names:
        ROWS[name](table, data)
    return table
