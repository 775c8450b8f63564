"""Legacy VTK: the lines of polygonal data or of an unstructured grid, with their point data."""

from collections import Counter
from itertools import pairwise
from urllib.parse import unquote

import numpy as np

from batten.errors import BattenError, naming
from batten.features.columns import Column, Traits
from batten.features.feature import Feature
from batten.formats.common.leftovers import account_for
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.lines.chains import Chain, chains_of, line_through
from batten.formats.lines.vtk_stream import Stream

MAX_COLUMNS = 1000
MAX_VALUES = 100_000_000
"""In the columns of all lines. Lines may share points, so this can far exceed the file's size."""

# Cells are numbered in this order, whatever that of the file. Each has the code of its type.
_CELLS = {"VERTICES": 2, "LINES": 4, "POLYGONS": 7, "TRIANGLE_STRIPS": 6, "CELLS": 0}
_LINE_CODES, _POINT_CODES = (3, 4), (1, 2)
_COMPONENTS = {
    "VECTORS": 3,
    "NORMALS": 3,
    "TENSORS": 9,
    "TENSORS6": 6,
    "GLOBAL_IDS": 1,
    "PEDIGREE_IDS": 1,
    "EDGE_FLAGS": 1,
}


def read(source: Source, options: ReadOptions) -> list[Feature]:
    dataset = _Dataset(source.data)
    cells, codes = dataset.cells()
    leftovers = Counter(
        "point" if code in _POINT_CODES else "other cell"
        for code in codes
        if code not in _LINE_CODES
    )
    rows = [row for row, code in enumerate(codes) if code in _LINE_CODES]
    columns = len(dataset.point_data) + len(dataset.cell_data)
    if columns * sum(len(cells[row]) for row in rows) > MAX_VALUES:
        raise BattenError(f"the data of its lines are past the limit of {MAX_VALUES:,} values")
    cell_data = {name: column[rows] for name, column in dataset.cell_data.items()}
    features = []
    for chain in chains_of([cells[row] for row in rows]):
        for line in line_through(chain.vertices, dataset.points, dataset.point_data, leftovers):
            _add_cell_data(line, chain, cell_data)
            features.append(line)
    account_for(leftovers, features, "left out")
    return features


def _add_cell_data(line: Feature, chain: Chain, cell_data: dict[str, Column]) -> None:
    """A value of the whole line is a property. One for each edge holds from its first point."""
    edges = [*chain.elements, chain.elements[-1]][: len(line.points)]
    for name, column in cell_data.items():
        if len(chain.elements) == 1 or (column[edges] == column[edges[0]]).all():
            line.properties[name] = column[edges[:1]].tolist()[0]
        else:
            name = f"cell_{name}" if name in line.columns else name
            line.columns[name], line.traits[name] = column[edges], Traits(held=True)


