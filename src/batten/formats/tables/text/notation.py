"""Telling a decimal point from a decimal comma, and either from a thousands separator."""

import re
from collections.abc import Callable, Sequence

from batten.errors import BattenError
from batten.formats.tables.cells import COMMA, POINT, Notation
from batten.messages import option

_SIGN = "[+\u2212\u2013-]?"
_GROUP_MARKS = "[ '\u00a0\u202f\u2009\u2019]"


def _either_way(mark: str) -> str:
    """Such as 1,234."""
    return rf"{_SIGN}[1-9]\d{{0,2}}[{mark}]\d{{3}}$"


def _only_decimal(mark: str) -> str:
    """Such as 1,5 or 0,234."""
    whole = rf"\d*+(?:{_GROUP_MARKS}\d{{3}})*+"
    return rf"(?!{_either_way(mark)}){_SIGN}{whole}[{mark}]\d++(?:[eEdD]{_SIGN}\d+)?$"


def _only_grouping(mark: str, decimal: str) -> str:
    """Such as 1,234.5 or 1,234,567."""
    group = rf"[{mark}]\d{{3}}"
    return rf"{_SIGN}[1-9]\d{{0,2}}{group}(?:(?:{group})++|(?:{group})*+[{decimal}]\d+)$"


def find_notation(columns: Sequence[Sequence[str]], place: Callable[[int], str]) -> Notation:
    """The notation that the cells prove. Where they leave a real doubt, it is an error."""
    texts = ["\n".join(cells) for cells in columns]

    def first(pattern: str) -> str | None:
        for number, (cells, text) in enumerate(zip(columns, texts, strict=True), 1):
            for found in re.finditer(f"^{pattern}", text, re.MULTILINE):
                if found.group() in cells:
                    return (
                        f"{found.group()!r} ({place(cells.index(found.group()))}, column {number})"
                    )
        return None

    if not any("," in text for text in texts):
        return POINT
    comma = first(_only_decimal(","))
    if comma and not any("." in text for text in texts):
        return COMMA
    point = first(_only_decimal("."))
    advice = f"give the decimal mark with {option('decimal', ...)}"
    if point and comma:
        raise BattenError(f"{point} has a decimal point, but {comma} a decimal comma; {advice}")
    if not comma and first(_only_grouping(",", ".")):
        return POINT
    if not point and first(_only_grouping(".", ",")):
        return COMMA
    if doubt := first(_either_way("." if comma else ",")):
        raise BattenError(f"{doubt} may have decimals or a thousands separator; {advice}")
    return COMMA if comma else POINT
