"""XML text to a tree and back, for every format that is written in XML."""

import codecs
import re
from typing import BinaryIO
from xml.etree.ElementTree import Element, TreeBuilder, indent, tostring
from xml.parsers import expat

from batten.errors import BattenError
from batten.formats.common.decoding import decode

MAX_DEPTH = 100
"""The deepest nesting of elements that is read."""
MAX_ENTITIES = 100
MAX_ENTITY_TEXT = 1_000_000
"""The most characters that all uses of entities may add to a file."""

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_PREFIXED = re.compile(r"""xmlns:[\w.-]+\s*=\s*["']([^"'<]*)""")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENDS_EARLY = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
}


class _ParsedElement(Element):
    line = 0


def load_xml(data: bytes, root_tag: str, encoding: str | None = None) -> Element:
    """Parse a document within the limits above. Nothing outside it is ever opened.

    Tags keep the prefixes that the file gave them, so what is written back is spelled the same;
    only the prefixes of the root's own namespace are taken off.
    """
    text = decode(data, encoding or _declared_encoding(data))
    # The declaration has been used, and would be an error after a blank line.
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration.group().count("\n") + text[declaration.end() :]
    root = _GuardedParser(text).parse()
    prefix, _, tag = root.tag.rpartition(":")
    if tag != root_tag:
        raise BattenError(f"the outermost element is <{tag}>, not <{root_tag}>")
    if prefix:
        root.set("xmlns", root.get(f"xmlns:{prefix}", ""))
    if prefix or root.get("xmlns") in _PREFIXED.findall(text):
        _drop_prefixes(root, root.get("xmlns"), {prefix: True})
    return root


def _drop_prefixes(element: Element, namespace: str | None, own: dict[str, bool]) -> None:
    """`own` says of each prefix that is in scope whether it stands for the namespace."""
    declared = {key[6:]: uri == namespace for key, uri in element.items() if key[:6] == "xmlns:"}
    outside = {prefix: own.get(prefix, False) for prefix in declared}
    own |= declared
    prefix, _, tag = element.tag.rpartition(":")
    if own.get(prefix):
        element.tag = tag
    for child in element:
        _drop_prefixes(child, namespace, own)
    own |= outside


def local_tag(element: Element) -> str:
    """Without its prefix, which each file is free to choose."""
    return element.tag.rpartition(":")[2]


def place_of(element: Element) -> str:
    """Where a parsed element stands, to begin a message with."""
    return f"line {getattr(element, 'line', '?')}, <{element.tag}>"


def write_xml(stream: BinaryIO, root: Element) -> None:
    """Write a document in UTF-8. A character that XML cannot hold becomes U+FFFD."""
    indent(root)
    text = _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    stream.write(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode())


def _declared_encoding(data: bytes) -> str | None:
    """A code page that the file names. An editor that saves as UTF-8 leaves the old name in."""
    declared = _DECLARED_ENCODING.match(data)
    if not declared or data.decode(errors="ignore").encode() == data:
        return None
    try:
        name = codecs.lookup(declared.group(1).decode()).name
    except LookupError:
        return None
    return None if name.startswith(("utf", "ascii")) else name


class _GuardedParser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._depth = self._entities = self._entity_text = 0
        self._tree = TreeBuilder(element_factory=_ParsedElement)
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        # Default attributes are one more way for a short file to stand for a long one.
        self._parser.specified_attributes = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._tree.data
        self._parser.EntityDeclHandler = self._declare

    def parse(self) -> Element:
        try:
            self._parser.Parse(self._text, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause in _ENDS_EARLY:
                cause = "it ends early, so it may be cut off"
            raise BattenError(
                f"line {error.lineno}, column {error.offset + 1}: not valid XML: {cause}"
            ) from None
        return self._tree.close()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._refusal(f"the XML is nested deeper than the limit of {MAX_DEPTH} levels")
        element = self._tree.start(tag, attributes)
        assert isinstance(element, _ParsedElement)
        element.line = self._parser.CurrentLineNumber

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._tree.end(tag)

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Let plain abbreviations through: Illustrator writes namespaces and styles as such."""
        if is_parameter or value is None or "&" in value:
            raise self._refusal(
                f"the XML entity {name!r} is not plain text; entities that refer to other "
                "entities or to other files are refused, so write its text in its place"
            )
        self._entities += 1
        self._entity_text += len(value) * self._text.count(f"&{name};")
        if self._entities > MAX_ENTITIES or self._entity_text > MAX_ENTITY_TEXT:
            raise self._refusal(
                f"the XML is past the limit of {MAX_ENTITIES} entities that add "
                f"{MAX_ENTITY_TEXT:,} characters in all"
            )

    def _refusal(self, cause: str) -> BattenError:
        return BattenError(f"line {self._parser.CurrentLineNumber}: {cause}")
