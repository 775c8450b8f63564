"""What the registry knows of a format."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import BinaryIO

from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source

TEXT = ("encoding",)
"""The options of every format that is text."""


@dataclass(frozen=True)
class Format:
    """One file format. Its modules are named from `batten.formats`, and imported on first use.

    Attributes:
        name: The value of `format=`.
        title: What messages call it.
        reader: The module that has `read(source, options) -> list[Feature]`.
        writer: The module that has `write(stream, features, options)`, if it can be written.
        endings: The file endings that mean this format.
        signature: A pattern that the start of such a file matches (see `decoding.head_of`).
        options: The fields of `ReadOptions` that mean something for it.
        holds_curves: Its writer takes exact curves. For other writers they are flattened first.
        lossless: It holds any curve to the bit, those on the ground too, and no bare points.
        drawing: It is a picture with no columns, which can be turned over.
        y_down: Its y axis points down the page.
        geographic_only: It holds nothing but longitude and latitude.
        streams: It can be written a part of a table at a time.
    """

    name: str
    title: str
    reader: str
    writer: str | None = None
    endings: tuple[str, ...] = ()
    signature: str | None = None
    options: tuple[str, ...] = TEXT
    holds_curves: bool = False
    lossless: bool = False
    drawing: bool = False
    y_down: bool = False
    geographic_only: bool = False
    streams: bool = False

    def read(self, source: Source, options: ReadOptions) -> list[Feature]:
        module = import_module(f"batten.formats.{self.reader}")
        features: list[Feature] = module.read(source, options)
        return features

    def write(self, stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
        import_module(f"batten.formats.{self.writer}").write(stream, features, options)


def xml_root(tag: str) -> str:
    """The signature of XML with this outermost element."""
    return rf"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?{tag}[\s>/]"
