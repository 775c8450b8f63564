"""What the rows of a text table look like, learnt from a sample of its lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from batten.errors import BattenError
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import MISSING, is_number
from batten.formats.tables.table import check_width
from batten.formats.tables.text.fields import BLANKS, has_content, split_cells, without_empty_end
from batten.messages import option

_SAMPLE_LINES = 40
# On a tie the earlier one wins: a comma may be a decimal mark, and a blank part of a label.
_DELIMITERS = ("\t", ";", "|", ",", BLANKS)
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w".+-])', re.IGNORECASE)
_NUMBER_START = re.compile(r"(?<![^\s,;|])[+-]?\.?\d")
_WKT = re.compile(r"(?i:POINT|LINESTRING|POLYGON|COLLECTION)\s?[ZM]{0,2}\s?\(")
_IN_ANGLE = r"""[\d .,:°º'"\u2019\u2032\u2033NSEW]"""
_POSITION = rf"""(?x) [\w=;]{{0,25}} {_WKT.pattern} .*\)  |  010[0-9A-Fa-f]{{39,}}
    | [(\[]? -?\d++ (?: \.\d++,[ ]?-?[\d.]++ | ,[ ]?-?\d++\.\d++ ) [)\]]?
    | (?=.{{0,12}}[.,°:]) (?: [NSEW][ ]?\d {_IN_ANGLE}{{1,60}} | \d {_IN_ANGLE}{{1,60}} [NSEW] )
    | -?\d++ ° [^a-zA-Z]{{0,30}}"""
"""Geometry, a pair of decimals, or degrees with a letter or a sign: enough to know a row by."""
_SENTENCE = re.compile(r"^(?!\d).* ")
_WORD_OR_DATE = re.compile(r"[^\W\d]{2}|^\d{4}-\d\d-\d\d|^\d\d?[./]\d\d?[./]\d{4}\b")

_Reading = tuple[str, list[list[str]]]
"""A delimiter, and the rows that it gives."""


@dataclass(frozen=True)
class RowShape:
    """The delimiter, the usual count of cells, and which of them are numbers.

    With `lettered`, some of the numbers start with a hemisphere.
    """

    delimiter: str
    width: int
    numeric: tuple[int, ...]
    lettered: bool = False

    @property
    def least_width(self) -> int:
        """A row may leave out labels at its end, but no number."""
        return self.numeric[-1] + 1

    def is_sound(self, cells: list[str]) -> bool:
        """Whether these cells are beyond doubt a row."""
        numbers, words = self._count(cells)
        return self._fits(cells) and not words and numbers >= min(2, len(self.numeric))

    def is_row(self, cells: list[str]) -> bool:
        """Whether these cells are a row, perhaps a damaged one, rather than a title or a note."""
        numbers, words = self._count(cells)
        fits = self._fits(cells)
        if self._is_garbled(cells) or self._has_broken_label(cells):
            return True
        if not numbers:
            # Only a label: a row whose numbers are missing, unless it is a sentence.
            return fits and not words and not any(_SENTENCE.search(cell) for cell in cells)
        starts_with_word = self.numeric[0] == 0 and _is_word(cells[0]) and cells[0][0].isalpha()
        if starts_with_word and (self.delimiter == BLANKS or not fits):
            return fits and numbers > words
        return numbers >= words and (fits or not words)

    def may_be_row(self, cells: list[str]) -> bool:
        """Whether a line that is skipped is near enough to a row for the user to be told."""
        filled = sum(map(bool, cells))
        return (
            self._fits(cells)
            and filled > 1
            and (self.delimiter != BLANKS or self._count(cells)[0] > 0)
        )

    def advice(self, remedy: str) -> str:
        """What to try when lines disagree on the count of cells."""
        if self.delimiter == ",":
            return f"{remedy}; if numbers have commas in them, separate the cells with semicolons"
        return f"{remedy}, or give {option('delimiter', ...)}"

    def _is_garbled(self, cells: list[str]) -> bool:
        """Numbers with a slip in them, or with a wrong delimiter between them."""
        cells = [cell.lstrip("NSEW") for cell in cells] if self.lettered else cells
        if self._fits(cells) and all(_NUMBER_START.match(cells[index]) for index in self.numeric):
            return True
        text = " ".join(cells).strip()
        return bool(_NUMBER_START.match(text)) and not _WORD_OR_DATE.search(text)

    def _has_broken_label(self, cells: list[str]) -> bool:
        """A label with the delimiter inside it pushes the numbers to the right."""
        return (
            self.numeric[0] > 0 and len(cells) > self.width and self.is_sound(cells[-self.width :])
        )

    def _fits(self, cells: list[str]) -> bool:
        return self.least_width <= len(cells) and len(without_empty_end(cells)) <= self.width

    def _count(self, cells: list[str]) -> tuple[int, int]:
        """How many numbers, and how many words, stand where numbers should."""
        present = [cells[index] for index in self.numeric if index < len(cells)]
        return sum(map(_is_value, present)), sum(map(_is_word, present))


def _sample_lines(lines: Sequence[str]) -> list[str]:
    """Lines from both ends, so that neither a long preamble nor long notes can fill it."""
    first = list(islice(filter(has_content, lines), 2 * _SAMPLE_LINES))
    if len(first) < 2 * _SAMPLE_LINES:
        return first
    middle = islice(filter(has_content, lines[len(lines) // 2 :]), _SAMPLE_LINES)
    last = islice(filter(has_content, reversed(lines)), _SAMPLE_LINES // 2)
    return [*first[:_SAMPLE_LINES], *middle, *last]


def find_shape(lines: Sequence[str], options: ReadOptions) -> RowShape:
    """The shape that makes numbers of the most text."""
    sample = _sample_lines(lines)
    if not _WKT.search(longest := max(sample, key=len, default="")):
        check_width(len(_NUMBER_START.findall(longest)))
    delimiters = _candidates(lines[0], sample, options)
    for least_numbers in (2, 1):
        readings = [(one, _usual_rows(sample, one, least_numbers)) for one in delimiters]
        delimiter, rows = _best(readings)
        if rows:
            numeric = _numeric_columns(rows)
            lettered = any(re.match(r"[NSEW] ?\d", rows[-1][index]) for index in numeric)
            return RowShape(delimiter, len(rows[0]), numeric, lettered)
    seen = f" (one line is {sample[-1][:40]!r})" if sample else ""
    raise BattenError(
        f"found no rows of numbers{seen}; if there are some, give {option('delimiter', ...)}"
    )


def _candidates(first_line: str, sample: list[str], options: ReadOptions) -> Sequence[str]:
    if options.delimiter_mark is not None:
        return [options.delimiter_mark]
    if declared := _DECLARED_DELIMITER.match(first_line):
        return [declared[1]]
    text = "".join(sample)
    if options.decimal == "," and '"' not in text:
        text = text.replace(",", "")
    # A lone column of geometry needs a delimiter that parts nothing.
    always = (BLANKS, "\t") if _WKT.search(text) else (BLANKS,)
    return [one for one in _DELIMITERS if one in text or one in always]


def _best(readings: list[_Reading]) -> _Reading:
    """Blanks do not part the words of a label, where a real delimiter gives a table too."""
    best = max(readings, key=_merit)
    delimiter, rows = max((one for one in readings if one[0] != BLANKS), key=_merit, default=best)
    if (
        best[0] != BLANKS
        or 2 * len(rows) <= len(best[1])
        or sum(map(bool, rows[0])) == len(best[1][0])
    ):
        return best
    words = (cell.split() for cells in rows for cell in cells if not _is_value(cell))
    return (
        best
        if any(len(one) > 1 and all(map(is_number, one)) for one in words)
        else (delimiter, rows)
    )


def _usual_rows(sample: list[str], delimiter: str, least_numbers: int) -> list[list[str]]:
    """Those lines with numbers that have the commonest count of cells."""
    split = (split_cells(line, delimiter) for line in sample)
    rows = [cells for cells in split if sum(map(_worth, cells)) >= least_numbers]
    widths = Counter(map(len, rows))
    # Later lines break a tie, since a title comes first.
    usual = max(reversed(widths), key=widths.__getitem__, default=0)
    return [cells for cells in rows if len(cells) == usual]


def _merit(reading: _Reading) -> tuple[int, int]:
    """How many lines a reading explains, and then how many digits."""
    _, rows = reading
    numbers = (cell for cells in rows for cell in cells if _is_value(cell))
    return len(rows), sum(map(str.isdigit, "".join(numbers)))


def _numeric_columns(rows: list[list[str]]) -> tuple[int, ...]:
    counts = [
        (sum(map(_is_value, cells)), sum(map(_is_word, cells))) for cells in zip(*rows, strict=True)
    ]
    mostly = tuple(index for index, (numbers, words) in enumerate(counts) if numbers > words)
    return mostly or tuple(index for index, (numbers, _) in enumerate(counts) if numbers)


def _is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not _is_value(cell)


def _is_value(cell: str) -> bool:
    """A number, or a position or a shape, which stands for numbers."""
    if is_number(cell):
        return True
    # Most tables have no such cell, and need not wait for the pattern to be compiled.
    likely = cell.count(",") == 1 or cell.startswith("010") or not set("(°NSEW").isdisjoint(cell)
    return likely and re.fullmatch(_POSITION, cell) is not None


def _worth(cell: str) -> int:
    """How many numbers a cell counts for."""
    return 1 if is_number(cell) else 2 * _is_value(cell)
