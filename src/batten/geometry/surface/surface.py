"""The one surface type."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats, read_only
from batten.errors import BattenError, naming
from batten.geometry.curve import Curve
from batten.geometry.spline import definition
from batten.geometry.spline.spans import as_derivative
from batten.geometry.surface.grids import DIRECTIONS, as_closure, as_grid, as_pair, one_or_pair
from batten.geometry.surface.mesh import Mesh, triangulate
from batten.geometry.surface.net import Direction, Net
from batten.geometry.surface.normals import unit_normals
from batten.inputs import as_degree, as_number, check_sample_count


class Surface:
    """An immutable tensor-product B-spline in any dimension.

    Most surfaces come from a builder such as `interpolate_surface`. This constructor takes the
    definition itself. `control_points` has shape `(rows, columns, dimension)`; u goes from row to
    row, and v along a row. All else is a pair, for u and for v, of what a `Curve` has.

    >>> corners = [[(0, 0, 0), (0, 2, 0)], [(2, 0, 0), (2, 2, 4)]]
    >>> saddle = Surface(([0, 0, 1, 1], [0, 0, 1, 1]), corners, degree=1)
    >>> saddle(0.5, [0, 0.5])
    array([[1., 0., 0.],
           [1., 1., 1.]])
    >>> saddle(0.5, 0.5, derivative=(1, 1))
    array([0., 0., 4.])
    """

    __slots__ = ("_net", "_nodes")

    def __init__(
        self,
        knots: Sequence[ArrayLike],
        control_points: ArrayLike,
        degree: int | Sequence[int],
        closed: Sequence[bool] = (False, False),
        nodes: Sequence[ArrayLike] | None = None,
    ) -> None:
        control, largest = as_grid(control_points, "the net of control points")
        knots, degrees = as_pair(knots, "knots"), one_or_pair(degree, "degree")
        closed, given = as_closure(closed), None if nodes is None else as_pair(nodes, "nodes")
        directions, self._nodes = [], []
        for axis, name in enumerate(DIRECTIONS):
            with naming(f"in {name}"):
                order = as_degree(degrees[axis])
                checked = definition.as_knots(knots[axis], control.shape[axis], order)
                direction = Direction(name, checked, order, closed[axis])
                listed = direction.breaks if given is None else given[axis]
                self._nodes.append(definition.as_nodes(listed, *direction.domain))
            directions.append(direction)
        self._net = Net((directions[0], directions[1]), control.copy(), ROUND_OFF * largest)
        for axis in np.flatnonzero(closed).tolist():
            _check_edges_meet(self._net, axis)

    @property
    def knots(self) -> tuple[Floats, Floats]:
        """Those of u, and those of v."""
        u, v = self._net.directions
        return read_only(u.knots), read_only(v.knots)

    @property
    def control_points(self) -> Floats:
        """Shape `(rows, columns, dimension)`."""
        return read_only(self._net.control)

    @property
    def degree(self) -> tuple[int, int]:
        """That in u, and that in v."""
        u, v = self._net.directions
        return u.degree, v.degree

    @property
    def closed(self) -> tuple[bool, bool]:
        """Whether u wraps, and whether v does."""
        u, v = self._net.directions
        return u.closed, v.closed

    @property
    def domain(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The first and the last u, and the first and the last v."""
        u, v = self._net.directions
        return u.domain, v.domain

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point."""
        return int(self._net.control.shape[2])

    @property
    def nodes(self) -> tuple[Floats, Floats]:
        """The u of each row of the input and the v of each column; or else the breakpoints."""
        return read_only(self._nodes[0]), read_only(self._nodes[1])

    def __call__(
        self,
        u: ArrayLike,
        v: ArrayLike,
        derivative: Sequence[int] = (0, 0),
        *,
        outside: str = "error",
    ) -> Floats:
        """Points, or the partial derivative of these orders in u and in v.

        `u` and `v` broadcast together: `surface(u[:, None], v)` is a lattice, and the quickest.
        A closed direction wraps. Past an open edge, `outside` is "error", "clamp" or "extend".
        """
        by_u, by_v = (as_derivative(order) for order in as_pair(derivative, "derivative"))
        values = self._net.derivative(by_u, by_v).points(*self._admit(u, v, outside))
        if outside == "extend":
            _check_within_reach(values)
        return values

    def normal(self, u: ArrayLike, v: ArrayLike, *, outside: str = "error") -> Floats:
        """The unit normal, along S_u x S_v. At a pole it is the limit from within the surface."""
        if outside == "extend":
            self(u, v, outside=outside)  # Refuses what is out of reach.
        return unit_normals(self._net, *self._admit(u, v, outside))

    def isocurve(
        self, *, u: float | None = None, v: float | None = None, outside: str = "error"
    ) -> Curve:
        """The exact curve on which `u`, or else `v`, has this value. It runs along the other."""
        if (u is None) == (v is None):
            raise BattenError("give either u or v: the one that stays the same along the curve")
        axis = int(u is None)
        fixed, running = self._net.directions[axis], self._net.directions[1 - axis]
        parameter = fixed.admit([as_number(v if axis else u, fixed.name)], outside)
        control = self._net.sections(axis, parameter)[0].copy()
        _check_within_reach(control)
        nodes = self._nodes[1 - axis]
        return Curve._unchecked(running.knots, control, None, running.closed, nodes, False)

    def mesh(
        self, rows: int, columns: int, *, caps: bool = False, keep_creases: bool = False
    ) -> Mesh:
        """Vertices at `rows` even values of u and `columns` of v, and triangles between them.

        A closed direction's first vertices are not repeated, and the triangles at a pole share one
        vertex, so the mesh of a closed shape is watertight.

        Args:
            caps: Make a solid that faces outwards, with a flat lid on each open end. Open sections
                are first closed by straight lines, as a hull's are by its deck.
            keep_creases: Move rows and columns onto the creases, the sharpest first.
        """
        return triangulate(self._net, rows, columns, caps, keep_creases)

    def plot(self, ax: Any = None) -> Any:
        """Draw the surface with Matplotlib, on new 3D axes or on `ax`. Returns the axes."""
        import batten  # Plotting is built on surfaces, so it is reached only when called.

        return batten.plotting.plot_surface(ax, self)

    def _admit(self, u: ArrayLike, v: ArrayLike, outside: str) -> tuple[Floats, Floats]:
        along_u, along_v = self._net.directions
        u, v = along_u.admit(u, outside), along_v.admit(v, outside)
        try:
            count = np.broadcast(u, v).size
        except ValueError:
            raise BattenError(
                f"u of shape {u.shape} and v of shape {v.shape} do not broadcast together; "
                "for every u with every v, pass u[:, None]"
            ) from None
        check_sample_count(count, "ask for them in parts")
        return u, v

    def __reduce__(self) -> tuple[Any, ...]:
        return Surface, (self.knots, self.control_points, self.degree, self.closed, self.nodes)

    def __repr__(self) -> str:
        names = [direction.name for direction in self._net.directions if direction.closed]
        kind = f"closed in {' and '.join(names)}" if names else "open"
        rows, columns, dimension = self._net.control.shape
        return (
            f"<Surface: {dimension}D, degree {self.degree}, {kind}, "
            f"{rows} x {columns} control points>"
        )


def _check_within_reach(values: Floats) -> None:
    if not np.isfinite(values).all():
        raise BattenError("the surface cannot be extended that far: it runs off to infinity")


def _check_edges_meet(net: Net, axis: int) -> None:
    direction = net.directions[axis]
    first, last = net.sections(axis, np.array(direction.domain))
    gap = float(np.linalg.norm(last - first, axis=1).max())
    if gap > max(1e-10 * np.ptp(net.control, axis=(0, 1)).max(), 8 * net.noise):
        raise BattenError(
            f"a surface closed in {direction.name} must end where it starts, but the gap is {gap:g}"
        )
