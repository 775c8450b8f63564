"""What the registry knows of a format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import BinaryIO

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.output import open_output
from batten.formats.common.source import FilePath, Source

TEXT = ("encoding",)
"""The options of every format that is text."""


@dataclass(frozen=True)
class Format:
    """One file format. Its modules are named from `batten.formats`, and imported on first use.

    Attributes:
        name: The value of `format=`.
        title: What messages call it.
        reader: The module that has `read(source, options) -> list[Feature]`, if it can be read.
        writer: The module that has `write(stream, features, options)`, if it can be written.
        endings: The file endings that mean this format.
        signature: A pattern that the start of such a file matches (see `decoding.head_of`).
        mark: A pattern that must also be found somewhere in the file, however far in.
        options: The fields of `ReadOptions` that mean something for it.
        holds_curves: Its writer takes exact curves. For other writers they are flattened first.
        lossless: It holds any curve to the bit, those on the ground too, and no bare points.
        drawing: It is a picture with no columns, which can be turned over.
        machine: It drives a machine, so it takes a feed and commands for the tool.
        y_down: Its y axis points down the page.
        geographic_only: It holds nothing but longitude and latitude.
        streams: It can be written a part of a table at a time.
        tabular: It is delimited text too, and is read as that if an option for tables is given.
        saves: Its writer needs the file's name, and has `save(path, features, options)` too.
    """

    name: str
    title: str
    reader: str | None
    writer: str | None = None
    endings: tuple[str, ...] = ()
    signature: str | None = None
    options: tuple[str, ...] = TEXT
    holds_curves: bool = False
    lossless: bool = False
    drawing: bool = False
    machine: bool = False
    y_down: bool = False
    geographic_only: bool = False
    streams: bool = False
    tabular: bool = False
    saves: bool = False
    mark: str | None = None

    def matches(self, head: str, data: bytes) -> bool:
        """Whether a file, whose start is `head`, looks like this format."""
        if not self.signature or not re.match(self.signature, head):
            return False
        if not self.mark or re.search(self.mark, head):
            return True
        wide = b"\0" in data[:4]  # UTF-16 or UTF-32
        return bool(re.search(self.mark.encode(), data.replace(b"\0", b"") if wide else data))

    def read(self, source: Source, options: ReadOptions) -> list[Feature]:
        if self.reader is None:
            raise BattenError(f"{self.title} is only written; read the drawing that it came from")
        module = import_module(f"batten.formats.{self.reader}")
        features: list[Feature] = module.read(source, options)
        return features

    def write(self, stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
        import_module(f"batten.formats.{self.writer}").write(stream, features, options)

    def save(self, path: FilePath, features: Sequence[Feature], options: WriteOptions) -> None:
        """Write a file, and any that belong beside it. They appear whole or not at all."""
        if self.saves:
            import_module(f"batten.formats.{self.writer}").save(path, features, options)
            return
        with open_output(path) as stream:
            self.write(stream, features, options)


def xml_root(tag: str) -> str:
    """The signature of XML with this outermost element."""
    return rf"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?{tag}[\s>/]"
