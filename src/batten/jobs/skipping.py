"""What becomes of a line that fails: it stops the job, or is left out and listed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from batten.errors import BattenError, check_choice, warn
from batten.features.feature import Feature
from batten.jobs.labels import label, naming_line
from batten.messages import Message

ERRORS = ("raise", "skip")

_MOST_EXPLAINED = 20


class Skips:
    """Tells of the first lines that are left out as they come, and counts the rest."""

    def __init__(self, errors: str = "raise") -> None:
        check_choice("errors", errors, ERRORS)
        self.allowed, self._count = errors == "skip", 0

    @contextmanager
    def attempt(self, features: Sequence[Feature], index: int) -> Iterator[None]:
        """Around work on one of several lines."""
        if not self.allowed:
            with naming_line(features, index):
                yield
            return
        try:
            yield
        except BattenError as error:
            self.add(label(features, index), error.message)

    def add(self, which: str, reason: str) -> None:
        self._count += 1
        if self._count <= _MOST_EXPLAINED:
            warn(f"skipped {which}: {Message(reason).marked}")

    def finish(self, results: int) -> None:
        """A job with no result at all has failed."""
        if self._count > _MOST_EXPLAINED:
            warn(f"skipped {self._count - _MOST_EXPLAINED:,} more, {self._count:,} curves in all")
        if not results:
            raise BattenError("every curve was left out, so there is nothing to write")
