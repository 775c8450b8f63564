"""The outlines of SVG's paths and basic shapes, each in its own coordinates."""

import math
import re
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.formats.cad.outline import (
    QUARTER_BULGE,
    TURN_RIGHT,
    Outline,
    Pen,
    polyline,
    unit_circle,
)
from batten.formats.cad.svg.values import Viewport, length, numbers, svgelements

Values = Mapping[str, str]


class _PathDrawer:
    """Takes the commands of a path from svgelements' lexer, which makes their points absolute.

    svgelements' own segments go through angles, which costs an arc up to half of its digits.
    """

    def __init__(self) -> None:
        self.outlines: list[Outline] = []
        self._pen = Pen((0, 0))
        self._drawn = False
        self._last: tuple[Any, ...] = ()

    @property
    def current_point(self) -> SimpleNamespace:
        x, y = self._pen.position.tolist()
        return SimpleNamespace(x=x, y=y)

    def start(self) -> None:
        """The lexer calls this first."""

    def move(self, point: Any, *, relative: bool = False) -> None:
        if self._drawn:
            self.outlines.append(self._pen.outline())
        self._pen, self._drawn, self._last = Pen(point), False, ()

    def closed(self, *, relative: bool) -> None:
        if self._drawn:
            self.outlines.append(self._pen.outline(closed=True))
        self._drawn = False
        self.move(self._pen.start)

    def line(self, *points: Any, relative: bool = False) -> None:
        self._pen.bezier(*points)
        self._drawn, self._last = True, points

    quad = cubic = line

    def horizontal(self, x: float, *, relative: bool) -> None:
        here = self.current_point
        self.line((x + relative * here.x, here.y))

    def vertical(self, y: float, *, relative: bool) -> None:
        here = self.current_point
        self.line((here.x, y + relative * here.y))

    def smooth_quad(self, *points: Any, relative: bool) -> None:
        """The first control point mirrors the last one of a Bézier of the same degree before."""
        here = self._pen.position
        same_degree = len(self._last) == len(points) + 1
        self.line(2 * here - self._last[-2] if same_degree else here, *points)

    smooth_cubic = smooth_quad

    def arc(self, *arguments: Any, relative: bool) -> None:
        rx, ry, rotation, large, sweep, end = arguments
        self._drawn, self._last = True, ()
        _draw_arc(self._pen, (abs(rx), abs(ry)), rotation, np.array(end), large=large, sweep=sweep)


def _draw_arc(
    pen: Pen, radii: tuple[float, float], rotation: float, end: Floats, *, large: bool, sweep: bool
) -> None:
    if min(radii) == 0 or np.array_equal(end, pen.position):
        return pen.bezier(end)
    cos, sin = math.cos(math.radians(rotation)), math.sin(math.radians(rotation))
    axes = np.array([[cos, -sin], [sin, cos]]) * radii
    to_circle = np.array([[cos, sin], [-sin, cos]]) / np.array(radii)[:, None]
    half_chord = math.hypot(*to_circle @ (end - pen.position) / 2)
    # Radii that are too small grow to half an ellipse. Just short of that, the square root would
    # turn the round-off of the ends into an error a hundred million times as large.
    doubt = ROUND_OFF * (1 + np.abs(end).max() / max(radii))
    bulge = 1.0 if half_chord >= 1 - doubt else half_chord / (1 + math.sqrt(1 - half_chord**2))
    bulge = 1 / bulge if large else bulge
    return pen.arc(end, bulge if sweep else -bulge, axes @ TURN_RIGHT @ to_circle)


def _path(values: Values, viewport: Viewport) -> list[Outline]:
    # The lexer does not know a number that ends in its point.
    data = re.sub(r"(?<=\d)\.(?!\d)", ".0", values.get("d", "")).strip()
    if data in ("", "none"):
        return []
    # Nor does it miss the numbers of every command; a mark in their place stops it there.
    data = re.sub(r"(?<=[VvAa])(?=[\s,]*+([A-Za-z]|$))", "?", data)
    lexer, drawer = svgelements().SVGLexicalParser(), _PathDrawer()
    try:
        if data[0] in "Mm":
            lexer.parse(drawer, data)
        # It stops without a word at the first thing that is no command.
        complete = lexer.pos == len(data)
    except (ArithmeticError, TypeError, ValueError):
        complete = False
    if not complete:
        at = lexer.pos
        cause = f"cannot be read at {data[at : at + 20]!r}" if data[at:] else "ends early"
        raise BattenError(f"the path data {cause} (character {at + 1})")
    drawer.move((0, 0))
    return drawer.outlines


def _ellipse(values: Values, viewport: Viewport) -> list[Outline]:
    return _oval(values, viewport, *_radii(values, viewport))


def _circle(values: Values, viewport: Viewport) -> list[Outline]:
    radius = length(values, "r", viewport)
    return _oval(values, viewport, radius, radius)


def _oval(values: Values, viewport: Viewport, rx: float, ry: float) -> list[Outline]:
    x, y = (length(values, name, viewport) for name in ("cx", "cy"))
    matrix = np.array([[rx, 0, x], [0, ry, y], [0, 0, 1]])
    return [unit_circle().moved(matrix)] if min(rx, ry) > 0 else []


def _radii(values: Values, viewport: Viewport) -> tuple[float, float]:
    """Either stands in for the other."""
    given = [length(values, n, viewport) for n in ("rx", "ry") if values.get(n, "auto") != "auto"]
    return (given[0], given[-1]) if given else (0.0, 0.0)


def _rect(values: Values, viewport: Viewport) -> list[Outline]:
    x, y, width, height = (length(values, n, viewport) for n in ("x", "y", "width", "height"))
    if min(width, height) <= 0:
        return []
    rx, ry = np.minimum(_radii(values, viewport), (width / 2, height / 2)).tolist()
    if min(rx, ry) <= 0:
        rx = ry = 0.0
    turn_right = TURN_RIGHT * [[rx / ry], [ry / rx]] if rx else TURN_RIGHT
    left, right, top, bottom = rx, width - rx, ry, height - ry
    pen = Pen((x + left, y))
    for side, corner in (
        ((right, 0), (width, top)),
        ((width, bottom), (right, height)),
        ((left, height), (0, bottom)),
        ((0, top), (left, 0)),
    ):
        pen.bezier(np.add(side, (x, y)))
        if rx:
            pen.arc(np.add(corner, (x, y)), QUARTER_BULGE, turn_right)
    return [pen.outline(closed=True)]


def _line(values: Values, viewport: Viewport) -> list[Outline]:
    return _through([length(values, n, viewport) for n in ("x1", "y1", "x2", "y2")], closed=False)


def _through(coordinates: list[float], *, closed: bool) -> list[Outline]:
    """A last number that has no pair is dropped, as SVG 2 says."""
    points = np.reshape(coordinates[: len(coordinates) // 2 * 2], (-1, 2))
    return [polyline(points, closed=closed)] if len(points) else []


def has_odd_number(tag: str, values: Values) -> bool:
    return tag in ("polyline", "polygon") and len(numbers(values.get("points", ""))) % 2 == 1


SHAPES: dict[str, Callable[[Values, Viewport], list[Outline]]] = {
    "path": _path,
    "circle": _circle,
    "ellipse": _ellipse,
    "rect": _rect,
    "line": _line,
    "polyline": lambda values, _: _through(numbers(values.get("points", "")), closed=False),
    "polygon": lambda values, _: _through(numbers(values.get("points", "")), closed=True),
}
