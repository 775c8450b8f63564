"""Runs the chunks of a large job on several threads.

Chunks are cut by size alone, so results do not depend on the number of threads.
"""

import os
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from batten.errors import BattenError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Result = TypeVar("_Result")


def thread_count() -> int:
    """The cores that this process may use, capped by `BATTEN_NUM_THREADS`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cap = os.environ.get("BATTEN_NUM_THREADS", "").strip()
    if cap and not (cap.isdecimal() and int(cap) > 0):
        raise BattenError(f"BATTEN_NUM_THREADS must be a whole number above 0; got {cap!r}")
    return min(cores or 1, int(cap)) if cap else cores or 1


@cache
def _pool() -> "Executor":
    from concurrent.futures import ThreadPoolExecutor  # Slow to import, and most jobs are small.

    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="batten")


if hasattr(os, "register_at_fork"):  # A child has none of its parent's threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_chunks(work: Callable[[int, int], _Result], total: int, size: int) -> list[_Result]:
    """The results of `work(first, stop)` on each `size` of `total` items, in order.

    Ctrl-C is heard between chunks, so a chunk should take no more than some milliseconds.
    """
    if total <= size:
        return [work(0, total)]
    firsts = range(0, total, size)
    waiting = iter(firsts)
    results: dict[int, _Result] = {}

    def take_chunks() -> None:
        try:
            for first in waiting:
                results[first] = work(first, min(first + size, total))
        finally:
            for _ in waiting:  # After an error or Ctrl-C, leave nothing for the other threads.
                pass

    others = [_pool().submit(take_chunks) for _ in range(min(thread_count(), len(firsts)) - 1)]
    take_chunks()  # This thread works too, so a busy pool delays nothing.
    for other in others:
        if not other.cancel():
            other.result()
    return [results[first] for first in firsts]
