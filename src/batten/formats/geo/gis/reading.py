"""Shapefile, GeoPackage and FlatGeobuf: a feature for each line and ring, in every layer."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.geo import systems
from batten.formats.geo.gis.binary import shape_from
from batten.formats.geo.gis.gdal import pyogrio, workshop
from batten.formats.geo.gis.shapefile import checked, shapefiles_in
from batten.formats.geo.shapes.columns import MEMBER, take_columns
from batten.formats.geo.shapes.edges import settle_edges
from batten.formats.geo.shapes.model import Document, Layer, Record, name_in
from batten.formats.geo.shapes.reading import features_of
from batten.messages import option

SHAPEFILE, GEOPACKAGE, FLATGEOBUF = "Shapefile", "GeoPackage", "FlatGeobuf"
LAYER = "layer"
"""The property that names a line's layer, in a file that has several."""

_MARKS = {GEOPACKAGE: b"SQLite format 3\0", FLATGEOBUF: b"fgb\x03fgb"}
_INDEX = re.compile(r'CREATE VIRTUAL TABLE ("[^"]*"|\w+) USING (rtree|fts\d)\b', re.IGNORECASE)
_LAST_STRAIGHT_KIND = 7
_COPY = "batten-copy"


class _Stored(NamedTuple):
    """A layer's name, the copy that holds it, and its name there if that has several."""

    name: str
    file: Path
    key: str | None = None


def read(source: Source, options: ReadOptions) -> list[Feature]:
    title = next((one for one, mark in _MARKS.items() if source.data.startswith(mark)), SHAPEFILE)
    if title == SHAPEFILE and source.ending in (".gpkg", ".fgb"):
        raise BattenError(
            f"this is not a {GEOPACKAGE if source.ending == '.gpkg' else FLATGEOBUF} file"
        )
    leftovers: Counter[str] = Counter()
    records = []
    with workshop(f"the {title} file is damaged or cut off") as folder:
        layers = _chosen(list(_layers(source, title, folder, leftovers)), options.layer)
        for stored in layers:
            found = _records(stored, title, options.encoding)
            for record in found if len(layers) > 1 else ():
                record.properties.setdefault(LAYER, stored.name)
            records += found
    settle_edges(records, straight=options.straight_edges)
    return features_of(Document(title, records), leftovers)


def _layers(source: Source, title: str, folder: Path, leftovers: Counter[str]) -> Iterator[_Stored]:
    if title == SHAPEFILE:
        for number, (name, parts) in enumerate(shapefiles_in(source).items()):
            for ending, data in checked(parts).items():
                (folder / f"{number}{ending}").write_bytes(data)
            yield _Stored(name, folder / f"{number}.shp")
        return
    file = folder / f"{_COPY}.{'gpkg' if title == GEOPACKAGE else 'fgb'}"
    file.write_bytes(source.data)
    if title == GEOPACKAGE:
        leftovers["view"] += _disarm(file)
    elif 12 + int.from_bytes(source.data[8:12], "little") > len(source.data):  # Its header.
        raise BattenError("the FlatGeobuf file is damaged or cut off")
    for name, kind in pyogrio.list_layers(file):
        if kind is None:
            leftovers["table"] += 1
        else:
            # A FlatGeobuf file need not name its layer, and then GDAL gives that of the copy.
            yield _Stored(Path(source.name).stem if name == _COPY else name, file, name)


