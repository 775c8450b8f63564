"""The several files of a Shapefile: finding them, checking them, and writing them together."""

import struct
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path, PurePosixPath

import numpy as np

from batten.errors import BattenError
from batten.formats.common.output import open_output
from batten.formats.common.packing import Archive, is_zip
from batten.formats.common.source import Source, cause_of

Parts = dict[str, bytes]
"""The content of each file, by its ending."""

_BESIDE = (".shx", ".dbf", ".prj", ".cpg")
_STALE = (*_BESIDE, ".qpj", ".qix", ".sbn", ".sbx")
_MARK = b"\0\0\x27\x0a"
_HEADER_BYTES = 100
_RECORD = struct.Struct(">II")  # Lengths and offsets count pairs of bytes.


def shapefiles_in(source: Source) -> dict[str, Parts]:
    """Each Shapefile of an input, by name. Only a zip file has several."""
    if not is_zip(source.data):
        beside = dict(_beside(source.path)) if source.path else {}
        return {Path(source.name).stem: {**beside, ".shp": source.data}}
    archive = Archive(source.data)
    names = {name.lower(): name for name in archive.names}
    found = {}
    for stem in (name.removesuffix(".shp") for name in names if name.endswith(".shp")):
        endings = [ending for ending in (".shp", *_BESIDE) if stem + ending in names]
        path = PurePosixPath(names[f"{stem}.shp"])
        name = str(path.with_suffix("")) if path.stem in found else path.stem
        found[name] = {ending: archive.read(names[stem + ending]) for ending in endings}
    if not found:
        raise BattenError("the zip file holds no .shp file")
    return found


def _beside(path: Path) -> Iterator[tuple[str, bytes]]:
    for ending in _BESIDE:
        files = (path.with_suffix(spelling) for spelling in (ending, ending.upper()))
        if file := next(filter(Path.is_file, files), None):
            try:
                yield ending, file.read_bytes()
            except OSError as error:
                raise BattenError(f"cannot read {file.name}: {cause_of(error)}") from error


def checked(parts: Parts) -> Parts:
    """With an index, if that was lost. GDAL would read a file that is cut off as a shorter one."""
    shapes = parts[".shp"]
    if not shapes.startswith(_MARK):
        raise BattenError("this is not a Shapefile")
    index = parts.get(".shx") or _index(shapes)
    if len(index) < max(_HEADER_BYTES, 2 * int.from_bytes(index[24:28])) or len(index) % 8 != 4:
        raise _cut_off(".shx")
    entries = np.frombuffer(index, ">u4", offset=_HEADER_BYTES).reshape(-1, 2).astype(np.int64)
    if 2 * entries.sum(axis=1).max(initial=0) + _RECORD.size > len(shapes):
        raise _cut_off(".shp")
    if 2 * entries[:, 1].sum() > len(shapes):
        raise BattenError("the .shx file is damaged: its shapes overlap")
    if (table := parts.get(".dbf")) is not None:
        rows, start, width = struct.unpack("<4xIHH", table[:12].ljust(12, b"\xff"))
        if start + rows * width > len(table):
            raise _cut_off(".dbf")
        if rows != len(entries):
            raise BattenError(f"the .dbf file has {rows} rows, for {len(entries)} shapes")
    return {**parts, ".shx": index}


def _cut_off(ending: str) -> BattenError:
    return BattenError(f"the {ending} file ends early, so it may be cut off")


def _index(shapes: bytes) -> bytes:
    start, end, entries = _HEADER_BYTES, 2 * int.from_bytes(shapes[24:28]), list[bytes]()
    if end > len(shapes):
        raise _cut_off(".shp")
    while start + _RECORD.size <= end:
        if not (length := _RECORD.unpack_from(shapes, start)[1]):
            raise BattenError(f"the .shp file is damaged at shape {len(entries) + 1}")
        entries.append(_RECORD.pack(start // 2, length))
        start += _RECORD.size + 2 * length
    size = (_HEADER_BYTES + _RECORD.size * len(entries)) // 2
    return shapes[:24] + size.to_bytes(4) + shapes[28:_HEADER_BYTES] + b"".join(entries)


def save_together(path: Path, parts: Mapping[str, bytes]) -> None:
    """No file is replaced until all are written. What belonged to the old one is removed."""

    def named(ending: str) -> Path:
        own = ending.upper() if path.suffix.isupper() else ending
        return path if ending == ".shp" else path.with_suffix(own)

    with ExitStack() as drafts:
        # The .shp is opened first, and so appears last.
        for ending in sorted(parts, key=lambda ending: ending != ".shp"):
            stream = drafts.enter_context(open_output(named(ending)))
            stream.write(parts[ending])
            stream.flush()
    for ending in _STALE:
        if ending not in parts:
            with suppress(OSError):
                named(ending).unlink()
