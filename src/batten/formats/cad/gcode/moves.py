"""Lines and arcs as G0 to G3, rounded so that a controller still takes each arc for one.

GRBL refuses an arc whose two ends differ by more than 0.005 mm in their distance from its centre.
LinuxCNC can be set as strict as 0.001 mm, and refuses a radius below 0.00127 mm. Both take an arc
whose ends are equal for a whole circle.
"""

import math
from typing import NamedTuple

import numpy as np

from batten.errors import BattenError
from batten.geometry.planar.arcs import Arcs

ROUNDING_SHARE = 0.2
"""The share of the tolerance that `moves` may use up."""

_MOST_DECIMALS = 8
_STEPS = 20  # Of the last decimal, in a tolerance. Rounding moves an arc by less than 3 of them.
_SMALLEST_RADIUS = 0.005  # In millimetres.
_LARGEST_RADIUS = 10_000.0  # GRBL has single precision, in which this is known to 0.001 mm.


class Scale(NamedTuple):
    """A unit of G-code, its code, its length in millimetres, and its fewest decimals."""

    unit: str
    code: str
    millimetres: float
    decimals: int


METRIC, INCHES = Scale("mm", "G21", 1.0, 4), Scale("in", "G20", 25.4, 5)


def moves(arcs: Arcs, scale: Scale, tolerance: float) -> list[str]:
    """A rapid move to the start, and then the cuts."""
    decimals = max(scale.decimals, math.ceil(math.log10(_STEPS / tolerance) - 1e-9))
    if decimals > _MOST_DECIMALS:
        least = _STEPS * 10.0**-_MOST_DECIMALS
        raise BattenError(f"the tolerance of G-code must be at least {least:g} {scale.unit}")
    arcs = _within_reach(arcs, scale, 2 * tolerance / _STEPS)
    # An arc that bows by less than the rounding could come out as the rest of its circle.
    bows = np.hypot(*np.diff(arcs.points, axis=0).T) / 2 * np.abs(np.tan(arcs.sweeps / 4))
    sweeps = np.where(bows > 2 * 10.0**-decimals, arcs.sweeps, 0.0)
    # Each centre is found from the rounded ends, so only its own rounding parts the two radii.
    rounded = Arcs(arcs.points.round(decimals), sweeps)
    offsets = rounded.centres - rounded.points[:-1]

    def words(letters: str, pair: list[float]) -> str:
        texts = (f"{value:z.{decimals}f}".rstrip("0").rstrip(".") for value in pair)
        return " ".join(letter + text for letter, text in zip(letters, texts, strict=True))

    targets = [words("XY", point) for point in rounded.points.tolist()]
    lines = [f"G0 {targets[0]}"]
    for row, (sweep, offset) in enumerate(zip(sweeps.tolist(), offsets.tolist(), strict=True)):
        if sweep:
            lines.append(f"G{2 + (sweep > 0)} {targets[row + 1]} {words('IJ', offset)}")
        elif targets[row + 1] != targets[row]:
            lines.append(f"G1 {targets[row + 1]}")
    return lines


def _within_reach(arcs: Arcs, scale: Scale, bow: float) -> Arcs:
    """Arcs of at most half a turn. Those too tight or too wide become chords that bow so much."""
    arcs = arcs.divided(math.pi)
    radii = np.abs(arcs.radii)
    beyond = (arcs.sweeps != 0) & (
        (radii < _SMALLEST_RADIUS / scale.millimetres)
        | (radii > _LARGEST_RADIUS / scale.millimetres)
    )
    widest = np.full(len(radii), math.tau)
    widest[beyond] = np.sqrt(8 * bow / np.maximum(radii[beyond], bow))
    straightened = beyond.repeat(arcs.parts(widest))
    arcs = arcs.divided(widest)
    return Arcs(arcs.points, np.where(straightened, 0.0, arcs.sweeps))
