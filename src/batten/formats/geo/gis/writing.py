"""Features to a Shapefile, a GeoPackage or a FlatGeobuf file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.formats.common.options import WriteOptions
from batten.formats.common.output import open_output
from batten.formats.common.packing import ending_of, is_packed, write_zip
from batten.formats.common.source import FilePath, as_path
from batten.formats.geo import systems
from batten.formats.geo.gis.attributes import attribute_columns, free_name
from batten.formats.geo.gis.binary import as_binary
from batten.formats.geo.gis.gdal import pyarrow, pyogrio, workshop
from batten.formats.geo.gis.reading import FLATGEOBUF, GEOPACKAGE, LAYER, SHAPEFILE
from batten.formats.geo.gis.shapefile import save_together
from batten.formats.geo.shapes.columns import stored_columns
from batten.formats.geo.shapes.model import LINE, POINT, POLYGON, Record, Shape, with_name
from batten.formats.geo.shapes.writing import records_of

_TITLES = {"shapefile": SHAPEFILE, "gpkg": GEOPACKAGE, "flatgeobuf": FLATGEOBUF}
_DRIVERS = {SHAPEFILE: "ESRI Shapefile", GEOPACKAGE: "GPKG", FLATGEOBUF: "FlatGeobuf"}
_ENDINGS = {SHAPEFILE: ".shp", GEOPACKAGE: ".gpkg", FLATGEOBUF: ".fgb"}
# How pyogrio names the kinds of a layer.
_KINDS = {"xy": "{}", "xyz": "{} Z", "xym": "Measured {}", "xyzm": "Measured 3D {}"}
_MEASURED_POINTS = {"xym": "PointM", "xyzm": "PointZM"}
_DEFAULT_NAME = "lines"
_NO_MEASURE = -1e39


def write(
    stream: BinaryIO, features: Sequence[Feature], options: WriteOptions, name: str = _DEFAULT_NAME
) -> None:
    """One stream holds one file, so a Shapefile is zipped."""
    title = _TITLES[options.format]
    files = _files(features, options, name, several=title != FLATGEOBUF)
    if title == SHAPEFILE:
        write_zip(stream, files)
    else:
        stream.write(files[f"{name}{_ENDINGS[title]}"])


def save(path: FilePath, features: Sequence[Feature], options: WriteOptions) -> None:
    file = as_path(path)
    name = _safe(file.name.partition(".")[0].strip("-") or _DEFAULT_NAME)
    if _TITLES[options.format] != SHAPEFILE or ending_of(path) != ".shp":
        with open_output(path) as stream:
            write(stream, features, options, name)
    elif is_packed(path):
        raise BattenError(f"cannot write {path}: a Shapefile is several files; use .shp.zip")
    else:
        files = _files(features, options, name, several=False)
        save_together(file, {Path(key).suffix: data for key, data in files.items()})


def _safe(name: str, *, as_file: bool = True) -> str:
    """As the name of a table that is not one of GeoPackage's own, and perhaps of a file."""
    name = re.sub(r"[^\w -]", "_", name)[:60] if as_file else name
    return re.sub(r"^(?=gpkg|sqlite_|\W)", "_", name, flags=re.IGNORECASE)


def _files(
    features: Sequence[Feature], options: WriteOptions, name: str, *, several: bool
) -> dict[str, bytes]:
    title = _TITLES[options.format]
    records = records_of(features, title, wind=False, cut_antimeridian=options.cut_antimeridian)
    layers = _layers(records, name, title) if several else {name: records}
    with workshop(f"the {title} file could not be made") as folder:
        for layer, members in layers.items():
            file = folder / f"{layer if title == SHAPEFILE else name}{_ENDINGS[title]}"
            _write_layer(file, layer, members, title)
        return {file.name: file.read_bytes() for file in sorted(folder.iterdir())}


def _layers(records: list[Record], name: str, title: str) -> dict[str, list[Record]]:
    """Those that they were read from, or that their properties name; and one for each system."""
    groups: dict[tuple[str, str, bool], list[Record]] = {}
    for record in records:
        layer = record.layer.name or str(record.properties.get(LAYER) or "")
        groups.setdefault((layer, record.layer.crs, record.layer.geographic), []).append(record)
    if len(groups) == 1 and (title == SHAPEFILE or not records[0].layer.name):
        return {name: records}
    layers, taken = {}, set[str]()
    for (layer, _, _), members in groups.items():
        free = free_name(_safe(layer or name, as_file=title == SHAPEFILE), taken)
        taken.add(free.lower())
        layers[free] = [_without_layer(record) for record in members]
    return layers


