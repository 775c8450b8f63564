"""Where a plane curve crosses itself, and which of those crossings its polygon lacks.

At a crossing, one stretch passes from one side of another to the other side. Stretches that only
touch, or that run along each other, do not cross, and nor does an open curve's end.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.errors import BattenError
from batten.geometry.planar.simple_parts import (
    SimpleParts,
    curve_parts,
    end_headings,
    polygon_parts,
    refined,
)
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.node_polygon import node_polygon
from batten.geometry.spline.plane import Plane, best_plane
from batten.kernels.planar.box_tree import BOX_COLUMNS, NODE_COLUMNS, build_tree
from batten.kernels.planar.crossings import (
    ALONG,
    ARC,
    HEADING,
    LEAST_ANGLE,
    MEETING_COLUMNS,
    PAIR_ROOM,
    UNIT,
    find_meetings,
)

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

MOST_CROSSINGS = 1_000_000

# Comparisons of boxes allowed for any curve, and more for each arc: some seconds for 100,000.
_BASE_WORK, _WORK_PER_ARC = 50_000_000, 1_500
_FINER, _MOST_ARCS = 8, 2_000_000

_MATCH_REACH = 2  # How many chords a crossing may lie from the polygon's that it stands for.


class TangleError(BattenError):
    """The curve passes over itself too often for its crossings to be listed."""


@dataclass(frozen=True, eq=False)
class Crossings:
    """A curve's crossings, in the order in which it first comes to them.

    Attributes:
        parameters: Shape `(count, 2)`: the earlier and the later parameter of each.
        points: Shape `(count, dimension)`.
        is_loop: Which of them the polygon through the curve's points lacks.
    """

    parameters: Floats
    points: Floats
    is_loop: Bools

    def __len__(self) -> int:
        return len(self.parameters)

    @property
    def loops(self) -> int:
        return int(self.is_loop.sum())


def find_crossings(curve: Curve, *, effort: float = 1.0) -> Crossings | None:
    """Every crossing, or None if the curve lies in no plane.

    A search that takes more than `effort` times the usual limit of work raises a `TangleError`.
    """
    plane = best_plane(curve.control_points)
    if curve.dimension == 1 or not plane.exact:
        return None
    parameters = _crossing_parameters(curve_parts(curve._spans, plane), curve.closed, effort)
    if not len(parameters):
        return Crossings(parameters, np.empty((0, curve.dimension)), np.empty(0, bool))
    return Crossings(parameters, curve(parameters[:, 0]), _are_loops(curve, plane, parameters))


def _meetings(arcs: SimpleParts, budget: int) -> Floats | None:
    """None if they would take more work than the budget."""
    count, terms, _ = arcs.points.shape
    if count < 2:
        return np.empty((0, 2, MEETING_COLUMNS))
    order = np.arange(count, dtype=np.int64)
    nodes = np.empty((2 * count - 1, NODE_COLUMNS), np.int64)
    boxes = np.empty((len(nodes), BOX_COLUMNS))
    build_tree(arcs.points, arcs.noise, order, nodes, boxes)
    pairs, parts = np.empty((PAIR_ROOM, 2), np.int64), np.empty((PAIR_ROOM, 2, terms + 1, 3))
    meetings = np.empty((min(MOST_CROSSINGS, 1024 * count * count), 2, MEETING_COLUMNS))
    found = find_meetings(
        arcs.points, order, nodes, boxes, arcs.noise, budget, pairs, parts, meetings
    )
    return None if found < 0 else meetings[:found]


def _search(arcs: SimpleParts, effort: float) -> tuple[SimpleParts, Floats]:
    """The meetings, and the arcs that they refer to."""
    count, terms, _ = arcs.points.shape
    budget = int(effort * (_BASE_WORK + _WORK_PER_ARC * count))
    meetings = _meetings(arcs, budget)
    if meetings is None and terms > 2 and _FINER * count <= _MOST_ARCS:
        # Arcs that bow across many close neighbours, as in a tight spiral, part when cut shorter.
        arcs = refined(arcs, _FINER * count)
        meetings = _meetings(arcs, 3 * budget)
    if meetings is None or len(meetings) == MOST_CROSSINGS:
        raise TangleError(
            "the curve passes over itself too often for its crossings to be counted; "
            "take one lap, or a part of it, at a time"
        )
    return arcs, meetings


def _crossing_parameters(arcs: SimpleParts, closed: bool, effort: float = 1.0) -> Floats:
    arcs, meetings = _search(arcs, effort)
    if not len(meetings):
        return np.empty((0, 2))
    rows, headings = meetings[:, :, ARC].astype(np.int64), meetings[:, :, HEADING]
    chords = lengths_of(arcs.points[:, -1, :2] - arcs.points[:, 0, :2])
    # The shallower a meeting, the farther round-off can slide it.
    slack = 4 * arcs.noise / np.abs(np.sin(np.diff(headings, axis=1)))
    at_start = meetings[:, :, ALONG] <= slack
    at_end = ~at_start & (meetings[:, :, ALONG] >= chords[rows] - slack)
    rows, at_joint = rows + at_end, at_start | at_end
    inner = closed | ~(at_joint & (rows % len(chords) == 0)).any(axis=1)
    rows %= len(chords)

    leaving, arriving = end_headings(arcs)
    behind = np.where(at_joint, arriving[rows - 1], headings) + np.pi
    crosses = inner & _alternate(behind, np.where(at_joint, leaving[rows], headings))

    stations = np.cumsum(chords)[rows] - chords[rows] + ~at_joint * meetings[:, :, ALONG]
    slack += ROUND_OFF * chords.sum()
    kept = np.flatnonzero(crosses)[_distinct(np.sort(stations[crosses]), slack[crosses, 0])]
    starts, stops = arcs.ranges[rows[kept], 0], arcs.ranges[rows[kept], 1]
    units = np.where(at_joint, 0.0, meetings[:, :, UNIT])[kept]
    parameters: Floats = starts + units * (stops - starts)
    return np.sort(parameters)


def _alternate(behind: Floats, ahead: Floats) -> Bools:
    """Whether the rays of two stretches take turns round their meeting, with none shared."""
    own = (ahead[:, :1] - behind[:, :1]) % (2 * np.pi)
    others = (np.column_stack([behind[:, 1], ahead[:, 1]]) - behind[:, :1]) % (2 * np.pi)
    nearest = np.minimum(np.abs(others - own), np.minimum(others, 2 * np.pi - others)).min(axis=1)
    alternate: Bools = ((others < own).sum(axis=1) == 1) & (nearest > 0.5 * LEAST_ANGLE)
    return alternate


def _distinct(stations: Floats, slack: Floats) -> Ints:
    """One index for each different pair of stations, in order."""
    order = np.argsort(stations[:, 0])
    groups = np.cumsum(np.diff(stations[order, 0], prepend=-np.inf) > slack[order])
    order = order[np.lexsort((stations[order, 1], groups))]
    moved = np.abs(np.diff(stations[order, 1], prepend=-np.inf)) > slack[order]
    distinct: Ints = order[moved | (np.diff(groups, prepend=0) > 0)]
    return distinct


def _are_loops(curve: Curve, plane: Plane, parameters: Floats) -> Bools:
    """Pair off the curve's crossings with the polygon's nearby. Those left over are loops."""
    nodes, corners = node_polygon(curve)
    onward = parameters + (parameters < nodes[0]) * (nodes[-1] - nodes[0])
    ours = np.interp(onward, nodes, np.arange(len(nodes)))
    theirs = _crossing_parameters(_chords_near(ours, corners, plane), curve.closed)
    if not len(theirs):
        return np.ones(len(parameters), bool)

    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching
    from scipy.spatial import KDTree

    period = (len(nodes) - 1.0) * (1 if curve.closed else 3)  # An open curve must not wrap.
    own_tree = KDTree(ours % period, boxsize=np.full(2, period))
    their_tree = KDTree(
        np.concatenate([theirs, theirs[:, ::-1]]) % period, boxsize=np.full(2, period)
    )
    near = own_tree.sparse_distance_matrix(their_tree, _MATCH_REACH, np.inf, output_type="ndarray")
    # A small loop does not stand for a wide crossing of the polygon that happens to be near.
    widths = np.abs(ours[:, 1] - ours[:, 0])
    near = near[near["v"] <= np.minimum(widths, period - widths)[near["i"]]]
    links = np.ones(len(near)), (near["i"], near["j"] % len(theirs))
    graph = csr_array(links, shape=(len(ours), len(theirs)))
    unmatched: Bools = maximum_bipartite_matching(graph, perm_type="column") < 0
    return unmatched


def _chords_near(places: Floats, corners: Floats, plane: Plane) -> SimpleParts:
    """The part of a polygon that could match crossings at some places, and a margin.

    The rest may cross itself far more often than the curve, as the chords of many laps do.
    """
    points, ranges, noise = polygon_parts(corners, plane)
    reach = np.arange(-_MATCH_REACH - 2, _MATCH_REACH + 3)
    wanted = np.zeros(len(corners) - 1, bool)
    wanted[(np.unique(places.astype(np.int64))[:, None] + reach) % len(wanted)] = True
    kept = wanted[ranges[:, 0].astype(np.int64)]
    return SimpleParts(points[kept], ranges[kept], noise)
