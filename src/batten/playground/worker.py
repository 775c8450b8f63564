"""The one thread that does the library's work, so that the server is always free to answer."""

import warnings
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Thread

from batten.errors import BattenWarning
from batten.playground.sketch import Json
from batten.playground.wording import spoken

Job = Callable[[], Json]


class Worker:
    """Runs jobs in turn. Unlike an executor's thread, it lets Ctrl-C cut a long job short."""

    def __init__(self) -> None:
        self._queue: SimpleQueue[tuple[Job, Future[Json]] | None] = SimpleQueue()
        Thread(target=self._run, name="batten-playground", daemon=True).start()

    def submit(self, job: Job) -> Future[Json]:
        """The job's reply, with its warnings as `notes`."""
        future: Future[Json] = Future()
        self._queue.put((job, future))
        return future

    def close(self) -> None:
        self._queue.put(None)

    def _run(self) -> None:
        for job, future in iter(self._queue.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(with_notes(job))
                except Exception as error:
                    future.set_exception(error)


def with_notes(job: Job) -> Json:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", BattenWarning)
        reply = job()
    notes = (
        spoken(one.message) for each in caught if isinstance(one := each.message, BattenWarning)
    )
    return reply | {"notes": list(dict.fromkeys(notes))}
