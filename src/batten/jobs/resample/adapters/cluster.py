"""Parts of a stream, worked on by a Dask cluster.

This process reads and writes, so the workers need no shared file system. The scheduler keeps each
part until it is done, and gives it to another worker if one is lost.
"""

import logging
import os
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from batten.errors import BattenError, BattenWarning, warn
from batten.extras import needs_extra
from batten.formats.tables.parquet.partitions import Partition
from batten.jobs.resample.adapters.streaming import Mapper, Output, Work
from batten.kernels.runtime.threads import thread_count

with needs_extra("dask", "a cluster"):
    import dask
    import distributed

CONNECT_SECONDS = 3
WORKER_SECONDS = 120
"""How long to wait while the cluster has no worker."""

_PARTS_A_THREAD, _MOST_PARTS = 2, 32
_SETTINGS = {
    "distributed.admin.large-graph-warning-threshold": "1 TB",  # A part travels with its task.
    "distributed.worker.profile.enabled": False,
}


@contextmanager
def cluster_mapper(scheduler: str | None, workers: int | None) -> Iterator[Mapper]:
    """Work on the cluster at an address, or on a new one of so many processes on this machine."""
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_SETTINGS))
        stack.enter_context(_quiet())
        address = scheduler if workers is None else stack.enter_context(_local_cluster(workers))
        try:
            client = distributed.Client(
                address, timeout=CONNECT_SECONDS if workers is None else 60, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise BattenError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
        yield partial(_on_cluster, stack.enter_context(client))


@contextmanager
def _local_cluster(workers: int) -> Iterator[Any]:
    with (
        TemporaryDirectory() as folder,
        dask.config.set({"temporary-directory": folder}),
        distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=None,
            silence_logs=logging.CRITICAL,
            env={"BATTEN_NUM_THREADS": str(max(thread_count() // workers, 1))},
        ) as cluster,
    ):
        yield cluster


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs with a traceback what it also raises."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _on_cluster(client: Any, work: Work, parts: Iterable[Partition]) -> Iterator[Output]:
    """Only a few parts are under way at a time, which bounds the memory here and there."""
    waiting: deque[Any] = deque()
    try:
        for number, part in enumerate(parts):
            room = min(_PARTS_A_THREAD * _threads(client), _MOST_PARTS)
            while len(waiting) >= room:
                yield from _outputs(client, waiting.popleft())
            # A slice would be sent with all the rows that it was cut from.
            own = part._replace(table=part.table.take(np.arange(len(part.table))))
            key = f"batten-{os.urandom(8).hex()}"
            waiting.append(client.submit(partial(_attempt, work, own), key=key, priority=-number))
        while waiting:
            yield from _outputs(client, waiting.popleft())
    except BattenError:
        raise
    except Exception as error:  # Whatever went wrong on another machine is raised here.
        raise BattenError(
            f"the cluster failed: {type(error).__name__}: {error}; "
            "every worker needs this version of batten, with the 'tables' extra"
        ) from error


def _threads(client: Any) -> int:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise BattenError(f"the cluster has had no worker for {WORKER_SECONDS} seconds") from None
    return max(int(sum(client.nthreads().values())), 1)


def _outputs(client: Any, future: Any) -> list[Output]:
    while not future.done():
        with suppress(TimeoutError):
            future.exception(timeout=5)
        _threads(client)
    outputs, notes = future.result()
    for note in notes:
        warn(note)
    return list(outputs)


def _attempt(work: Work, part: Partition) -> tuple[list[Output], list[str]]:
    """On a worker, whose warnings nobody would see."""
    with warnings.catch_warnings(record=True, action="always", category=BattenWarning) as caught:
        outputs = list(work(part))
    return outputs, list(
        dict.fromkeys(getattr(one.message, "message", str(one.message)) for one in caught)
    )
