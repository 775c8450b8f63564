"""Features to SVG paths: exactly where SVG has a command for the piece, else in near cubics."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import BinaryIO
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.formats.cad.svg.page import Page, as_text, sized
from batten.formats.common.options import WriteOptions
from batten.formats.common.xml_text import write_xml
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import elevation
from batten.geometry.spline.tracing import trace

DEFAULT_TOLERANCE = 1e-6
"""As a share of the longer side of a curve's box."""

_LETTERS = {1: "L", 2: "Q", 3: "C"}
_MARGIN = 0.02
_STROKE_WIDTH = 0.003
# An arc that is nearly straight, flat or half a turn has radii that fix it only poorly.
_ARC_CONDITION = 1e-4


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    _check(features)
    extents = np.vstack([_extent(feature) for feature in features])
    low, high = extents.min(axis=0), extents.max(axis=0)
    size = float((high - low).max()) or 1.0
    unit = next((feature.unit for feature in features if feature.unit), "")
    page = next((one.source for one in features if isinstance(one.source, Page)), None)
    attributes = page.attributes_in(unit) if page else None
    if attributes is None:
        attributes = sized(np.append(low - _MARGIN * size, high - low + 2 * _MARGIN * size), unit)
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", **attributes})
    style = {"fill": "none", "stroke": "black", "stroke-width": f"{_STROKE_WIDTH * size:.3g}"}
    group = SubElement(root, "g", style)
    for feature in features:
        path = SubElement(group, "path", d=_path_data(feature, options.tolerance))
        if feature.name:
            SubElement(path, "title").text = feature.name
    write_xml(stream, root)


def _check(features: Sequence[Feature]) -> None:
    dimensions = {feature.points.shape[1] for feature in features}
    if others := dimensions - {2, 3}:
        raise BattenError(f"SVG holds points of 2 coordinates; got {min(others)}")
    if 3 in dimensions:
        warn("SVG is flat, so z is left out")


def _extent(feature: Feature) -> Floats:
    return (feature.points if feature.curve is None else np.array(feature.curve.bounds))[:, :2]


def _path_data(feature: Feature, tolerance: float | None) -> str:
    if (curve := feature.curve) is None:
        data = "M" + " L".join(map(as_text, feature.points[:, :2].tolist()))
        return f"{data} Z" if feature.closed else data
    flat = Curve(curve.knots, curve.control_points[:, :2], curve.degree, curve.weights)
    data = " ".join(_commands(flat, tolerance))
    return f"{data} Z" if curve.closed else data


def _commands(curve: Curve, tolerance: float | None) -> list[str]:
    spans = curve.to_bezier(homogeneous=True)
    commands = [_exact_command(span) for span in spans]
    if inexact := [index for index, command in enumerate(commands) if not command]:
        breaks = curve.breakpoints
        starts, cubics = trace(
            lambda t, order: [curve(t, derivative=k) for k in range(order + 1)],
            breaks[:-1][inexact],
            breaks[1:][inexact],
            1,
            np.full(len(inexact), _reachable(curve, tolerance)),
        )
        for index, cubic in zip(np.searchsorted(breaks, starts, "right") - 1, cubics, strict=True):
            commands[index] += f" C{as_text(cubic[1:].flat)}"
    return [f"M{as_text(spans[0, 0, :2] / spans[0, 0, 2])}", *map(str.strip, commands)]


def _reachable(curve: Curve, tolerance: float | None) -> float:
    size = float(np.ptp(curve.bounds, axis=0).max())
    least = 1e-12 * max(size, float(np.abs(curve.control_points).max()))
    if tolerance is not None and tolerance < least:
        raise BattenError(f"tolerance {tolerance:g} is lost in round-off; use {2 * least:.0e}")
    return tolerance or max(DEFAULT_TOLERANCE * size, least)


def _exact_command(span: Floats) -> str:
    """The command for a Bézier in homogeneous coordinates; empty if SVG has none."""
    lowest = _at_lowest_degree(span)
    if lowest is None:
        return ""
    weights = lowest[:, 2]
    if weights.min() <= 0:
        return ""
    points = lowest[:, :2] / weights[:, None]
    if len(points) == 2 or np.ptp(weights) <= 4 * ROUND_OFF * weights.max():
        return _LETTERS[len(points) - 1] + as_text(points[1:].flat)
    if len(points) == 3:
        return _arc(points, weights[1] / math.sqrt(weights[0] * weights[2]))
    return ""


def _at_lowest_degree(span: Floats) -> Floats | None:
    """A line or an arc in a cubic path has been raised to its degree: undo that, up to cubics."""
    degree = len(span) - 1
    largest = np.abs(span[:, :2]).max()
    round_off = 4 * ROUND_OFF * np.array([largest, largest, span[:, 2].max()])
    for low in range(1, min(degree, 4)):
        raising = elevation(low, degree)
        lowered = np.vstack([span[0], np.linalg.lstsq(raising, span)[0][1:-1], span[-1]])
        if (np.abs(raising @ lowered - span) <= round_off).all():
            return lowered
    return span if degree <= 3 else None


def _arc(points: Floats, cosine: float) -> str:
    """The conic whose middle weight is `cosine`, that of half its angle if it is an ellipse."""
    start, corner, end = points
    sine = math.sqrt(max(0.0, 1 - cosine**2))
    if min(sine, cosine) < _ARC_CONDITION:
        return ""
    middle = (start + end) / 2
    conjugates = np.column_stack([(corner - middle) * cosine / sine**2, (end - middle) / sine])
    axes, radii, _ = np.linalg.svd(conjugates)
    if radii[1] <= _ARC_CONDITION * radii[0]:
        return ""
    rotation = math.degrees(math.atan2(axes[1, 0], axes[0, 0])) % 180
    return f"A{as_text([*radii, rotation, 0, np.linalg.det(conjugates) > 0, *end])}"
