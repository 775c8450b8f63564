"""Progress, shown only on a terminal and only once the work has proved long."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from threading import Timer
from typing import TypeVar

PATIENCE = 0.7
"""Seconds before anything is shown."""

Advance = Callable[[int], None]
_Item = TypeVar("_Item")


@contextmanager
def working(description: str, total: int | None = None) -> Iterator[Advance]:
    """Show that work is going on. Tell what this yields how many more of the `total` are done."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.TextColumn(description, markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    )
    task = display.add_task(description, total=None if total == 1 else total)
    timer = Timer(PATIENCE, display.start)
    timer.start()
    try:
        yield lambda count: display.advance(task, count)
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()


def collected(items: Iterable[_Item], total: int, description: str) -> list[_Item]:
    """The items as a list, with progress while they are made."""
    done = []
    with working(description, total) as advance:
        for item in items:
            done.append(item)
            advance(1)
    return done
