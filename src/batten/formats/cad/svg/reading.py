"""SVG: a feature for each subpath and shape, in the user units of the outermost element.

svgelements reads the path data and the transforms. The walk over the document is done here, since
svgelements' own has no limits, passes over errors, and draws symbols and markers where they stand.
"""

import re
from collections import Counter
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature
from batten.formats.cad.expansion import MAX_COPIED_ITEMS, MAX_COPIED_POINTS, Drawing
from batten.formats.cad.outline import Outline
from batten.formats.cad.svg.page import Page
from batten.formats.cad.svg.shapes import SHAPES, has_odd_number
from batten.formats.cad.svg.styles import Styles
from batten.formats.cad.svg.transforms import enter_viewport, needs_own_box, own_transform
from batten.formats.cad.svg.values import Viewport, length, translation, view_box
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.xml_text import load_xml, place_of
from batten.messages import option

_GROUPS = ("svg", "g", "a", "switch", "symbol")
_NOT_LINES = ("text", "image", "foreignObject")
# What a browser gives a drawing that states no size.
_DEFAULT_VIEWPORT = (300.0, 150.0)
_CHARACTERS_PER_POINT = 4
_ENGLISH = re.compile(r"(?i)(?:^|,)\s*en\b")
_NO_OPACITY = re.compile(r"\s*(?:0+\.?0*|\.0+)%?\s*")
_VISIBILITIES = {"visible": True, "initial": True, "hidden": False, "collapse": False}


class _Placed(NamedTuple):
    outline: Outline
    shape: Element
    name: str
    visible: bool


class _Context(NamedTuple):
    """What an element has from its parent. `given` is what a `use` passes on to its target."""

    matrix: Floats
    viewport: Viewport
    visible: bool
    given: dict[str, str]


def read(source: Source, options: ReadOptions) -> list[Feature]:
    root = load_xml(source.data, "svg", options.encoding)
    walk = _Walk(root)
    drawing = Drawing(lambda element: ((part, 1) for part in walk.parts(element)), _size, place_of)
    drawing.check(root)
    viewport, page = _outermost_viewport(root), Page.of(root.attrib)
    # A stretched page has one unit only once its numbers are changed, which must be asked for.
    stretch = page.stretch if options.units else 1.0
    unit = page.unit if stretch == page.stretch else ""
    features = []
    # A number too large is reported by the curve that it ends up in.
    with np.errstate(all="ignore"):
        walk.draw(root, _Context(np.diag([1.0, stretch, 1.0]), viewport, visible=True, given={}))
        for outline, shape, name, visible in walk.placed:
            if visible and is_line(outline.control_points):
                with naming(place_of(shape)):
                    features.append(outline.feature(name=name, source=page, unit=unit))
            elif visible:
                walk.leftovers["empty shape"] += 1
    if walk.odd:
        fault = f"{place_of(walk.odd[0])}: points must be pairs"
        if not features:
            raise BattenError(fault)
        others = f", as in {len(walk.odd) - 1} more" * (len(walk.odd) > 1)
        warn(f"{fault}, so its last number is left out{others}")
    account_for(walk.leftovers, features, "left out")
    if unit != page.unit:
        warn(f"the page stretches its drawing; {option('units', 'mm')} gives the true shape")
    return features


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
        self.placed: list[_Placed] = []
        self.leftovers: Counter[str] = Counter()
        self.odd: list[Element] = []
        self._root = root
        self._by_link = {f"#{one.get('id')}": one for one in reversed(list(root.iter()))}
        self._styles = Styles(root)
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
            return [one for one in choices if _applies(one)][:1]
        return drawn

    def draw(self, element: Element, outer: _Context) -> None:
        values = self._styles.values(element)
        removed = values.get("display", "").strip().lower() == "none" or not _applies(element)
        if removed or _NO_OPACITY.fullmatch(values.get("opacity", "")):
            self.leftovers["hidden element"] += 1
            return
        # Unlike the others, this one can be undone further in.
        visible = _VISIBILITIES.get(values.get("visibility", "").strip().lower(), outer.visible)
        if not needs_own_box(values):
            with naming(place_of(element)):
                matrix = outer.matrix @ own_transform(values, (0, 0), outer.viewport)
            self._draw_content(element, values, outer._replace(matrix=matrix, visible=visible))
            return
        first = len(self.placed)
        self._draw_content(element, values, outer._replace(matrix=np.eye(3), visible=visible))
        if content := self.placed[first:]:
            with naming(place_of(element)):
                corners = np.concatenate([one.outline.curve().bounds for one in content])
                box = tuple(corners.min(axis=0)), tuple(np.ptp(corners, axis=0).tolist())
                matrix = outer.matrix @ own_transform(values, *box)
            self.placed[first:] = [
                one._replace(outline=one.outline.moved(matrix)) for one in content
            ]

    def _draw_content(self, element: Element, values: dict[str, str], context: _Context) -> None:
        matrix, viewport, visible, given = context
        parts, name = self.parts(element), given.get("name") or _name(element)
        passed: dict[str, str] = {}
        with naming(place_of(element)):
            if element.tag in SHAPES:
                outlines = self._outlines_of(element, values, viewport)
                self.leftovers["empty shape" if visible else "hidden element"] += not (
                    visible and outlines
                )
                self.placed += [
                    _Placed(one.moved(matrix), element, name, visible) for one in outlines
                ]
            elif element.tag == "use":
                matrix = matrix @ translation(*(length(values, axis, viewport) for axis in "xy"))
                self.leftovers["broken reference"] += not parts
                passed = {key: values[key] for key in ("width", "height") if key in values}
                passed["name"] = name
            elif element.tag in ("svg", "symbol") and element is not self._root:
                fitting, viewport = enter_viewport({**values, **given}, viewport)
                matrix = matrix @ fitting
            elif element.tag in _NOT_LINES:
                self.leftovers[f"{element.tag} element"] += 1
        for part in parts:
            self.draw(part, _Context(matrix, viewport, visible, passed))

    def _outlines_of(
        self, shape: Element, values: dict[str, str], viewport: Viewport
    ) -> list[Outline]:
        if (shape, viewport) not in self._outlines:
            self._outlines[shape, viewport] = SHAPES[shape.tag](values, viewport)
            self.odd += [shape] * has_odd_number(shape.tag, values)
        return self._outlines[shape, viewport]


def _applies(element: Element) -> bool:
    """Whether a viewer in English, with no extensions, would draw it."""
    languages = element.get("systemLanguage", "en")
    return "requiredExtensions" not in element.attrib and bool(_ENGLISH.search(languages))


def _name(element: Element) -> str:
    title = element.findtext("title", "").strip()
    return title or element.get("inkscape:label") or element.get("id", "")
