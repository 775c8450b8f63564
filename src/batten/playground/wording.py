"""The library's messages, in the words of the page."""

from collections.abc import Collection

from batten.messages import Message, Option

CONTROLS = {
    "columns": "“Columns”",
    "method": "“Method”",
    "degree": "degree",
    "alpha": "“Exponent”",
    "closed": "“Closed”",
    "noise": "“Noise”",
    "speed": "“Speed”",
    "acceleration": "“Acceleration”",
    "lateral": "“Sideways”",
    "offset": "“Offset”",
}
"""What the page calls each option for which it has a control."""

_CLAUSE_END = "; "
_NO_CONTROL = "\ufffc"


def spoken(message: Message, without: Collection[str] = ()) -> str:
    """A message that names controls. It gives no remedy for which the page has none.

    A message is a cause and its remedies, with semicolons between them.

    >>> from batten.messages import option
    >>> spoken(Message(f"too few; give {option('noise', 2)}; or give {option('merge', ...)}"))
    'too few; give “Noise” 2'
    """

    def control(one: Option) -> str:
        return _label(one) if one.name in CONTROLS and one.name not in without else _NO_CONTROL

    cause = message.spelled(_label).split(_CLAUSE_END)[0]
    remedies = message.spelled(control).split(_CLAUSE_END)[1:]
    return _CLAUSE_END.join([cause, *(one for one in remedies if _NO_CONTROL not in one)])


def _label(one: Option) -> str:
    name = CONTROLS.get(one.name, one.name.replace("_", " "))
    is_bare = one.value is None or one.value is ... or one.value is True
    return name if is_bare else f"{name} {one.value}"
