"""The bytes of an input, from a file or from standard input."""

import os
import stat
import sys
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from batten.errors import BattenError, naming
from batten.formats.common.packing import ending_of, unpacked

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"
PARQUET_ENDINGS = (".parquet", ".pq")

_FOLDERS_SEARCHED = 100


@dataclass(frozen=True)
class Source:
    """A whole input. `batten.read` puts its name before each message, so readers do not."""

    data: bytes
    name: str = ""
    path: Path | None = None
    """Where it lies, for a format that keeps some of its content in files beside it."""
    is_folder: bool = False
    """It has no bytes of its own, but is a table in many Parquet files."""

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
    if not standard and _holds_parquet(file):
        return Source(b"", name, file, is_folder=True)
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


def _holds_parquet(folder: Path) -> bool:
    near = islice(os.walk(folder), _FOLDERS_SEARCHED)
    return any(name.lower().endswith(PARQUET_ENDINGS) for _, _, names in near for name in names)


def _read_file(file: Path) -> bytes:
    with file.open("rb") as stream:
        mode = os.fstat(stream.fileno()).st_mode
        if (stat.S_ISCHR(mode) or stat.S_ISBLK(mode)) and not stream.isatty():
            # A device may never end.
            raise OSError("it is a device, not a file")
        return stream.read()
