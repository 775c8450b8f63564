"""Even samples of a curve, and the classic look-up table."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.geometry.length.carrying import node_distances
from batten.geometry.length.equal_chords import chord_places
from batten.geometry.length.spacing import Spacing
from batten.geometry.spline.spans import Places
from batten.inputs import as_positive, as_whole, check_sample_count
from batten.kernels.length.spacing import MAX_STEP, round_off_floor
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

SPACINGS = ("arc", "parameter", "chord")


def resample(
    curve: Curve, request: Spacing, spacing: str, keep_nodes: bool, tolerance: float | None
) -> Floats:
    if spacing == "arc" and not keep_nodes:
        lengths = curve._length_map
        within = lengths.tolerance(tolerance)
        return lengths.sample_evenly(
            *request.plan(lengths.length, lengths.floor, curve.closed), within
        )
    return curve._spans.points(sample_places(curve, request, spacing, keep_nodes, tolerance))


def sample_places(
    curve: Curve, request: Spacing, spacing: str, keep_nodes: bool, tolerance: float | None
) -> Places:
    """Where on the curve the samples of `resample` are."""
    check_choice(option("spacing"), spacing, SPACINGS)
    if keep_nodes and request.rule != MAX_STEP:
        raise BattenError(
            f"{option('keep_nodes')} goes with {option('max_step')} only: "
            "gaps between nodes cannot all be equal"
        )
    if spacing == "parameter":
        if tolerance is not None:  # These samples are exact, and so meet any.
            as_positive(tolerance, option("tolerance"))
        start, stop = curve.domain
        floor = round_off_floor(abs(start), abs(stop))
        nodes = curve.nodes - start if keep_nodes else None
        parameters = start + _stations(request, stop - start, floor, curve.closed, nodes)
        if not curve.closed:
            parameters[-1] = stop
        return curve._spans.locate(parameters)
    lengths = curve._length_map
    within = lengths.tolerance(tolerance)
    nodes = curve._kept(node_distances) if keep_nodes else None
    if spacing == "chord":
        return chord_places(curve, request, _fixed(lengths.length, lengths.floor, nodes), within)
    return lengths.locate(
        _stations(request, lengths.length, lengths.floor, curve.closed, nodes), within
    )


def _fixed(length: float, floor: float, nodes: Floats | None) -> Floats:
    """The positions that must be samples: the ends, and any distinct nodes."""
    inner = np.empty(0) if nodes is None else np.sort(nodes[nodes < length - floor])
    return np.concatenate([[0.0], inner[np.diff(inner, prepend=0.0) > floor], [length]])


def _stations(
    request: Spacing, length: float, floor: float, closed: bool, nodes: Floats | None
) -> Floats:
    """Positions along a length; if there are nodes, those and equal gaps between each two."""
    if nodes is None:
        return request.stations(length, floor, closed)
    fixed = _fixed(length, floor, nodes)
    with np.errstate(over="ignore"):
        gaps = np.maximum(np.ceil((np.diff(fixed) - 2.0 * floor) / request.value), 1.0)
    check_sample_count(gaps.sum(), f"take a longer {option('max_step')}")
    indices = np.append(0.0, np.cumsum(gaps))
    stations: Floats = np.interp(np.arange(indices[-1] + (not closed)), indices, fixed)
    return stations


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
