"""How an argument of the library is spelled on the command line."""


def as_flag(name: str, value: object = True) -> str:
    """A switch for True, and commas between the items of a sequence.

    >>> as_flag("closed"), as_flag("end_tangent", (1, 0))
    ('--closed', '--end-tangent 1,0')
    """
    flag = f"--{name.replace('_', '-')}"
    if isinstance(value, tuple | list):
        value = ",".join(map(str, value))
    return flag if value is True else f"{flag} {value}"
