"""Linear systems whose rows each have a short run of entries, as a spline's conditions do."""

from batten.arrays import Floats2, Ints1
from batten.kernels.runtime.jit import inline, kernel
from batten.kernels.runtime.lanes import fma, gather, scatter


@inline
def _position(index: int, size: int, cyclic: bool) -> int:
    """Taking a cycle's members from its two ends in turn makes its matrix a plain band."""
    if not cyclic:
        return index
    index %= size
    return 2 * index if 2 * index < size else 2 * (size - index) - 1


@kernel
def band_limits(rows: Floats2, firsts: Ints1, cyclic: bool) -> tuple[int, int]:
    """How far the entries reach below and above the diagonal. Row i starts at column firsts[i]."""
    below = above = 0
    for i in range(len(rows)):
        row = _position(i, len(rows), cyclic)
        for k in range(rows.shape[1]):
            if rows[i, k] != 0.0:
                reach = _position(firsts[i] + k, len(rows), cyclic) - row
                below, above = max(below, -reach), max(above, reach)
    return below, above


@kernel
def solve_band(
    rows: Floats2,
    firsts: Ints1,
    cyclic: bool,
    below: int,
    band: Floats2,
    work: Floats2,
    values: Floats2,
) -> None:
    """Replace `values` by the solution, by elimination with row exchanges.

    `band` is zeros, with `2 * below + above + 1` columns; `work` is like `values`. A singular
    system gives values that are not finite.
    """
    size, dimension = values.shape
    reach = band.shape[1] - below
    for i in range(size):
        row = _position(i, size, cyclic)
        for k in range(rows.shape[1]):
            if rows[i, k] != 0.0:
                band[row, _position(firsts[i] + k, size, cyclic) - row + below] += rows[i, k]
        for axis in range(dimension):
            work[row, axis] = values[i, axis]

    for i in range(size):
        depth, best = min(below, size - 1 - i), 0
        for down in range(1, depth + 1):
            if abs(band[i + down, below - down]) > abs(band[i + best, below - best]):
                best = down
        if best:
            for k in range(below, below + reach):
                band[i, k], band[i + best, k - best] = band[i + best, k - best], band[i, k]
            for axis in range(dimension):
                work[i, axis], work[i + best, axis] = work[i + best, axis], work[i, axis]
        for down in range(1, depth + 1):
            factor = -band[i + down, below - down] / band[i, below]
            for k in range(below + 1, below + reach):
                entry = (i + down, k - down)
                scatter(band, entry, fma(factor, gather(band, (i, k)), gather(band, entry)))
            for axis in range(dimension):
                entry = (i + down, axis)
                scatter(work, entry, fma(factor, gather(work, (i, axis)), gather(work, entry)))

    for i in range(size - 1, -1, -1):
        for axis in range(dimension):
            value = work[i, axis]
            for k in range(1, min(reach, size - i)):
                value = fma(-gather(band, (i, below + k)), gather(work, (i + k, axis)), value)
            work[i, axis] = value / band[i, below]
    for i in range(size):
        for axis in range(dimension):
            values[i, axis] = work[_position(i, size, cyclic), axis]
