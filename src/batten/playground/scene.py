"""All that the page draws for a sketch."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np

from batten.errors import BattenError, check_choice
from batten.fitting.interpolation import interpolate
from batten.fitting.parameters.methods import AUTO
from batten.geometry.curve import Curve
from batten.inputs import as_positive, as_sequence, as_whole
from batten.jobs.recipe import Recipe
from batten.playground import layers, measuring, travel
from batten.playground.limits import MOST_PER_SPAN, MOST_VERTICES, OVERLAY_SECONDS
from batten.playground.sketch import CURVES, Json, Sketch, corner_rows, section, switch
from batten.playground.wording import spoken
from batten.quality.comb import curvature_comb

_STRAY = 0.2  # How far, in pixels, a drawn curve may lie from the true one.
_FEWEST_TEETH, _MOST_TEETH = 300, 2000
# All measures keep up with a drag on this many points, if each curve counts for some more.
_FEW_POINTS, _CURVE_COST = 300, 50


def scene(request: Json) -> Json:
    """The chosen curve, its dots, and the overlays and layers. One that fails says why instead.

    While `dragging`, the reply leaves out what is slow, for the page to ask again afterwards.
    """
    deadline = time.thread_time() + OVERLAY_SECONDS
    sketch = Sketch.from_json(request)
    overlays = section(request, "overlays", list)
    for name in overlays:
        check_choice("an overlay", name, CURVES)
    names = list(dict.fromkeys([sketch.name, *overlays]))
    pixel = as_positive(request.get("pixel"), "pixel")
    cost = (len(sketch.points) + _CURVE_COST) * len(names)
    hurried = switch(request, "dragging") and cost > _FEW_POINTS
    measure = measuring.quick_measures if hurried else measuring.all_measures

    def entry(name: str, curve: Curve) -> Json:
        return {"name": name, **_drawing(curve, pixel), **curve._kept(measure)}

    def overlay(name: str) -> Json:
        if time.thread_time() > deadline:
            return {"name": name, "failure": "left out to save time; overlay fewer methods"}
        return {"name": name, **_or_failure(lambda: entry(name, _curve(sketch, name, request)))}

    def layer(key: str, make: Callable[[Curve, Json], Json]) -> Json | None:
        if request.get(key) is None or (hurried and len(sketch.points) > _FEW_POINTS):
            return None
        return _or_failure(lambda: make(curve, request))

    curve = _curve(sketch, sketch.name, request)
    per_span = as_whole(request.get("perSpan", 10), "the table's size", 1, MOST_PER_SPAN)
    teeth = min(max(2 * len(sketch.points), _FEWEST_TEETH), _MOST_TEETH)
    return {
        "curves": [entry(sketch.name, curve), *map(overlay, names[1:])],
        "control": curve.control_points,
        "comb": curvature_comb(curve, teeth)._asdict() if switch(request, "comb") else None,
        "dots": travel.dots(curve, sketch.count, per_span),
        "race": travel.race(curve, per_span) if switch(request, "race") else None,
        "corners": corner_rows(curve) if sketch.name == AUTO else None,
        "motion": layer("limits", _motion),
        "offset": layer("offset", _offset),
    }


def _or_failure(make: Callable[[], Json]) -> Json:
    try:
        return make()
    except BattenError as error:
        return {"failure": spoken(error.message)}


def _motion(curve: Curve, request: Json) -> Json:
    motion = layers.motion_along(curve, layers.Limits.from_json(request))
    run = layers.run(motion) if switch(request, "race") else None
    return {"duration": motion.duration, **layers.speeds(motion), "run": run}


def _offset(curve: Curve, request: Json) -> Json:
    parts = layers.offset_of(curve, layers.offset_distance(request))
    return {"parts": [_outline(part, request["pixel"]) for part in parts]}


def _curve(sketch: Sketch, name: str, request: Json) -> Curve:
    recipe = sketch.recipe(name)
    if name == "fair" and switch(request, "dragging") and "fairNodes" in request:
        # Its search is too slow for a drag, so it keeps the parameters that it had before.
        nodes = as_sequence(request["fairNodes"], "fairNodes")
        parameters = np.append(nodes, 1.0) if sketch.closed and 1.0 not in nodes else nodes
        with suppress(BattenError):
            return interpolate(
                sketch.points,
                parameters=parameters,
                degree=sketch.degree,
                closed=sketch.closed,
                corners=recipe.corners,
            )
    return _built(recipe, sketch.points.tobytes(), len(sketch.points))


@lru_cache(maxsize=len(CURVES))
def _built(recipe: Recipe, coordinates: bytes, count: int) -> Curve:
    """Zooming, or changing the dots, asks for the same curves again."""
    return recipe.build(np.frombuffer(coordinates).reshape(count, -1))


def _drawing(curve: Curve, pixel: float) -> Json:
    """The curve as a polyline, and its nodes and knots as shares of its domain."""
    start, stop = curve.domain
    return {
        **_outline(curve, pixel),
        "nodes": (curve.nodes - start) / (stop - start),
        "knots": (curve.breakpoints - start) / (stop - start),
    }


def _outline(curve: Curve, pixel: float) -> Json:
    # With half a turn in every span, a finer polyline would have too many vertices.
    finest = math.pi * len(curve.knots) * curve.length / (8 * MOST_VERTICES**2)
    tolerance = max(_STRAY * pixel, finest, curve._length_map.floor)
    return {"closed": curve.closed, "outline": curve.flatten(tolerance)}
