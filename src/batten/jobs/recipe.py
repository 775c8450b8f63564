"""How to make a curve from points: the choices that every front offers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import BattenError, check_choice
from batten.features.feature import Feature
from batten.features.times import times_of
from batten.fitting.control import bspline
from batten.fitting.corners import as_corner_angle, as_corners
from batten.fitting.families import BEHIND_NOISE, FAMILIES, WITHIN_TOLERANCE, Family
from batten.fitting.knots import check_knot_rule
from batten.fitting.oddities import as_merge, quietly
from batten.fitting.parameters.methods import ALL_METHODS, AUTO, METHODS, as_alpha, not_with_auto
from batten.geometry.curve import Curve
from batten.inputs import as_degree, as_finite, as_number, as_positive, as_sequence
from batten.messages import Message, as_flag, option

if TYPE_CHECKING:
    from batten.fitting.smoothing.denoising import Estimate

_VECTORS = {"start_tangent": 0, "end_tangent": -1, "start_velocity": 0, "end_velocity": -1}
"""The options that are vectors, and the row at which each applies."""

_END_OPTIONS = (*_VECTORS, "ends", "keep_ends")
SPLINES = tuple(FAMILIES)


def findings(_: Curve) -> list[Estimate]:
    """The key under which a feature's curve keeps what smoothing found, if it was smoothed."""
    return []


