"""An element's own transform, in the words of SVG or of CSS."""

import math
import re
from collections.abc import Mapping

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.formats.cad.svg.values import (
    NUMBER,
    Viewport,
    length,
    numbers,
    svgelements,
    translation,
    view_box,
)

_CALL = re.compile(r"[\s,]*+(\w++)\s*+\(([^()]*+)\)")
_ARGUMENT = re.compile(rf"[\s,]*+({NUMBER})([a-zA-Z%]*+)")
_ARGUMENT_COUNTS = {
    "matrix": (6,),
    "translate": (1, 2),
    "scale": (1, 2),
    "rotate": (1, 3),
    **dict.fromkeys(("skewx", "skewy", "translatex", "translatey", "scalex", "scaley"), (1,)),
}
_DEGREES = {"deg": 1.0, "grad": 0.9, "rad": math.degrees(1), "turn": 360.0}
_SHARES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


def needs_own_box(values: Mapping[str, str]) -> bool:
    """Whether the transform refers to the box round the element, and not to the viewport."""
    box = values.get("transform-box", "").strip().lower()
    return "transform" in values and box.endswith("-box") and box != "view-box"


def own_transform(values: Mapping[str, str], corner: Viewport, size: Viewport) -> Floats:
    """The matrix, given the box that percentages and the origin refer to."""
    matrix = transform(values.get("transform", ""), size)
    if "transform" not in values:
        return matrix
    words = values.get("transform-origin", "").lower().split()[:2] or ["0", "0"]
    words += ["center"] * (2 - len(words))
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    origin = {axis: _SHARES.get(word, word) for axis, word in zip("xy", words, strict=True)}
    x, y = np.add(corner, [length(origin, axis, size) for axis in "xy"])
    return translation(x, y) @ matrix @ translation(-x, -y)


def transform(text: str, size: Viewport) -> Floats:
    """The affine matrix of a transform list. svgelements skips what it cannot read: check first."""
    if text.strip().lower() in ("", "none"):
        return np.eye(3)
    calls, position = [], 0
    while call := _CALL.match(text, position):
        name = call[1].lower()
        arguments = _arguments(name, call[2], size)
        if len(arguments) not in _ARGUMENT_COUNTS.get(name, ()):
            break
        calls.append(f"{name}({','.join(map(repr, arguments))})")
        position = call.end()
    if rest := text[position:].strip(" \t\n,"):
        raise BattenError(f"{rest[:60]!r} is not a transform")
    m = svgelements().Matrix(" ".join(calls))
    return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]], dtype=np.float64)


def _arguments(name: str, text: str, size: Viewport) -> list[float]:
    """As plain numbers: angles in degrees, and lengths in user units. Empty if one is no number."""
    values: list[float] = []
    position = 0
    while found := _ARGUMENT.match(text, position):
        (value,), unit, position = numbers(found[1]), found[2].lower(), found.end()
        if unit in _DEGREES:
            value *= _DEGREES[unit]
        elif unit == "%" and name.startswith("scale"):
            value /= 100
        elif unit:
            axis = "y" if values or name.endswith("y") else "x"
            value = length({axis: found[1] + unit}, axis, size)
        values.append(value)
    return [] if text[position:].strip(" \t\n,") or not np.isfinite(values).all() else values


def enter_viewport(values: Mapping[str, str], outer: Viewport) -> tuple[Floats, Viewport]:
    """The matrix and the viewport that an inner `svg`, or a `symbol`, gives its content."""
    x, y = (length(values, name, outer) for name in ("x", "y"))
    width, height = (length(values, name, outer, "100%") for name in ("width", "height"))
    if (box := view_box(values)) is None:
        return translation(x, y), (width, height)
    aspect = values.get("preserveAspectRatio")
    fitting = svgelements().Viewbox.viewbox_transform(x, y, width, height, *box, aspect)
    return transform(fitting, outer), (box[2], box[3])