class _Dataset:
    def __init__(self, data: bytes) -> None:
        self.points = np.empty((0, 3))
        self.point_data: dict[str, Column] = {}
        self.cell_data: dict[str, Column] = {}
        self._cells: dict[str, list[list[int]]] = {}
        self._codes: list[int] = []
        # Fields that come before the point data and cell data belong to neither.
        self._owner: dict[str, Column] = {}
        self._count = 0
        self._stream = Stream(data)
        self._read_header()
        while words := self._stream.keywords():
            with naming(repr(" ".join(words)[:40])):
                try:
                    self._read_section(words[0].upper(), words[1:])
                except IndexError:
                    raise BattenError("a word is missing from this line") from None

    def cells(self) -> tuple[list[list[int]], list[int]]:
        """The vertices of each cell, and the code of its type."""
        cells = [cell for kind in _CELLS for cell in self._cells.get(kind, ())]
        codes = [code for kind, code in _CELLS.items() if code for _ in self._cells.get(kind, ())]
        codes += self._codes
        for name, items, count in (
            ("CELL_TYPES", [codes], len(cells)),
            ("CELL_DATA", self.cell_data.values(), len(cells)),
            ("POINT_DATA", self.point_data.values(), len(self.points)),
        ):
            if any(len(values) != count for values in items):
                raise BattenError(f"{name} must have {count} values; the file may be cut off")
        if not all(0 <= min(cell) <= max(cell) < len(self.points) for cell in cells if cell):
            raise BattenError(f"a cell names a point that is not among the {len(self.points)}")
        return cells, codes

    def _read_header(self) -> None:
        stream = self._stream
        if "vtk" not in "".join(stream.keywords()[:2]).lower():
            raise BattenError("this is not a legacy VTK file, which starts '# vtk DataFile'")
        stream.line()  # The title.
        form, dataset = ([word.upper() for word in stream.keywords()] for _ in range(2))
        if form not in (["ASCII"], ["BINARY"]):
            raise BattenError("its third line must be ASCII or BINARY")
        if dataset[1:] not in (["POLYDATA"], ["UNSTRUCTURED_GRID"]):
            found = " ".join(dataset)[:40]
            raise BattenError(f"only POLYDATA and UNSTRUCTURED_GRID hold lines; got {found!r}")
        stream.binary = form == ["BINARY"]

    def _read_section(self, keyword: str, words: list[str]) -> None:
        stream = self._stream
        colours = "unsigned_char" if stream.binary else "float"
        if keyword == "POINTS":
            points = stream.array(_count(words[0]), words[1], 3)
            if points.dtype.kind not in "fiu" or not np.isfinite(points).all():
                raise BattenError("a coordinate is not a finite number")
            self.points = points.astype(np.float64)
        elif keyword in _CELLS:
            self._cells[keyword] = self._read_cells(_count(words[0]), _count(words[1]))
        elif keyword == "CELL_TYPES":
            self._codes = self._integers(_count(words[0]), "int")
        elif keyword in ("POINT_DATA", "CELL_DATA"):
            self._owner = self.point_data if keyword == "POINT_DATA" else self.cell_data
            self._count = _count(words[0])
        elif keyword == "SCALARS":
            stream.optional("LOOKUP_TABLE")
            self._read_array(words[0], self._count, words[1], _count([*words, "1"][2]))
        elif keyword in _COMPONENTS:
            self._read_array(words[0], self._count, words[1], _COMPONENTS[keyword])
        elif keyword == "TEXTURE_COORDINATES":
            self._read_array(words[0], self._count, words[2], _count(words[1]))
        elif keyword == "COLOR_SCALARS":
            self._read_array(words[0], self._count, colours, _count(words[1]), colour=True)
        elif keyword == "LOOKUP_TABLE":
            stream.array(_count(words[1]), colours, 4)
        elif keyword == "FIELD":
            for _ in range(_count(words[1])):
                if (array := stream.keywords()) != ["NULL_ARRAY"]:
                    self._read_array(array[0], _count(array[2]), array[3], _count(array[1]))
        else:
            raise BattenError("this is no section of a VTK file; a count above it may be wrong")

    def _read_cells(self, count: int, size: int) -> list[list[int]]:
        if heading := self._stream.optional("OFFSETS"):  # Since version 5.
            offsets = self._integers(count, heading[1])
            vertices = self._integers(size, self._stream.optional("CONNECTIVITY")[1])
            if offsets and (offsets != sorted(offsets) or (offsets[0], offsets[-1]) != (0, size)):
                raise BattenError("its offsets do not rise from 0 to its size")
            return [vertices[start:stop] for start, stop in pairwise(offsets)]
        numbers, cells, start = self._integers(size, "int"), list[list[int]](), 0
        while start < size and numbers[start] >= 0:
            cells.append(numbers[start + 1 : (start := start + 1 + numbers[start])])
        if (len(cells), start) != (count, size):
            raise BattenError("the sizes of its cells do not add up to these counts")
        return cells

    def _integers(self, count: int, kind: str) -> list[int]:
        values = self._stream.array(count, kind)
        if values.dtype.kind not in "iu":
            raise BattenError("the numbers of points must be integers")
        return list(values[:, 0].tolist())

    def _read_array(
        self, name: str, count: int, kind: str, components: int, *, colour: bool = False
    ) -> None:
        if len(self._owner) + components > MAX_COLUMNS:
            raise BattenError(f"the data are past the limit of {MAX_COLUMNS:,} columns")
        name, values = unquote(name), self._stream.array(count, kind, components)
        if colour and self._stream.binary:  # As text, colours run from 0 to 1.
            values = values / 255
        endings = "xyz" if components == 3 and not colour else range(1, components + 1)
        names = [name] if components == 1 else [f"{name}_{ending}" for ending in endings]
        self._owner.update(zip(names, values.T, strict=True))


def _count(word: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 16):
        raise BattenError(f"{word[:20]!r} is not a count")
    return int(word)
