"""The polygon through a curve's own points, against which its shape is judged."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.geometry.spline.algebra import lengths_of

if TYPE_CHECKING:
    from batten.geometry.curve import Curve


def node_polygon(curve: Curve) -> tuple[Floats, Floats]:
    """The distinct nodes and the point at each, from end to end or once round to the first."""
    start, stop = curve.domain
    nodes = np.asarray(curve.nodes)
    if curve.closed and len(nodes):
        nodes = np.unique(np.where(nodes < stop, nodes, start))
        nodes = np.append(nodes, stop + (nodes[0] - start))
    else:
        nodes = np.unique(np.append(nodes, curve.domain))
    return nodes, curve(nodes).reshape(len(nodes), -1)


def length_ratio(curve: Curve) -> float | None:
    """The curve's length over its polygon's; None if that is one point, as for a lone loop."""
    length = float(lengths_of(np.diff(node_polygon(curve)[1], axis=0)).sum())
    if length <= ROUND_OFF * (curve._spans.largest + curve.length):
        return None
    return max(curve.length / length, 1.0)
