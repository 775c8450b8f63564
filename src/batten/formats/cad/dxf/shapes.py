"""The outlines of DXF entities, in the coordinates of the block or drawing that holds them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from batten.arrays import Bools, Floats
from batten.errors import BattenError, warn
from batten.fitting.control import bspline
from batten.fitting.interpolation import interpolate
from batten.formats.cad.outline import Outline, Pen, polyline, unit_circle
from batten.formats.common.leftovers import is_line
from batten.geometry.curve import Curve
from batten.messages import option

# Files give 6 decimals or more, and these are shares of a spline's size and of a full turn.
_CLOSING_GAP = 1e-6
_FULL_TURN_GAP = 1e-6
_FRAME_VERTEX = 16


def outline_of(entity: Any) -> Outline | None:
    """`None` for an entity that is no curve."""
    shape = _SHAPES.get(entity.dxftype())
    return shape(entity) if shape else None


def label_of(entity: Any) -> str:
    return f"{entity.dxftype()} with handle {entity.dxf.handle}"


def _frame(origin: Any, x_axis: Any, y_axis: Any) -> Floats:
    """The matrix that lays the plane into space."""
    return np.vstack([np.column_stack([[*x_axis], [*y_axis], [*origin]]), [0, 0, 1]])


def _own_plane(entity: Any, origin: Any, scale: float = 1.0) -> Floats:
    """A plane of an entity's object coordinate system, which its extrusion direction fixes."""
    system = entity.ocs()
    return _frame(system.to_wcs(origin), system.ux * scale, system.uy * scale)


def _line(entity: Any) -> Outline:
    return polyline(np.array([entity.dxf.start.xyz, entity.dxf.end.xyz]), closed=False)


def _circle(entity: Any) -> Outline:
    return unit_circle().moved(_own_plane(entity, entity.dxf.center, abs(entity.dxf.radius)))


def _arc(entity: Any) -> Outline:
    arc = _unit_arc(math.radians(entity.dxf.start_angle), math.radians(entity.dxf.end_angle))
    return arc.moved(_own_plane(entity, entity.dxf.center, abs(entity.dxf.radius)))


def _ellipse(entity: Any) -> Outline:
    arc = _unit_arc(entity.dxf.start_param, entity.dxf.end_param)
    return arc.moved(_frame(entity.dxf.center, entity.dxf.major_axis, entity.minor_axis))


def _unit_arc(start: float, stop: float) -> Outline:
    """Anticlockwise. Equal angles are no arc, and angles a turn apart are the whole circle."""
    sweep = (stop - start) % math.tau
    whole = abs(stop - start) > math.pi and min(sweep, math.tau - sweep) < _FULL_TURN_GAP * math.tau
    sweep = math.tau if whole else sweep
    count = math.ceil(sweep / (math.pi / 2) - _FULL_TURN_GAP)
    pen = Pen((math.cos(start), math.sin(start)))
    for angle in np.linspace(start, start + sweep, count + 1)[1:]:
        pen.arc((math.cos(angle), math.sin(angle)), math.tan(sweep / count / 4))
    return pen.outline(closed=whole)


def _lightweight_polyline(entity: Any) -> Outline:
    vertices = np.array(entity.get_points("xyb"))
    return _bulged(entity, vertices, entity.dxf.elevation, closed=entity.closed)


def _polyline(entity: Any) -> Outline | None:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        return None
    # A smoothed polyline lists the frame that it was made from beside the points that are drawn.
    drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
    if entity.is_3d_polyline and drawn:
        return polyline(np.array([one.location.xyz for one in drawn]), closed=entity.is_closed)
    vertices = np.array([(one.location.x, one.location.y, one.bulge) for one in drawn])
    height = entity.dxf.elevation.z or (drawn[0].location.z if drawn else 0.0)
    return _bulged(entity, vertices, height, closed=entity.is_closed)


def _bulged(entity: Any, vertices: Floats, height: float, *, closed: bool) -> Outline:
    """Rows of x, y and the bulge of the piece that starts there."""
    if not np.isfinite(vertices).all():
        raise BattenError("a vertex is not a finite number")
    pen = Pen(vertices[0, :2] if len(vertices) else (0, 0))
    for before, vertex in zip(vertices, [*vertices[1:], *vertices[: int(closed)]], strict=False):
        pen.arc(vertex[:2], before[2])
    return pen.outline(closed=closed).moved(_own_plane(entity, (0, 0, height)))


def _spline(entity: Any) -> Outline:
    given = entity.control_points if len(entity.control_points) else entity.fit_points
    points = np.array(given, dtype=np.float64).reshape(-1, 3)
    if not is_line(points):
        return Pen((0, 0)).outline()
    if not len(entity.control_points):
        return Outline.of(_through_fit_points(entity, points))
    degree, knots = entity.dxf.degree, np.array(entity.knots)
    weights = np.array(entity.weights) if len(entity.weights) else None
    if len(knots) == len(points) + degree + 1:
        kept = ~_doubled_joints(knots, points, weights)
        knots, points = knots[kept], points[kept[: len(points)]]
        weights = None if weights is None else weights[kept[: len(weights)]]
    curve = bspline(points, degree=degree, knots=knots if len(knots) else None, weights=weights)
    return _closed(curve, entity) if entity.closed else Outline.of(curve)


def _doubled_joints(knots: Floats, points: Floats, weights: Floats | None) -> Bools:
    """A knot and a point to drop, wherever Béziers were joined with both of their ends."""
    order = len(knots) - len(points)
    joints = np.arange(1, len(points))
    doubled = (knots[joints] == knots[joints + order - 1]) & (points[1:] == points[:-1]).all(axis=1)
    if weights is not None:
        doubled &= len(weights) == len(points) and weights[1:] == weights[:-1]
    return np.pad(doubled, (1, order))


def _closed(curve: Curve, entity: Any) -> Outline:
    """The flag says little: programs set it with clamped knots, and on splines that are open."""
    outline = Outline.of(curve)
    first, last = curve(curve.domain)
    gap = first - last
    if np.abs(gap).max() > _CLOSING_GAP * np.ptp(outline.control_points, axis=0).max():
        warn(
            f"the {label_of(entity)} is flagged as closed, but its ends are "
            f"{np.linalg.norm(gap):g} apart; it is read as open, "
            f"unless {option('closed', True)} makes a loop of its control points"
        )
        return outline
    # The end is a mean of the last control points, so it moves with them.
    points = outline.control_points.copy()
    clamped = outline.knots[-outline.degree - 1] == outline.knots[-2]
    points[-1 if clamped else -outline.degree :] += gap
    return replace(outline, control_points=points, closed=True)


def _through_fit_points(entity: Any, points: Floats) -> Curve:
    """As CAD programs draw it: the cubic by chord length, natural where no tangent is given."""

    def tangent(name: str) -> Any:
        given = entity.dxf.get(name)
        return None if given is None or entity.closed else given.xyz

    return interpolate(
        points,
        "chord",
        closed=entity.closed,
        start_tangent=tangent("start_tangent"),
        end_tangent=tangent("end_tangent"),
    )


_SHAPES: dict[str, Callable[[Any], Outline | None]] = {
    "LINE": _line,
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _lightweight_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
    "HELIX": _spline,
}
ENTITIES = (*_SHAPES, "INSERT")
"""Those that are curves, or may hold some."""
