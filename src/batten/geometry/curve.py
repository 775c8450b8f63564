"""The one curve type. Its methods are thin: each topic has a module of its own.

Those for editing and for the plane are imported on use, since most scripts never need them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from numpy.typing import ArrayLike

from batten.arrays import Floats, read_only
from batten.geometry.arc_length import ArcLength
from batten.geometry.length import flattening, sampling
from batten.geometry.length.length_map import LengthMap
from batten.geometry.length.small import small_samples
from batten.geometry.length.spacing import as_spacing
from batten.geometry.spline import definition, differential, hulls, interchange, levels, span_forms
from batten.geometry.spline.spans import Spans, breakpoints, expand
from batten.geometry.travel import frames
from batten.inputs import as_degree, as_points

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

_Derived = TypeVar("_Derived")


class Curve:
    """An immutable B-spline in any dimension, rational if it has weights.

    Most curves come from a builder such as `interpolate`. This constructor takes the definition
    itself: the domain runs from `knots[degree]` to `knots[-degree - 1]`, and if `closed`, the two
    ends must meet. Control points of shape `(n,)` make a curve of plain values.

    Each method that takes a parameter `t` takes a number or an array of any shape. A closed curve
    wraps. Past the ends of an open one, `outside` is "error", "clamp" or "extend".

    >>> curve = Curve([0, 0, 0, 1, 1, 1], [(0, 0), (1, 2), (2, 0)], degree=2)
    >>> curve(0.5)
    array([1., 1.])
    >>> curve([0, 1], derivative=1)
    array([[ 2.,  4.],
           [ 2., -4.]])
    """

    __slots__ = (
        "_closed",
        "_control",
        "_derived",
        "_knots",
        "_map",
        "_nodes",
        "_polynomials",
        "_scalar",
        "_weights",
    )

    def __init__(
        self,
        knots: ArrayLike,
        control_points: ArrayLike,
        degree: int,
        weights: ArrayLike | None = None,
        closed: bool = False,
        nodes: ArrayLike | None = None,
    ) -> None:
        degree = as_degree(degree)
        control, _, scalar = as_points(control_points, "control points")
        knots = definition.as_knots(knots, len(control), degree)
        if weights is not None:
            weights = definition.as_weights(weights, len(control))
        if nodes is not None:
            nodes = definition.as_nodes(nodes, knots[degree], knots[len(control)])
        if closed:
            definition.check_ends_meet(knots, control, weights)
        self._set(knots, control.copy(), weights, bool(closed), nodes, scalar)

    @classmethod
    def _unchecked(
        cls,
        knots: Floats,
        control: Floats,
        weights: Floats | None,
        closed: bool,
        nodes: Floats | None,
        scalar: bool,
    ) -> Curve:
        """For builders, whose arrays are valid, writable, in C order and theirs to give away."""
        curve = cls.__new__(cls)
        curve._set(knots, control, weights, closed, nodes, scalar)
        return curve

    def _set(
        self,
        knots: Floats,
        control: Floats,
        weights: Floats | None,
        closed: bool,
        nodes: Floats | None,
        scalar: bool,
    ) -> None:
        self._knots, self._control, self._weights = knots, control, weights
        self._closed, self._nodes, self._scalar = closed, nodes, scalar
        self._polynomials: Spans | None = None
        self._map: LengthMap | None = None
        self._derived: dict[object, Any] = {}

    @property
    def knots(self) -> Floats:
        """In rising order, with `degree + 1` more of them than of control points."""
        return read_only(self._knots)

    @property
    def control_points(self) -> Floats:
        """Shape `(len(knots) - degree - 1, dimension)`."""
        return read_only(self._control)

    @property
    def weights(self) -> Floats | None:
        """One for each control point, or None if the curve is not rational."""
        return None if self._weights is None else read_only(self._weights)

    @property
    def degree(self) -> int:
        """That of each span's polynomial: 3 for a cubic."""
        return len(self._knots) - len(self._control) - 1

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point."""
        return int(self._control.shape[1])

    @property
    def closed(self) -> bool:
        """It is a loop, whose parameter wraps."""
        return self._closed

    @property
    def scalar(self) -> bool:
        """It was made from values of shape `(n,)`, so calling it gives values with no last axis."""
        return self._scalar

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return float(self._knots[self.degree]), float(self._knots[len(self._control)])

    @property
    def breakpoints(self) -> Floats:
        """The distinct knots of the domain, where one span meets the next."""
        return breakpoints(self._knots, self.degree)[0]

    @property
    def nodes(self) -> Floats:
        """The parameter of each input point; for a curve from control points, its breakpoints."""
        return read_only(self.breakpoints if self._nodes is None else self._nodes)

    @property
    def length(self) -> float:
        """The arc length, exact to round-off."""
        return self._length_map.length

    @property
    def bounds(self) -> Floats:
        """The tight box round the curve: a row of lowest coordinates, and a row of highest."""
        return read_only(self._spans.bounds())

    @property
    def corners(self) -> Floats:
        """The sorted parameters at which the direction jumps. Cusps count, and so can a seam."""
        return self._spans.parameters(self._kept(hulls.corner_places))

    @property
    def area(self) -> float:
        """What a plane curve encloses, with its chord if it is open. Positive anticlockwise."""
        from batten.geometry.planar import area

        return self._kept(area.area)

    @property
    def centroid(self) -> Floats:
        """The centre of that area."""
        from batten.geometry.planar import area

        return area.centroid(self)

    @property
    def _spans(self) -> Spans:
        """The span polynomials, made on first use."""
        if self._polynomials is None:
            self._polynomials = expand(self._knots, self._control, self._weights, self._closed)
        return self._polynomials

    @property
    def _length_map(self) -> LengthMap:
        """The map of distances, made on first use."""
        if self._map is None:
            self._map = LengthMap(self._spans)
        return self._map

    def _kept(self, derive: Callable[[Curve], _Derived]) -> _Derived:
        """`derive(self)`, made on first use."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return cast(_Derived, self._derived[derive])

    def __call__(self, t: ArrayLike, derivative: int = 0, *, outside: str = "error") -> Floats:
        """Points, or derivatives of any order. At a knot they are those of the span after it."""
        spans = self._spans
        if isinstance(t, float) and derivative == 0 and outside == "error":
            point = spans.point(t)
            if point is not None:
                return point[0] if self._scalar else point
        places = spans.locate(t, outside)
        values = spans.derivatives(places, derivative)
        return places.shaped(values[:, 0] if self._scalar else values)

    def tangent(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """The unit direction of travel. Where the speed is zero, it is the one-sided limit."""
        places = self._spans.locate(t, outside)
        return places.shaped(differential.tangents(self._spans, places))

    def normal(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """The unit normal: to the left in the plane, and otherwise into the bend."""
        places = self._spans.locate(t, outside)
        return places.shaped(frames.normals(self, places))

    def curvature(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """One over the radius; in the plane, positive to the left. At a cusp, infinite."""
        places = self._spans.locate(t, outside)
        return places.shaped(differential.curvatures(self._spans, places))

    def torsion(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """How fast the plane of the bend turns. Zero where the curve is straight or flat."""
        places = self._spans.locate(t, outside)
        return places.shaped(differential.torsions(self._spans, places))

    def frames(
        self,
        t: ArrayLike,
        up: ArrayLike | None = None,
        *,
        keep_up: bool = False,
        outside: str = "error",
    ) -> Floats:
        """Rotation-minimising frames of shape `(..., 3, 3)`: rows tangent, normal and binormal.

        At the curve's start the normal leans as far as it can towards `up`; by default it is
        `normal` there. A plane curve lies at z = 0. A closed curve's frames meet at the seam.
        With `keep_up`, the normal stays as near as it can to `up`, by default z, all the way.
        """
        places = self._spans.locate(t, outside)
        return places.shaped(frames.frames(self, places, up, keep_up))

    def where(
        self, *, x: ArrayLike | None = None, y: ArrayLike | None = None, z: ArrayLike | None = None
    ) -> Floats:
        """The sorted parameters at which one coordinate has a value, or any of several.

        A touch counts once. A stretch that stays at the value gives its two ends.

        >>> Curve([0, 0, 0, 1, 1, 1], [(0, 0), (1, 2), (2, 0)], degree=2).where(y=[0.75, 1])
        array([0.25, 0.5 , 0.75])
        """
        return levels.where(self, x, y, z)

    def resample(
        self,
        count: int | None = None,
        *,
        step: float | None = None,
        max_step: float | None = None,
        spacing: str = "arc",
        keep_nodes: bool = False,
        keep_corners: bool = False,
        tolerance: float | None = None,
    ) -> Floats:
        """Evenly spaced points, of shape `(n, dimension)`. A closed curve's first is not repeated.

        Args:
            count: This many, with both ends of an open curve among them.
            step: One every `step` from the start, and then the end of an open curve.
            max_step: The fewest equal gaps that are no longer than this.
            spacing: What is equal: "arc" length, the "parameter", or the straight "chord".
            keep_nodes: With `max_step`, take every node, and equal gaps between each two.
            keep_corners: Take every corner, and space the samples afresh from each.
            tolerance: How far a point may lie from its exact place along the curve.

        >>> import batten
        >>> batten.interpolate([(0, 0), (5, 0)]).resample(step=2)[:, 0].round(9)
        array([0., 2., 4., 5.])
        """
        plain = step is max_step is tolerance is None and self._weights is None and not self._map
        if plain and type(count) is int and spacing == "arc" and not (keep_nodes or keep_corners):
            points = small_samples(self._knots, self._control, self._closed, count)
            if points is not None:
                return points
        request = as_spacing(count, step, max_step, self._closed)
        return sampling.resample(
            self, request, spacing, keep_nodes, tolerance, keep_corners=keep_corners
        )

    def flatten(self, tolerance: float) -> Floats:
        """Few points whose polyline is sure to stay within `tolerance`. Corners are among them.

        A closed curve's first point is not repeated: its polyline is closed too.

        >>> import batten
        >>> batten.interpolate([(0, 0), (1, 0), (3, 0), (3, 4)], degree=1).flatten(0.01).tolist()
        [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]]
        """
        return self._spans.points(flattening.flatten_places(self, tolerance))

    def by_length(self, *, normalized: bool = False, tolerance: float | None = None) -> ArcLength:
        """This curve at constant speed: on [0, length], or if `normalized` on [0, 1]."""
        return ArcLength(self, normalized, tolerance)

    def tabulate(self, per_span: int = 10) -> Curve:
        """The classic look-up table, as a polyline on [0, 1]. `by_length` is faster, and exact."""
        knots, points, _ = sampling.tabulate(self, per_span)
        return Curve._unchecked(knots, points, None, self._closed, None, self._scalar)

    def reverse(self) -> Curve:
        """The same shape, run the other way over the same domain. The nodes change order too."""
        from batten.geometry.edit import mapping

        return mapping.reverse(self)

    def with_domain(self, start: float, stop: float) -> Curve:
        """The same shape, with its parameter moved and scaled to run from `start` to `stop`."""
        from batten.geometry.edit import mapping

        return mapping.with_domain(self, start, stop)

    def transform(self, matrix: ArrayLike) -> Curve:
        """The curve under a linear (d x d) or affine (d + 1 square) matrix for column vectors."""
        from batten.geometry.edit import mapping

        return mapping.transform(self, matrix)

    def trim(self, start: float, stop: float, *, by: str = "parameter") -> Curve:
        """The piece between two parameters or distances. It may cross a closed curve's seam."""
        from batten.geometry.edit import cutting

        return cutting.trim(self, start, stop, by)

    def split(self, at: ArrayLike, *, by: str = "parameter") -> list[Curve]:
        """The pieces from the start to the end, cut at one or more parameters or distances."""
        from batten.geometry.edit import cutting

        return cutting.split(self, at, by)

    def subdivide(self, count: int, *, by: str = "parameter") -> list[Curve]:
        """This many pieces, equal `by` "parameter" or "length"."""
        from batten.geometry.edit import cutting

        return cutting.subdivide(self, count, by)

    def extend(self, before: float = 0, after: float = 0, *, by: str = "parameter") -> Curve:
        """The curve with its end spans carried on, by so much "parameter" or "length"."""
        from batten.geometry.edit import extension

        return extension.extend(self, before, after, by)

    def insert_knots(self, at: ArrayLike) -> Curve:
        """The same curve, with a knot more at each of some parameters, up to `degree` at one."""
        from batten.geometry.edit import refinement

        return refinement.insert_knots(self, at)

    def elevate(self, degree: int) -> Curve:
        """The same curve at a higher degree, with no more knots than that needs."""
        from batten.geometry.edit import refinement

        return refinement.elevate(self, degree)

    def offset(
        self, distance: float, *, join: str = "round", tolerance: float | None = None
    ) -> list[Curve]:
        """The plane curves at a distance to the left, without the parts that would come nearer.

        There may be several, or none. Each runs the way of this one. Lines and arcs stay exact.

        Args:
            distance: Negative for the right, which is the outside of an anticlockwise loop.
            join: The way round a corner: "round", "miter" or "bevel".
            tolerance: How far the result and the true offset may be from each other. By default,
                1e-6 of the longest side of `bounds`.

        >>> import batten
        >>> square = batten.interpolate([(0, 0), (9, 0), (9, 9), (0, 9)], degree=1, closed=True)
        >>> [round(inner.area, 9) for inner in square.offset(1)], square.offset(5)
        ([49.0], [])
        """
        from batten.geometry.planar.offset import offsetting

        return offsetting.offset(self, distance, join, tolerance)

    def to_arcs(self, tolerance: float) -> Curve:
        """A plane curve of few lines and circular arcs within `tolerance`, tangent as this is."""
        from batten.geometry.planar import biarcs

        return biarcs.to_arcs(self, tolerance)

    def to_bezier(self, *, homogeneous: bool = False) -> Floats:
        """Shape `(spans, degree + 1, dimension)`. If `homogeneous`, the weights come last."""
        return span_forms.to_bezier(self, homogeneous)

    def to_hermite(self, *, homogeneous: bool = False) -> Floats:
        """Shape `(spans, 4, dimension)`: p0, p1, p0' and p1', with each span on [0, 1]."""
        return span_forms.to_hermite(self, homogeneous)

    def to_scipy(self, *, homogeneous: bool = False) -> BSpline:
        """The same spline as SciPy's. If `homogeneous`, the weights are a last coordinate."""
        return interchange.to_scipy(self, homogeneous)

    @classmethod
    def from_scipy(cls, spline: Any) -> Curve:
        """From a `BSpline`, `CubicSpline`, `PPoly`, `BPoly` or `(t, c, k)`. Periodic is closed."""
        knots, control, degree, periodic = interchange.from_scipy(spline)
        return cls(knots, control, degree, closed=periodic)

    def plot(self, ax: Any = None) -> Any:
        """Draw the curve with Matplotlib, on new axes or on `ax`. Returns the axes."""
        import batten  # Plotting is built on curves, so it is reached only when called.

        return batten.plotting.plot_curve(self, ax)

    def _repr_svg_(self) -> str | None:
        """The small picture that a notebook shows."""
        import batten

        return batten.plotting.thumbnail(self)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Two private members were released with no underscore."""
            if name in ("spans", "length_map"):
                return getattr(self, f"_{name}")
            raise AttributeError(f"'Curve' object has no attribute {name!r}", name=name, obj=self)

    def __reduce__(self) -> tuple[Any, ...]:
        control = self._control[:, 0] if self._scalar else self._control
        return Curve, (self._knots, control, self.degree, self._weights, self._closed, self._nodes)

    def __repr__(self) -> str:
        kind = ("closed" if self._closed else "open") + (", rational" * (self._weights is not None))
        start, stop = self.domain
        return (
            f"<Curve: {self.dimension}D, degree {self.degree}, {kind}, "
            f"{len(self._control)} control points, domain [{start:.12g}, {stop:.12g}]>"
        )
