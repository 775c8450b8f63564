"""What the caller asks of a curve's two ends: a direction, or a velocity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError
from batten.fitting.collocation import Derivatives
from batten.fitting.polygon import Polygon
from batten.fitting.solving import Tangents, end_derivatives
from batten.inputs import as_finite
from batten.messages import option

_SIDES = "start", "end"


class EndConditions(NamedTuple):
    """For the start and the end, each as the caller gave it, or None."""

    tangents: Tangents = None, None
    velocities: Tangents = None, None

    def only(self, kept: tuple[bool, bool]) -> "EndConditions":
        """Those of a stretch that has only some of the curve's ends."""
        return EndConditions(*((a if kept[0] else None, b if kept[1] else None) for a, b in self))

    def refuse_velocities(self) -> None:
        """For points that have no times."""
        for side, velocity in zip(_SIDES, self.velocities, strict=True):
            if velocity is not None:
                raise BattenError(
                    f"{option(f'{side}_velocity')} needs {option('times', ...)}; "
                    f"for a direction alone, give {option(f'{side}_tangent')}"
                )

    def derivatives(self, polygon: Polygon, sites: Floats, *, rests: bool = False) -> Derivatives:
        """By the parameter. If the curve `rests` in halts, a direction there has no speed."""
        found = list(end_derivatives(polygon, sites, self.tangents))
        for end, side, velocity in zip((0, -1), _SIDES, self.velocities, strict=True):
            if velocity is not None and found[end] is not None:
                names = option(f"{side}_velocity"), option(f"{side}_tangent")
                raise BattenError(f"give either {' or '.join(names)}, not both")
            if velocity is not None:
                found[end] = _as_velocity(velocity, option(f"{side}_velocity"), polygon)
            elif rests and found[end] is not None and polygon.repeats[end]:
                found[end] = np.zeros(polygon.points.shape[1])
        return found[0], found[1]


FREE = EndConditions()


def _as_velocity(velocity: ArrayLike, name: str, polygon: Polygon) -> Floats:
    """A lone 0 is rest in any dimension."""
    if polygon.closed:
        raise BattenError(f"a closed curve has no ends, so it takes no {name}")
    vector, dimension = np.atleast_1d(as_finite(velocity, name)), polygon.points.shape[1]
    if vector.shape == (1,) and not vector.any():
        return np.zeros(dimension)
    if vector.shape != (dimension,):
        raise BattenError(f"{name} must have {dimension} coordinates; got shape {vector.shape}")
    return vector
