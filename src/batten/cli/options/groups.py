"""Options that several commands share, which Typer has no way to declare once."""

from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any

from batten.cli.options.output import noting_replacement


def command(function: Callable[..., None]) -> Callable[..., None]:
    """A function as Typer wants it: a parameter whose type is a dataclass becomes its fields."""
    own = signature(function).parameters
    groups = {
        name: signature(parameter.annotation).parameters
        for name, parameter in own.items()
        if is_dataclass(parameter.annotation) and callable(parameter.annotation)
    }

    files = [name for name, one in own.items() if one.kind is Parameter.POSITIONAL_OR_KEYWORD]

    @wraps(function)
    def run(**values: Any) -> None:
        replacing = noting_replacement(values.get("output"), [values.get(name) for name in files])
        for name, fields in groups.items():
            values[name] = own[name].annotation(**{field: values.pop(field) for field in fields})
        with replacing:
            function(**values)

    flat = [
        field.replace(kind=Parameter.KEYWORD_ONLY)
        for name, parameter in own.items()
        for field in (groups[name].values() if name in groups else [parameter])
    ]
    vars(run)["__signature__"] = Signature(flat)
    run.__annotations__ = {field.name: field.annotation for field in flat}
    return run
