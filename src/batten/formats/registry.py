"""The formats that batten knows, and how to tell which one a file is in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from batten.errors import BattenError, check_choice
from batten.formats.airfoil import looks_like_airfoil
from batten.formats.decoding import head_of
from batten.formats.feature import Feature
from batten.formats.options import ReadOptions, WriteOptions, spelled
from batten.formats.source import STANDARD_STREAM, Source


@dataclass(frozen=True)
class Format:
    """One file format.

    Attributes:
        name: The value of `format=`.
        title: What messages call it.
        module: Its module in this package, imported on first use. It has
            `read(source, options) -> list[Feature]` and `write(stream, features, options)`.
        endings: The file endings that mean this format.
        signature: A pattern that the start of such a file matches (see `decoding.head_of`).
        options: The fields of `ReadOptions` that mean something for it.
        holds_curves: Its writer takes exact curves. For other writers they are flattened first.
        writable: It has a writer.
    """

    name: str
    title: str
    module: str
    endings: tuple[str, ...] = ()
    signature: str | None = None
    options: tuple[str, ...] = ()
    holds_curves: bool = False
    writable: bool = True

    def read(self, source: Source, options: ReadOptions) -> list[Feature]:
        features: list[Feature] = import_module(self._home).read(source, options)
        return features

    def write(self, stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
        import_module(self._home).write(stream, features, options)

    @property
    def _home(self) -> str:
        return f"{__package__}.{self.module}"


_TEXT = ("encoding",)
_TABLE = ("columns", "time", "by", "split_gap")
_TEXT_TABLE = (*_TABLE, "delimiter", "decimal", "encoding")
_XML_ROOT = r"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?{}[\s>/]"
_GEOJSON = (
    r'(?s)\s*\{.*?"type"\s*:\s*'
    r'"(Feature|(Feature|Geometry)Collection|(Multi)?(Point|LineString|Polygon))"'
)
_DXF = r"AutoCAD Binary DXF|\s*(?:999[ \t]*[\r\n]+[^\r\n]*+\s+)*+0\s+SECTION\s"
# A tool that rewrites JSON may put the members in another order.
_SAVED = (
    r'(?s)\s*\{\s*(?:"batten"\s*:\s*[^\s\[]'
    r'|"(?:curves|surface)"\s*:[\s\[]*+\{.*?"(?:knots|control_points)"\s*:)'
)
_JSON = r'\s*(?:\[\s*[\[{]|\{\s*")'

# The first signature that matches wins, so a special kind of JSON stands before plain JSON.
_FORMATS = (
    Format("gpx", "GPX", "gpx", (".gpx",), _XML_ROOT.format("gpx"), _TEXT),
    Format("batten", "a saved curve", "saved", (), _SAVED, _TEXT, holds_curves=True),
    Format("geojson", "GeoJSON", "geojson", (".geojson",), _GEOJSON, _TEXT),
    Format("svg", "SVG", "svg", (".svg",), _XML_ROOT.format("svg"), _TEXT, holds_curves=True),
    Format("dxf", "DXF", "dxf", (".dxf",), _DXF, _TEXT, holds_curves=True),
    Format("csv", "delimited text", "delimited", (".csv",), options=_TEXT_TABLE),
    Format("tsv", "delimited text", "delimited", (".tsv", ".tab"), options=_TEXT_TABLE),
    Format("txt", "delimited text", "delimited", (".txt", ".xyz"), options=_TEXT_TABLE),
    Format("airfoil", "an airfoil", "airfoil", (".dat",), options=_TEXT),
    Format("parquet", "Parquet", "parquet", (".parquet", ".pq"), r"PAR1[\0-\x1f]", _TABLE),
    Format("npy", "a NumPy array", "npy", (".npy",), r"\x93NUMPY", _TABLE),
    Format(
        "excel",
        "a workbook",
        "excel",
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        r"(?s)PK\x03\x04.*(?:xl/|opendocument\.spreadsheet)|\xd0\xcf\x11\xe0",
        (*_TABLE, "sheet", "decimal"),
        writable=False,
    ),
    Format("json", "JSON", "json_arrays", (".json",), _JSON, (*_TABLE, "encoding")),
)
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
            f"a mesh holds no lines; if this is a table, give {spelled('format', 'txt')}"
        )
    head = head_of(source.data)
    seen = next((one for one in _FORMATS if one.signature and re.match(one.signature, head)), None)
    claimed = None if source.ending in _UNCLEAR_ENDINGS else _with_ending(source.ending)
    if not seen and not (claimed and claimed.signature) and re.match(_MARKUP, head):
        raise BattenError("this is XML or HTML, but neither GPX nor SVG")
    if claimed:
        if seen and seen is not claimed:
            raise BattenError(
                f"the name says {claimed.title}, but the content is {seen.title}; "
                f"rename the file, or give {spelled('format', seen.name)}"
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
    ending = Path(path).suffix.lower()
    if name is None and ending == ".json" and (exact or geographic):
        name = "batten" if exact else "geojson"
    if name is None and (path == STANDARD_STREAM or not ending):
        name = "csv"
    chosen = _with_ending(ending) if name is None else _named(name)
    if chosen is None or not chosen.writable:
        endings = ", ".join(one.endings[0] for one in _FORMATS if one.writable and one.endings)
        cause = f"{chosen.title} is only read" if chosen else f"no format ends in {ending}"
        raise BattenError(f"cannot write {path}: {cause}; use one of {endings}")
    return chosen


def _named(name: str) -> Format:
    check_choice("format", name, FORMATS)
    return FORMATS[name]


def _with_ending(ending: str) -> Format | None:
    return next((entry for entry in _FORMATS if ending in entry.endings), None)
