"""When a text table is worth handing to pyarrow, which is quick but slow to load."""

import sys
from importlib.util import find_spec

WORTH_LOADING = 1 << 23
"""Bytes of text that take NumPy about as long to read as pyarrow takes to load."""


def is_large(size: int) -> bool:
    if sys.modules.get("pyarrow.compute") is not None:
        return size > WORTH_LOADING >> 4
    return size > WORTH_LOADING and find_spec("pyarrow") is not None
