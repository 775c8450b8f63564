"""DXF: a feature for each curve in model space, those in referenced blocks too."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import naming, warn
from batten.features.feature import Feature
from batten.formats.cad.dxf.clipping import Clip
from batten.formats.cad.dxf.loading import load, reporting
from batten.formats.cad.dxf.shapes import label_of, outline_of
from batten.formats.cad.dxf.units import unit_of
from batten.formats.cad.dxf.writing import name_of
from batten.formats.cad.expansion import Drawing
from batten.formats.cad.outline import Outline
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.messages import option

_INHERITING_LAYER = "0"


class Unclosed:
    """The `source` of a spline that is flagged as closed, though its ends do not meet."""

    meant_closed = True


class _Context(NamedTuple):
    """What an entity has from the references that lead to it."""

    matrix: Floats
    properties: dict[str, Any]
    frozen: bool = False
    clips: tuple[Clip, ...] = ()


class _Placed(NamedTuple):
    outline: Outline
    entity: Any
    properties: dict[str, Any]
    clipped: bool


def read(source: Source, options: ReadOptions) -> list[Feature]:
    with reporting("not valid DXF"):
        document, notes = load(source.data, options.encoding)
        model = document.modelspace()
        sheets = (layout for layout in document.layouts if not layout.is_modelspace)
        on_paper = sum(entity.dxftype() != "VIEWPORT" for sheet in sheets for entity in sheet)
        walk = _Walk(document.layers, visible_only=options.visible_only)
    Drawing(_parts, _size, _label).check(model)
    walk.leftovers["paper-space item"] = on_paper
    # A number too large is reported by the curve that it ends up in.
    with np.errstate(all="ignore"):
        for entity in model:
            walk.draw(entity, _Context(np.eye(4), {"layer": _INHERITING_LAYER}))
    dimension = 2 if all(_lies_flat(placed.outline) for placed in walk.placed) else 3
    # ezdxf gives a file with no header one of its own, in metres.
    unit = unit_of(document.units) if b"$INSUNITS" in source.data.replace(b"\0", b"") else ""
    features = [_feature(placed, dimension, unit) for placed in walk.placed]
    if walk.unseen:
        curves = f"{walk.unseen} curves are" if walk.unseen > 1 else "1 curve is"
        notes.append(
            f"{curves} hidden on layers that are off or frozen, but read; "
            f"{option('visible_only', True)} leaves those out"
        )
    with naming(notes[0]) if notes and not features else nullcontext():
        account_for(walk.leftovers, features, "left out")
    for note in notes:
        warn(note)
    return features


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
    def __init__(self, layers: Iterable[Any], *, visible_only: bool) -> None:
        self.placed: list[_Placed] = []
        self.leftovers: Counter[str] = Counter()
        self.unseen = 0
        self._visible_only = visible_only
        self._off = {_plain(one.dxf.name).lower() for one in layers if one.is_off()}
        self._frozen = {_plain(one.dxf.name).lower() for one in layers if one.is_frozen()}
        self._outlines: dict[Any, Outline | None] = {}

    def draw(self, entity: Any, outer: _Context) -> None:
        """A frozen layer hides all of a block on it; one that is off, only what has no other."""
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else _INHERITING_LAYER
        layer = outer.properties["layer"] if layer == _INHERITING_LAYER else _plain(layer)
        frozen = outer.frozen or layer.lower() in self._frozen
        context = outer._replace(properties=outer.properties | {"layer": layer}, frozen=frozen)
        unseen = frozen or layer.lower() in self._off
        if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
            self.leftovers["hidden item"] += 1
        elif entity.dxftype() == "INSERT":
            self._draw_block(entity, context)
        elif unseen and self._visible_only:
            self.leftovers["hidden item"] += 1
        else:
            outlines, described = self._shown(entity, context), {"entity": entity.dxftype()}
            self.placed += [
                _Placed(one, entity, context.properties | described, bool(context.clips))
                for one in outlines
            ]
            self.unseen += unseen * len(outlines)

    def _shown(self, entity: Any, context: _Context) -> list[Outline]:
        """Matrices go to control points, which keeps an arc exact under any scale or shear."""
        if entity not in self._outlines:
            with reporting(label_of(entity)):
                self._outlines[entity] = outline_of(entity)
        if (outline := self._outlines[entity]) is None:
            self.leftovers[f"{entity.dxftype()} item"] += 1
            return []
        if not is_line((moved := outline.moved(context.matrix)).control_points):
            self.leftovers["empty shape"] += 1
            return []
        parts = [moved]
        for clip in context.clips:
            with reporting(label_of(entity)):
                parts = [part for whole in parts for part in clip.shown(whole)]
        self.leftovers["clipped item"] += not parts
        return parts

    def _draw_block(self, reference: Any, context: _Context) -> None:
        if not (block := reference.block()):
            self.leftovers["empty or missing block"] += 1
            return
        with reporting(label_of(reference)):
            clip, properties = (
                Clip.of(reference),
                context.properties | {"block": _plain(block.name)},
            )
            matrices = [context.matrix @ copy for copy in _copies(reference)]
            # An array has one boundary, where its first copy is.
            clips = (*context.clips, clip.placed(matrices[0])) if clip else context.clips
        for matrix in matrices:
            for entity in block:
                self.draw(entity, _Context(matrix, properties, context.frozen, clips))


def _plain(name: str) -> str:
    """Before 2007, a character outside the file's code page was spelled by its number."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return decode_dxf_unicode(name)


def _lies_flat(outline: Outline) -> bool:
    sizes = np.abs(outline.control_points)
    return bool(sizes[:, 2].max() <= ROUND_OFF * sizes.max())


def _feature(placed: _Placed, dimension: int, unit: str) -> Feature:
    outline = replace(placed.outline, control_points=placed.outline.control_points[:, :dimension])
    with reporting(label_of(placed.entity)):
        name = name_of(placed.entity)
        flagged = placed.entity.dxftype() == "SPLINE" and placed.entity.closed
        source = Unclosed() if flagged and not (outline.closed or placed.clipped) else None
        return outline.feature(name=name, properties=placed.properties, source=source, unit=unit)
