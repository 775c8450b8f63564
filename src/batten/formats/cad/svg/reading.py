"""SVG: a feature for each subpath and shape, in the user units of the outermost element.

svgelements reads the path data and the transforms. The walk over the document is done here, since
svgelements' own has no limits, passes over errors, and draws symbols and markers where they stand.
"""

import re
from collections import Counter
from contextlib import suppress
from xml.etree.ElementTree import Element

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming
from batten.features.feature import Feature
from batten.formats.cad.expansion import MAX_COPIED_ITEMS, MAX_COPIED_POINTS, Drawing
from batten.formats.cad.outline import Outline
from batten.formats.cad.svg.shapes import SHAPES
from batten.formats.cad.svg.values import (
    Viewport,
    enter_viewport,
    length,
    transform,
    translation,
    view_box,
)
from batten.formats.cad.svg.writing import Page
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.xml_text import load_xml, place_of

_GROUPS = ("svg", "g", "a", "switch", "symbol")
_NOT_LINES = ("text", "image", "foreignObject")
# What a browser gives a drawing that states no size.
_DEFAULT_VIEWPORT = (300.0, 150.0)
_CHARACTERS_PER_POINT = 4


def read(source: Source, options: ReadOptions) -> list[Feature]:
    root = load_xml(source.data, "svg", options.encoding)
    walk = _Walk(root)
    Drawing(lambda element: ((part, 1) for part in walk.parts(element)), _size, place_of).check(
        root
    )
    # A number too large is reported by the curve that it ends up in.
    with np.errstate(all="ignore"):
        walk.draw(root, np.eye(3), _outermost_viewport(root), {})
    account_for(walk.leftovers, walk.features, "left out")
    return walk.features


def _size(element: Element) -> int:
    """About what a copy costs, in points. A subpath costs as much as an element."""
    text = "".join(element.get(name, "") for name in ("d", "points", "transform", "style", "class"))
    subpaths = len(re.findall("[Mm]|[Zz](?!\\s*[Mm])", element.get("d", "").strip()[1:-1]))
    return len(text) // _CHARACTERS_PER_POINT + subpaths * (MAX_COPIED_POINTS // MAX_COPIED_ITEMS)


def _outermost_viewport(root: Element) -> Viewport:
    with naming(place_of(root)):
        if box := view_box(root.attrib):
            return box[2], box[3]
    with suppress(BattenError):
        return enter_viewport(root.attrib, _DEFAULT_VIEWPORT)[1]
    return _DEFAULT_VIEWPORT


class _Walk:
    def __init__(self, root: Element) -> None:
        self.features: list[Feature] = []
        self.leftovers: Counter[str] = Counter()
        self._root = root
        self._page = Page.of(root)
        self._by_link = {f"#{one.get('id')}": one for one in reversed(list(root.iter()))}
        self._rules = _style_rules("".join(style.text or "" for style in root.iter("style")))
        self._outlines: dict[tuple[Element, Viewport], list[Outline]] = {}

    def parts(self, element: Element) -> list[Element]:
        """The children that are drawn, or what a `use` refers to."""
        if element.tag == "use":
            links = (value for key, value in element.items() if key.rpartition(":")[2] == "href")
            target = self._by_link.get(element.get("href", next(links, "")).strip())
            return [] if target is None else [target]
        if element.tag not in _GROUPS:
            return []
        drawn = [child for child in element if child.tag != "symbol"]
        if element.tag == "switch":
            choices = (one for one in drawn if one.tag in (*_GROUPS, *SHAPES, *_NOT_LINES, "use"))
            return [one for one in choices if "requiredExtensions" not in one.attrib][:1]
        return drawn

    def draw(
        self, element: Element, matrix: Floats, viewport: Viewport, given: dict[str, str]
    ) -> None:
        """Add an element's features. `given` is what the `use` that refers to it passes on."""
        values = self._values(element)
        if values.get("display") == "none":
            self.leftovers["hidden element"] += 1
            return
        parts = self.parts(element)
        with naming(place_of(element)):
            matrix = matrix @ _own_transform(values, viewport)
            if element.tag in SHAPES:
                self._add(element, values, matrix, viewport, given.get("name", ""))
            elif element.tag == "use":
                x, y = (length(values, name, viewport) for name in ("x", "y"))
                matrix = matrix @ translation(x, y)
                self.leftovers["broken reference"] += not parts
            elif element.tag in ("svg", "symbol") and element is not self._root:
                fitting, viewport = enter_viewport({**values, **given}, viewport)
                matrix = matrix @ fitting
            elif element.tag in _NOT_LINES:
                self.leftovers[f"{element.tag} element"] += 1
        passed: dict[str, str] = {key: values[key] for key in ("width", "height") if key in values}
        passed["name"] = given.get("name") or _name(element)
        for part in parts:
            self.draw(part, matrix, viewport, passed if element.tag == "use" else {})

    def _values(self, element: Element) -> dict[str, str]:
        """The attributes, and the styles that override them."""
        values = dict(element.attrib)
        classes = (f".{name}" for name in element.get("class", "").split())
        for selector in (element.tag, *classes, f"#{element.get('id')}"):
            values.update(self._rules.get(selector, ()))
        return values | _declarations(element.get("style", ""))

    def _add(
        self, shape: Element, values: dict[str, str], matrix: Floats, viewport: Viewport, name: str
    ) -> None:
        if (shape, viewport) not in self._outlines:
            self._outlines[shape, viewport] = SHAPES[shape.tag](values, viewport)
        outlines = [outline.moved(matrix) for outline in self._outlines[shape, viewport]]
        lines = [outline for outline in outlines if is_line(outline.control_points)]
        self.leftovers["empty shape"] += max(len(outlines), 1) - len(lines)
        name = name or _name(shape)
        self.features += [line.feature(name=name, source=self._page) for line in lines]


def _own_transform(values: dict[str, str], viewport: Viewport) -> Floats:
    matrix = transform(values.get("transform", ""))
    if "transform" not in values or "transform-origin" not in values:
        return matrix
    words = values["transform-origin"].replace("center", "50%").split()
    if values.get("transform-box", "view-box") != "view-box" or len(words) > 2:
        raise BattenError("a transform-origin in a shape's own box is not read; use a matrix")
    origin = dict(zip("xy", words, strict=False))
    x, y = (length(origin, name, viewport, "50%") for name in "xy")
    return translation(x, y) @ matrix @ translation(-x, -y)


def _name(element: Element) -> str:
    title = element.findtext("title", "").strip()
    return title or element.get("inkscape:label") or element.get("id", "")


def _declarations(style: str) -> dict[str, str]:
    """Those that move or hide a shape. Browsers differ on whether a style can size one."""
    pairs = (declaration.partition(":") for declaration in style.split(";"))
    values = {key.strip(): value.replace("!important", "").strip() for key, _, value in pairs}
    return {key: values[key] for key in values if key.startswith(("display", "transform"))}


def _style_rules(sheet: str) -> dict[str, dict[str, str]]:
    """Declarations by selector. Only a lone tag, class or id is ever looked up."""
    rules: dict[str, dict[str, str]] = {}
    depth, selectors = 0, ""
    for text, brace in re.findall(r"([^{}]*)([{}]|$)", re.sub(r"(?s)/\*.*?(\*/|$)", "", sheet)):
        if depth == 0:
            selectors = text
        elif depth == 1 and brace == "}":
            declarations = _declarations(text)
            for selector in selectors.split(","):
                rules.setdefault(selector.strip(), {}).update(declarations)
        depth = max(0, depth + (1 if brace == "{" else -1))
    return rules
