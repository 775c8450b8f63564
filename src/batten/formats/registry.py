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
from batten.formats.saved.entries import FORMATS as _SAVED
from batten.formats.tables.entries import FORMATS as _TABLES
from batten.messages import option

# The first signature that matches wins, so the special kinds of JSON stand before plain JSON.
_FORMATS = (*_SAVED, *_GEO, *_CAD, *_TABLES)
FORMATS = {entry.name: entry for entry in _FORMATS}

_UNCLEAR_ENDINGS = (".json", ".dat", ".txt", ".xml")
_MESH_ENDINGS = (".obj", ".stl")
_MARKUP = r"\s*<(?:[?!]|[\w:]+(?:\s+[\w:]+=|>\s*<))"


def format_to_read(source: Source, name: str | None, options: ReadOptions) -> Format:
    """The format that was asked for, or else the one that the content and the ending show."""
    if name is not None:
        return _named(name)
    if source.ending in _MESH_ENDINGS:  # As a table, its faces would pass for points.
        raise BattenError(
            f"a mesh holds no lines; if this is a table, give {option('format', 'txt')}"
        )
    head = head_of(source.data)
    seen = next((one for one in _FORMATS if one.matches(head, source.data)), None)
    claimed = None if source.ending in _UNCLEAR_ENDINGS else _with_ending(source.ending)
    if not seen and not (claimed and claimed.signature) and re.match(_MARKUP, head):
        raise BattenError("this is XML or HTML, but neither GPX nor SVG")
    if claimed:
        if seen and seen is not claimed:
            raise BattenError(
                f"the name says {claimed.title}, but the content is {seen.title}; "
                f"rename the file, or give {option('format', seen.name)}"
            )
        return claimed
    if seen or source.ending == ".json":
        return seen or FORMATS["json"]
    as_table = options != ReadOptions(encoding=options.encoding)
    return FORMATS["airfoil" if not as_table and looks_like_airfoil(head) else "txt"]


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
