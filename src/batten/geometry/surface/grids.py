"""Checks at the door for what surfaces take: grids of points, and one value for each direction."""

from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.inputs import LARGEST, as_floats, check_finite

DIRECTIONS = ("u", "v")


def as_pair(value: Any, name: str) -> tuple[Any, Any]:
    """One value for u and one for v."""
    if not _is_sequence(value) or len(value) != 2:
        got = f"{len(value)} values" if _is_sequence(value) else repr(value)
        raise BattenError(f"{name} must be a pair, one for u and one for v; got {got}")
    return value[0], value[1]


def one_or_pair(value: Any, name: str) -> tuple[Any, Any]:
    """As `as_pair`, but a single value serves both directions."""
    return as_pair(value, name) if _is_sequence(value) else (value, value)


def as_closure(closed: Any) -> tuple[bool, bool]:
    """A lone True is refused: it could mean a tube as well as a torus."""
    if closed is True:
        raise BattenError(
            "closed must be a pair, for u and for v: (False, True) closes each row or section"
        )
    pair = (False, False) if closed is False else as_pair(closed, "closed")
    if not all(isinstance(flag, int | np.bool_) for flag in pair):
        raise BattenError(f"closed must be True or False for each direction; got {closed!r}")
    return bool(pair[0]), bool(pair[1])


def as_grid(values: Any, name: str) -> tuple[Floats, float]:
    """Shape `(rows, columns, dimension)`, and the largest coordinate. Do not keep the array."""
    try:
        grid = as_floats(values, name)
    except BattenError:
        _refuse_ragged(values, name)
        raise
    if grid.ndim != 3 or not grid.shape[2]:
        raise BattenError(f"{name} must have shape (rows, columns, dimension); got {grid.shape}")
    if min(grid.shape[:2]) < 2:
        raise BattenError(f"{name} must have at least 2 rows and 2 columns; got {grid.shape}")
    try:
        return grid, check_finite(grid, name)
    except BattenError as error:
        column = np.argwhere(~(np.abs(grid) <= LARGEST))[0, 1]
        raise BattenError(
            str(error).replace(" (counting", f", column {column} (counting")
        ) from None


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _size(value: Any) -> int:
    return len(value) if _is_sequence(value) else 1


def _refuse_ragged(rows: Any, name: str) -> None:
    if not (_is_sequence(rows) and all(_is_sequence(row) and len(row) for row in rows)):
        return
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise BattenError(
                f"{name} is ragged: row {i} has {len(row)} points, but row 0 has {len(rows[0])}; "
                "`loft` takes sections of different sizes"
            ) from None
        for j, point in enumerate(row):
            if _size(point) != _size(rows[0][0]):
                raise BattenError(
                    f"{name} is ragged: the point in row {i}, column {j} has {_size(point)} "
                    f"coordinates, but the first has {_size(rows[0][0])}"
                ) from None
