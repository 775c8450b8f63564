"""The lines of a file: which can be curves, and what to call them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature

NO_CURVE = "a curve needs at least 2 different points, and no line here has them"

_MOST_LISTED = 5


def label(features: Sequence[Feature], index: int) -> str:
    """What a message calls a line: its name, or else its number from 1."""
    name = features[index].name
    return f"curve {name!r}" if name else f"curve {index + 1}"


def listed(labels: Sequence[str]) -> str:
    """The first few of some labels, and a count of the rest."""
    rest = len(labels) - _MOST_LISTED
    return ", ".join(labels[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def naming_line(features: Sequence[Feature], index: int) -> AbstractContextManager[None]:
    """Around work on one of several lines: an error says which."""
    return naming(label(features, index)) if len(features) > 1 else nullcontext()


def usable_lines(features: Sequence[Feature]) -> list[Feature]:
    """The features that can be curves. Those that are one point are left out, with a note."""
    usable = [line for line in features if moves(line)]
    if not usable:
        raise BattenError(NO_CURVE)
    if len(usable) < len(features):
        note_single_points(
            [label(features, index) for index, one in enumerate(features) if not moves(one)]
        )
    return usable


def note_single_points(labels: Sequence[str]) -> None:
    if labels:
        warn(f"left out, since one point makes no curve: {listed(labels)}")


def moves(feature: Feature) -> bool:
    """Whether a line is more than one point."""
    points = feature.points
    if feature.curve is not None:
        points = feature.curve.control_points
    # The first two points nearly always settle it.
    return bool((points[1:2] != points[:1]).any() or (points != points[:1]).any())
