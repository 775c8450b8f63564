"""What a file holds besides lines."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.feature import Feature


def is_line(points: Floats) -> bool:
    """Whether there are at least two different points."""
    return bool(np.any(points != points[:1]))


def account_for(leftovers: Counter[str], lines: Sequence[Feature], fate: str) -> None:
    """Count in a note what is not a line, by kind; it is an error if nothing else was found."""
    kinds = sorted(kind for kind, count in leftovers.items() if count)
    listed = ", ".join(f"{leftovers[kind]} {kind}{'s' * (leftovers[kind] > 1)}" for kind in kinds)
    if not lines:
        raise BattenError(f"it holds no lines, only {listed}" if kinds else "it holds no lines")
    if kinds:
        warn(f"not read as lines, and {fate}: {listed}")
