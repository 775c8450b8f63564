"""How to make a surface from the lines of a file, and a mesh from the surface."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import batten
from batten.errors import BattenError, check_choice, warn
from batten.features.feature import Feature
from batten.fitting.families import FAMILIES
from batten.fitting.surfaces.lofting import loft
from batten.geometry.surface.mesh import Mesh
from batten.geometry.surface.surface import Surface
from batten.inputs import as_whole
from batten.jobs.labels import label
from batten.jobs.recipe import Recipe
from batten.messages import option

_BUILDERS = {name: family.surface for name, family in FAMILIES.items() if family.surface}


@dataclass(frozen=True)
class Skinning:
    """A kind of surface and its options. Those that do not go together are refused.

    `method` and `degree` have one value for both directions, or one for u and one for v.
    """

    spline: str = "bspline"
    method: tuple[str, ...] = ()
    degree: tuple[int, ...] = ()
    alpha: float | None = None
    closed: bool = False
    ring: bool = False
    rows: int | None = None
    loft: bool = False
    no_align: bool = False

    def __post_init__(self) -> None:
        check_choice(option("spline"), self.spline, _BUILDERS)
        for name, values in ("method", self.method), ("degree", self.degree):
            if len(values) > 2:
                raise BattenError(f"{option(name)} takes one value, or two: for u and for v")
        for end in 0, -1:  # Each direction follows the rules for a curve.
            method = self.method[end] if self.method else None
            Recipe(self.spline, method, self.degree[end] if self.degree else None, alpha=self.alpha)
        if self.rows is not None:
            as_whole(self.rows, option("rows"), 2)
        if self.loft:
            self._check_loft(option("loft"))

    def surface(self, features: Sequence[Feature]) -> Surface:
        """Through a grid if the lines are points and agree in number, and otherwise a loft."""
        lines = self._sections(features)
        closed = self.ring, self.closed or any(line.closed for line in lines)
        options = self._options()
        cause = option("loft") if self.loft else _why_no_grid(lines)
        if cause:
            self._check_loft(cause)
            sections = [line.points if line.curve is None else line.curve for line in lines]
            return loft(sections, closed=closed, align=not self.no_align, **options)
        if self.no_align:
            warn(
                f"{option('no_align')} has no effect: the sections make a grid, which is never "
                "aligned"
            )
        grid = [line.points for line in lines]
        surface: Surface = getattr(batten, _BUILDERS[self.spline])(grid, closed=closed, **options)
        return surface

    def _sections(self, features: Sequence[Feature]) -> Sequence[Feature]:
        if any(line.geographic for line in features):
            raise BattenError("a surface needs x, y and z, and these are longitude and latitude")
        if self.rows is None:
            if len(features) < 2:
                raise BattenError(
                    "a surface needs 2 or more sections, and this is one line; "
                    f"say where each starts with {option('by', ...)} COLUMN, {option('rows', ...)} "
                    f"N or {option('split_gap')} D"
                )
            return features
        if len(features) > 1 or features[0].curve is not None:
            raise BattenError(
                f"{option('rows', ...)} cuts up one list of points, but this input has its own "
                "lines"
            )
        points = features[0].points
        if len(points) % self.rows:
            raise BattenError(f"{len(points)} points do not make {self.rows} equal rows")
        return [Feature(row) for row in np.split(points, self.rows)]

    def _options(self) -> dict[str, Any]:
        pairs = {"method": self.method, "degree": self.degree}
        options: dict[str, Any] = {key: (one[0], one[-1]) for key, one in pairs.items() if one}
        if self.alpha is None:
            return options
        implied = {"method": "exponential"} if self.spline == "bspline" else {}
        return implied | options | {"alpha": self.alpha}

    def _check_loft(self, cause: str) -> None:
        if self.spline != "bspline" or self.alpha is not None:
            flag = (
                option("alpha") if self.spline == "bspline" else f"{option('spline', self.spline)}"
            )
            raise BattenError(f"{flag} needs a grid, so it does not go with {cause}")


def _why_no_grid(lines: Sequence[Feature]) -> str:
    if any(line.curve is not None for line in lines):
        return "exact curves"
    for index, line in enumerate(lines):
        if line.points.shape != lines[0].points.shape:
            return (
                f"sections of different sizes: {label(lines, index)} has {len(line.points)} "
                f"points, but the first has {len(lines[0].points)}"
            )
    return ""


def mesh_for_file(surface: Surface, size: tuple[int, ...]) -> Mesh:
    """With no `size`, fine enough to show every node. A tube or a solid faces outwards."""
    size = size or tuple(min(max(4 * len(nodes), 100), 1000) for nodes in surface.nodes)
    mesh = surface.mesh(size[0], size[-1])
    if surface.dimension == 2:
        warn("the sections have two coordinates, so the surface lies flat, at z = 0")
    return mesh.outward() if surface.dimension == 3 and any(surface.closed) else mesh
