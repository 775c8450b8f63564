"""The one exception and the one warning that batten raises."""

from collections.abc import Collection


class BattenError(ValueError):
    """Bad input. The message says what is wrong, where, and what to try."""


class BattenWarning(UserWarning):
    """Input that can be used, but may not mean what its author thinks."""


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse an option that is none of the words it can be."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(repr(choice) for choice in choices)
        raise BattenError(f"{name} must be one of {listed}; got {value!r}")
