"""The search for the points that simple parts share, on which all crossings are built."""

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.planar.simple_parts import SimpleParts, refined
from batten.kernels.planar.box_tree import BOX_COLUMNS, NODE_COLUMNS
from batten.kernels.planar.crossings import PAIR_ROOM, find_contacts
from batten.kernels.planar.pieces import CONTACT_COLUMNS, PART, UNIT
from batten.kernels.planar.touches import MOST_AT_ONCE

MOST_CONTACTS = 1_000_000

# Comparisons of boxes allowed for any curve, and more for each part: some seconds for 100,000.
_BASE_WORK, _WORK_PER_PART = 50_000_000, 1_500
_FINER, _MOST_PARTS = 8, 2_000_000


class TangleError(BattenError):
    """The curve passes over itself too often for its crossings to be listed."""


def search(
    parts: SimpleParts,
    *,
    reach: float = 0.0,
    effort: float = 1.0,
    second: float = np.inf,
    with_itself: bool = True,
    most: int | None = None,
) -> tuple[SimpleParts, Floats]:
    """The contacts, as `kernels.planar.pieces` notes them, and the parts that they refer to.

    Args:
        parts: Of one curve, or of two.
        reach: Parts that come this near at no angle are in contact too.
        effort: The limit on work, as a multiple of the usual one.
        second: Where in the parts' ranges a second curve starts. It is not tried against itself.
        with_itself: The first curve is.
        most: The limit on contacts, if it is lower than the usual one.
    """
    count, terms, _ = parts.points.shape
    budget = int(effort * (_BASE_WORK + _WORK_PER_PART * count))
    room = MOST_CONTACTS if most is None else min(most, MOST_CONTACTS)
    contacts = _walk(parts, reach, second, with_itself, budget, room)
    if contacts is None and terms > 2 and _FINER * count <= _MOST_PARTS and most is None:
        # Parts that bow across many close neighbours, as in a tight spiral, clear when cut shorter.
        parts = refined(parts, _FINER * count)
        contacts = _walk(parts, reach, second, with_itself, 3 * budget, room)
    if contacts is None or len(contacts) > room:
        fault = "the curve passes over itself" if with_itself else "the curves pass over each other"
        raise TangleError(
            f"{fault} too often for the crossings to be counted; "
            "take one lap, or a part of it, at a time"
        )
    return parts, contacts


def parameters_of(parts: SimpleParts, contacts: Floats) -> Floats:
    """The two parameters of each contact, in the parts' ranges. Exact at the end of a part."""
    ranges, units = parts.ranges[contacts[:, :, PART].astype(np.int64)], contacts[:, :, UNIT]
    return np.asarray((1.0 - units) * ranges[:, :, 0] + units * ranges[:, :, 1])


def _walk(
    parts: SimpleParts, reach: float, second: float, with_itself: bool, budget: int, room: int
) -> Floats | None:
    """None if it would take more work than the budget."""
    count, terms, _ = parts.points.shape
    split = int(parts.ranges[:, 0].searchsorted(second))
    starts = [(0, 0)] * with_itself + [(0, 1)] * (split < count)
    if count < 2 or not split or not starts:
        return np.empty((0, 2, CONTACT_COLUMNS))
    order = np.arange(count, dtype=np.int64)
    nodes = np.empty((2 * count, NODE_COLUMNS), np.int64)
    boxes = np.empty((len(nodes), BOX_COLUMNS))
    pairs, pieces = np.empty((PAIR_ROOM, 2), np.int64), np.empty((PAIR_ROOM, 2, terms + 1, 3))
    pairs[: len(starts)] = starts
    contacts = np.empty((min(room, 1024 * count * count) + MOST_AT_ONCE, 2, CONTACT_COLUMNS))
    tree = parts.points, order, nodes, boxes, split
    found = find_contacts(*tree, parts.noise, reach, budget, len(starts), pairs, pieces, contacts)
    return None if found < 0 else contacts[:found]
