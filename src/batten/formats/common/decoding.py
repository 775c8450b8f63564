"""Bytes to text."""

import codecs
import re

from batten.errors import BattenError, warn
from batten.messages import option

HEAD_BYTES = 1 << 16
"""How much of a file is looked at to tell its encoding and its format."""

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_WORD_OUTSIDE_ASCII = re.compile(rb"[\x80-\xff]{3}")
_END_OF_FILE = "\x1a"


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with every line ended by LF."""
    known = encoding or _evident_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except UnicodeError as error:
        if known:
            where = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
            raise BattenError(
                f"the text is not valid {known}{where}; it may be cut off, "
                f"or need another {option('encoding', ...)}"
            ) from None
        _refuse_binary(data[:HEAD_BYTES].decode("latin-1"))
        text = _decode_code_page(data)
    _refuse_binary(text[:HEAD_BYTES])
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip(_END_OF_FILE)


def head_of(data: bytes) -> str:
    """The start of a file, as text good enough to tell its format by. It never fails."""
    head = data[:HEAD_BYTES].decode(_evident_encoding(data) or "latin-1", errors="replace")
    return head.lstrip("\ufeff")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Digits in UTF-16 leave a zero in every second byte, and on one side only.
    head = data[:1024]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 64:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(head: str) -> None:
    if found := _CONTROL_CHARACTER.search(head):
        raise BattenError(
            f"this is binary data, not text (character {found.start() + 1} is "
            f"0x{ord(found.group()):02x}), and in no format that batten reads"
        )


def _decode_code_page(data: bytes) -> str:
    """Guess, and say so. Numbers are the same in every code page: only names can be wrong."""
    encoding = "cp1252"
    lenient = data.decode(errors="replace")
    strays = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", errors="ignore")) > 3 * strays:
        warn(f"{strays} of the bytes are not valid UTF-8, and were replaced")
        return lenient
    # A lone accent or unit sign is too little for statistics; whole foreign words are enough.
    if _WORD_OUTSIDE_ASCII.search(data):
        from charset_normalizer import from_bytes

        lines = (line for line in data.splitlines() if not line.isascii())
        windows = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)]
        sample = b"\n".join(lines)[:HEAD_BYTES]
        if best := from_bytes(sample, cp_isolation=[*windows, "gb18030"]).best():
            encoding = best.encoding
    warn(
        f"the text is not UTF-8, and was read as {encoding}; "
        f"if names look wrong, give {option('encoding', ...)}"
    )
    return data.decode(encoding, errors="replace")
