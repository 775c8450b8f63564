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

from batten.kernels.runtime.pipeline import CompactCompiler

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, as in NumPy. There is no fast-math: see `lanes.fma`.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(rb"^from batten\.(arrays|kernels[\w.]*) import", re.MULTILINE)


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and run without the interpreter lock."""
    # Numba watches only the kernel's own file, but names the cache after the kernel. With a digest
    # of the imported files in that name, a change to a helper in any of them is noticed too.
    function.__qualname__ += "_" + _digest(function.__module__.removeprefix("batten."))
    compile_ = numba.njit(nogil=True, _nrt=False, pipeline_class=CompactCompiler, **_OPTIONS)
    compiled = compile_(function)
    with suppress(RuntimeError):  # No folder is writable: compile in every process instead.
        compiled.enable_caching()
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """Compile as a part of the kernels that call it."""
    return _uncached(function, pipeline_class=CompactCompiler)


def inline(function: _Function) -> _Function:
    """A helper that is always copied into its callers."""
    return _uncached(function, pipeline_class=CompactCompiler, forceinline=True)


def unrolled(function: _Function) -> _Function:
    """An inline helper whose loops are unrolled or vectorised, with those of the ones it calls."""
    return _uncached(function, forceinline=True)


def pasted(function: _Function) -> _Function:
    """A thin helper that is not compiled alone, which would compile all that it calls once more."""
    return cast(_Function, numba.njit(inline="always")(function))


def shared(function: _Function) -> _Function:
    """A plain function that kernels may call too."""
    return cast(_Function, register_jitable(_nrt=False, error_model="numpy")(function))


def _uncached(function: _Function, **options: Any) -> _Function:
    compile_ = numba.njit(_nrt=False, no_cpython_wrapper=True, **options, **_OPTIONS)
    return cast(_Function, compile_(function))


@cache
def _digest(module: str) -> str:
    """A fingerprint of a module's source and of all that it imports for compiling."""
    try:
        source = (Path(__file__).parents[2] / f"{module.replace('.', '/')}.py").read_bytes()
    except OSError:  # A frozen or zipped program, whose code changes only as a whole.
        return ""
    imported = "".join(_digest(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:12]
