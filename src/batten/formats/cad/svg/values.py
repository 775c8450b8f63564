"""The lengths and lists of numbers in SVG's attributes."""

import math
import re
from collections.abc import Mapping
from types import ModuleType

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.extras import needs_extra

NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?+"
_NUMBERS = re.compile(rf"(?:[\s,]*+{NUMBER})*+[\s,]*+")
_LENGTH = re.compile(rf"\s*({NUMBER})\s*+([a-z%]*+)\s*", re.IGNORECASE)
_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16}
_ACROSS = ("x", "x1", "x2", "cx", "rx", "width")

Viewport = tuple[float, float]
"""The width and height that percentages refer to."""


def svgelements() -> ModuleType:
    with needs_extra("cad", "reading SVG"):
        import svgelements
    module: ModuleType = svgelements
    return module


def numbers(text: str) -> list[float]:
    values = [float(number) for number in re.findall(NUMBER, text)]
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


def physical_unit(text: str) -> str:
    """The unit that a length is given in, unless that is a pixel or a share."""
    found = _LENGTH.fullmatch(text)
    unit = found[2].lower() if found else ""
    return unit if _PIXELS.get(unit, 1) != 1 else ""


def view_box(values: Mapping[str, str]) -> list[float] | None:
    box = numbers(values.get("viewBox", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise BattenError(f"viewBox must be x, y and a positive width and height; got {box}")
    return box or None


def translation(x: float, y: float) -> Floats:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], dtype=np.float64)
