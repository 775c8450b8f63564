"""Tables whose cells are a surface: a matrix of heights, or a hull's table of offsets."""

import re

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, check_choice, naming, warn
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import FilePath, Source, load_source
from batten.formats.matrix import Matrix, as_matrix
from batten.formats.reading import read_table
from batten.messages import option

KINDS = ("heights", "offsets")

_KIND = option("kind", ..., flag="grid")
_STATION = re.compile(r"(?<![a-z])(stations?|sta|stn?|frames?|fr)(?![a-z])", re.IGNORECASE)
_WATERLINE = re.compile(r"(?<![a-z])(d?wl|water ?lines?)(?![a-z])", re.IGNORECASE)


def read_grid(
    path: FilePath,
    *,
    kind: str | None = None,
    mirror: bool = False,
    format: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> list[Floats]:
    """The sections in a table of heights or offsets, for `interpolate_surface` or `loft`.

    Heights give a row of points (x, y, height) for each row, with x from the header and y from the
    first column, or else counted from 0. Offsets give the points (station, half-breadth, waterline)
    of each station's filled cells. Without `kind`, a warning says how the table was read.

    Args:
        path: A text table, a workbook or an `.npy` file. The last five options are those of `read`.
        kind: "heights" or "offsets".
        mirror: Give both sides of a hull: each section runs from one sheer round to the other.
    """
    if kind is not None:
        check_choice(_KIND, kind, KINDS)
    source = load_source(path)
    options = ReadOptions(delimiter=delimiter, decimal=decimal, encoding=encoding, sheet=sheet)
    sections = grid_in(source, format, options, kind, mirror=mirror, sure=True)
    if sections is None:
        raise BattenError(f"{source.name} is not a table, so it holds no grid")
    return sections


def grid_in(
    source: Source,
    format: str | None,
    options: ReadOptions,
    kind: str | None,
    *,
    mirror: bool | None,
    sure: bool,
) -> list[Floats] | None:
    """As `read_grid`. Unless the caller is `sure`, None for a table that may be a list of points.

    With None for `mirror`, a hull is mirrored, and heights are no error.
    """
    table = read_table(source, format, options)
    with naming(source.name):
        matrix = None if table is None else as_matrix(table, sure=sure, labelled=kind == "offsets")
        if matrix is None:
            return None
        if (kind or _kind_of(matrix)) == "offsets":
            sections, how = _offsets(matrix, mirror is not False)
        elif mirror:
            raise BattenError(f"{option('mirror')} goes with a hull's offsets, not with heights")
        else:
            sections, how = _heights(matrix)
    if kind is None:
        warn(f"{source.name} was read as {how}; {_KIND} says which kind of table it is")
    return sections


def _kind_of(matrix: Matrix) -> str:
    """A hull's table says so, or else has both axes, and rows that stop short but have no holes."""
    labels = f"{matrix.corner} {matrix.heading}"
    if _STATION.search(labels) or _WATERLINE.search(labels):
        return "offsets"
    filled = ~np.isnan(matrix.values)
    runs = np.diff(filled, axis=1, prepend=False, append=False).sum(axis=1)
    ragged = not filled.all() and (runs <= 2).all() and not (matrix.values < 0.0).any()
    return (
        "offsets" if ragged and matrix.across is not None and matrix.down is not None else "heights"
    )


def _heights(matrix: Matrix) -> tuple[list[Floats], str]:
    values = matrix.values
    for row, column in np.argwhere(np.isnan(values))[:1]:
        raise BattenError(
            f"{matrix.place(row, column)} has no height; fill it in, or for a hull's table give "
            f"{option('kind', 'offsets', flag='grid')}"
        )
    rows, columns = values.shape
    x = np.arange(columns) if matrix.across is None else matrix.across
    y = np.arange(rows) if matrix.down is None else matrix.down
    how = (
        f"{rows} rows of {columns} heights, with x from {x[0]:g} to {x[-1]:g} by "
        f"{'counting columns' if matrix.across is None else 'the header'}, and y from {y[0]:g} to "
        f"{y[-1]:g} by {'counting rows' if matrix.down is None else 'the first column'}"
    )
    return list(np.stack([*np.meshgrid(x, y), values], axis=-1)), how


def _offsets(matrix: Matrix, mirror: bool) -> tuple[list[Floats], str]:
    values, stations, levels = matrix.values, matrix.down, matrix.across
    if stations is None or levels is None:
        raise BattenError(
            "a table of offsets needs the place of each station in its first column, and the "
            "height of each waterline in its header, such as WL 0.5"
        )
    turned = bool(_STATION.search(matrix.heading) or _WATERLINE.match(matrix.corner))
    if turned:
        values, stations, levels = values.T, levels, stations
    sections, upwards = [], np.argsort(levels)
    for station, breadths in zip(stations, values[:, upwards], strict=True):
        points = np.column_stack([np.full(len(levels), station), breadths, levels[upwards]])
        points = points[~np.isnan(breadths)]
        if len(points):
            other = points[int(points[0, 1] == 0.0) :][::-1] * (1.0, -1.0, 1.0)
            sections.append(np.concatenate([other, points]) if mirror else points)
    how = (
        f"a hull's offsets{', mirrored' * mirror}: {len(sections)} stations (x) in its "
        f"{'columns' if turned else 'rows'}, with half-breadths (y) at {len(levels)} waterlines (z)"
    )
    return sections, how
