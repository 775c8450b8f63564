"""Handing kernels and helpers to Numba, which compiles them on first use and keeps the result."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

from batten.kernels.runtime.compiling.pipeline import CompactCompiler
from batten.kernels.runtime.compiling.signatures import Kind, Signature, declared_signature

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, as in NumPy. There is no fast-math: see `lanes.fma`.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_PACKAGE = Path(__file__).parents[3]
_IMPORT = re.compile(rb"^from batten\.(arrays|kernels(?!\.runtime)[\w.]*) import", re.MULTILINE)


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """A function that is only ever compiled for the signature that it declares."""

    called_from_python = True
    """The build of the extension turns this off: it wants neither Numba's wrapper nor its cache."""

    @cached_property
    def declared(self) -> Signature:
        return declared_signature(self.py_func)

    def compile(self, _asked: Any = None) -> Any:
        if not self.overloads and self.called_from_python:
            with suppress(RuntimeError):  # No folder is writable: compile in every process instead.
                self.enable_caching()
        self.targetoptions["no_cpython_wrapper"] = not self.called_from_python
        results = [_numba_type(kind) for kind in self.declared.results] or [types.none]
        result = types.Tuple(results) if len(results) > 1 else results[0]
        return super().compile(result(*map(_numba_type, self.declared.arguments.values())))

    def _compile_for_args(self, *values: Any) -> Any:
        """Numba comes here on the first call, and on any whose types are not the very same."""
        for (name, kind), value in zip(self.declared.arguments.items(), values, strict=True):
            if not kind.admits(value):
                raise TypeError(f"{self.__name__}: {name} must be {kind}")
        return next(iter(self.overloads.values())).entry_point if self.overloads else self.compile()


def kernel(function: Callable[..., Any]) -> Kernel:
    # Numba watches only the kernel's own file, but names the cache after the kernel. With a digest
    # of the imported files in that name, a change to a helper in any of them is noticed too.
    function.__qualname__ += "_" + _digest(function.__module__.removeprefix("batten."))
    options = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True, **_OPTIONS}
    return Kernel(function, targetoptions=options, pipeline_class=CompactCompiler)


def helper(function: _Function, *, inline: bool, compact: bool) -> _Function:
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}
    if inline:  # Left unsaid, it is taken over from the caller.
        options["forceinline"] = True
    pipeline = CompactCompiler if compact else Compiler
    return cast(_Function, numba.njit(pipeline_class=pipeline, **options)(function))


def pasted(function: _Function) -> _Function:
    return cast(_Function, numba.njit(inline="always")(function))


def shared(function: _Function) -> _Function:
    return cast(_Function, register_jitable(**_OPTIONS)(function))


def primitive(declaration: _Function) -> _Function:
    home = import_module(f"{__package__}.{declaration.__module__.rpartition('.')[2]}")
    return cast(_Function, getattr(home, declaration.__name__))


def _numba_type(kind: Kind) -> Any:
    item = numba.from_dtype(np.dtype(kind.item))
    return types.Array(item, kind.rank, "C") if kind.rank else item


@cache
def _digest(module: str) -> str:
    """A fingerprint of a module's source, of all that it imports, and of how it is compiled."""
    try:
        source = (_PACKAGE / f"{module.replace('.', '/')}.py").read_bytes()
    except OSError:  # A frozen or zipped program, whose code changes only as a whole.
        return ""
    imported = "".join(_digest(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode() + _compiler_digest()).hexdigest()[:12]


@cache
def _compiler_digest() -> bytes:
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(sources + bytes([bool(numba.config.BOUNDSCHECK)])).digest()
