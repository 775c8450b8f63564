"""The rows of flat arrays, shared out among curves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Bools, Floats, Ints


def offsets_of(counts: Any) -> Ints:
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


@dataclass(frozen=True, eq=False)
class CurveRows:
    """Curve i has the rows from `offsets[i]` to `offsets[i + 1]`.

    >>> curves = CurveRows.of([2, 3])
    >>> curves.spread(curves.reduce(np.maximum, np.array([4, 7, 1, 3, 2])))
    array([7, 7, 3, 3, 3])
    """

    offsets: Ints

    @classmethod
    def of(cls, counts: Any) -> Self:
        return cls(offsets_of(counts))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def firsts(self) -> Ints:
        return self.offsets[:-1]

    @property
    def lasts(self) -> Ints:
        return self.offsets[1:] - 1

    @property
    def ends(self) -> Ints:
        return np.concatenate([self.firsts, self.lasts])

    def rows(self, curve: int) -> slice:
        return slice(*self.offsets[curve : curve + 2].tolist())

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each curve, repeated for each of its rows."""
        return np.repeat(values, self.counts, axis=0)

    def reduce(self, operation: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """One value for each curve, none of which may be empty."""
        return np.asarray(operation.reduceat(values, self.firsts))

    def steps(self, values: Floats) -> Floats:
        """The change from the row before, which is 0 at the first row of a curve."""
        steps = np.diff(values, axis=0, prepend=values[:1])
        steps[self.firsts] = 0.0
        return steps

    def running(self, whole: Floats) -> Floats:
        """The sums of whole numbers since each curve's first row. Being whole, they are exact."""
        sums = np.cumsum(whole)
        return np.asarray(sums - self.spread(sums[self.firsts]))

    def append(self, values: NDArray[Any], extra: NDArray[Any], where: Bools) -> NDArray[Any]:
        """Values with one more row, from `extra`, at the end of some curves."""
        return np.insert(values, self.offsets[1:][where], extra[where])

    def keys(self, values: Floats) -> NDArray[Any]:
        """What sorts by curve and then by value, as complex numbers do by their two parts."""
        if len(self) == 1:
            return values
        keys = np.empty(len(values), np.complex128)
        keys.real, keys.imag = self.spread(np.arange(len(self))), values
        return keys
