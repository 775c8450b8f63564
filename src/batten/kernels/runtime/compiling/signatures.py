"""A kernel's signature, read from its annotations, and the check of a call against it.

The extension makes the same check in C, so both routes refuse the same calls in the same words.
"""

from collections.abc import Callable
from inspect import signature
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from batten.arrays import Bools, Floats, Ints

_ARRAYS = {Floats: "float64", Ints: "int64", Bools: "bool"}
_SCALARS = {float: "float64", int: "int64", bool: "bool"}
_TAKEN_AS = {
    "float64": (float, int, np.floating, np.integer),
    "int64": (int, np.integer),
    "bool": (bool, np.bool_),
}


class Kind(NamedTuple):
    """An array's item type and rank. A scalar has rank 0."""

    item: str
    rank: int

    def admits(self, value: Any) -> bool:
        if not self.rank:
            return isinstance(value, _TAKEN_AS[self.item])
        return (
            isinstance(value, np.ndarray)
            and (value.dtype, value.ndim) == (self.item, self.rank)
            and value.flags.c_contiguous
            and value.flags.writeable
        )

    def __str__(self) -> str:
        array = f"a writable {self.rank}D array of {self.item} in C order"
        return array if self.rank else f"a scalar of {self.item}"


class Signature(NamedTuple):
    arguments: dict[str, Kind]
    results: tuple[Kind, ...]
    """Scalars. None of them stands for None, and more than one for a tuple."""


def declared_signature(function: Callable[..., Any]) -> Signature:
    name, hints = function.__name__, get_type_hints(function, include_extras=True)
    arguments = {}
    for each in signature(function).parameters.values():
        kind = _kind(hints.get(each.name))
        if not kind or each.default is not each.empty or each.kind != each.POSITIONAL_OR_KEYWORD:
            raise TypeError(
                f"kernel {name}: {each.name} must be a plain argument with no default, "
                "annotated as float, int, bool or an array with its rank, such as Floats2"
            )
        arguments[each.name] = kind
    result = hints.get("return")
    several = get_origin(result) is tuple and len(get_args(result)) > 1
    results = get_args(result) if several else () if result is type(None) else (result,)
    if not all(each in _SCALARS for each in results):
        raise TypeError(f"kernel {name} must declare None, a scalar or several as its result")
    return Signature(arguments, tuple(Kind(_SCALARS[each], 0) for each in results))


def _kind(hint: Any) -> Kind | None:
    if get_origin(hint) is Annotated and get_args(hint)[0] in _ARRAYS:
        array, rank = get_args(hint)
        return Kind(_ARRAYS[array], rank)
    return Kind(_SCALARS[hint], 0) if hint in _SCALARS else None
