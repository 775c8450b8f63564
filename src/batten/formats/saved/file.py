"""batten's own JSON, which holds curves or a surface and loses no bit of them."""

import json
import os
import re
from collections.abc import Sequence
from typing import Any, BinaryIO

from batten.errors import BattenError, naming
from batten.features.feature import Feature
from batten.formats.common.decoding import head_of
from batten.formats.common.json_text import load_json
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.output import open_output
from batten.formats.common.source import FilePath, Source, load_source
from batten.formats.saved import records as records
from batten.formats.saved.values import Json, as_record
from batten.geometry.curve import Curve
from batten.geometry.surface.surface import Surface

VERSION = 2
"""The newest that is read. A file is written in the oldest that holds it."""

_SURFACE_START = re.compile(r'\s*\{\s*(?:"batten"\s*:[^,]*,\s*)?"surface"\s*:\s*\{')


def save(curve: Curve | Surface, path: FilePath) -> None:
    """Write a curve or a surface, whole or not at all. For several curves, use `write`."""
    if isinstance(curve, Curve):
        text = _curves_text([records.curve_record(curve)])
    elif isinstance(curve, Surface):
        text = _document_text("surface", _record_text(records.surface_record(curve)), 1)
    else:
        swapped = isinstance(curve, str | os.PathLike)
        advice = "the path comes second" if swapped else "for lists and features, use write"
        raise BattenError(f"save takes a Curve or a Surface; got {type(curve).__name__}: {advice}")
    with open_output(path) as stream:
        stream.write(text)


def load(path: FilePath) -> Curve | Surface:
    """The curve or the surface in a saved file. For several curves, or their names, use `read`."""
    source = load_source(path)
    with naming(source.name):
        content = _content(load_json(source.data))
        if isinstance(content, Surface):
            return content
        if len(content) > 1:
            raise BattenError(
                f"it holds {len(content)} curves; batten.read gives each, as a feature's .curve"
            )
    assert content[0].curve is not None
    return content[0].curve


def surface_in(source: Source) -> Surface | None:
    """The surface, if the input is a saved one."""
    if not _SURFACE_START.match(head_of(source.data)):
        return None
    with naming(source.name):
        content = _content(load_json(source.data))
    return content if isinstance(content, Surface) else None


def read(source: Source, options: ReadOptions) -> list[Feature]:
    content = _content(load_json(source.data, options.encoding))
    if isinstance(content, Surface):
        raise BattenError(
            "it holds a surface, not curves; open it with batten surface, or batten.load"
        )
    return content


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    saved = []
    for number, feature in enumerate(features, 1):
        with naming(f"feature {number}"):
            saved.append(records.feature_record(feature))
    stream.write(_curves_text(saved))


def _content(document: Any) -> list[Feature] | Surface:
    _check_version(document)
    if "surface" in document:
        return records.to_surface(as_record(document, ("batten", "surface"))["surface"])
    curves = as_record(document, ("batten", "curves"))["curves"]
    if not isinstance(curves, list) or not curves:
        raise BattenError('"curves" must be a list of one or more curves')
    features = []
    for number, record in enumerate(curves, 1):
        with naming(f"curve {number}"):
            features.append(records.to_feature(record))
            if (needed := records.version_of(record)) > document["batten"]:
                raise BattenError(f'it has a member or a value that needs "batten": {needed}')
    return features


def _check_version(document: Any) -> None:
    if not isinstance(document, dict) or "batten" not in document:
        raise BattenError(
            'it was not saved by batten, for it has no member "batten"; '
            "files of points are opened with batten.read"
        )
    version = document["batten"]
    if type(version) is not int or version < 1:
        raise BattenError(f'"batten" must be a format version such as 1; got {version!r:.40}')
    if version > VERSION:
        raise BattenError(
            f"it is in format version {version!r:.40}, and this batten reads up to version "
            f"{VERSION}; upgrade batten"
        )


def _curves_text(curves: Sequence[Json]) -> bytes:
    version = max(map(records.version_of, curves))
    return _document_text("curves", f"[{', '.join(map(_record_text, curves))}]", version)


def _document_text(key: str, content: str, version: int) -> bytes:
    return f'{{"batten": {version}, "{key}": {content}}}\n'.encode()


def _record_text(record: Json) -> str:
    """One member a line. Python writes each float with the fewest digits that read back as it."""
    lines = (f'  "{key}": {json.dumps(value, allow_nan=False)}' for key, value in record.items())
    return "{\n" + ",\n".join(lines) + "\n}"
