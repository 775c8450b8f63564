"""How kernels are compiled and cached.

A `kernel` is called from Python, with one signature: writable float64 or int64 arrays in C order,
and Python scalars. A `helper` is called only from compiled code, with floats or with lanes.
Neither allocates: the caller brings the arrays, which spares all reference counting.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, as in NumPy. There is no fast-math: see `lanes.fma`.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(rb"^from batten\.(arrays|kernels\.\w+) import", re.MULTILINE)


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and run without the interpreter lock."""
    return _cached(function, allocates=False)


def allocating_kernel(function: _Function) -> _Function:
    """A kernel that may make arrays of its own."""
    return _cached(function, allocates=True)


def helper(function: _Function) -> _Function:
    """Compile as a part of the kernels that call it."""
    return _uncached(function, forceinline=False)


def inline(function: _Function) -> _Function:
    """A helper that is copied into each caller, so that constant arguments unroll its loops."""
    return _uncached(function, forceinline=True)


def pasted(function: _Function) -> _Function:
    """A thin helper that is not compiled alone, which would compile all that it calls once more."""
    return cast(_Function, numba.njit(inline="always")(function))


def shared(function: _Function) -> _Function:
    """A plain function that kernels may call too."""
    return cast(_Function, register_jitable(_nrt=False, error_model="numpy")(function))


def _uncached(function: _Function, *, forceinline: bool) -> _Function:
    compile_ = numba.njit(_nrt=False, no_cpython_wrapper=True, forceinline=forceinline, **_OPTIONS)
    return cast(_Function, compile_(function))


def _cached(function: _Function, *, allocates: bool) -> _Function:
    # Numba watches only the kernel's own file, but names the cache after the kernel. With a digest
    # of the imported files in that name, a change to a helper in any of them is noticed too.
    function.__qualname__ += "_" + _digest(function.__module__.removeprefix("batten."))
    compiled = numba.njit(nogil=True, _nrt=allocates, **_OPTIONS)(function)
    with suppress(RuntimeError):  # No folder is writable: compile in every process instead.
        compiled.enable_caching()
    return cast(_Function, compiled)


@cache
def _digest(module: str) -> str:
    """A fingerprint of a module's source and of all that it imports for compiling."""
    try:
        source = (Path(__file__).parents[1] / f"{module.replace('.', '/')}.py").read_bytes()
    except OSError:  # A frozen or zipped program, whose code changes only as a whole.
        return ""
    imported = "".join(_digest(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:12]