@dataclass(frozen=True)
class Recipe:
    """A kind of spline and its options. `None` leaves an option at the builder's default.

    Options that do not go together are refused when the recipe is made. Lists and arrays are kept
    as tuples.

    >>> recipe = Recipe("catmull-rom", alpha=0.5, closed=True)
    >>> recipe.python()
    'batten.catmull_rom(points, alpha=0.5, closed=True)'
    >>> recipe.flags()
    '--spline catmull-rom --alpha 0.5 --closed'
    """

    spline: str = "bspline"
    method: str | None = None
    degree: int | None = None
    knots: str | tuple[float, ...] | None = None
    alpha: float | None = None
    closed: bool = False
    smooth: float | str | None = None
    start_tangent: tuple[float, ...] | None = None
    end_tangent: tuple[float, ...] | None = None
    ends: str | None = None
    tension: float | None = None
    continuity: float | None = None
    bias: float | None = None
    corners: str | tuple[int, ...] | None = None
    corner_angle: float | None = None
    merge: float | None = None
    start_velocity: tuple[float, ...] | None = None
    end_velocity: tuple[float, ...] | None = None
    noise: float | None = None
    keep_ends: bool = False

    def __post_init__(self) -> None:
        check_choice(option("spline"), self.spline, SPLINES)
        self._freeze()
        self._check_combination()
        self._check_values()

    def build(
        self, points: ArrayLike, times: ArrayLike | None = None, *, closed: bool = False
    ) -> Curve:
        """The curve of some points. It is closed if this call or the recipe says so."""
        with quietly():
            return self.family.build(points, **self._call(times, closed))

    def curve(self, feature: Feature) -> Curve:
        """A feature's own curve, if it has one, and otherwise the one built on its points.

        The curve of a geographic feature lies on the ellipsoid, in Earth-centred metres.
        """
        if feature.curve is not None:
            return _closed_up(feature.curve) if self._closes(feature) else feature.curve
        times = times_of(feature, closed=self.closed or feature.closed)
        space, points = feature.space, feature.points
        vectors: dict[str, Any] = {
            name: space.embed_direction(vector, points[row])
            for name, row in _VECTORS.items()
            if (vector := getattr(self, name)) not in (None, (0.0,))
        }
        in_space = replace(self, **vectors) if vectors else self
        if self.family is not BEHIND_NOISE:
            return space.drape(in_space.build(space.embed(points), times, closed=feature.closed))
        from batten.fitting.smoothing.denoising import estimate

        found = estimate(space.embed(points), **self._call(times, feature.closed))
        curve = space.drape(found.curve)
        curve._kept(findings).append(found)
        return curve

    def options(self) -> dict[str, Any]:
        """The builder's own arguments, but for `closed`."""
        return {name: value for name, value in self._arguments().items() if name != "closed"}

    def check_suits(self, features: Sequence[Feature]) -> None:
        """Refuse options that would have no effect on these features."""
        idle = self != Recipe() and not (
            self == Recipe(closed=True) and any(map(self._closes, features))
        )
        if idle and all(feature.curve is not None for feature in features):
            raise BattenError(
                f"this input holds exact curves, which are not refitted; leave out {self.marked()}"
            )
        if any(feature.time_column and feature.curve is None for feature in features):
            self._times_argument()
        elif self.start_velocity is not None or self.end_velocity is not None:
            name = "end_velocity" if self.start_velocity is None else "start_velocity"
            raise BattenError(f"{option(name)} needs {option('time', ...)}")

    def python(self, feature: Feature | None = None) -> str:
        """The call of the library that builds the same curve, from `points` and any `times`."""
        arguments = self._arguments() | ({"closed": True} if feature and feature.closed else {})
        words = [f", {name}={value!r}".replace("'", '"') for name, value in arguments.items()]
        if feature and feature.time_column:
            words.append(f", {self._times_argument()}=times")
        call = f"batten.{self.family.builder}({{}}{''.join(words)})".format
        return feature.space.python(call) if feature else call("points")

    def flags(self) -> str:
        """The options of the command line that build the same curve."""
        return Message(self.marked()).spelled(as_flag)

    def marked(self) -> str:
        """The same, for a message."""
        return " ".join(self._option(*pair) for pair in self._given().items())

    @property
    def family(self) -> Family:
        if self.spline != "bspline" or (self.smooth is None and self.noise is None):
            return FAMILIES[self.spline]
        return BEHIND_NOISE if self.smooth in (None, "auto") else WITHIN_TOLERANCE

    @property
    def _title(self) -> str:
        if not self.family.smooths:
            return option("spline", self.spline)
        if self.family is WITHIN_TOLERANCE:
            return option("smooth", self.smooth if self.noise is not None else None)
        return option("noise") if self.smooth is None else option("smooth", "auto")

    def _option(self, name: str, value: object = None) -> str:
        """The command line takes an angle by `corners`, and rows by another flag."""
        if name == "corners" and self.corners != "auto":
            return option(name, value, flag="corner-rows")
        return option(name, value, flag="corners" if name == "corner_angle" else "")

    def _freeze(self) -> None:
        frozen: dict[str, Any] = {"corners": as_corners(self.corners) or None}
        for name in _VECTORS:
            if (vector := getattr(self, name)) is not None:
                values = np.atleast_1d(as_finite(vector, option(name)))
                frozen[name] = tuple(as_sequence(values, option(name)).tolist())
        if self.knots is not None and not isinstance(self.knots, str):
            frozen["knots"] = tuple(as_sequence(self.knots, option("knots")).tolist())
        for name, value in frozen.items():
            object.__setattr__(self, name, value)

    def _given(self) -> dict[str, Any]:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    def _arguments(self) -> dict[str, Any]:
        arguments = self._given()
        arguments.pop("spline", None)
        if arguments.pop("smooth", "auto") != "auto":
            arguments["tolerance"] = self.smooth
        if "alpha" in arguments and self.spline == "bspline":
            return {"method": "exponential"} | arguments
        return arguments

    def _call(self, times: ArrayLike | None, closed: bool) -> dict[str, Any]:
        arguments = self._arguments() | {"closed": closed or self.closed}
        return arguments if times is None else arguments | {self._times_argument(): times}

    def _closes(self, feature: Feature) -> bool:
        """Whether to close an exact curve that its file calls closed, though its ends are apart."""
        is_open = feature.curve is not None and not feature.curve.closed
        return self.closed and is_open and getattr(feature.source, "meant_closed", False)

    def _times_argument(self) -> str:
        if self.family.times is None:
            raise BattenError(f"{option('time', ...)} does not go with {self._title}")
        for rule in self._given().keys() & {"method", "alpha"}:
            raise BattenError(
                f"{option('time', ...)} does not go with {option(rule)}: both set the parameters"
            )
        return self.family.times

    def _check_combination(self) -> None:
        for name in self._given():
            if name == "keep_ends" and self.family is FAMILIES["bspline"]:
                raise BattenError(f"{option(name)} needs {option('smooth', ...)}")
            if name not in ("spline", "closed", *self.family.options):
                raise BattenError(f"{self._option(name)} does not go with {self._title}")
            if self.closed and name in _END_OPTIONS:
                raise BattenError(
                    f"{option(name)} does not go with {option('closed', ...)}: a loop has no ends"
                )
            if self.method == AUTO and name in ("degree", "knots", *_VECTORS):
                raise not_with_auto(name)
        if self.alpha is not None and self.method not in (None, "exponential"):
            raise BattenError(
                f"{option('alpha')} goes with {option('method', 'exponential')}, not {self.method}"
            )
        if not self.family.interpolates and isinstance(self.knots, str):
            raise BattenError(
                f"{self._title} takes {option('knots', ...)} only as numbers: 0,0,0,..."
            )

    def _check_values(self) -> None:
        if self.method is not None:
            check_choice(
                option("method"), self.method, METHODS if self.family.smooths else ALL_METHODS
            )
        if self.ends is not None:
            check_choice(option("ends"), self.ends, self.family.ends)
        if self.degree is not None:
            as_degree(self.degree)
        if self.alpha is not None:
            as_alpha(self.alpha)
        if isinstance(self.smooth, str) and self.smooth != "auto":
            raise BattenError(f'{option("smooth")} takes a distance or "auto"; got {self.smooth!r}')
        for name in "smooth", "noise":
            if getattr(self, name) not in (None, "auto"):
                as_positive(getattr(self, name), option(name))
        if self.merge is not None:
            as_merge(self.merge)
        if self.corner_angle is not None:
            as_corner_angle(self.corner_angle)
        for name in self._given().keys() & {"tension", "continuity", "bias"}:
            as_number(getattr(self, name), option(name))
        check_knot_rule(self.knots)


def _closed_up(curve: Curve) -> Curve:
    return bspline(curve.control_points, degree=curve.degree, weights=curve.weights, closed=True)
