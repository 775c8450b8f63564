"""Where the kernels' machine code comes from: the extension of a built wheel, or Numba.

`BATTEN_KERNELS` overrules the choice. It is `numba`, or one of the extension's instruction sets.
"""

import os
import zlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from batten.errors import BattenError

EXTENSION = "batten.kernels.runtime._native"
NUMBA = "numba"


def describe_kernels() -> str:
    """The route in use, in a few words."""
    route = chosen_route()
    return "compiled by Numba on first use" if route == NUMBA else f"precompiled for {route}"


def extension_kernels() -> dict[str, Callable[..., Any]] | None:
    """Every kernel by its full name, or None if Numba is to compile them."""
    route = chosen_route()
    return None if route == NUMBA else import_module(EXTENSION).kernels(route)


@cache
def chosen_route() -> str:
    """The fastest that can run here, unless `BATTEN_KERNELS` names another."""
    extension = _current_extension()
    routes: list[str] = extension.instruction_sets() if extension else []
    asked = os.environ.get("BATTEN_KERNELS", "").strip().lower()
    if asked in routes or (routes and not asked):
        return asked or routes[0]
    if find_spec(NUMBA):
        routes.append(NUMBA)
    if not routes:
        cause = "have changed since they were built" if find_spec(EXTENSION) else "are not built"
        raise BattenError(
            f"batten's kernels {cause}, and Numba is not there to compile them; "
            "install batten again, or run: pip install numba"
        )
    if asked and asked not in routes:
        raise BattenError(f"BATTEN_KERNELS can be {' or '.join(routes)} here; got {asked!r}")
    return NUMBA


def _current_extension() -> ModuleType | None:
    """The extension, if there is one and it was built from the source that is here."""
    if not find_spec(EXTENSION):
        return None
    extension = import_module(EXTENSION)
    return extension if source_checksum() in (extension.CHECKSUM, None) else None


def source_checksum() -> str | None:
    """A checksum of all that kernels are compiled from. None in a program frozen without source."""
    kernels = os.path.dirname(os.path.dirname(__file__))  # noqa: PTH120 (pathlib is slow to import)
    paths = sorted(
        f"{folder}/{name}"
        for folder, _, names in os.walk(kernels)
        for name in names
        if name.endswith(".py")
    )
    if not paths:
        return None
    checksum = 0
    for path in f"{kernels}/../arrays.py", *paths:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            checksum = zlib.crc32(os.fsencode(path[len(kernels) :]) + file.read(), checksum)
    return f"{checksum:08x}"
