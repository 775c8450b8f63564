"""The marks that make a function compiled code.

A `kernel` is called from Python, as its annotations say: writable arrays in C order, of a stated
rank, and scalars. A `helper` is called only from compiled code, with floats or with lanes.
Neither allocates: the caller brings the arrays, which spares all reference counting.

With the extension, a kernel is looked up there, and the other marks do nothing. Without it, Numba
compiles each kernel on first use.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from batten.kernels.runtime.route import extension_kernels

_Function = TypeVar("_Function", bound=Callable[..., Any])

SPECIALISE = False
"""Whether a kernel may add copies of its loops for the usual sizes, which give the same bits.

Only the build of the extension turns this on: each copy would lengthen a first run under Numba.
"""

_BUILT = extension_kernels()
if _BUILT is None:
    from batten.kernels.runtime.compiling import dispatch


def kernel(function: _Function) -> _Function:
    """Machine code that Python calls, and that runs without the interpreter lock."""
    if _BUILT is None:
        return cast(_Function, dispatch.kernel(function))
    return cast(_Function, _BUILT[f"{function.__module__}.{function.__name__}"])


def helper(function: _Function) -> _Function:
    """Compiled as a part of the kernels that call it."""
    return function if _BUILT else dispatch.helper(function, inline=False, compact=True)


def inline(function: _Function) -> _Function:
    """A helper that is always copied into its callers."""
    return function if _BUILT else dispatch.helper(function, inline=True, compact=True)


def unrolled(function: _Function) -> _Function:
    """An inline helper whose loops are unrolled or vectorised, with those of the ones it calls."""
    return function if _BUILT else dispatch.helper(function, inline=True, compact=False)


def pasted(function: _Function) -> _Function:
    """A thin helper that is not compiled alone, which would compile all that it calls once more."""
    return function if _BUILT else dispatch.pasted(function)


def shared(function: _Function) -> _Function:
    """A plain function that kernels may call too."""
    return function if _BUILT else dispatch.shared(function)


def primitive(declaration: Callable[..., Any]) -> Callable[..., Any]:
    """A word of compiled code, defined under the same name and file name in `compiling`."""
    return declaration if _BUILT else dispatch.primitive(declaration)
