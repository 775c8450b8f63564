"""How to make a surface from the lines of a file, and a mesh from the surface."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import batten
from batten.arrays import Floats
from batten.errors import BattenError, check_choice, warn
from batten.features.feature import Feature
from batten.features.names import plain_name
from batten.fitting.families import FAMILIES
from batten.fitting.surfaces.lofting import loft
from batten.geometry.surface.mesh import Mesh, merged
from batten.geometry.surface.surface import Surface
from batten.geometry.surface.tube import tube
from batten.inputs import as_positive, as_whole
from batten.jobs.labels import label, naming_line, usable_lines
from batten.jobs.recipe import Recipe
from batten.messages import option

_BUILDERS = {name: family.surface for name, family in FAMILIES.items() if family.surface}


@dataclass(frozen=True)
class Skinning:
    """A kind of surface and its options. Those that do not go together are refused.

    `method` and `degree` have one value for both directions, or one for u and one for v. `tube` is
    a radius, or the name of a column of them.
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
    corners: str | None = None
    corner_angle: float | None = None
    tube: float | str | None = None

    def __post_init__(self) -> None:
        check_choice(option("spline"), self.spline, _BUILDERS)
        for name, values in ("method", self.method), ("degree", self.degree):
            if len(values) > 2:
                raise BattenError(f"{option(name)} takes one value, or two: for u and for v")
        for end in 0, -1:  # Each direction follows the rules for a curve.
            self._recipe(end)
        if self.rows is not None:
            as_whole(self.rows, option("rows"), 2)
        if self.tube is not None:
            self._check_tube()
        elif cause := self._why_loft():
            self._check_loft(cause)

    def surfaces(self, features: Sequence[Feature]) -> list[Surface]:
        """A tube round each line, or else one skin over them all."""
        if any(line.geographic for line in features):
            raise BattenError("a surface needs x, y and z, and these are longitude and latitude")
        if self.tube is None:
            return [self.surface(features)]
        lines, recipe, tubes = usable_lines(features), self._recipe(0), []
        recipe.check_suits(lines)
        for index, line in enumerate(lines):
            with naming_line(lines, index):
                radius = _radii(line, self.tube) if isinstance(self.tube, str) else self.tube
                tubes.append(tube(recipe.curve(line).by_length(), radius))
        return tubes

    def surface(self, features: Sequence[Feature]) -> Surface:
        """Through a grid if the lines are points and agree in number, and otherwise a loft."""
        lines = self._sections(features)
        closed = self.ring, self.closed or any(line.closed for line in lines)
        options = self._options()
        cause = self._why_loft() or _why_no_grid(lines)
        if cause:
            self._check_loft(cause)
            sections = [line.points if line.curve is None else line.curve for line in lines]
            options |= {"corners": self.corners, "corner_angle": self.corner_angle}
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
        if self.rows is None:
            if len(features) < 2:
                raise BattenError(
                    "a surface needs 2 or more sections, and this is one line; "
                    f"say where each starts with {option('by', ...)} COLUMN, {option('rows', ...)} "
                    f"N or {option('split_gap')} D, or make a tube round it with {option('tube')} R"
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

    def _recipe(self, end: int) -> Recipe:
        """The curve of u, or of v."""
        method, degree = (values[end] if values else None for values in (self.method, self.degree))
        choices: dict[str, Any] = {"method": method, "degree": degree, "alpha": self.alpha}
        choices |= {"corners": self.corners, "corner_angle": self.corner_angle}
        return Recipe(self.spline, closed=self.closed, **choices)

    def _why_loft(self) -> str:
        cornered = self.corners is not None or self.corner_angle is not None
        return option("loft") if self.loft else option("corners") if cornered else ""

    def _check_tube(self) -> None:
        if not isinstance(self.tube, str):
            as_positive(self.tube, option("tube"))
        for name in "ring", "rows", "loft", "no_align":
            if getattr(self, name):
                raise BattenError(f"{option(name)} is for sections, not for {option('tube')}")
        if len(self.method) > 1 or len(self.degree) > 1:
            raise BattenError(f"the path of {option('tube')} takes one method and one degree")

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


def _radii(line: Feature, name: str) -> Floats:
    alike = [key for key in line.columns if plain_name(key) == plain_name(name)]
    if not alike:
        raise BattenError(
            f"{option('tube')} takes a radius or a column of them; got {name!r}, and this has "
            f"{', '.join(line.columns) or 'only coordinates'}"
        )
    values = line.columns[name if name in alike else alike[0]]
    if values.dtype.kind not in "fiu":
        raise BattenError(f"the column {name!r} does not hold numbers, so it gives no radius")
    return np.asarray(np.ma.filled(values.astype(float), np.nan))


def mesh_for_file(
    surfaces: Sequence[Surface], size: tuple[int, ...], *, caps: bool, keep_creases: bool
) -> Mesh:
    """With no `size`, fine enough to show every node. A tube or a solid faces outwards."""
    meshes = []
    for surface in surfaces:
        counts = size or [min(max(4 * len(nodes), 100), 1000) for nodes in surface.nodes]
        mesh = surface.mesh(counts[0], counts[-1], caps=caps, keep_creases=keep_creases)
        meshes.append(mesh.outward() if surface.dimension == 3 and any(surface.closed) else mesh)
    if surfaces[0].dimension == 2:
        warn("the sections have two coordinates, so the surface lies flat, at z = 0")
    return merged(meshes)
