"""Timing rivals fairly, and printing the results."""

import statistics
import time

from rich import box
from rich.table import Table

ROUNDS = 7
_BURST = 0.05


def medians(*calls, rounds=ROUNDS):
    """The median seconds of each call, one at a time and in turn, so a slow spell hits all alike.

    Results are kept to the end. Otherwise a call would get back the memory that the one before
    had freed, where a user's script gets fresh pages. A first call, which imports, is not counted.
    """
    kept, times = [call() for call in calls], [[] for _ in calls]
    for _ in range(rounds):
        for call, record in zip(calls, times, strict=True):
            start = time.perf_counter()
            kept.append(call())
            record.append(time.perf_counter() - start)
    return [statistics.median(record) for record in times]


def in_a_burst(call):
    """The median seconds of a call that is made over and over, with warm caches and memory."""
    times, stop = [], time.perf_counter() + ROUNDS * _BURST
    while len(times) < ROUNDS or time.perf_counter() < stop:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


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
