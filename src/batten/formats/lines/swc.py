"""SWC, a neuron or a vessel as a tree of samples: a feature for each branch.

At a fork the first child carries the line on, and each other child starts a new one from the fork.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Traits
from batten.features.feature import Feature
from batten.formats.common.decoding import decode
from batten.formats.common.leftovers import account_for
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.lines.chains import line_through

_HELD = {"id": Traits(held=True), "type": Traits(held=True)}
_LARGEST_ID = 2**53


class _Sample(NamedTuple):
    line: int
    id: int
    type: int
    point: tuple[float, float, float]
    radius: float
    parent: int


def read(source: Source, options: ReadOptions) -> list[Feature]:
    samples = list(_samples(decode(source.data, options.encoding)))
    points = np.array([sample.point for sample in samples])
    names = ("radius", "type", "id")
    columns = {name: np.array([getattr(sample, name) for sample in samples]) for name in names}
    leftovers: Counter[str] = Counter()
    features = []
    for branch in _branches(samples):
        features += line_through(branch, points, columns, leftovers, traits=dict(_HELD))
    account_for(leftovers, features, "left out")
    return features


def _samples(text: str) -> Iterator[_Sample]:
    first = True
    for number, line in enumerate(text.split("\n"), 1):
        if not (words := line.partition("#")[0].replace(",", " ").split()):
            continue
        heading, first = first and all(word[0].isalpha() for word in words), False
        try:
            key, kind, x, y, z, radius, parent = map(float, words[:7])
            whole = all(one.is_integer() and abs(one) < _LARGEST_ID for one in (key, kind, parent))
            if not (whole and math.isfinite(x + y + z)):
                raise ValueError
        except ValueError:
            if heading:
                continue
            raise BattenError(
                f"line {number}: a sample is 7 numbers: id, type, x, y, z, radius and parent; "
                f"got {line.strip()[:60]!r}"
            ) from None
        yield _Sample(number, int(key), int(kind), (x, y, z), radius, int(parent))


def _branches(samples: list[_Sample]) -> list[list[int]]:
    rows: dict[int, int] = {}
    for row, sample in enumerate(samples):
        if rows.setdefault(sample.id, row) != row:
            raise BattenError(f"line {sample.line}: the id {sample.id} is used twice")
    heirs: dict[int, int] = {}
    starts = []
    for row, sample in enumerate(samples):
        # Some programs mark a root by 0.
        if sample.parent < 0 or (sample.parent == 0 and 0 not in rows):
            starts.append([row])
        elif sample.parent not in rows:
            raise BattenError(f"line {sample.line}: no sample has the parent's id, {sample.parent}")
        elif heirs.setdefault(rows[sample.parent], row) != row:
            starts.append([rows[sample.parent], row])
    _check_rooted(samples, rows)
    for branch in starts:
        while branch[-1] in heirs:
            branch.append(heirs[branch[-1]])
    return starts


def _check_rooted(samples: list[_Sample], rows: dict[int, int]) -> None:
    """Each step doubles how far up the tree every sample has looked."""
    root = len(samples)
    above = np.array(
        [*(rows.get(one.parent, root) if one.parent >= 0 else root for one in samples), root]
    )
    for _ in range(root.bit_length()):
        above = above[above]
    if (above != root).any():
        raise BattenError(f"line {samples[above.min()].line}: the sample is its own ancestor")