def _without_layer(record: Record) -> Record:
    """Without the property that the reader added."""
    if not record.layer.name or LAYER in getattr(record.layer.kept, "names", ()):
        return record
    rest = {key: value for key, value in record.properties.items() if key != LAYER}
    return replace(record, properties=rest)


def _write_layer(file: Path, name: str, records: list[Record], title: str) -> None:
    crs = _crs(records, title)
    shapes = [record.shape for record in records]
    rows = [with_name(record.properties, record.name) for record in records]
    lines = [line for record in records for _, line in record.leaves()]
    filled = [not all(np.isnan(line.positions[:, slot]).all() for line in lines) for slot in (2, 3)]
    axes = "xy" + "z" * filled[0] + "m" * filled[1]
    if title == SHAPEFILE:
        shapes = _for_a_shapefile(shapes, lines, axes)
    else:
        rows = [row | stored_columns(record) for row, record in zip(rows, records, strict=True)]
    shapes, kind = _of_one_kind(shapes)
    schema = records[0].layer.kept
    columns = attribute_columns(rows, schema if isinstance(schema, pyarrow.Schema) else None)
    taken = {key.lower() for key in columns}
    geometry = free_name("geom", taken)
    columns[geometry] = pyarrow.array(
        [one and as_binary(one, axes) for one in shapes], pyarrow.binary()
    )
    settings = {
        SHAPEFILE: {},
        GEOPACKAGE: {"FID": free_name("fid", taken), "GEOMETRY_NAME": geometry},
        FLATGEOBUF: {"SPATIAL_INDEX": "NO"},  # An index would put the records in another order.
    }
    pyogrio.write_arrow(
        pyarrow.table(columns),
        file,
        layer=None if title == SHAPEFILE else name,
        driver=_DRIVERS[title],
        geometry_name=geometry,
        geometry_type=_kind_name(kind, axes),
        crs=crs,
        encoding="UTF-8",
        layer_options=settings[title],
    )


def _crs(records: list[Record], title: str) -> str | None:
    layers = dict.fromkeys(record.layer for record in records)
    if len({layer.geographic for layer in layers}) > 1:
        raise BattenError(f"one {title} file cannot hold both geographic and planar lines")
    names = (layer.crs or systems.WGS84 * layer.geographic for layer in layers)
    crs = systems.common_crs(names, f"a {title} file")
    return systems.known(crs).to_wkt() if crs else None


def _for_a_shapefile(
    shapes: list[Shape | None], lines: list[Shape], axes: str
) -> list[Shape | None]:
    """It holds one kind of shape, no columns, and no NaN."""
    if names := dict.fromkeys(name for line in lines for name in line.columns):
        warn(f"a Shapefile has no place for these columns; a .gpkg has: {', '.join(names)}")
    if "z" in axes and not all(line.has(2) for line in lines):
        warn("in a Shapefile all lines have a z or none has, so the missing ones are written as 0")
    for line in lines:
        line.positions = np.where(np.isnan(line.positions), [0, 0, 0, _NO_MEASURE], line.positions)
    kinds = {shape.kind.removeprefix("Multi") for shape in shapes if shape}
    if len(kinds) <= 1 and kinds <= {POINT, LINE, POLYGON}:
        return shapes
    warn("a Shapefile holds one kind of shape, so all are written as lines, and no points")
    return [shape and _as_lines(shape) for shape in shapes]


def _as_lines(shape: Shape) -> Shape | None:
    parts = [replace(part, kind=LINE) for _, part in shape.leaves() if part.kind != POINT]
    return Shape(f"Multi{LINE}", parts) if parts else None


def _of_one_kind(shapes: list[Shape | None]) -> tuple[list[Shape | None], str]:
    """Single shapes among groups of their own kind become groups of one."""
    kinds = sorted({shape.kind for shape in shapes if shape}, key=len)
    if len(kinds) == 2 and kinds[1] == f"Multi{kinds[0]}":
        single, group = kinds
        return [Shape(group, [one]) if one and one.kind == single else one for one in shapes], group
    return shapes, kinds[0] if len(kinds) == 1 else ""


def _kind_name(kind: str, axes: str) -> str:
    if kind.endswith(POINT) and axes in _MEASURED_POINTS:
        return kind.replace(POINT, _MEASURED_POINTS[axes])
    return _KINDS[axes].format(kind) if kind else "Unknown"
