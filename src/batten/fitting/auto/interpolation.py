"""`interpolate` by the method "auto": its options, and the points that it cannot take as such."""

from batten.fitting.auto.spline import auto_spline
from batten.fitting.corners import Corners, Stretch, corner_indices, fit_apart
from batten.fitting.ends import EndConditions
from batten.fitting.knots import KnotRule
from batten.fitting.oddities import merge_twins, warn_of_oddities
from batten.fitting.parameters.methods import not_with_auto
from batten.fitting.polygon import Polygon
from batten.fitting.timed import timed_spline
from batten.geometry.curve import Curve


def check_auto_suits(
    degree: int, alpha: float | None, knots: KnotRule | None, ends: EndConditions
) -> None:
    names = "degree", "alpha", "knots", "start_tangent", "end_tangent"
    values = None if degree == 3 else degree, alpha, knots, *ends.tangents
    for name, value in zip(names, values, strict=True):
        if value is not None:
            raise not_with_auto(name)


def interpolate_auto(polygon: Polygon, corners: Corners, angle: float | None) -> Curve:
    """Corners that the caller names take the place of those that it would find."""
    if polygon.points.shape[1] == 1:
        return _evenly_timed(polygon, corners, angle)
    merge_twins(polygon)
    if corners is None and angle is None:
        warn_of_oddities(polygon)
        return auto_spline(polygon, None)
    return auto_spline(polygon, corner_indices(polygon, corners, angle))


def _evenly_timed(polygon: Polygon, corners: Corners, angle: float | None) -> Curve:
    """Plain values have no shape to go by."""

    def fit(part: Stretch) -> Curve:
        return timed_spline(part.polygon, part.sites, "natural", 3, (None, None))

    sites = polygon.power_sums(0.0, normalized=True)
    if len(indices := corner_indices(polygon, corners, angle)):
        return fit_apart(polygon, indices, sites, fit)
    return fit(Stretch(polygon, sites, (True, True)))
