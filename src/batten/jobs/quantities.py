"""What can be measured at places on a curve, as columns of a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.space import FLAT, Space
from batten.geometry.curve import Curve
from batten.geometry.spline import differential
from batten.geometry.spline.spans import Places
from batten.geometry.travel import frames
from batten.motion.motion import Motion

Columns = dict[str, Floats]


@dataclass(frozen=True)
class Samples:
    """Places on a curve. What several columns need is worked out once.

    `timing` is a motion, and its times at the places. Without one, the parameter is the time.
    """

    curve: Curve
    places: Places
    space: Space = FLAT
    up: tuple[float, ...] | None = None
    tolerance: float | None = None
    keep_up: bool = False
    timing: tuple[Motion, Floats] | None = None

    @property
    def slack(self) -> float:
        """A sample this near to a node, along the curve, was meant to be at it."""
        lengths = self.curve._length_map
        return min(lengths.tolerance(self.tolerance), lengths.tolerance(None))

    @cached_property
    def points(self) -> Floats:
        return self.curve._spans.points(self.places)

    @cached_property
    def parameters(self) -> Floats:
        return self.curve._spans.parameters(self.places)

    @cached_property
    def distances(self) -> Floats:
        return self.curve._length_map.distances_to(self.places)

    @cached_property
    def tangents(self) -> Floats:
        """On the ground, their parts east and north."""
        return self.level(differential.tangents(self.curve._spans, self.places))

    @cached_property
    def frames(self) -> Floats:
        return frames.frames(self.curve, self.places, self.up, self.keep_up)

    def by_time(self, order: int) -> Floats:
        """The velocities for 1, and the accelerations for 2. On the ground, the level parts."""
        if self.timing is None:
            return self.level(self.curve._spans.derivatives(self.places, order))
        motion, times = self.timing
        return self.level(motion(times, order).reshape(len(times), -1))

    def level(self, vectors: Floats) -> Floats:
        """Vectors of the curve's space as a map shows them."""
        return self.space.level(vectors, self.points)

    @property
    def on_a_surface(self) -> bool:
        """The curve has a dimension more than its map, as one on the ground has."""
        return len(self.space.vector_axes(self.curve.dimension)) < self.curve.dimension

    def components(self, name: str, vectors: Floats) -> Columns:
        axes = self.space.vector_axes(vectors.shape[1])
        return {f"{name}_{axis}": part for axis, part in zip(axes, vectors.T, strict=True)}


def measure(samples: Samples, names: Sequence[str]) -> Columns:
    """The columns of some of `MEASURES`, in the order given."""
    return {key: column for name in names for key, column in MEASURES[name](samples).items()}


def _normal(samples: Samples) -> Columns:
    if samples.on_a_surface:
        return samples.components("normal", _to_the_left(samples.tangents))
    return samples.components("normal", frames.normals(samples.curve, samples.places))


def _curvature(samples: Samples) -> Columns:
    spans, places = samples.curve._spans, samples.places
    curvatures = differential.curvatures(spans, places)
    if samples.on_a_surface:  # The part of the bend that only follows the Earth does not count.
        bends = samples.level(differential.normals(spans, places))
        sideways = np.vecdot(bends, _to_the_left(samples.tangents))
        curvatures = np.where(sideways == 0.0, 0.0, curvatures) * sideways
    return {"curvature": curvatures}


def _heading(samples: Samples) -> Columns:
    if samples.curve.dimension == 1:
        raise BattenError("a curve in one dimension has no heading")
    return {"heading": samples.space.heading(samples.tangents)}


def _frame(samples: Samples) -> Columns:
    _check_in_space(samples, "frame")
    columns: Columns = {}
    for row, name in enumerate(("tangent", "normal", "binormal")):
        columns |= samples.components(f"frame_{name}", samples.frames[:, row])
    return columns


def _quaternion(samples: Samples) -> Columns:
    _check_in_space(samples, "quaternion")
    turns = frames.quaternions(samples.frames)
    return {f"quaternion_{axis}": part for axis, part in zip("xyzw", turns.T, strict=True)}


def _speed(samples: Samples) -> Columns:
    if samples.timing is None:
        return {"speed": np.linalg.norm(samples.by_time(1), axis=1)}
    return {"speed": samples.timing[0].speed(samples.timing[1])}


def _torsion(samples: Samples) -> Columns:
    _check_in_space(samples, "torsion")
    return {"torsion": differential.torsions(samples.curve._spans, samples.places)}


def _check_in_space(samples: Samples, name: str) -> None:
    if samples.on_a_surface:
        raise BattenError(f"a line on the ground has no {name}; ask for heading or normal")


def _to_the_left(tangents: Floats) -> Floats:
    return np.column_stack([-tangents[:, 1], tangents[:, 0]])


MEASURES: dict[str, Callable[[Samples], Columns]] = {
    "distance": lambda samples: {"distance": samples.distances},
    "parameter": lambda samples: {"parameter": samples.parameters},
    "tangent": lambda samples: samples.components("tangent", samples.tangents),
    "normal": _normal,
    "heading": _heading,
    "curvature": _curvature,
    "torsion": _torsion,
    "frame": _frame,
    "quaternion": _quaternion,
    "speed": _speed,
    "velocity": lambda samples: samples.components("velocity", samples.by_time(1)),
    "acceleration": lambda samples: samples.components("acceleration", samples.by_time(2)),
}

TURNED = ("frame", "quaternion")
"""The measures that `up` and `keep_up` are for."""

TIMED = ("speed", "velocity", "acceleration")
"""The measures that need times."""
