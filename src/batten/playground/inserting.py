"""Where a new point goes, among those that there are."""

import numpy as np

from batten.errors import BattenError
from batten.fitting.control import bspline
from batten.geometry.curve import Curve
from batten.inputs import as_sequence, as_whole
from batten.playground.sketch import CONTROL_POLYGON, Json, Sketch, plane_of


def insertion(request: Json) -> Json:
    """A point on the curve, and its index: halfway on from the point `after`, or nearest to `at`.

    `at` is a place in the view, which shows the two coordinates that `plane` numbers.
    """
    sketch = Sketch.from_json(request)
    curve = _guide(sketch)
    if "after" in request:
        after = as_whole(request["after"], "after", 0, len(sketch.points) - 1)
        ends = np.append(curve.nodes, curve.domain[1])[after : after + 2]
        return {"index": after + 1, "point": curve(ends.mean()).tolist()}
    plane, at = plane_of(request, curve.dimension), as_sequence(request.get("at"), "at")
    if len(at) != 2:
        raise BattenError("at must be two numbers")
    seen = Curve(curve.knots, curve.control_points[:, plane], curve.degree, closed=curve.closed)
    parameter = seen.by_length().project(at).parameter
    index = np.searchsorted(curve.nodes, parameter, side="right")
    return {"index": min(int(index), len(sketch.points)), "point": curve(parameter).tolist()}


def _guide(sketch: Sketch) -> Curve:
    """A curve with a node for each point. A control point goes on the polygon."""
    if sketch.name == CONTROL_POLYGON:
        return bspline(sketch.points, degree=1, closed=sketch.closed)
    return sketch.curve()
