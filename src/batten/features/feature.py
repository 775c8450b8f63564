"""One line of a file, with all that the file says about it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

import batten
from batten.arrays import Floats
from batten.features.columns import Column, Traits

if TYPE_CHECKING:
    from batten.features.space import Space
    from batten.geometry.curve import Curve


@dataclass(frozen=True, eq=False, repr=False)
class Feature:
    """A line read from a file, or to be written to one.

    Attributes:
        points: Shape `(n, dimension)`. Longitude and latitude in degrees, if `geographic`.
        name: What the file calls it; may be empty.
        curve: The exact curve, if the file held one. `points` are then its breakpoints, or in a
            saved file those that it was fitted to.
        closed: The file says that it is a loop. Equal first and last points alone do not.
        columns: A value for each point, by name: floats, integers, `datetime64` or text.
        properties: Values that belong to the whole line. An airfoil has `"airfoil": True`.
        geographic: The points are on the WGS84 ellipsoid. Elevation is then a column.
        axes: The file's names for the coordinates, in x, y, z order, if it has any.
        time_column: The key in `columns` of the column that `read` was told holds the times.
        source: What the reader keeps so that its own writer can put the line back in its place,
            such as the polygon that a ring belongs to. Other writers ignore it.
        unit: The physical length of one unit of the coordinates, such as "mm", if it is known.
        crs: The file's coordinate reference system, as WKT or a code such as "EPSG:32633".
        traits: What the file says of some columns, by their names: see `features.columns`.
    """

    points: Floats
    name: str = ""
    curve: Curve | None = None
    closed: bool = False
    columns: dict[str, Column] = field(default_factory=dict)
    properties: dict[str, Any] = field(default_factory=dict)
    geographic: bool = False
    axes: tuple[str, ...] = ()
    time_column: str = ""
    source: object = field(default=None, repr=False)
    unit: str = ""
    crs: str = ""
    traits: dict[str, Traits] = field(default_factory=dict)

    @property
    def space(self) -> Space:
        """What its coordinates mean, and where its curve lies."""
        from batten.features.space import FLAT, GROUND  # Reading a file needs no kernels.

        return GROUND if self.geographic else FLAT

    @property
    def y_down(self) -> bool:
        """It comes from a page on which y points down, as its `source` says."""
        return bool(getattr(self.source, "y_down", False))

    def plot(self, ax: Any = None) -> Any:
        """Draw its points, and its curve if it has one, on Matplotlib axes. Returns the axes."""
        return batten.plotting.plot_curve(self, ax)

    def _repr_svg_(self) -> str:
        return batten.plotting.thumbnail(self)

    def __repr__(self) -> str:
        shape = np.shape(self.points)
        facts = [
            f"{shape[0] if shape else 0:,} points",
            "longitude and latitude" if self.geographic else f"{(*shape, 1, 1)[1]}D",
            self.unit,
            "closed" * bool(self.closed),
            "with its curve" * (self.curve is not None),
        ]
        if names := [*map(str, self.columns)]:
            facts.append(f"columns {', '.join(names[:6])}{', ...' * (len(names) > 6)}")
        title = f"Feature {self.name[:40]!r}" if self.name else "Feature"
        return f"<{title}: {', '.join(filter(None, facts))}>"


def feature_of(curve: Curve) -> Feature:
    """A curve as a line, whose points are its breakpoints."""
    points = curve(curve.breakpoints).reshape(-1, curve.dimension)
    return Feature(points, curve=curve, closed=curve.closed)
