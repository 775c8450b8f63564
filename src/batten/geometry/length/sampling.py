"""Even samples of a curve, and the classic look-up table."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.geometry.length.carrying import node_distances
from batten.geometry.length.equal_chords import chord_places
from batten.geometry.length.spacing import Spacing
from batten.geometry.spline.hulls import corner_places
from batten.geometry.spline.spans import Places
from batten.inputs import as_positive, as_whole, check_sample_count
from batten.kernels.length.spacing import MAX_STEP, round_off_floor
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

SPACINGS = ("arc", "parameter", "chord")


def resample(
    curve: Curve,
    request: Spacing,
    spacing: str,
    keep_nodes: bool,
    tolerance: float | None,
    *,
    keep_corners: bool = False,
) -> Floats:
    if spacing == "arc" and not keep_nodes and not keep_corners:
        lengths = curve._length_map
        within = lengths.tolerance(tolerance)
        return lengths.sample_evenly(
            *request.plan(lengths.length, lengths.floor, curve.closed), within
        )
    return curve._spans.points(
        sample_places(curve, request, spacing, keep_nodes, tolerance, keep_corners=keep_corners)
    )


def sample_places(
    curve: Curve,
    request: Spacing,
    spacing: str,
    keep_nodes: bool,
    tolerance: float | None,
    *,
    keep_corners: bool = False,
) -> Places:
    """Where on the curve the samples of `resample` are."""
    check_choice(option("spacing"), spacing, SPACINGS)
    if keep_nodes and request.rule != MAX_STEP:
        raise BattenError(
            f"{option('keep_nodes')} goes with {option('max_step')} only: "
            "gaps between nodes cannot all be equal"
        )
    corners = curve._kept(corner_places) if keep_corners else Places.empty((0,))
    if spacing == "parameter":
        if tolerance is not None:  # These samples are exact, and so meet any.
            as_positive(tolerance, option("tolerance"))
        start, stop = curve.domain
        floor = round_off_floor(abs(start), abs(stop))
        marks = curve._spans.parameters(corners) - start
        fixed = _fixed(stop - start, floor, marks, curve.nodes - start if keep_nodes else None)
        stations = request.stations_between(fixed, floor, curve.closed)
        parameters = start + stations
        if not curve.closed:
            parameters[-1] = stop
        places = curve._spans.locate(parameters)
    else:
        lengths = curve._length_map
        within, floor = lengths.tolerance(tolerance), lengths.floor
        marks = lengths.distances_to(corners) if keep_corners else np.empty(0)
        nodes = curve._kept(node_distances) if keep_nodes else None
        fixed = _fixed(lengths.length, floor, marks, nodes)
        if spacing == "chord":
            return chord_places(curve, request, fixed, within)
        stations = request.stations_between(fixed, floor, curve.closed)
        places = lengths.locate(stations, within)
    # A corner is met exactly, whatever the tolerance of the other samples.
    inner = (marks > floor) & (marks < fixed[-1] - floor)
    rows = stations.searchsorted(marks[inner], "right") - 1
    places.spans[rows], places.units[rows] = corners.spans[inner], corners.units[inner]
    return places


def _fixed(length: float, floor: float, corners: Floats, nodes: Floats | None) -> Floats:
    """The distinct positions that must be samples, with both ends."""
    inner = corners if nodes is None else np.sort(np.append(corners, nodes))
    inner = inner[inner < length - floor]
    return np.concatenate([[0.0], inner[np.diff(inner, prepend=0.0) > floor], [length]])


def tabulate(curve: Curve, per_span: int) -> tuple[Floats, Floats, Floats]:
    """The polyline through equal steps of each span: its knots, points, and their parameters."""
    breaks = curve.breakpoints
    check_sample_count(as_whole(per_span, "per_span", 1) * (len(breaks) - 1), "lower per_span")
    steps = breaks[:-1, None] + np.diff(breaks)[:, None] * (np.arange(per_span) / per_span)
    parameters = np.append(steps, breaks[-1])
    points = curve._spans.points(curve._spans.locate(parameters))
    distances = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    if distances[-1] == 0.0:
        raise BattenError("the table has no length: its points are all the same; raise per_span")
    shares, kept = np.unique(distances / distances[-1], return_index=True)
    kept[-1] = len(points) - 1
    return np.concatenate([[0.0], shares, [1.0]]), points[kept], parameters[kept]