def _disarm(file: Path) -> int:
    """Drop the views, whose queries could run for ever, and count those that were layers."""
    try:
        with closing(sqlite3.connect(file, isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")
            entries = database.execute(
                "SELECT type, name, sql FROM sqlite_master WHERE type = 'view' "
                "OR (type = 'table' AND NOT coalesce(rootpage, 0))"
            ).fetchall()
            for kind, name, sql in entries:
                if kind == "view":
                    _drop(database, kind, name)
                elif not _INDEX.match(str(sql)):
                    raise BattenError(
                        f"the table {name!r} is virtual, and may refer to other files"
                    )
            layers = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
            views = [(name,) for kind, name, _ in entries if kind == "view" and name in layers]
            if views:  # Taking them off the list of layers must set nothing off.
                triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
                for (name,) in database.execute(triggers).fetchall():
                    _drop(database, "trigger", name)
            database.executemany("DELETE FROM gpkg_contents WHERE table_name = ?", views)
            return len(views)
    except sqlite3.Error as error:
        raise BattenError(
            f"this is not a GeoPackage, or it is damaged: {str(error)!r:.100}"
        ) from None


def _drop(database: sqlite3.Connection, kind: str, name: object) -> None:
    quoted = str(name).replace('"', '""')
    database.execute(f'DROP {kind} "{quoted}"')


def _chosen(layers: list[_Stored], wanted: str | int | None) -> list[_Stored]:
    if wanted is None:
        return layers
    numbered = [one for number, one in enumerate(layers, 1) if str(number) == str(wanted)]
    if found := [one for one in layers if one.name.lower() == str(wanted).lower()] or numbered:
        return found
    names = ", ".join(repr(one.name) for one in layers)
    raise BattenError(f"{option('layer', ...)} names {wanted!r}, but the layers are {names}")


def _records(stored: _Stored, title: str, encoding: str | None) -> list[Record]:
    # Only the Arrow interface keeps measures, and integers beside blanks.
    details, table = pyogrio.read_arrow(stored.file, layer=stored.key, encoding=encoding)
    column = details["geometry_name"] or "wkb_geometry"
    place = max(table.schema.get_all_field_indices(column))
    geometries, table = table.column(place).to_pylist(), table.remove_column(place)
    try:
        rows = table.to_pylist() if table.num_columns else [{} for _ in geometries]
    except UnicodeDecodeError:
        if title != SHAPEFILE or encoding:
            raise
        warn(
            f"the text is not UTF-8, and was read as cp1252; if not, give {option('encoding', ...)}"
        )
        return _records(stored, title, "cp1252")
    if title == FLATGEOBUF and pyogrio.read_info(stored.file)["features"] > len(rows):
        raise BattenError("the FlatGeobuf file ends early, so it may be cut off")
    if curved := sum(_is_curved(data) for data in geometries if data):
        warn(f"{curved} of the shapes may have arcs, which are read as short straight lines")
        straight = pyogrio.raw.read(stored.file, layer=stored.key, columns=[])[2]
        geometries = [
            new if old and _is_curved(old) else old
            for old, new in zip(geometries, straight, strict=True)
        ]
    records = []
    for number, (data, row) in enumerate(zip(geometries, rows, strict=True), 1):
        with naming(f"feature {number}"):
            records.append(Record(shape_from(data) if data else None, _unpacked(row), name_in(row)))
        take_columns(records[-1], number)
    crs, geographic = _system(details["crs"] or "", records, title)
    layer = Layer(stored.name, crs, geographic, table.schema)
    for record in records:
        # On a map, z is an elevation.
        record.layer, record.in_space = layer, not crs and not geographic
    return records


def _is_curved(data: bytes) -> bool:
    code = int.from_bytes(data[1:5], "little" if data[0] else "big")
    return code % (1 << 29) % 1000 > _LAST_STRAIGHT_KIND


def _unpacked(row: dict[str, Any]) -> dict[str, Any]:
    if isinstance(row.get(MEMBER), str):
        with suppress(BattenError):
            row[MEMBER] = load_json(row[MEMBER].encode())
    return row


def _system(name: str, records: list[Record], title: str) -> tuple[str, bool]:
    """A layer's `crs`, and whether it is in degrees."""
    system = systems.look_up(name) if name else None
    point = systems.beyond_degrees(shape.positions for one in records for _, shape in one.leaves())
    if system is None or system.name.lower().startswith("undefined"):
        if title == SHAPEFILE and not point:
            warn("no .prj file says that the coordinates are degrees, so they are taken as planar")
        return "", False
    degrees = systems.is_in_degrees(system)
    if degrees and point:
        warn(f"{point} is not in the degrees of {system.name}, so the layer is taken as planar")
        return "", False
    return name, degrees
