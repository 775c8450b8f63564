"""The lines of keywords in a legacy VTK file, and the arrays between them, as text or binary."""

import re
from itertools import islice
from urllib.parse import unquote

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.formats.tables.cells import text_column

# Binary numbers are big-endian. An id is written as 32 bits, whatever its size in memory.
_TYPES = {
    "char": "i1",
    "signed_char": "i1",
    "unsigned_char": "u1",
    "short": "i2",
    "unsigned_short": "u2",
    "int": "i4",
    "unsigned_int": "u4",
    "long": "i8",
    "unsigned_long": "u8",
    "float": "f4",
    "double": "f8",
    "vtkidtype": "i4",
    "bit": "u1",
    **{f"vtktypeint{8 * size}": f"i{size}" for size in (1, 2, 4, 8)},
    **{f"vtktypeuint{8 * size}": f"u{size}" for size in (1, 2, 4, 8)},
    "vtktypefloat32": "f4",
    "vtktypefloat64": "f8",
}
_LINE = re.compile(rb"([^\r\n]*)(?:\r?\n|\r|\Z)")
_WORD = re.compile(rb"\S+")
_BLANKS = re.compile(rb"\s*")
_LONGEST_KEYWORDS = 1024


class Stream:
    """A place in the file that moves on as it is read."""

    def __init__(self, data: bytes) -> None:
        self.binary = False
        self._data, self._at = data, 0

    def line(self) -> str:
        found = _LINE.match(self._data, self._at)
        assert found
        self._at = found.end()
        return found[1].decode(errors="replace")

    def keywords(self) -> list[str]:
        """The words of the next line that has any; none at the end of the file."""
        blanks = _BLANKS.match(self._data, self._at)
        assert blanks
        self._at = blanks.end()
        return self.line()[:_LONGEST_KEYWORDS].split()

    def optional(self, keyword: str) -> list[str]:
        """The words after a keyword, with it, if that comes next."""
        start = self._at
        found = _WORD.search(self._data, start, start + _LONGEST_KEYWORDS)
        return self.keywords() if found and found[0].upper() == keyword.encode() else []

    def array(self, count: int, kind: str, components: int = 1) -> Column:
        """Shape `(count, components)`. A block of metadata after it is passed over."""
        size, kind = count * components, kind.lower()
        if size > 8 * (len(self._data) - self._at):
            raise _cut_off()
        if kind in ("string", "utf8_string"):
            values = text_column([self._string() for _ in range(size)])
        elif kind not in _TYPES:
            raise BattenError(f"{kind[:30]!r} is not a type of VTK's")
        else:
            values = self._packed(size, kind) if self.binary else self._printed(size, kind)
        if self.optional("METADATA"):
            self._skip_metadata(components)
        return values.reshape(count, components)

    def _take(self, size: int) -> bytes:
        if self._at + size > len(self._data):
            raise _cut_off()
        self._at += size
        return self._data[self._at - size : self._at]

    def _packed(self, size: int, kind: str) -> Column:
        if kind == "bit":
            return np.unpackbits(np.frombuffer(self._take(-(-size // 8)), np.uint8))[:size]
        stored = np.dtype(f">{_TYPES[kind]}")
        values = np.frombuffer(self._take(size * stored.itemsize), stored)
        with np.errstate(invalid="ignore"):
            return values.astype(_widest(kind))

    def _printed(self, size: int, kind: str) -> Column:
        words = []
        for found in islice(_WORD.finditer(self._data, self._at), size):
            words.append(found[0])
            self._at = found.end()
        if len(words) < size:
            raise _cut_off()
        dtype = _widest(kind)
        try:
            return np.array(list(map(float if dtype.kind == "f" else int, words)), dtype)
        except (OverflowError, ValueError) as error:
            raise BattenError(f"expected {size} numbers of type {kind}: {error!s:.80}") from None

    def _string(self) -> str:
        if not self.binary:
            if self._at == len(self._data):
                raise _cut_off()
            return unquote(self.line())
        # The top two bits say how many bytes the length takes.
        first = self._take(1)[0]
        rest = self._take((7, 3, 1, 0)[first >> 6])
        return self._take(int.from_bytes(bytes([first & 0x3F]) + rest)).decode(errors="replace")

    def _skip_metadata(self, components: int) -> None:
        while line := self.line().strip():
            if line.upper() == "COMPONENT_NAMES":  # A component with no name has an empty line.
                for _ in range(components):
                    self.line()


def _widest(kind: str) -> np.dtype[np.generic]:
    code = _TYPES[kind]
    return np.dtype("f8" if code[0] == "f" else code if code == "u8" else "i8")


def _cut_off() -> BattenError:
    return BattenError("it ends early, so it may be cut off")
