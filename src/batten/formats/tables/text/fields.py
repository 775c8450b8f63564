"""One line of text to its cells."""

import re

from batten.formats.tables.cells import is_number

BLANKS = " "
"""The delimiter that stands for any run of spaces and tabs."""

# A spreadsheet's error values start with # too, and they are cells.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|###+[,;\t])+|%+|//+)")
_END_COMMENT = re.compile(r" #(?: .*)?$")
_BRACKETED = re.compile(r'\s*+"?[(\[{]++([^()\[\]{}]*+)[)\]}]++"?[,;]?\s*')
_BLANK = re.compile(r'[\s,;|"]*')
_QUOTED_CELL = re.compile(r'(?<![^,;|\s])"(?:[^"]++|"")*+("?)')
_STRAY_CLOSING = re.compile(r"\0[^,;|\s]")
_MAX_CELL_LINES = 100


def split_lines(text: str) -> list[str]:
    """The lines of a text. Those that a quoted cell runs on into are moved up, and left empty."""
    lines = text.split("\n")
    if '"' not in text:
        return lines
    for start in [index for index, line in enumerate(lines) if line.count('"') % 2]:
        if ends_inside_quotes(lines[start]) and not is_comment(lines[start]):
            stop = _end_of_record(lines, start)
            lines[start:stop] = ["\n".join(lines[start:stop])] + [""] * (stop - start - 1)
    return lines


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


def split_cells(line: str, delimiter: str, width: int = 0) -> list[str]:
    """The cells of a line, with no quotes or blanks around them, and without a comment at its end.

    `width` is how many cells the other lines have, if that is known.

    >>> split_cells('(1.5, 2)', ","), split_cells('"a b"   2', BLANKS)
    (['1.5', '2'], ['a b', '2'])
    """
    if bracketed := _BRACKETED.fullmatch(line):
        line = bracketed[1]
    if '"' in line:
        return [cell.strip() for cell in _split_quoted(line, delimiter)]
    if " #" in line:
        line = _without_end_comment(line, delimiter, width)
    if delimiter == BLANKS:
        return line.split()
    return [cell.strip() for cell in line.split(delimiter)]


def ends_inside_quotes(line: str) -> bool:
    """Whether a cell opens a quote and does not close it. One inside a cell, as in 5", is text."""
    return '"' in line and any(not found[1] for found in _QUOTED_CELL.finditer(line))


def without_empty_end(cells: list[str]) -> list[str]:
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return cells[:count]


def _without_end_comment(line: str, delimiter: str, width: int) -> str:
    """Between real delimiters, # starts a comment only after a number that ends the row."""
    cut = _END_COMMENT.sub("", line)
    if delimiter == BLANKS:
        return cut
    cells = cut.split(delimiter)
    complete = len(cells) >= width if width else not is_number(line.split(delimiter)[-1].strip())
    return cut if complete and is_number(cells[-1].strip()) else line


def _split_quoted(line: str, delimiter: str) -> list[str]:
    """Unlike the csv module, this takes runs of blanks, and no line is an error to it."""
    quoted = r'"((?:[^"]++|"")*+)"?'
    if delimiter == BLANKS:
        cell = rf"\s++(?=\S)(?:{quoted})?(\S*)"
        line = line.strip()
    else:
        mark = re.escape(delimiter)
        cell = rf"{mark}(?: *+{quoted})?([^{mark}]*)"
    return [inside.replace('""', '"') + rest for inside, rest in re.findall(cell, delimiter + line)]


def _end_of_record(lines: list[str], start: int) -> int:
    """The line after the one that closes the quote; if none does, the next line."""
    for stop in range(start + 2, min(start + _MAX_CELL_LINES, len(lines)) + 1):
        if '"' in lines[stop - 1] and not ends_inside_quotes(
            record := "\n".join(lines[start:stop])
        ):
            stray = _STRAY_CLOSING.search(_QUOTED_CELL.sub("\0", record))
            return start + 1 if stray else stop
    return start + 1
