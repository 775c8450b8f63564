"""DXF: a feature for each curve in model space, those in referenced blocks too."""

import io
import logging
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.cad.dxf.shapes import label_of, outline_of
from batten.formats.cad.dxf.writing import Units, name_of
from batten.formats.cad.expansion import Drawing
from batten.formats.cad.outline import Outline
from batten.formats.common.decoding import decode
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source

_BINARY_MARK = b"AutoCAD Binary DXF"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")
_INHERITING_LAYER = "0"


class _Placed(NamedTuple):
    outline: Outline
    entity: Any
    properties: dict[str, Any]


def read(source: Source, options: ReadOptions) -> list[Feature]:
    with _reporting("not valid DXF"):
        document = _load(source.data, options.encoding)
        model = document.modelspace()
        sheets = (layout for layout in document.layouts if not layout.is_modelspace)
        on_paper = sum(entity.dxftype() != "VIEWPORT" for sheet in sheets for entity in sheet)
    Drawing(_parts, _size, _label).check(model)
    walk = _Walk()
    walk.leftovers["paper-space item"] = on_paper
    # A number too large is reported by the curve that it ends up in.
    with np.errstate(all="ignore"):
        for entity in model:
            walk.draw(entity, np.eye(4), {"layer": _INHERITING_LAYER})
    dimension = 2 if all(_lies_flat(placed.outline) for placed in walk.placed) else 3
    features = [_feature(placed, dimension, Units(document.units)) for placed in walk.placed]
    account_for(walk.leftovers, features, "left out")
    return features


@contextmanager
def _reporting(place: str) -> Iterator[None]:
    """ezdxf meets a damaged file with errors of many kinds, and with a log of its own."""
    log = logging.getLogger("ezdxf")
    log.addHandler(silence := logging.NullHandler())
    try:
        yield
    except Exception as error:
        if isinstance(error.__cause__, ImportError):
            raise
        cause = " ".join(str(error).split())[:200] or "it ends early, so it may be cut off"
        raise BattenError(f"{place}: {cause}") from error
    finally:
        log.removeHandler(silence)


def _load(data: bytes, encoding: str | None) -> Any:
    with needs_extra("cad", "reading DXF"):
        from ezdxf.document import Drawing as Document
        from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
        from ezdxf.tools.codepage import toencoding

    if not re.search(rb"E\0*O\0*F", data[-1024:]):
        if not data.startswith(_BINARY_MARK):
            decode(data[:1024], encoding or "latin-1")
        raise BattenError("it has no EOF mark, so it may be cut off")
    if data.startswith(_BINARY_MARK):
        return Document.load(binary_tags_loader(data))
    page = _CODE_PAGE.search(data)
    if page and not encoding and data.decode(errors="ignore").encode() != data:
        encoding = toencoding(page[1].decode())
    text = "\n".join(map(str.strip, decode(data, encoding).lstrip().split("\n")))
    tags = ascii_tags_loader(io.StringIO(text))
    return Document.load(_at_least_r2000(tags) if "AcDbEntity" in text else tags)


def _at_least_r2000(tags: Iterable[Any]) -> Iterator[Any]:
    """The tags of a file whose entities are in the newer form, with a header that says so.

    ezdxf takes a file that names no version for R12, and then loses layers, flags and degrees.
    """
    from ezdxf.lldxf.types import DXFTag

    version = [DXFTag(9, "$ACADVER"), DXFTag(1, "AC1015")]
    section, header = DXFTag(0, "SECTION"), DXFTag(2, "HEADER")
    previous, has_header = header, False
    for tag in tags:
        if tag == (0, "EOF") and not has_header:
            yield from (section, header, *version, DXFTag(0, "ENDSEC"))
        yield version[1] if previous == version[0] and tag == (1, "AC1009") else tag
        if previous == section and tag == header:
            has_header = True
            yield from version  # the file's own, if it has one, follows and overrides it
        previous = tag


def _parts(item: Any) -> list[tuple[Any, int]]:
    """The entities of a block or of model space; a reference's block, and the size of its array."""
    if not hasattr(item, "dxftype"):
        return [(entity, 1) for entity in item]
    block = item.block() if item.dxftype() == "INSERT" else None
    return [] if block is None else [(block, math.prod(_array_shape(item)))]


def _label(item: Any) -> str:
    return label_of(item) if hasattr(item, "dxftype") else f"block {item.name!r}"


def _size(item: Any) -> int:
    lists = ("lwpoints", "control_points", "fit_points", "_sub_entities")
    return sum(len(getattr(item, name, ())) for name in lists)


def _array_shape(reference: Any) -> tuple[int, int]:
    dxf = reference.dxf
    rows = dxf.row_count if dxf.row_spacing else 1
    columns = dxf.column_count if dxf.column_spacing else 1
    return max(rows, 1), max(columns, 1)


def _copies(reference: Any) -> Iterator[Floats]:
    """A matrix for each place of a block. An array is turned with the block, but not scaled."""
    dxf = reference.dxf
    first = np.array([*reference.matrix44().rows()]).T
    cos, sin = math.cos(math.radians(dxf.rotation)), math.sin(math.radians(dxf.rotation))
    for row, column in np.ndindex(_array_shape(reference)):
        x, y = column * dxf.column_spacing, row * dxf.row_spacing
        matrix = first.copy()
        matrix[:3, 3] += [*reference.ocs().to_wcs((x * cos - y * sin, x * sin + y * cos, 0))]
        yield matrix


class _Walk:
    def __init__(self) -> None:
        self.placed: list[_Placed] = []
        self.leftovers: Counter[str] = Counter()
        self._outlines: dict[Any, Outline | None] = {}

    def draw(self, entity: Any, matrix: Floats, inherited: dict[str, Any]) -> None:
        """Matrices go to control points, which keeps an arc exact under any scale or shear."""
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else _INHERITING_LAYER
        properties = inherited | ({} if layer == _INHERITING_LAYER else {"layer": _plain(layer)})
        if entity.dxftype() == "INSERT":
            self._draw_block(entity, matrix, properties)
            return
        if entity not in self._outlines:
            with _reporting(label_of(entity)):
                self._outlines[entity] = outline_of(entity)
        if (outline := self._outlines[entity]) is None:
            self.leftovers[f"{entity.dxftype()} item"] += 1
        elif is_line((moved := outline.moved(matrix)).control_points):
            self.placed.append(_Placed(moved, entity, properties | {"entity": entity.dxftype()}))
        else:
            self.leftovers["empty shape"] += 1

    def _draw_block(self, reference: Any, matrix: Floats, properties: dict[str, Any]) -> None:
        if not (block := reference.block()):
            self.leftovers["empty or missing block"] += 1
            return
        with _reporting(label_of(reference)):
            copies = list(_copies(reference))
        for copy in copies:
            for entity in block:
                self.draw(entity, matrix @ copy, properties | {"block": _plain(block.name)})


def _plain(name: str) -> str:
    """Before 2007, a character outside the file's code page was spelled by its number."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return decode_dxf_unicode(name)


def _lies_flat(outline: Outline) -> bool:
    sizes = np.abs(outline.control_points)
    return bool(sizes[:, 2].max() <= ROUND_OFF * sizes.max())


def _feature(placed: _Placed, dimension: int, units: Units) -> Feature:
    outline = replace(placed.outline, control_points=placed.outline.control_points[:, :dimension])
    with _reporting(label_of(placed.entity)):
        name = name_of(placed.entity)
        return outline.feature(name=name, properties=placed.properties, source=units)
