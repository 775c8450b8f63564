"""The formats that batten knows, and how to tell which one a file is in."""

import re

from batten.errors import BattenError, check_choice
from batten.formats.cad.airfoil import looks_like_airfoil
from batten.formats.cad.entries import FORMATS as _CAD
from batten.formats.common.decoding import head_of
from batten.formats.common.entry import Format
from batten.formats.common.options import ReadOptions
from batten.formats.common.packing import ending_of
from batten.formats.common.source import STANDARD_STREAM, Source
from batten.formats.geo.entries import FORMATS as _GEO
from batten.formats.lines.entries import FORMATS as _LINES
from batten.formats.saved.entries import FORMATS as _SAVED
from batten.formats.tables.entries import FORMATS as _TABLES
from batten.messages import option

# The first signature that matches wins, so the special kinds of JSON stand before plain JSON.
_FORMATS = (*_SAVED, *_GEO, *_LINES, *_CAD, *_TABLES)
FORMATS = {entry.name: entry for entry in _FORMATS}

# The content decides for these. Only some still mean their format if it shows nothing.
_LIKELY_ENDINGS = (".json", ".zip")
_UNCLEAR_ENDINGS = (*_LIKELY_ENDINGS, ".dat", ".txt", ".xml")
_MARKUP = r"\s*<(?:[?!]|[\w:]+(?:\s+[\w:]+=|>\s*<))"


def format_to_read(source: Source, name: str | None, options: ReadOptions) -> Format:
    """The format that was asked for, or else the one that the content and the ending show."""
    if source.is_folder:
        if name not in (None, "parquet"):
            raise BattenError("a folder can be read only as Parquet files")
        name = "parquet"
    if name is not None:
        return _named(name)
    if source.ending == ".stl":  # As a table, its faces would pass for points.
        raise BattenError(
            f"a mesh holds no lines; if this is a table, give {option('format', 'txt')}"
        )
    head = head_of(source.data)
    as_table = options != ReadOptions(encoding=options.encoding)
    chosen = _shown_by(source, head)
    if chosen is None and not as_table and looks_like_airfoil(head):
        return FORMATS["airfoil"]
    return FORMATS["txt"] if chosen is None or (chosen.tabular and as_table) else chosen


def _shown_by(source: Source, head: str) -> Format | None:
    claimed = None if source.ending in _UNCLEAR_ENDINGS else _with_ending(source.ending)
    seen = next((one for one in _FORMATS if one.matches(head, source.data)), None)
    if not seen and not (claimed and claimed.signature) and re.match(_MARKUP, head):
        raise BattenError("this is XML or HTML, but not GPX, KML, TCX or SVG")
    if claimed and seen and seen.reader != claimed.reader:
        raise BattenError(
            f"the name says {claimed.title}, but the content is {seen.title}; "
            f"rename the file, or give {option('format', seen.name)}"
        )
    likely = _with_ending(source.ending) if source.ending in _LIKELY_ENDINGS else None
    return claimed or seen or likely


def format_to_write(
    path: str, name: str | None, *, geographic: bool = False, exact: bool = False
) -> Format:
    """The format that was asked for, or else the one that the ending means; with none, CSV.

    What `.json` means depends on whether all the lines are `exact` curves, or `geographic`.
    """
    ending = ending_of(path)
    if name is None and ending == ".json" and (exact or geographic):
        name = "batten" if exact else "geojson"
    if name is None and (path == STANDARD_STREAM or not ending):
        name = "csv"
    chosen = _with_ending(ending) if name is None else _named(name)
    if chosen is None or not chosen.writer:
        endings = ", ".join(one.endings[0] for one in _FORMATS if one.writer and one.endings)
        cause = f"{chosen.title} is only read" if chosen else f"no format ends in {ending}"
        raise BattenError(f"cannot write {path}: {cause}; use one of {endings}")
    return chosen


def _named(name: str) -> Format:
    check_choice(option("format"), name, FORMATS)
    return FORMATS[name]


def _with_ending(ending: str) -> Format | None:
    return next((entry for entry in _FORMATS if ending in entry.endings), None)
