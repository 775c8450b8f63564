"""Options that several calls share. Each is declared once, as a field of a dataclass."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from difflib import get_close_matches
from inspect import Parameter, signature
from typing import Any, TypeVar

from batten.errors import UsageError

_Function = TypeVar("_Function", bound=Callable[..., Any])

_NOT_FOR_CALLERS = ("lenient",)
_NAME_LISTS = ("measures", "angles", "hold")


def keywords_of(*groups: type) -> Callable[[_Function], _Function]:
    """Show the fields of some groups in a function's signature, in place of its `**options`."""

    def decorate(function: _Function) -> _Function:
        plain = signature(function)
        own = [one for one in plain.parameters.values() if one.kind != Parameter.VAR_KEYWORD]
        shared = {
            name: Parameter(name, Parameter.KEYWORD_ONLY, default=default)
            for group in groups
            for name, default in _defaults(group).items()
            if name not in plain.parameters
        }
        vars(function)["__signature__"] = plain.replace(parameters=[*own, *shared.values()])
        return function

    return decorate


def grouped(options: Mapping[str, Any], *groups: type) -> list[Any]:
    """An instance of each group, made of those options that are its fields."""
    known = [name for group in groups for name in _defaults(group)]
    for name in options.keys() - known:
        near = get_close_matches(name, known, 1)
        advice = f"did you mean {near[0]}?" if near else f"the options are {', '.join(known)}"
        raise UsageError(f"got {name}, which is no option here; {advice}")
    values = {name: _as_names(one) if name in _NAME_LISTS else one for name, one in options.items()}
    return [
        group(**{name: values[name] for name in _defaults(group) if name in values})
        for group in groups
    ]


def _defaults(group: Any) -> dict[str, Any]:
    return {one.name: one.default for one in fields(group) if one.name not in _NOT_FOR_CALLERS}


def _as_names(names: Any) -> tuple[str, ...]:
    """From a sequence, or from text with commas between."""
    if isinstance(names, str):
        return tuple(name.strip() for name in names.split(","))
    return () if names is None else tuple(map(str, names))
