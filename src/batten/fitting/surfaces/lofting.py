"""The skin over a row of sections."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, check_choice, naming
from batten.fitting.corners import Corners
from batten.fitting.interpolation import interpolate
from batten.fitting.parameters.methods import METHODS
from batten.fitting.surfaces.alignment import Section, line_up
from batten.fitting.surfaces.common_knots import common_knots, control_on, without_weights
from batten.fitting.surfaces.corner_matching import corner_to_corner
from batten.fitting.surfaces.grid_parameters import Lines, without_return
from batten.fitting.surfaces.tensor_product import interpolate_lines
from batten.geometry.curve import Curve
from batten.geometry.surface.grids import as_closure, one_or_pair
from batten.geometry.surface.net import MAX_CONTROL_POINTS
from batten.geometry.surface.surface import Surface
from batten.inputs import as_degree, as_points
from batten.messages import option

_RIBS = 24
"""Lines across the sections, whose mean parameters are the sections' values of u."""


def loft(
    sections: Iterable[ArrayLike | Curve],
    method: str | Sequence[str] = "chord",
    *,
    degree: int | Sequence[int] = 3,
    closed: Sequence[bool] = (False, False),
    align: bool = True,
    corners: Corners = None,
    corner_angle: float | None = None,
) -> Surface:
    """The surface through sections, which need not have the same number of points.

    u goes from section to section and v along each, both from 0 to 1. Section i is the iso-curve
    at `u = surface.nodes[0][i]`. Sections with the same number of corners meet corner to corner.

    Args:
        sections: Arrays of points, which are interpolated, or curves, which keep their shape (a
            rational one to 1e-9 of its size). A single point makes a tip.
        method: The rule for parameters, or a pair. With "chord", equal values of v are about
            equally far along each section, however its points are spaced.
        degree: One number or a pair. In v it rises to that of any curve given.
        closed: For u and for v. `(False, True)` closes each section, as any closed curve does.
        align: Turn sections round, and move the starts of closed ones, so the skin does not twist.
        corners: As for `interpolate`, in each array of points. So is `corner_angle`.

    >>> skin = loft([[(0, 0, 0), (0, 4, 0)], [(2, 0, 0), (2, 2, 1), (2, 4, 0)]])
    >>> skin(0.5, 0.5).round(12)
    array([1. , 2. , 0.5])
    """
    methods, degrees = one_or_pair(method, "method"), one_or_pair(degree, "degree")
    check_choice(option("method"), methods[1], METHODS)
    ring, loops = as_closure(closed)
    options = {"corners": corners, "corner_angle": corner_angle, "degree": as_degree(degrees[1])}
    curves = _as_curves(sections, options | {"method": methods[1]}, loops)
    aligned = line_up(curves, ring) if align else [Section(curve) for curve in curves]
    aligned = corner_to_corner(aligned, align)
    ribs = np.array([section.sample(_RIBS) for section in aligned])
    largest = max(curve._spans.largest for curve in curves)
    ribs = without_return(ribs, largest, ring)
    lines = Lines(ribs, largest, ring, "section", "rib")

    size = np.ptp(ribs, axis=1).max()
    if size <= ROUND_OFF * largest:
        raise BattenError("every section is a single point, so they span no surface")
    v_degree = max(curve.degree for curve in curves)
    # Knots that differ only by the round-off of the points would make derivatives of noise.
    v_knots = common_knots(aligned, v_degree, min(16 * ROUND_OFF * largest / size, 1e-9))
    _check_size(len(curves) * len(v_knots))
    rows = [control_on(section, v_knots, v_degree).ravel() for section in aligned[: len(ribs)]]
    with naming("across the sections"):
        fit = interpolate_lines(lines, np.array(rows), methods[0], degrees[0], None, None)
    return Surface(
        (fit.knots, v_knots),
        fit.control.reshape(len(fit.control), -1, curves[0].dimension),
        (fit.degree, v_degree),
        (ring, curves[0].closed),
        (fit.sites[: len(curves)], _fullest_nodes(aligned)),
    )


def _fullest_nodes(sections: list[Section]) -> Floats:
    section = max(sections, key=lambda one: len(one.curve.nodes))
    return np.sort(np.clip(section.v_at(section.curve.nodes), 0.0, 1.0))


def _as_curves(
    sections: Iterable[ArrayLike | Curve], options: dict[str, Any], closed: bool
) -> list[Curve]:
    if not isinstance(sections, Iterable):
        raise BattenError(f"sections must be a list of curves or of arrays; got {sections!r}")
    given, curves = list(sections), list[Curve]()
    if len(given) < 2:
        raise BattenError(f"a loft needs at least 2 sections; got {len(given) or 'none'}")
    closed = closed or any(isinstance(section, Curve) and section.closed for section in given)
    for index, section in enumerate(given):
        with naming(f"section {index} (counting from 0)"):
            curves.append(_as_curve(section, options, closed))
            if curves[-1].dimension != curves[0].dimension:
                raise BattenError(
                    f"it has {curves[-1].dimension} dimensions, "
                    f"but the first has {curves[0].dimension}"
                )
    return curves


def _as_curve(section: ArrayLike | Curve, options: dict[str, Any], closed: bool) -> Curve:
    if isinstance(section, Curve):
        if closed and not section.closed:
            raise BattenError("this curve is open, but the loft's sections are closed")
        return section if section.weights is None else without_weights(section)
    points, largest, flat = as_points(section, least=1)
    if flat:
        raise BattenError("it must have shape (n, dimension); write a tip as [(x, y, z)]")
    if np.ptp(points, axis=0).max() <= ROUND_OFF * largest:
        return Curve([0, 0, 1, 1], points[[0, 0]], 1, closed=closed)
    return interpolate(points, closed=closed, **options)


def _check_size(count: int) -> None:
    if count > MAX_CONTROL_POINTS:
        raise BattenError(
            f"the loft would need {count:,} control points, past the limit of "
            f"{MAX_CONTROL_POINTS:,}; resample the sections to one count, "
            "and use `interpolate_surface`"
        )
