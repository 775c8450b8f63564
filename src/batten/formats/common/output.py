"""Output that appears whole or not at all."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import BinaryIO

from batten.errors import BattenError
from batten.formats.common.packing import packing
from batten.formats.common.source import STANDARD_STREAM, FilePath, as_path, cause_of

_STANDARD_OUTPUT = (STANDARD_STREAM, "/dev/stdout")


@contextmanager
def open_output(path: FilePath) -> Iterator[BinaryIO]:
    """A binary stream whose content replaces the file only if the block ends without an error.

    An existing file keeps its permissions, and a symbolic link keeps pointing at it. Standard
    output (`-`), a pipe or a device cannot be replaced, and is written as the block goes.
    A name such as `.csv.gz` packs the content by gzip.
    A failure of the system is a `BattenError`, but for a reader that leaves: `BrokenPipeError`.
    """
    file = as_path(path)
    standard = os.fspath(path) in _STANDARD_OUTPUT
    name = "standard output" if standard else os.fspath(path)
    if name.endswith(("/", os.sep)):
        raise BattenError(f"cannot write {name}: it names a folder, not a file")
    try:
        with _standard_output() if standard else _open(file) as raw, packing(raw, file) as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        missing = isinstance(error, FileNotFoundError) and not file.parent.exists()
        cause = f"there is no folder {file.parent}" if missing else cause_of(error)
        raise BattenError(f"cannot write {name}: {cause}") from error


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    if not hasattr(sys.stdout, "buffer"):
        raise OSError("it takes only text here; name a file")
    sys.stdout.flush()
    yield sys.stdout.buffer
    sys.stdout.buffer.flush()


def _open(file: Path) -> AbstractContextManager[BinaryIO]:
    try:
        mode = file.stat().st_mode
    except FileNotFoundError:
        return _replacing(file.resolve(), None)
    if not stat.S_ISREG(mode):
        return file.open("wb")
    # Renaming would get round the file's own protection.
    if not os.access(file, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return _replacing(file.resolve(), stat.S_IMODE(mode))


@contextmanager
def _replacing(target: Path, permissions: int | None) -> Iterator[BinaryIO]:
    # Beside the target, because only a rename within one file system is atomic.
    draft = target.with_name(f".batten-{os.urandom(8).hex()}.part")
    stream = draft.open("xb")
    try:
        with stream:
            if permissions is not None:
                draft.chmod(permissions)
            yield stream
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
