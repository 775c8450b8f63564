"""Wavefront OBJ: its `l` elements. No file of materials is opened."""

import math
import re
from collections import Counter

import numpy as np

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.common.decoding import decode
from batten.formats.common.leftovers import account_for
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.lines.chains import chains_of, line_through
from batten.messages import option

_OTHERS = {"f": "face", "p": "point", "curv": "free-form curve", "surf": "free-form surface"}
_CONTINUED = re.compile(r"\\[ \t]*\n")


def read(source: Source, options: ReadOptions) -> list[Feature]:
    text = decode(source.data, options.encoding)
    vertices: list[list[float]] = []
    objects: dict[str, list[list[int]]] = {}
    leftovers: Counter[str] = Counter()
    name, number, highest = "", 1, (-1, 0)
    for line in _CONTINUED.sub("\v", text).split("\n"):
        keyword, *words = line.partition("#")[0].split() or [""]
        if keyword == "v":
            vertices.append(_vertex(words, number))
        elif keyword == "l":
            objects.setdefault(name, []).append(element := _element(words, len(vertices), number))
            highest = max(highest, (max(element), number))
        elif keyword in ("o", "g"):
            name = " ".join(words)
        elif keyword in _OTHERS:
            leftovers[_OTHERS[keyword]] += 1
        number += 1 + line.count("\v")
    if highest[0] >= len(vertices):
        raise BattenError(
            f"line {highest[1]}: there is no vertex {highest[0] + 1}, only {len(vertices)}"
        )
    if not objects and (leftovers["face"] or not vertices):
        raise BattenError(
            f"a mesh holds no lines; if this is a table, give {option('format', 'txt')}"
        )
    points, features = np.array(vertices), []
    for name, elements in objects.items():
        for chain in chains_of(elements):
            features += line_through(chain.vertices, points, {}, leftovers, name=name)
    leftovers["loose point"] += 0 if objects else len(vertices)
    account_for(leftovers, features, "left out")
    return features


def _vertex(words: list[str], number: int) -> list[float]:
    """A weight or a colour may follow the coordinates."""
    try:
        x, y, z = vertex = [float(word) for word in words[:3]]
        if math.isfinite(x + y + z):
            return vertex
    except ValueError:
        pass
    raise BattenError(f"line {number}: a vertex must be 3 finite numbers; got {_shown(words)}")


def _element(words: list[str], count: int, number: int) -> list[int]:
    """Vertices are counted from 1, or back from the latest, and may have a texture's beside."""
    try:
        indices = [int(word.partition("/")[0]) for word in words]
        if min(indices) >= -count and 0 not in indices:
            return [index - 1 if index > 0 else count + index for index in indices]
    except ValueError:
        pass
    raise BattenError(f"line {number}: a line must list vertices by number; got {_shown(words)}")


def _shown(words: list[str]) -> str:
    return repr(" ".join(words)[:60])
