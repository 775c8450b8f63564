"""The styles that move or hide a shape, by the rules of CSS. tinycss2 and cssselect2 read them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from batten.errors import BattenError
from batten.extras import needs_extra

MATCHING_STEPS = 1_000_000
STEPS_PER_ELEMENT = 500
"""Selectors may look at an element this often in all, and this much more for each in the file."""

# Browsers differ on whether a style can size a shape, so those properties are not among them.
_PROPERTIES = ("display", "visibility", "opacity", "transform", "transform-origin", "transform-box")
_MAY_MATTER = re.compile(r"(?i)(?<![\w-])(?:display|visibility|opacity|transform)|\\")
_ON_SCREEN = re.compile(r"(?i)\s*(?:(?:only\s+)?(?:all|screen)|not\s+print)?\s*")


class _Declaration(NamedTuple):
    name: str
    value: str
    important: bool


class Styles:
    """The cascade of one document. Sheets in other files are never opened."""

    def __init__(self, root: Element) -> None:
        texts = (
            "".join(style.itertext())
            for style in root.iter("style")
            if _is_for_screens(style.get("media", ""))
        )
        sheets = [text for text in texts if _MAY_MATTER.search(text)]
        self._matched = _matched(root, sheets) if sheets else {}
        self._inline: dict[str, list[_Declaration]] = {}

    def values(self, element: Element) -> dict[str, str]:
        """The attributes, and the styles that override them."""
        if (text := element.get("style", "")) not in self._inline:
            self._inline[text] = _declarations(text) if _MAY_MATTER.search(text) else []
        ranked = [*self._matched.get(element, ()), *self._inline[text]]
        ranked.sort(key=lambda declaration: declaration.important)
        return element.attrib | {name: value for name, value, _ in ranked}


def _tinycss2() -> Any:
    with needs_extra("cad", "reading SVG"):
        import tinycss2
    return tinycss2


def _is_for_screens(media: str) -> bool:
    """A query on a window's size or colours has no answer here, and counts as false."""
    return any(map(_ON_SCREEN.fullmatch, media.split(",")))


def _text(tokens: list[Any]) -> str:
    try:
        text: str = _tinycss2().serialize(token for token in tokens if token.type != "comment")
    except RecursionError:
        raise BattenError("a style has brackets nested too deeply") from None
    return text.replace("/**/", " ").strip()


def _declarations(content: Any) -> list[_Declaration]:
    return [
        _Declaration(one.lower_name, _text(one.value), one.important)
        for one in _tinycss2().parse_declaration_list(content)
        if one.type == "declaration" and one.lower_name in _PROPERTIES
    ]


def _rules(rules: list[Any]) -> Iterator[Any]:
    """The plain rules in order, with those inside `@media` and `@layer`."""
    waiting = rules[::-1]
    while waiting:
        rule = waiting.pop()
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.content:
            kind = rule.lower_at_keyword
            if kind == "layer" or (kind == "media" and _is_for_screens(_text(rule.prelude))):
                waiting += _tinycss2().parse_rule_list(rule.content)[::-1]


def _matched(root: Element, sheets: list[str]) -> dict[Element, list[_Declaration]]:
    """What the sheets declare for each element, from the weakest to the strongest."""
    with needs_extra("cad", "reading SVG"):
        import cssselect2

    matcher = cssselect2.Matcher()
    for sheet in sheets:
        for rule in _rules(_tinycss2().parse_stylesheet(sheet)):
            # A browser, too, drops a rule whose selector it cannot read.
            with suppress(cssselect2.SelectorError, RecursionError, SyntaxError, MemoryError):
                if declarations := _declarations(rule.content):
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        matcher.add_selector(selector, declarations)
    steps = MATCHING_STEPS + STEPS_PER_ELEMENT * sum(1 for _ in root.iter())
    return {
        element.etree_element: [
            declaration
            for _, _, pseudo_element, declarations in matcher.match(element)
            if pseudo_element is None
            for declaration in declarations
        ]
        for element in _limited(cssselect2.ElementWrapper, steps).from_xml_root(root).iter_subtree()
    }


def _limited(wrapper: Any, steps: int) -> Any:
    """cssselect2's element, with a limit on looks at it: a short selector can ask for billions."""

    class Limited(wrapper):  # type: ignore[misc]
        def __getattribute__(self, name: str) -> Any:
            nonlocal steps
            value = object.__getattribute__(self, name)
            steps -= 1 + (len(value) // 20 if name == "etree_siblings" else 0)
            if steps < 0:
                raise BattenError(
                    "its style sheet takes more steps to match than the limit; "
                    "save the drawing with its styles as attributes"
                )
            return value

        @property
        def previous_siblings(self) -> Iterator[Any]:
            """The library's own keeps a list for each element, made by recursion."""
            sibling = self
            while (sibling := sibling.previous) is not None:
                yield sibling

    return Limited
