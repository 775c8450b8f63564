"""Where a plane curve crosses itself, and which of those crossings its polygon lacks.

At a crossing, one stretch passes from one side of another to the other side. Stretches that only
touch, or that run along each other, do not cross, and nor does an open curve's end.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.geometry.planar.contacts import TangleError, search
from batten.geometry.planar.simple_parts import (
    SimpleParts,
    curve_parts,
    end_headings,
    polygon_parts,
)
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.node_polygon import node_polygon
from batten.geometry.spline.plane import Plane, best_plane
from batten.kernels.planar.crossings import LEAST_ANGLE
from batten.kernels.planar.pieces import AT_X, AT_Y, HEADING, PART, UNIT

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

__all__ = ["Crossings", "TangleError", "crossing_parameters", "find_crossings"]

_MATCH_REACH = 2  # How many chords a crossing may lie from the polygon's that it stands for.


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
    parameters = crossing_parameters(curve_parts(curve._spans, plane), curve.closed, effort)
    if not len(parameters):
        return Crossings(parameters, np.empty((0, curve.dimension)), np.empty(0, bool))
    return Crossings(parameters, curve(parameters[:, 0]), _are_loops(curve, plane, parameters))


def crossing_parameters(parts: SimpleParts, closed: bool, effort: float = 1.0) -> Floats:
    """A row for each crossing of a curve's parts: the earlier parameter and the later."""
    parts, contacts = search(parts, effort=effort)
    if not len(contacts):
        return np.empty((0, 2))
    rows, headings = contacts[:, :, PART].astype(np.int64), contacts[:, :, HEADING]
    chords = parts.chords
    along = lengths_of(contacts[:, :, AT_X : AT_Y + 1] - parts.points[rows, 0, :2])
    # The shallower a contact, the farther round-off can slide it.
    slack = 4 * parts.noise / np.abs(np.sin(np.diff(headings, axis=1)))
    at_start = along <= slack
    at_end = ~at_start & (along >= chords[rows] - slack)
    rows, at_joint = rows + at_end, at_start | at_end
    inner = closed | ~(at_joint & (rows % len(chords) == 0)).any(axis=1)
    rows %= len(chords)

    leaving, arriving = end_headings(parts)
    behind = np.where(at_joint, arriving[rows - 1], headings) + np.pi
    crosses = inner & _alternate(behind, np.where(at_joint, leaving[rows], headings))

    stations = np.cumsum(chords)[rows] - chords[rows] + ~at_joint * along
    slack += ROUND_OFF * chords.sum()
    kept = np.flatnonzero(crosses)[_distinct(np.sort(stations[crosses]), slack[crosses, 0])]
    starts, stops = parts.ranges[rows[kept], 0], parts.ranges[rows[kept], 1]
    units = np.where(at_joint, 0.0, contacts[:, :, UNIT])[kept]
    parameters: Floats = starts + units * (stops - starts)
    return np.sort(parameters)


def _alternate(behind: Floats, ahead: Floats) -> Bools:
    """Whether the rays of two stretches take turns round their contact, with none shared."""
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
    theirs = crossing_parameters(_chords_near(ours, corners, plane), curve.closed)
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
    parts = polygon_parts(corners, plane)
    reach = np.arange(-_MATCH_REACH - 2, _MATCH_REACH + 3)
    wanted = np.zeros(len(corners) - 1, bool)
    wanted[(np.unique(places.astype(np.int64))[:, None] + reach) % len(wanted)] = True
    return parts.only(wanted[parts.ranges[:, 0].astype(np.int64)])
