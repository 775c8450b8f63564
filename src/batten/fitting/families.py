"""The table of spline families, which every front and every job reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import batten
from batten.fitting.parameters.methods import EXPONENTS, as_alpha, exponent
from batten.geometry.curve import Curve
from batten.kernels.batch.many import BESSEL, CATMULL_ROM, NATURAL

Options = Mapping[str, Any]


class Cubic(NamedTuple):
    """A kind of curve that the kernels for many curves fit, and the power of its chords."""

    family: int
    alpha: float


@dataclass(frozen=True)
class Family:
    """A way to make a curve of points.

    Attributes:
        builder: The name of its public function.
        options: The fields of a `Recipe` that it takes, besides `closed`.
        times: The builder's argument for the times of the points, if it has one.
        interpolates: The curve has a node for each point, so their columns can be carried.
        smooths: It passes near the points at those nodes, and not through them.
        ends: The values of `ends` that it knows.
        surface: The name of the public function that makes a surface by the same rule.
        cubic: From the options `method` and `alpha`, the kind that the kernels should fit.
    """

    builder: str
    options: tuple[str, ...]
    times: str | None = None
    interpolates: bool = True
    smooths: bool = False
    ends: tuple[str, ...] = ()
    surface: str | None = None
    cubic: Callable[[str, float | None], Cubic | None] | None = None

    @property
    def build(self) -> Callable[..., Curve]:
        function: Callable[..., Curve] = getattr(batten, self.builder)
        return function

    def compiled_kind(self, options: Options) -> Cubic | None:
        """The kind of curve that the kernels should fit for the builder's options, if they can."""
        for name, value in options.items():
            plain = value is None or (np.ndim(value) == 0 and value == _PLAIN.get(name))
            if not plain and name not in ("method", "alpha"):
                return None
        return self.cubic and self.cubic(options.get("method", "centripetal"), options.get("alpha"))


_PLAIN = {
    "degree": 3,
    "knots": "natural",
    "ends": "mirror",
    "tension": 0,
    "continuity": 0,
    "bias": 0,
}


def _natural(method: str, alpha: float | None) -> Cubic | None:
    return Cubic(NATURAL, exponent(method, alpha)) if method in EXPONENTS else None


def _catmull_rom(_: str, alpha: float | None) -> Cubic:
    return Cubic(CATMULL_ROM, 0.0) if alpha is None else Cubic(BESSEL, as_alpha(alpha))


FAMILIES = {
    "bspline": Family(
        "interpolate",
        (
            *("method", "degree", "knots", "alpha", "corners", "corner_angle", "merge"),
            *("start_tangent", "end_tangent", "start_velocity", "end_velocity"),
        ),
        times="times",
        surface="interpolate_surface",
        cubic=_natural,
    ),
    "catmull-rom": Family(
        "catmull_rom",
        ("alpha", "ends", "tension", "continuity", "bias"),
        times="times",
        ends=("mirror", "guide"),
        surface="catmull_rom_surface",
        cubic=_catmull_rom,
    ),
    "bessel-overhauser": Family(
        "bessel_overhauser",
        ("ends",),
        times="times",
        ends=("mirror", "guide", "parabola"),
        surface="bessel_overhauser_surface",
        cubic=lambda *_: Cubic(BESSEL, 1.0),
    ),
    "monotone": Family("monotone", (), times="times"),
    "control-polygon": Family("bspline", ("degree", "knots"), interpolates=False),
}
"""By the values of `spline`."""

WITHIN_TOLERANCE = Family(
    "approximate",
    ("smooth", "method", "degree", "keep_ends", "corners", "corner_angle"),
    times="parameters",
    smooths=True,
)
"""What `smooth` makes of the B-spline, if it is a distance."""

BEHIND_NOISE = Family("smooth", ("smooth", "noise", "keep_ends"), times="times", smooths=True)
"""What it makes of it if it is "auto", or if `noise` is given."""
