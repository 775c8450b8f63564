"""The one exception and the one warning that batten raises."""

import sys
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from types import FrameType

from batten.messages import Message, Option


class _Report(Exception):  # noqa: N818
    """Its text may name options, by `messages.option`."""

    def __init__(self, message: object = "", *more: object) -> None:
        self.message = Message(message if isinstance(message, str) else str(message))
        super().__init__(str(self.message), *more)

    @property
    def options(self) -> tuple[Option, ...]:
        """The options that the message names, each with a `name` and perhaps a `value`."""
        return self.message.options


class BattenError(_Report, ValueError):
    """Bad input. The message says what is wrong, where, and what to try."""


class BattenWarning(_Report, UserWarning):
    """Input that can be used, but may not mean what its author thinks."""


class UsageError(BattenError):
    """The options themselves are wrong, whatever the data."""


@contextmanager
def as_usage() -> Iterator[None]:
    """Around the checking of options, whose errors a front may tell apart from the data's."""
    try:
        yield
    except BattenError as error:
        raise UsageError(error.message) from error.__cause__


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse an option that is none of the words it can be."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(repr(choice) for choice in choices)
        raise BattenError(f"{name} must be one of {listed}; got {value!r}")


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Start the message of an error with the file, or the part of the input, that it is about."""
    try:
        yield
    except BattenError as error:
        raise BattenError(f"{place}: {error.message.marked}") from error.__cause__


def warn(message: str) -> None:
    """Give a `BattenWarning` at the line that called batten, however deep in it this is."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("batten."):
        level, frame = level + 1, frame.f_back
    warnings.warn(BattenWarning(message), stacklevel=level)
