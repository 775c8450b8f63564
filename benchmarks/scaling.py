"""How time and memory grow, and the cost of single calls."""

import tracemalloc

import numpy as np

import batten
from benchmarks import playground
from benchmarks.inputs import walk
from benchmarks.timing import against, duration, medians, new_table, ratio


def _peak(call):
    """The most memory that a call holds, and how much of that is its result."""
    tracemalloc.start()
    result = call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak, result.nbytes


def _job(size, count):
    points = walk(size)
    return lambda: batten.interpolate(points).resample(count)


def _output_alone(_, count):
    return lambda: np.full((count, 3), 1.0)


def report_growth(_data):
    columns = "points", "samples", "time", "growth", "numpy.full's", "memory's", "beyond output"
    table = new_table("Growth, from a tenth of the size", *columns, "goal")
    for small, large in [
        ((10_000, 10_000), (100_000, 100_000)),
        ((100_000, 100_000), (1_000_000, 1_000_000)),
        ((1000, 1_000_000), (1000, 10_000_000)),
        ((1000, 10_000_000), (1000, 100_000_000)),
    ]:
        before, after = medians(_job(*small), _job(*large), rounds=3)
        (little, _), (peak, output) = _peak(_job(*small)), _peak(_job(*large))
        each = (peak - output) / large[0]
        least, most = medians(_output_alone(*small), _output_alone(*large), rounds=3)
        met = after / before <= max(12, most / least) and peak / little <= 12 and each <= 1000
        growth = map(ratio, (after / before, most / least, peak / little))
        cells = duration(after), *growth, f"{each:.0f} B a point", against("12x, 1 kB", met)
        table.add_row(*(f"{size:,}" for size in large), *cells)
    return table


def report_calls(_data):
    table = new_table("Single calls", "call", "time", "goal")
    curve, few, many = batten.interpolate(walk(1000)), walk(100), walk(10_000)
    path = curve.by_length()
    for name, call, repeats, goal in [
        ("path(1.5)", lambda: [path(1.5) for _ in range(1000)], 1000, 2e-6),
        ("curve(0.5)", lambda: [curve(0.5) for _ in range(1000)], 1000, 2e-6),
        ("fair, 100 points", lambda: batten.interpolate(few, "fair"), 1, 0.05),
        ("fair, 10,000 points", lambda: batten.interpolate(many, "fair"), 1, 5.0),
    ]:
        seconds = medians(call)[0] / repeats
        table.add_row(name, duration(seconds), against(duration(goal), seconds <= goal))
    seconds, goal = playground.reply_seconds(), playground.GOAL
    name = f"a drag in the playground, {playground.POINTS} points"
    table.add_row(name, duration(seconds), against(duration(goal), seconds <= goal))
    return table
