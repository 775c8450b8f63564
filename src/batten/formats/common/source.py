"""The bytes of an input, from a file or from standard input."""

import os
import stat
import sys
from dataclasses import dataclass
from pathlib import Path

from batten.errors import BattenError, naming
from batten.formats.common.packing import ending_of, unpacked

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"


@dataclass(frozen=True)
class Source:
    """A whole input. `batten.read` puts its name before each message, so readers do not."""

    data: bytes
    name: str = ""
    path: Path | None = None
    """Where it lies, for a format that keeps some of its content in files beside it."""

    @property
    def ending(self) -> str:
        return ending_of(self.name)


def as_path(path: FilePath) -> Path:
    """Refuse what cannot name a file."""
    if not isinstance(path, str | os.PathLike):
        raise BattenError(f"path must be the name of a file; got {type(path).__name__}")
    if not os.fspath(path) or "\0" in os.fspath(path):
        raise BattenError(f"{path!r} is not the name of a file")
    return Path(path)


def load_source(path: FilePath) -> Source:
    """Read a file, or standard input for `-`, and unpack gzip. An empty one is an error."""
    file = as_path(path)
    standard = os.fspath(path) == STANDARD_STREAM
    name = "standard input" if standard else os.fspath(path)
    try:
        data = sys.stdin.buffer.read() if standard else _read_file(file)
    except OSError as error:
        raise BattenError(f"cannot read {name}: {cause_of(error)}") from error
    with naming(name):
        data = unpacked(data)
    if not data or data.isspace():
        raise BattenError(f"{name} is empty")
    return Source(data, name, None if standard else file)


def cause_of(error: OSError) -> str:
    """The system's reason, to go inside a sentence."""
    return (error.strerror or str(error)).lower()


def _read_file(file: Path) -> bytes:
    with file.open("rb") as stream:
        mode = os.fstat(stream.fileno()).st_mode
        if (stat.S_ISCHR(mode) or stat.S_ISBLK(mode)) and not stream.isatty():
            # A device may never end.
            raise OSError("it is a device, not a file")
        return stream.read()
