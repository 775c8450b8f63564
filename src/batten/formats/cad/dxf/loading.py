"""The bytes of a DXF file as ezdxf's document."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.formats.cad.dxf.shapes import ENTITIES
from batten.formats.common.decoding import decode

_BINARY_MARK = b"AutoCAD Binary DXF"
_CUT_OFF = "it has no EOF mark, so it may be cut off"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")


@contextmanager
def reporting(place: str) -> Iterator[None]:
    """ezdxf meets a damaged file with errors of many kinds, and with a log of its own."""
    log = logging.getLogger("ezdxf")
    log.addHandler(silence := logging.NullHandler())
    try:
        yield
    except Exception as error:
        if isinstance(error.__cause__, ImportError):
            raise
        raise BattenError(f"{place}: {_cause(error)}") from error
    finally:
        log.removeHandler(silence)


def load(data: bytes, encoding: str | None) -> tuple[Any, list[str]]:
    """The document, and a note if it had to be repaired."""
    with needs_extra("cad", "reading DXF"):
        from ezdxf.document import Drawing
        from ezdxf.lldxf.const import DXFError
        from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(_BINARY_MARK):
        if b"EOF" not in data[-1024:]:
            raise BattenError(_CUT_OFF)
        return Drawing.load(binary_tags_loader(data)), []
    if not re.search(rb"E\0*O\0*F", data[-1024:]):
        decode(data[:1024], encoding or "latin-1")  # Refuses what is not text at all.
        text = _text(data, encoding)
        if not (text.endswith("\n0\nENDSEC") and "\n2\nENTITIES\n" in text):
            raise BattenError(_CUT_OFF)
        return _repaired(text + "\n0\nEOF", "it has no EOF mark")
    text = _text(data, encoding)
    try:
        return Drawing.load(_tags(text)), []
    except DXFError as error:
        return _repaired(text, _cause(error).removeprefix("DXFStructureError: ").rstrip("."))


def _text(data: bytes, encoding: str | None) -> str:
    from ezdxf.tools.codepage import toencoding

    page = _CODE_PAGE.search(data)
    if page and not encoding and data.decode(errors="ignore").encode() != data:
        encoding = toencoding(page[1].decode())
    return "\n".join(map(str.strip, decode(data, encoding).strip().split("\n")))


def _tags(text: str) -> Iterator[Any]:
    from ezdxf.lldxf.tagger import ascii_tags_loader

    tags = ascii_tags_loader(io.StringIO(text))
    return _at_least_r2000(tags) if "AcDbEntity" in text else tags


def _repaired(text: str, fault: str) -> tuple[Any, list[str]]:
    """Only the structure is repaired, where `ezdxf.recover.read` would do more.

    It would guess at a damaged number, and its audit follows nested blocks with no limit.
    """
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import tag_compiler
    from ezdxf.lldxf.types import DXFTag
    from ezdxf.recover import Recover

    listed = sum(tag.code == 0 and tag.value in ENTITIES for tag in tag_compiler(_tags(text)))
    lines = "".join(f"{tag.code}\n{tag.value}\n" for tag in _tags(text))
    tags: list[Any] = []
    for section in Recover.run(
        io.BytesIO(lines.encode("ascii", "dxfreplace"))
    ).section_dict.values():
        tags += [*chain.from_iterable(section), DXFTag(0, "ENDSEC")]
    document = Drawing.from_tags([*tags, DXFTag(0, "EOF")])
    lost = listed - sum(one.dxftype() in ENTITIES for block in document.blocks for one in block)
    loss = f", but for {lost} of its {listed} entities" * (lost > 0)
    return document, [f"the file is not valid DXF ({fault}), and was recovered{loss}"]


def _cause(error: Exception) -> str:
    return " ".join(str(error).split())[:200] or "it ends early, so it may be cut off"


def _at_least_r2000(tags: Iterable[Any]) -> Iterator[Any]:
    """The tags of a file whose entities are in the newer form, with a header that says so.

    ezdxf takes a file that names no version for R12, and then loses layers, flags and degrees.
    """
    from ezdxf.lldxf.types import DXFTag

    version = [DXFTag(9, "$ACADVER"), DXFTag(1, "AC1015")]
    section, header = DXFTag(0, "SECTION"), DXFTag(2, "HEADER")
    previous, has_header = header, False
    for tag in tags:
        if tag == (0, "EOF") and not has_header:
            yield from (section, header, *version, DXFTag(0, "ENDSEC"))
        yield version[1] if previous == version[0] and tag == (1, "AC1009") else tag
        if previous == section and tag == header:
            has_header = True
            yield from version  # the file's own, if it has one, follows and overrides it
        previous = tag
