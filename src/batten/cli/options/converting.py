"""Turning the words of a command line into plain values, quickly.

Typer has Pydantic do that, and importing Pydantic takes longer than a small job. So it is left only
the words that are not plainly right, which keeps Typer's messages. A version of Typer that does not
ask a parameter for `get_runtime_param` is merely slower.
"""

import re
from typing import Any

_PLAIN_WORDS = {
    int: re.compile(r"-?[0-9]{1,18}"),
    float: re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?"),
}


def converting_plainly(parameters: list[Any]) -> list[Any]:
    """The same parameters, changed."""
    for parameter in parameters:
        own = getattr(parameter, "get_runtime_param", None)
        if own and hasattr(parameter, "type_descriptor") and not isinstance(own, _Converter):
            parameter.get_runtime_param = _Converter(own)
    return parameters


class _Converter:
    def __init__(self, typers_own: Any) -> None:
        self._typers_own = typers_own

    def __call__(self) -> "_Converter":
        return self

    def coerce(self, value: Any, param: Any, ctx: Any) -> Any:
        kind = param.type_descriptor.validation_annotation
        if value is None:
            return () if param.multiple or param.nargs == -1 else None
        if kind == list[str] and not isinstance(value, str) and all(map(_is_text, value)):
            return list(value)
        if kind is str and _is_text(value):
            return value
        if kind in _PLAIN_WORDS and not param.type_descriptor.is_ranged:
            is_default = type(value) is kind
            if is_default or (isinstance(value, str) and _PLAIN_WORDS[kind].fullmatch(value)):
                return kind(value)
        return self._typers_own().coerce(value, param=param, ctx=ctx)


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value.isprintable()
