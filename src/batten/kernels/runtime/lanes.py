"""Eight numbers handled as one, so that a kernel written as a formula runs as vector code.

Lanes are an LLVM vector, which becomes the widest instructions that the processor has. They mix
with floats in `+ - * /`, so a helper such as `horner` serves both, and rounds alike for both.
Numba's own vectoriser cannot do this: it gives up on loops whose body loops over a degree.
"""

from typing import Any, TypeAlias

from batten.arrays import WIDTH as WIDTH
from batten.kernels.runtime.jit import primitive

Lanes: TypeAlias = Any
"""`WIDTH` floats or integers. In a helper that serves both, it may also be one number."""


@primitive
def fma(a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    """`a * b + c`, fused where the processor can. Spelled out, it is fused in the same places in
    every kernel, so that two routes to one point agree to the bit."""


@primitive
def sqrt(value: Lanes) -> Lanes:
    """The square root."""


@primitive
def absolute(value: Lanes) -> Lanes:
    """The absolute value."""


@primitive
def larger(a: Lanes, b: Lanes) -> Lanes:
    """The larger, passing over a NaN."""


@primitive
def either(condition: bool, yes: int, no: int) -> Any:
    """`yes if condition else no` for integers, with no branch for the processor to guess wrong."""


@primitive
def spread(value: float) -> Lanes:
    """A number in every lane."""


@primitive
def like(model: Lanes, value: Lanes) -> Lanes:
    """`value` in every lane if `model` is lanes, else as a float."""


@primitive
def whole(value: Lanes) -> Lanes:
    """Float lanes that hold whole numbers, as integer lanes."""


@primitive
def run(first: int, last: int) -> Lanes:
    """Indices from `first` up. Lanes past `last` repeat it, so a loop needs no tail of its own."""


@primitive
def lane(lanes: Lanes, position: int) -> Any:
    """The number in one lane."""


@primitive
def with_lane(lanes: Lanes, position: int, value: Any) -> Lanes:
    """The same lanes, but for the number in one."""


@primitive
def gather(array: Any, index: tuple[Lanes, ...]) -> Lanes:
    """`array[index]`, for a tuple of indices, none negative, of which any may be lanes."""


@primitive
def scatter(array: Any, index: tuple[Lanes, ...], value: Lanes) -> None:
    """`array[index] = value`, with indices as for `gather`."""
