"""Checks made once, at the door. What comes out is finite, and of the types that kernels take."""

import math
import numbers
import operator
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.foreign import coordinates_of, library_of, note_misuse
from batten.kernels.fitting.polygon import largest_absolute
from batten.kernels.numerics.polynomials import MAX_DEGREE
from batten.messages import option

MAX_SAMPLES = 200_000_000
LARGEST, SMALLEST = 1e120, 1e-120
"""Limits on a curve's size, within which its squares neither overflow nor vanish."""

_FLOAT = np.dtype(np.float64)


def as_floats(values: Any, name: str) -> Floats:
    """Real numbers of any shape, in C order. This may be the caller's own array: do not keep it."""
    if type(values) is np.ndarray and values.dtype is _FLOAT and values.flags.carray:
        return values
    if not isinstance(values, float | int):
        values = _unmasked(coordinates_of(values, name))
    try:
        array = np.asarray(list(values) if isinstance(values, Iterator) else values)
        if array.dtype.kind in "biufO":
            return np.require(array, np.float64, ["C", "A", "W", "E"])
    except (TypeError, ValueError, OverflowError) as error:
        raise BattenError(f"{name} must be an array of numbers: {_fault(values, error)}") from None
    advice = "; give times as seconds from the start" if array.dtype.kind in "mM" else ""
    raise BattenError(f"{name} must be real numbers; got values of type {array.dtype}{advice}")


def _unmasked(values: Any) -> Any:
    """Hidden values as NaN, in a masked array or in a list of its rows."""
    if "numpy.ma" not in sys.modules:  # Which is slow to import.
        return values
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in "iuf":
        return np.ma.filled(values.astype(float), math.nan)
    if isinstance(values, list | tuple) and np.ma.MaskedArray in set(map(type, values)):
        return [_unmasked(row) for row in values]
    return values


def _fault(values: Any, error: Exception) -> str:
    """Name the first row that is out of shape, or else pass on NumPy's complaint."""
    if isinstance(values, list | tuple):
        sizes = [len(row) if hasattr(row, "__len__") else 1 for row in values]
        for row, size in enumerate(sizes):
            if size != sizes[0]:
                return f"row {row} has {size} values, but row 0 has {sizes[0]}"
    return str(error)


def check_finite(values: Floats, name: str) -> float:
    """Refuse NaN, infinity and numbers past the limit, naming the row. Returns the largest size."""
    largest = largest_absolute(values.ravel())
    if largest <= LARGEST:
        return largest
    where = np.argwhere(~(np.abs(np.atleast_1d(values)) <= LARGEST))[0]
    value = np.atleast_1d(values)[tuple(where)]
    place = f" in row {where[0]} (counting from 0)" if values.ndim else ""
    if np.isfinite(value):
        raise BattenError(
            f"{name}: {value:g}{place} is past the limit of {LARGEST:g}; scale it down"
        )
    raise BattenError(f"{name} must be finite; got {'NaN' if np.isnan(value) else value}{place}")


def as_finite(values: Any, name: str) -> Floats:
    """Finite numbers of any shape, as a new array."""
    array = as_floats(values, name).copy()
    check_finite(array, name)
    return array


def as_points(points: Any, name: str = "points", *, least: int = 2) -> tuple[Floats, float, bool]:
    """Shape `(n, dimension)`, the largest coordinate, and whether the input was plain values.

    The array may be the caller's own: do not change it or keep it.
    """
    if type(points) not in (np.ndarray, list):
        if library_of(points) == "shapely" and points.geom_type == "Point":
            raise BattenError(f"{name} must be one line; got a Point")
        note_misuse(points)
    array = as_floats(points, name)
    scalar = array.ndim == 1
    if scalar:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or not array.shape[1]:
        raise BattenError(f"{name} must have shape (n, dimension); got shape {array.shape}")
    count, dimension = array.shape
    if count < least:
        raise BattenError(f"a curve needs at least {least} {name}; got {count or 'none'}")
    if count <= 3 and dimension > count + 2:
        warn(
            f"{name} of shape {array.shape} are {count} points in {dimension} dimensions; "
            f"for {dimension} points in {count} dimensions, pass the transpose"
        )
    return array, check_finite(array, name), scalar


def as_number(value: Any, name: str) -> float:
    """One finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if type(value) is not float and (
        isinstance(value, bool) or not isinstance(value, numbers.Real)
    ):
        raise BattenError(f"{name} must be a number; got {value!r}")
    if isinstance(value, int) and value.bit_length() > 1023:
        raise BattenError(f"{name} is too large to be a float")
    if not math.isfinite(value):
        raise BattenError(f"{name} must be finite; got {value}")
    return float(value)


def as_positive(value: Any, name: str) -> float:
    """One finite number above zero."""
    number = as_number(value, name)
    if number <= 0.0:
        raise BattenError(f"{name} must be above 0; got {value}")
    return number


def as_whole(value: Any, name: str, least: int, most: int = MAX_SAMPLES) -> int:
    """One whole number within limits."""
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__") or np.ndim(value):
        raise BattenError(f"{name} must be a whole number; got {value!r}")
    number = operator.index(value)
    if number < least:
        raise BattenError(f"{name} must be at least {least}; got {number}")
    if number > most:
        raise BattenError(f"{name} is {number:,}, past the limit of {most:,}")
    return number


def as_degree(degree: Any) -> int:
    if type(degree) is int and 1 <= degree <= MAX_DEGREE:  # Spares spelling the option.
        return degree
    return as_whole(degree, option("degree"), 1, MAX_DEGREE)


def check_sample_count(count: float, advice: str) -> None:
    """Refuse a call that would make more samples than the limit."""
    if count > MAX_SAMPLES:
        amount = f"{count:,.0f}" if count < 1e15 else "more than 1e15"
        raise BattenError(
            f"that would make {amount} samples, past the limit of {MAX_SAMPLES:,}; {advice}"
        )


def as_sequence(values: Any, name: str) -> Floats:
    """Finite numbers in one row, as a new array."""
    array = as_finite(values, name)
    if array.ndim != 1:
        raise BattenError(f"{name} must be one row of numbers; got shape {array.shape}")
    return array


def check_increasing(values: Floats, name: str, *, ties: Any = False) -> None:
    """Refuse values that do not increase. `ties` says which steps, if any, may be zero."""
    steps = np.diff(values)
    wrong = np.flatnonzero((steps < 0.0) | ((steps == 0.0) & ~np.asarray(ties)))
    if len(wrong):
        row = wrong[0]
        raise BattenError(
            f"{name} must {'not decrease' if ties is True else 'increase'}, but row {row + 1} has "
            f"{values[row + 1]} after {values[row]} in row {row} (counting from 0)"
        )
