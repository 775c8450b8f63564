"""The one exception and the one warning that batten raises."""

import inspect
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager


class BattenError(ValueError):
    """Bad input. The message says what is wrong, where, and what to try."""


class BattenWarning(UserWarning):
    """Input that can be used, but may not mean what its author thinks."""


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
        raise BattenError(f"{place}: {error}") from error.__cause__


def warn(message: str) -> None:
    """Give a `BattenWarning` at the line that called batten, however deep in it this is."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("batten."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, BattenWarning, stacklevel=level)
