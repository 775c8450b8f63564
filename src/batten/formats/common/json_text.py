"""JSON text to Python values, for every format that is written in JSON."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

import numpy as np

from batten.errors import BattenError
from batten.formats.common.decoding import decode

MAX_DEPTH = 100
"""The deepest nesting of arrays and objects that is read."""
RECORD_SEPARATOR = "\x1e"

_NOT_BLANK = re.compile(r"\S")
# A string that is never closed runs to the end, which keeps the search linear.
_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_DEPTH_CHANGE = np.zeros(256, dtype=np.int8)
_DEPTH_CHANGE[list(b"[{")] = 1
_DEPTH_CHANGE[list(b"]}")] = -1


def load_json(data: bytes, encoding: str | None = None) -> Any:
    """Parse JSON. Bad syntax, or nesting past `MAX_DEPTH`, is an error with line and column."""
    text = decode(data, encoding)
    with _parsing(text):
        return json.loads(text)


def load_json_sequence(data: bytes, encoding: str | None = None) -> list[Any]:
    """As `load_json`, for one value or several: a line each, or as RFC 8142 separates them."""
    separator = RECORD_SEPARATOR.encode()
    text = decode(data.replace(separator, b" ") if data.startswith(separator) else data, encoding)
    decoder, values, end = json.JSONDecoder(), list[Any](), 0
    with _parsing(text):
        while (start := _NOT_BLANK.search(text, end)) or not values:
            value, end = decoder.raw_decode(text, start.start() if start else end)
            values.append(value)
    return values


@contextmanager
def _parsing(text: str) -> Iterator[None]:
    _check_depth(text)
    try:
        yield
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends early, so it may be cut off" if cut_off else error.msg.lower()
        raise BattenError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}"
        ) from None
    except ValueError:
        raise BattenError("the JSON holds an integer with thousands of digits") from None


def _check_depth(text: str) -> None:
    raw = text.encode(errors="replace")
    blanked = _STRING.sub(lambda string: b" " * len(string.group()), raw)
    changes = _DEPTH_CHANGE[np.frombuffer(blanked, dtype=np.uint8)]
    brackets = np.flatnonzero(changes)
    too_deep = np.cumsum(changes[brackets]) > MAX_DEPTH
    if too_deep.any():
        lines = raw[: brackets[too_deep.argmax()]].decode().split("\n")
        raise BattenError(
            f"line {len(lines)}, column {len(lines[-1]) + 1}: "
            f"the JSON is nested deeper than the limit of {MAX_DEPTH} levels"
        )


def as_json(value: Any) -> Any:
    """Plain values that JSON can hold: a number that is not finite is null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)
