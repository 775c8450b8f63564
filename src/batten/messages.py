"""Messages that name options, which each front spells in its own way.

`option` marks a name in a sentence, so a message can be put together like any other text. A
`Message` reads as Python spells its options, and can be spelled again for another front.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, Self

# Unicode sets these aside for annotations in running text. `repr` escapes them in a user's text.
_START, _NEXT, _END = "\ufff9", "\ufffa", "\ufffb"
_MARK = re.compile(rf"{_START}(\w+){_NEXT}([\w-]+){_NEXT}([^{_END}]*){_END}")

_FLAGS = {"corner_angle": "corners", "measures": "with", "times": "time"}
"""The options that the command line calls something else."""


class Option(NamedTuple):
    """An argument's name, its flag, and a value: None for no value, and `...` for any."""

    name: str
    flag: str
    value: Any = None


def option(name: str, value: object = None, *, flag: str = "") -> str:
    """An option, to stand in the text of a `BattenError` or a warning.

    Args:
        name: That of the argument.
        value: One to show with it. `...` shows `name=`, for a name that would pass for a word.
        flag: Its name on the command line, if that is not the usual one.

    >>> message = Message(f"{option('max_step')} goes with {option('spacing', 'arc')}")
    >>> print(message, message.spelled(as_flag), sep="\\n")
    max_step goes with spacing="arc"
    --max-step goes with --spacing arc
    """
    return f"{_opening(name, flag)}{'' if value is None else repr(_plain(value))}{_END}"


@cache
def _opening(name: str, flag: str) -> str:
    return f"{_START}{name}{_NEXT}{flag or named(name).flag}{_NEXT}"


def named(name: str, value: object = None) -> Option:
    """An option under its usual flag."""
    return Option(name, _FLAGS.get(name, name.replace("_", "-")), value)


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's, which can be read back from their `repr`."""
    if isinstance(value, list | tuple):
        return tuple(map(_plain, value))
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


def as_argument(one: Option) -> str:
    """As in a call of the library."""
    if one.value is None or one.value is ...:
        return one.name + "=" * (one.value is ...)
    return f"{one.name}={one.value!r}".replace("'", '"')


def as_flag(one: Option) -> str:
    """As on the command line: a switch for True, and commas between the items of a sequence.

    >>> as_flag(named("closed", True)), as_flag(named("end_tangent", (1, 0)))
    ('--closed', '--end-tangent 1,0')
    """
    flag = f"-{one.flag}" if len(one.flag) == 1 else f"--{one.flag}"
    if one.value is None or one.value is ... or one.value is True:
        return flag
    values = one.value if isinstance(one.value, tuple | list) else [one.value]
    return f"{flag} {','.join(map(str, values))}"


class Message(str):
    """Text as a Python caller should see it. `marked` is the text to put into another message."""

    marked: str

    def __new__(cls, marked: str) -> Self:
        marked = getattr(marked, "marked", marked)
        message = super().__new__(cls, _spelled(marked, as_argument))
        message.marked = marked
        return message

    @property
    def options(self) -> tuple[Option, ...]:
        """Those that it names, in order."""
        return tuple(map(_parsed, _MARK.finditer(self.marked)))

    def spelled(self, speller: Callable[[Option], str]) -> str:
        return _spelled(self.marked, speller)


def _spelled(marked: str, speller: Callable[[Option], str]) -> str:
    return _MARK.sub(lambda found: speller(_parsed(found)), marked)


def _parsed(found: re.Match[str]) -> Option:
    from ast import literal_eval

    name, flag, text = found.groups()
    try:
        return Option(name, flag, ... if text == "Ellipsis" else literal_eval(text or "None"))
    except (ValueError, SyntaxError):  # Infinity, for one, has no literal.
        return Option(name, flag, text)
