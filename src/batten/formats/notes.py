"""Telling the user of a doubt that does not stop the work."""

import inspect
import warnings

from batten.errors import BattenWarning


def warn(message: str) -> None:
    """Raise a `BattenWarning` at the line that called `read` or `write`, however deep this is."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("batten."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, BattenWarning, stacklevel=level)
