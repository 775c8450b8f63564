"""The bytes of an input, from a file or from standard input."""

import os
import stat
import sys
from dataclasses import dataclass
from pathlib import Path

from batten.errors import BattenError

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"


@dataclass(frozen=True)
class Source:
    """A whole input. `batten.read` puts its name before each message, so readers do not."""

    data: bytes
    name: str = ""

    @property
    def ending(self) -> str:
        return Path(self.name).suffix.lower()


def as_path(path: FilePath) -> Path:
    """Refuse what cannot name a file."""
    if not isinstance(path, str | os.PathLike):
        raise BattenError(f"path must be the name of a file; got {type(path).__name__}")
    if not os.fspath(path) or "\0" in os.fspath(path):
        raise BattenError(f"{path!r} is not the name of a file")
    return Path(path)


def load_source(path: FilePath) -> Source:
    """Read a file, or standard input for `-`. A missing or empty one is an error."""
    file = as_path(path)
    standard = os.fspath(path) == STANDARD_STREAM
    name = "standard input" if standard else os.fspath(path)
    try:
        data = sys.stdin.buffer.read() if standard else _read_file(file)
    except OSError as error:
        raise BattenError(f"cannot read {name}: {cause_of(error)}") from error
    if not data or data.isspace():
        raise BattenError(f"{name} is empty")
    return Source(data, name)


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
