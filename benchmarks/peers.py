"""Other libraries' even samples of the same curve, the centripetal natural cubic."""

from importlib.util import find_spec

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

from benchmarks import baseline


def _bspline(points):
    return make_interp_spline(baseline.centripetal(points), points, bc_type="natural")


def open_cascade(points, count):
    from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_int
    from OCP.GCPnts import GCPnts_UniformAbscissa
    from OCP.Geom import Geom_BSplineCurve
    from OCP.GeomAdaptor import GeomAdaptor_Curve
    from OCP.gp import gp_Pnt

    def array(kind, values):
        filled = kind(1, len(values))
        for index, value in enumerate(values, 1):
            filled.SetValue(index, value)
        return filled

    spline = _bspline(points)
    knots, repeats = np.unique(spline.t, return_counts=True)
    poles = array(Array1_gp_Pnt, [gp_Pnt(*point) for point in spline.c])
    curve = Geom_BSplineCurve(poles, array(Array1_double, knots), array(Array1_int, repeats), 3)
    found = GCPnts_UniformAbscissa(GeomAdaptor_Curve(curve), count, 1e-8)  # As batten's default.
    return spline([found.Parameter(index + 1) for index in range(count)])


def unit_speed_adapter(points, count):
    import splines

    spline = baseline.spline(points)
    tangents = np.repeat(spline(spline.x, 1), 2, axis=0)[1:-1]
    path = splines.UnitSpeedAdapter(splines.CubicHermite(points, tangents, grid=spline.x))
    # At the very end, round-off can leave its bisection with no bracket.
    return path.evaluate(np.linspace(0.0, path.grid[-1] * (1 - 1e-14), count))


def _boxed(points):
    import splinebox

    spline = splinebox.Spline(len(points), splinebox.B3())
    spline.knots = points
    return spline


def _boxed_curve(points):
    """splinebox has only uniform knots, so it is judged on its own curve through the points."""
    spline, sites = _boxed(points), np.arange(len(points), dtype=float)
    ends = [(1, slope) for slope in spline(sites[[0, -1]], derivative=1)]
    return CubicSpline(sites, spline(sites), bc_type=ends)


def spline_box(points, count):
    spline = _boxed(points)
    return spline(spline.arc_length_to_parameter(np.linspace(0.0, spline.arc_length(), count)))


def tiny_spline(points, count):
    import tinyspline

    spline = _bspline(points)
    curve = tinyspline.BSpline(len(spline.c), 3, 3)
    curve.control_points, curve.knots = spline.c.ravel().tolist(), spline.t.tolist()
    return np.reshape(curve.eval_all(curve.equidistant_knot_seq(count)), (-1, 3))


def installed():
    """The name, function, number of samples and curve of each peer that is there."""
    for name, module, resample, count in [
        ("OpenCASCADE", "OCP", open_cascade, 10_000),
        ("splines", "splines", unit_speed_adapter, 100),
        ("splinebox", "splinebox", spline_box, 30),
        ("tinyspline", "tinyspline", tiny_spline, 10_000),
    ]:
        if find_spec(module):
            yield name, resample, count, _boxed_curve if resample is spline_box else baseline.spline
