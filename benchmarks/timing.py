"""Timing rivals fairly, and printing the results."""

import statistics
import time

from rich import box
from rich.table import Table

ROUNDS = 7
_BURST = 0.05


def medians(*calls, rounds=ROUNDS):
    """The median seconds of each call, taken in turn so that a slow spell hits all alike.

    A first call, which may compile, is not counted. Quick calls are timed in bursts.
    """
    for call in calls:
        call()
    times = [[] for _ in calls]
    for _ in range(rounds):
        for call, record in zip(calls, times, strict=True):
            stop = time.perf_counter() + _BURST
            while True:
                start = time.perf_counter()
                call()
                record.append(time.perf_counter() - start)
                if start + record[-1] > stop:
                    break
    return [statistics.median(record) for record in times]


def duration(seconds):
    for unit, size in ("s", 1.0), ("ms", 1e-3), ("µs", 1e-6):
        if seconds >= size:
            return (
                f"{seconds / size:.3g} {unit}"
                if seconds < 999 * size
                else f"{seconds / size:.0f} {unit}"
            )
    return f"{seconds * 1e9:.3g} ns"


def ratio(value):
    return f"{value:,.0f}x" if value >= 100 else f"{value:.3g}x"


def against(goal, met):
    return goal if met else f"{goal}: MISSED"


def new_table(title, *columns, caption=None):
    return Table(*columns, title=title, caption=caption, box=box.MARKDOWN)
