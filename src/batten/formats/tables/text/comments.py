"""Lines that start as comments do, but are rows: RFC 4180 has no comments, and `#1` is a label."""

import re
from collections.abc import Sequence
from itertools import islice

from batten.errors import warn
from batten.formats.tables.text.fields import (
    BLANKS,
    has_content,
    is_comment,
    split_cells,
    without_comment_mark,
)
from batten.formats.tables.text.rows import RowShape

_HASH_LABEL = re.compile(r"#\w+(?=[,;\t ])")
_LABEL = re.compile(r'[#%](?:[^\s"][^"]*| \d+)?\s*')
_MARKS = ("#", "%", "//")


def with_only_labels_quoted(lines: Sequence[str]) -> Sequence[str]:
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


def with_labels_quoted(lines: Sequence[str], shape: RowShape) -> Sequence[str]:
    """Among the rows, a line that fits is one if the first column is text, and else is counted."""
    marked = [at for at, line in enumerate(lines) if line.startswith(_MARKS) and is_comment(line)]
    if not marked or shape.delimiter == BLANKS:
        return lines
    bare = {at: without_comment_mark(lines[at]) for at in marked}
    fitting = {
        at for at in marked if shape.is_sound(split_cells(bare[at], shape.delimiter, shape.width))
    }
    rows = (
        at
        for at, line in enumerate(lines)
        if has_content(line) and shape.is_sound(split_cells(line, shape.delimiter, shape.width))
    )
    first = next(rows, 0)
    while first - 1 in fitting:
        first -= 1
    quoted, left_out = list(lines), []
    for at in sorted(at for at in fitting if at >= first):
        label, _, rest = lines[at].partition(shape.delimiter)
        if shape.numeric[0] > 0 and _LABEL.fullmatch(label):
            quoted[at] = f'"{label}"{shape.delimiter}{rest}'
        elif shape.numeric[0] > 0 or not bare[at].startswith(" "):
            left_out.append(at)
    if left_out:
        many = "1 row is" if len(left_out) == 1 else f"{len(left_out)} rows are"
        warn(f"{many} left out for starting as a comment does, from line {left_out[0] + 1}")
    return quoted
