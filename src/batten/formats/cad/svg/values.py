"""The lengths, lists of numbers and transforms in SVG's attributes."""

import math
import re
from collections.abc import Mapping
from types import ModuleType

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.extras import needs_extra

_NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?+"
_NUMBERS = re.compile(rf"(?:[\s,]*+{_NUMBER})*+[\s,]*+")
_LENGTH = re.compile(rf"\s*({_NUMBER})\s*+([a-z%]*+)\s*", re.IGNORECASE)
_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16}
_ACROSS = ("x", "x1", "x2", "cx", "rx", "width")
_CALL = re.compile(r"[\s,]*+(\w++)\s*+\(([^()]*+)\)")
_ARGUMENT_COUNTS = {
    "matrix": (6,),
    "translate": (1, 2),
    "scale": (1, 2),
    "rotate": (1, 3),
    **dict.fromkeys(("skewX", "skewY", "translateX", "translateY", "scaleX", "scaleY"), (1,)),
}

Viewport = tuple[float, float]
"""The width and height that percentages refer to."""


def svgelements() -> ModuleType:
    with needs_extra("cad", "reading SVG"):
        import svgelements
    module: ModuleType = svgelements
    return module


def numbers(text: str) -> list[float]:
    values = [float(number) for number in re.findall(_NUMBER, text)]
    if not _NUMBERS.fullmatch(text) or not all(map(math.isfinite, values)):
        raise BattenError(f"expected a list of numbers; got {text[:60]!r}")
    return values


def length(values: Mapping[str, str], name: str, viewport: Viewport, default: str = "0") -> float:
    """An attribute in user units."""
    text = values.get(name, "auto")
    found = _LENGTH.fullmatch(default if text.strip() in ("auto", "") else text)
    whole = math.hypot(*viewport) / math.sqrt(2) if name == "r" else viewport[name not in _ACROSS]
    units = {**_PIXELS, "%": whole / 100}
    if not found or found[2].lower() not in units:
        raise BattenError(f"{name} must be a number, in {', '.join([*units][1:])}; got {text!r}")
    return numbers(found[1])[0] * units[found[2].lower()]


def transform(text: str) -> Floats:
    """The affine matrix of a transform list. svgelements skips what it cannot read: check first."""
    if text.strip() in ("", "none"):
        return np.eye(3)
    calls, position = [], 0
    while call := _CALL.match(text, position):
        arguments = numbers(re.sub(r"(?<=[\d.])(px|deg)", "", call[2]))
        if len(arguments) not in _ARGUMENT_COUNTS.get(call[1], ()):
            break
        calls.append(f"{call[1]}({','.join(map(repr, arguments))})")
        position = call.end()
    if rest := text[position:].strip(" \t\n,"):
        raise BattenError(f"{rest[:60]!r} is not a transform")
    m = svgelements().Matrix(" ".join(calls))
    return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]], dtype=np.float64)


def view_box(values: Mapping[str, str]) -> list[float] | None:
    box = numbers(values.get("viewBox", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise BattenError(f"viewBox must be x, y and a positive width and height; got {box}")
    return box or None


def enter_viewport(values: Mapping[str, str], outer: Viewport) -> tuple[Floats, Viewport]:
    """The matrix and the viewport that an inner `svg`, or a `symbol`, gives its content."""
    x, y = (length(values, name, outer) for name in ("x", "y"))
    width, height = (length(values, name, outer, "100%") for name in ("width", "height"))
    if (box := view_box(values)) is None:
        return translation(x, y), (width, height)
    aspect = values.get("preserveAspectRatio")
    fitting = svgelements().Viewbox.viewbox_transform(x, y, width, height, *box, aspect)
    return transform(fitting), (box[2], box[3])


def translation(x: float, y: float) -> Floats:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], dtype=np.float64)
