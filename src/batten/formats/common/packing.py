"""Gzip and zip, unpacked within limits, so that a small file cannot stand for a huge one."""

import io
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from batten.errors import BattenError

MAX_UNPACKED = 1 << 30
MAX_RATIO = 200
"""The most that unpacking may grow a file, past `FREE_BYTES`. Text grows about 5 times."""
FREE_BYTES = 32 << 20

_GZIP_MARK = b"\x1f\x8b"
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_CHUNK = 1 << 12
_PACKED_ENDINGS = {".svgz": ".svg"}


def ending_of(path: str | os.PathLike[str]) -> str:
    """The ending that says a file's format, whether or not it is packed by gzip.

    >>> ending_of("a.CSV"), ending_of("a.csv.gz"), ending_of("a.svgz"), ending_of("a.gz")
    ('.csv', '.csv', '.svg', '')
    """
    ending = Path(os.fspath(path).lower().removesuffix(".gz")).suffix
    return _PACKED_ENDINGS.get(ending, ending)


def is_packed(path: str | os.PathLike[str]) -> bool:
    """Whether a name asks for gzip."""
    return os.fspath(path).lower().endswith((".gz", *_PACKED_ENDINGS))


@contextmanager
def packing(stream: BinaryIO, path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """The stream, through gzip if the name asks for that. The same content gives the same bytes."""
    if not is_packed(path):
        yield stream
        return
    from gzip import GzipFile

    with GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0) as packed:
        yield cast(BinaryIO, packed)


def unpacked(data: bytes) -> bytes:
    """What is inside gzip data, of one member or several. Other data is returned as it is."""
    if not data.startswith(_GZIP_MARK):
        return data
    result, member = io.BytesIO(), zlib.decompressobj(_GZIP_WINDOW)
    try:
        for start in range(0, len(data), _CHUNK):
            rest = data[start : start + _CHUNK]
            # Zeros after a member are padding.
            while rest := rest.lstrip(b"\0") if member.eof else rest:
                if member.eof:
                    member = zlib.decompressobj(_GZIP_WINDOW)
                result.write(member.decompress(rest))
                rest = member.unused_data
            _check_growth(start + _CHUNK, result.tell())
    except zlib.error:
        raise BattenError("the gzip data is damaged") from None
    if not member.eof:
        raise BattenError("the gzip data ends early, so it may be cut off")
    return result.getvalue()


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


class Archive:
    """A zip file. Its members are read into memory, so their names never become paths.

    Attributes:
        names: Those of its files, but for the copies of attributes that macOS adds.
    """

    def __init__(self, data: bytes) -> None:
        from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

        with _reading_zip():
            self._zip = ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        _check_growth(len(data), sum(member.file_size for member in members))
        # Other methods are unpacked with no regard to the size that a member declares.
        if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
            raise BattenError("the zip file is packed by another method than deflate; unpack it")
        self.names = [
            name
            for name in dict.fromkeys(self._zip.namelist())
            if not name.endswith("/") and not Path(name).name.startswith("._")
        ]

    def read(self, name: str) -> bytes:
        with _reading_zip(), self._zip.open(name) as member:
            return member.read(self._zip.getinfo(name).file_size + 1)


def write_zip(stream: BinaryIO, members: Mapping[str, bytes]) -> None:
    """Write files, by name, as a zip file. The same content gives the same bytes."""
    from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

    whole = io.BytesIO()  # The sizes are filled in afterwards, which a pipe would not allow.
    with ZipFile(whole, "w") as archive:
        for name, data in members.items():
            member = ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, ZIP_DEFLATED)
    stream.write(whole.getbuffer())


@contextmanager
def _reading_zip() -> Iterator[None]:
    from zipfile import BadZipFile

    try:
        yield
    except (BadZipFile, zlib.error, EOFError, OverflowError, RuntimeError, ValueError):
        raise BattenError("the zip file is damaged, cut off or locked by a password") from None


def _check_growth(packed: int, size: int) -> None:
    if size > min(MAX_UNPACKED, FREE_BYTES + MAX_RATIO * packed):
        raise BattenError(
            f"it unpacks to more than the limit of {MAX_RATIO} times its size, or of "
            f"{MAX_UNPACKED >> 30} GiB; if you trust it, unpack it first"
        )
