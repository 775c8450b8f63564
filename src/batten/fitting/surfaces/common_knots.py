"""Sections rewritten, with their shapes unchanged, as B-splines of one degree on the same knots."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from batten.arrays import ROUND_OFF, Floats, Ints
from batten.errors import BattenError
from batten.fitting.surfaces.alignment import Section
from batten.geometry.curve import Curve
from batten.geometry.spline.definition import padded

RATIONAL_TOLERANCE = 1e-9
"""How far, as a share of its size, a rational section may move in losing its weights."""


def common_knots(sections: list[Section], degree: int, resolution: float) -> Floats:
    """Clamped knots on [0, 1] that hold all the sections. Those within `resolution` are one."""
    joints = [_joints(section, degree) for section in sections]
    places = np.sort(np.concatenate([[0.0, 1.0], *(v for v, _ in joints)]))
    breaks = places[np.append(True, np.diff(places) > resolution)]
    repeats = np.zeros(len(breaks), np.int64)
    for v, needed in joints:
        owners = np.searchsorted(breaks, v, side="right") - 1
        repeats = np.maximum(repeats, np.bincount(np.repeat(owners, needed), minlength=len(breaks)))
    inner = np.repeat(breaks[1:-1], np.minimum(repeats[1:-1], degree))
    return padded(np.concatenate([[0.0], inner, [1.0]]), degree, False)


def _joints(section: Section, degree: int) -> tuple[Floats, Ints]:
    """The v of each breakpoint, and how many knots it needs at a degree no lower than its own."""
    curve = section.curve
    breaks, repeats = np.unique(np.clip(curve.knots, *curve.domain), return_counts=True)
    return section.v_at(breaks[:-1]), repeats[:-1] + (degree - curve.degree)


def control_on(section: Section, knots: Floats, degree: int) -> Floats:
    """The section's control points on knots that hold it.

    Each is the blossom, at its own knots, of the polynomial of any span that it reaches (de Boor
    and Fix). The widest of those spans is the best conditioned.
    """
    widths = sliding_window_view(np.diff(knots), degree + 1)
    widest = np.arange(len(widths)) + widths.argmax(axis=1)
    middles = (knots[widest] + knots[widest + 1]) / 2.0
    spans = section.curve._spans
    places = spans.locate(section.parameters(middles), "clamp")
    offsets = sliding_window_view(knots[1:-1], degree) - middles[:, None]
    offsets *= (section.rate / spans.widths(places.spans))[:, None]
    symmetric = np.zeros((len(middles), degree + 1))  # The elementary symmetric polynomials.
    symmetric[:, 0] = 1.0
    for offset in offsets.T:
        symmetric[:, 1:] += offset[:, None] * symmetric[:, :-1]
    symmetric /= [math.comb(degree, order) for order in range(degree + 1)]
    moves = np.einsum("ik,ikd->id", symmetric, spans.series(places, degree + 1))
    control: Floats = spans.coefficients[places.spans, 0] + moves
    return control


def without_weights(curve: Curve) -> Curve:
    """A polynomial curve, on [0, 1], within `RATIONAL_TOLERANCE` of a rational one."""
    section, degree = Section(curve), max(curve.degree, 3)
    size = np.ptp(curve.control_points, axis=0).max()
    tolerance = max(RATIONAL_TOLERANCE * size, 8 * ROUND_OFF * curve._spans.largest)
    inner = np.repeat(section.v_at(curve.breakpoints[1:-1]), degree)
    nodes = section.v_at(curve.nodes)
    for _ in range(40):
        knots = padded(np.concatenate([[0.0], inner, [1.0]]), degree, False)
        control = control_on(section, knots, degree)
        plain = Curve._unchecked(knots, control, None, curve.closed, nodes, False)
        probes = np.linspace(plain.breakpoints[:-1], plain.breakpoints[1:], 8, endpoint=False)
        exact = curve(section.parameters(probes), outside="clamp").reshape(*probes.shape, -1)
        far = np.linalg.norm(plain(probes) - exact, axis=2).max(axis=0) > tolerance / 2.0
        if not far.any():
            return plain
        # A control point comes from the widest span that it reaches, which may be the one at fault.
        widths = np.diff(plain.breakpoints)
        wanted = np.pad(np.where(far, widths, np.inf), degree, constant_values=np.inf)
        coarse = widths > 1.5 * sliding_window_view(wanted, 2 * degree + 1).min(axis=1)
        inner = np.sort(np.append(inner, probes[4, far | coarse]))
    raise BattenError("its weights change too sharply to loft; pass points from `resample`")
