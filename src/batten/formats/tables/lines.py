"""One line of text to its cells."""

import csv
import re
from collections.abc import Sequence
from itertools import islice

from batten.errors import BattenError

BLANKS = " "
"""The delimiter that stands for any run of spaces and tabs."""

# A spreadsheet's error values start with # too, and they are cells.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|###+[,;\t])+|%+|//+)")
_END_COMMENT = re.compile(r" #(?: .*)?$")
_BRACKETED = re.compile(r'\s*+"?[(\[{]++([^()\[\]{}]*+)[)\]}]++"?[,;]?\s*')
_BLANK = re.compile(r'[\s,;|"]*')
_HASH_LABEL = re.compile(r"#\w+(?=[,;\t ])")
_QUOTED_OR_TAB = re.compile(r'("[^"]*"?)|\t')
_OPEN_QUOTE = "\n"


def is_blank(line: str) -> bool:
    """Whether a line holds nothing but delimiters."""
    return _BLANK.fullmatch(line) is not None


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def has_content(line: str) -> bool:
    return not is_blank(line) and not is_comment(line)


def without_comment_mark(line: str) -> str:
    mark = _COMMENT.match(line)
    return line[mark.end() :].lstrip("#") if mark else line


def with_labels_quoted(lines: Sequence[str]) -> Sequence[str]:
    """Where only a header is not a comment, `#1` and `#ff0000` are labels that start the rows."""
    if len(list(islice(filter(has_content, lines), 2))) > 1:
        return lines
    if any(has_content(line) and re.search(r"(?<![\w.])[-+.]?\d", line) for line in lines):
        return lines
    labels = map(_HASH_LABEL.match, lines)
    return [
        f'"{label[0]}"{line[label.end() :]}' if label else line
        for line, label in zip(lines, labels, strict=True)
    ]


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line, with no quotes or blanks around them.

    >>> split_cells('(1.5, 2)', ","), split_cells('"a b"   2', BLANKS)
    (['1.5', '2'], ['a b', '2'])
    """
    if bracketed := _BRACKETED.fullmatch(line):
        line = bracketed[1]
    if '"' in line:
        return [cell.strip() for cell in _split_quoted(line.rstrip(" "), delimiter)]
    if " #" in line and f"{delimiter} #" not in line.replace("  ", " "):
        line = _END_COMMENT.sub("", line)
    if delimiter == BLANKS:
        return line.split()
    return [cell.strip() for cell in line.split(delimiter)]


def ends_inside_quotes(line: str, delimiter: str) -> bool:
    return '"' in line and _split_quoted(line + _OPEN_QUOTE, delimiter)[-1].endswith(_OPEN_QUOTE)


def without_empty_end(cells: list[str]) -> list[str]:
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return cells[:count]


def _split_quoted(line: str, delimiter: str) -> list[str]:
    if delimiter == BLANKS:
        line = _QUOTED_OR_TAB.sub(lambda found: found[1] or " ", line)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise BattenError(f"cannot split the line that starts {line[:30]!r}: {error}") from None
