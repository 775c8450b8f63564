"""docs/library.md names all that is public, with the real signatures."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import batten

PAGE = (Path(__file__).parents[1] / "docs/library.md").read_text(encoding="utf-8")
CLASSES = {
    "curve": batten.Curve,
    "path": batten.ArcLength,
    "motion": batten.Motion,
    "surface": batten.Surface,
    "mesh": batten.Mesh,
    "feature": batten.Feature,
}
FIRST_CELLS = " ".join(re.findall(r"^\| (.*?) \|", PAGE, re.MULTILINE))
CALLS = re.findall(r"`([\w.]+)\(([^`]*)\)`", FIRST_CELLS)


def members(owner):
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    names = {*dir(owner), *(field.name for field in fields)} - set(dir(tuple))
    return sorted(name for name in names if not name.startswith("_"))


def function_named(name):
    first, _, member = name.partition(".")
    if first in CLASSES:
        return getattr(CLASSES[first], member or "__call__")
    return getattr(getattr(batten, first), member) if member else getattr(batten, first)


def parameters(function):
    every = inspect.signature(function).parameters.values()
    return [
        (one.name, one.kind, one.default) for one in every if one.name not in ("self", "outside")
    ]


def test_it_names_all_that_is_exported():
    assert [name for name in batten.__all__ if not re.search(rf"`{name}\b", PAGE)] == []


def test_all_else_in_the_package_looks_private():
    assert [name for name in dir(batten) if name[0] != "_" and name not in batten.__all__] == []


@pytest.mark.parametrize("instance", CLASSES)
def test_it_names_every_member_and_no_other(instance):
    named = re.findall(rf"`(?:{instance}|{CLASSES[instance].__name__})\.(\w+)", FIRST_CELLS)
    assert sorted(named) == members(CLASSES[instance])


@pytest.mark.parametrize(("name", "arguments"), CALLS, ids=[name for name, _ in CALLS])
def test_it_has_the_real_signatures(name, arguments):
    stated = parameters(eval(f"lambda {arguments.removesuffix(', ...')}: 0"))
    real = parameters(function_named(name))
    assert stated == (real[: len(stated)] if arguments.endswith("...") else real)
