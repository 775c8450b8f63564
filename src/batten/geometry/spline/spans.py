"""A curve as one polynomial a span, which is the form that all evaluation works on."""

import math
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, check_choice
from batten.inputs import as_floats, as_whole, check_sample_count
from batten.kernels.fitting.polygon import largest_absolute
from batten.kernels.length.spacing import round_off_floor
from batten.kernels.numerics import search
from batten.kernels.runtime.threads import in_chunks
from batten.kernels.spline.basis import expand_rows, find_breaks
from batten.kernels.spline.spans import (
    locate_parameters,
    point_at_parameter,
    points_at,
    series_at,
    widen_to_extremes,
)

CHUNK = 1 << 15
"""Places that a thread takes at a time."""
SPAN_CHUNK = 1 << 12

NO_WEIGHTS = np.empty((0, 1))
_NO_CONTROL_WEIGHTS = np.empty(0)
_OUTSIDE = {"error": search.REFUSE, "clamp": search.CLAMP, "extend": search.EXTEND}
_MAX_DERIVATIVE = 170  # The last whose factorial is a float.
_RATIONAL_REACH = 1e4  # In spans. Farther out, a quotient's velocity is lost to cancellation.


class Places(NamedTuple):
    """Places on a curve, in a flat list, and the shape that they were asked for in."""

    spans: Ints
    units: Floats
    shape: tuple[int, ...]

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "Places":
        count = math.prod(shape)
        return cls(np.empty(count, np.int64), np.empty(count), shape)

    @classmethod
    def joined(cls, parts: "list[Places]") -> "Places":
        units = np.concatenate([part.units for part in parts])
        return cls(np.concatenate([part.spans for part in parts]), units, units.shape)

    def part(self, index: Any) -> "Places":
        """The places that a slice, a mask or some rows pick out, flat."""
        units = self.units[index]
        return Places(self.spans[index], units, units.shape)

    def shaped(self, values: Floats) -> Floats:
        """One row for each place, put back in that shape. A lone number is a scalar."""
        return values.reshape(self.shape + values.shape[1:])[()]


class Spans:
    """The arrays that `kernels.spline.spans` describes.

    `breaks` has every distinct knot of the domain, and more where a span had to be cut to keep the
    power basis accurate. `largest` is the largest coordinate at a break.
    """

    __slots__ = ("breaks", "closed", "coefficients", "largest", "weights")

    def __init__(
        self, breaks: Floats, coefficients: Floats, weights: Floats, closed: bool, largest: float
    ) -> None:
        self.breaks = breaks
        self.coefficients = coefficients
        self.weights = weights
        self.closed = closed
        self.largest = largest

    def locate(self, t: Any, outside: str = "error") -> Places:
        """The places of parameters."""
        low, high = float(self.breaks[0]), float(self.breaks[-1])
        parameters, shape = flat_values(t, "t", (low, high))
        places, rule = Places.empty(shape), outside_rule(outside, self.closed)
        slack = round_off_floor(abs(low), abs(high))

        def locate_chunk(first: int, stop: int) -> bool:
            spans, units = places.spans[first:stop], places.units[first:stop]
            return locate_parameters(self.breaks, parameters[first:stop], slack, rule, spans, units)

        if not all(in_chunks(locate_chunk, len(parameters), CHUNK)):
            refuse_outside("parameter", parameters, places, low, high)
        if rule == search.EXTEND:
            self._check_reach(places)
        return places

    def _check_reach(self, places: Places) -> None:
        for span, side in (0, -1.0), (len(self.breaks) - 1, 1.0):
            farthest = np.max(side * places.units[places.spans == span], initial=0.0)
            if farthest and farthest >= (reach := self.reach(span, side)):
                end = "start" if side < 0 else "end"
                limit = self.breaks[span] + side * reach * self.widths(np.array([span]))[0]
                raise BattenError(
                    f"the curve cannot be extended that far past its {end}: at the parameter "
                    f"{limit:.12g} it runs off to infinity, or out of digits"
                )

    def reach(self, span: int, side: float) -> float:
        """How far u can go one way from a span's start, before a pole or a loss of digits."""
        limit: float = 1e30 ** (1 / (self.coefficients.shape[1] - 1))
        if not len(self.weights):
            return limit
        roots = np.polynomial.polynomial.polyroots(self.weights[span]) * side
        real = np.abs(roots.imag) <= 1e-6 * np.abs(roots)  # A double root splits by round-off.
        poles = roots.real[real & (roots.real > 0.0)]
        return float(np.min(poles, initial=min(limit, _RATIONAL_REACH)))

    def widths(self, spans: Ints) -> Floats:
        """The parameter that goes to one unit of u on each of some spans."""
        measured = np.minimum(spans, len(self.breaks) - 2)
        widths: Floats = self.breaks[measured + 1] - self.breaks[measured]
        return widths

    def parameters(self, places: Places) -> Floats:
        """The parameter of each place, flat."""
        spans, last = places.spans, len(self.breaks) - 1
        parameters: Floats = self.breaks[spans] + places.units * self.widths(spans)
        ends = self.breaks[np.minimum(spans + 1, last)]
        np.minimum(parameters, ends, out=parameters, where=spans < last)
        return parameters

    def point(self, t: float) -> Floats | None:
        """The point at one parameter, quickly; None if that is outside the domain."""
        point = np.empty((1, self.coefficients.shape[2]))
        inside = point_at_parameter(self.breaks, self.coefficients, self.weights, t, point)
        return point[0] if inside else None

    def points(self, places: Places) -> Floats:
        """The point at each place, flat."""
        points = np.empty((len(places.spans), self.coefficients.shape[2]))
        self._fill(points_at, places, points)
        return points

    def series(self, places: Places, terms: int) -> Floats:
        """Taylor coefficients by u, of shape `(places, terms, dimension)`. Row 0 is the move from
        the span's start."""
        series = np.empty((len(places.spans), terms, self.coefficients.shape[2]))
        self._fill(series_at, places, series)
        return series

    def derivatives(self, places: Places, order: int) -> Floats:
        """A derivative by the parameter at each place, flat."""
        if as_derivative(order) == 0:
            return self.points(places)
        if order >= self.coefficients.shape[1] and not len(self.weights):
            return np.zeros((len(places.spans), self.coefficients.shape[2]))
        derivatives = self.series(places, order + 1)[:, order].copy()
        widths = self.widths(places.spans)[:, None]
        with np.errstate(over="ignore"):
            for factor in range(1, order + 1):  # A step at a time, lest a power alone overflow.
                derivatives /= widths
                derivatives *= factor
        if not math.isfinite(largest_absolute(derivatives.ravel())):
            raise BattenError(
                f"derivative {order} is too large for a float; ask for a lower one, "
                "or widen the curve's domain with with_domain"
            )
        return derivatives

    def bounds(self) -> Floats:
        """The lowest and the highest value of each coordinate."""
        ends = self.coefficients[:, 0]
        box = np.array([ends.min(axis=0), ends.max(axis=0)])
        widen_to_extremes(self.coefficients, self.weights, box)
        return box

    def _fill(self, kernel: Any, places: Places, out: Floats) -> None:
        def fill_chunk(first: int, stop: int) -> None:
            spans, units = places.spans[first:stop], places.units[first:stop]
            kernel(self.coefficients, self.weights, spans, units, out[first:stop])

        in_chunks(fill_chunk, len(out), CHUNK)


def as_derivative(order: Any) -> int:
    return as_whole(order, "derivative", 0, _MAX_DERIVATIVE)


def flat_values(
    values: Any, name: str, ends: tuple[float, float] | None = None
) -> tuple[Floats, tuple[int, ...]]:
    """Parameters or distances in a row, and the shape that they came in.

    Floats of few digits cannot name the `ends` exactly, so one that comes as near is that end.
    """
    check_sample_count(getattr(values, "size", 0), "ask for them in parts")
    array = as_floats(values, name)
    if ends and array is not values and hasattr(values, "dtype"):
        given = np.asarray(values).dtype
        if given.kind == "f" and given.itemsize < array.itemsize:
            array = _with_exact_ends(array, given, *ends)
    return array.ravel(), array.shape


def _with_exact_ends(values: Floats, given: np.dtype[Any], low: float, high: float) -> Floats:
    """Each end takes the float nearest to it, and any that a few roundings have put past it."""
    slack = 2.0 * float(np.finfo(given).eps) * max(abs(low), abs(high))
    with np.errstate(over="ignore"):
        first, last = np.array([low, high]).astype(given).tolist()
    values = np.where((low - slack <= values) & (values <= max(first, low)), low, values)
    return np.where((min(last, high) <= values) & (values <= high + slack), high, values)


def outside_rule(outside: str, closed: bool) -> int:
    """The kernels' code for what to do with a value past the ends."""
    check_choice("outside", outside, _OUTSIDE)
    return search.WRAP if closed else _OUTSIDE[outside]


def refuse_outside(name: str, values: Floats, places: Places, low: float, high: float) -> NoReturn:
    """Name the first value that a kernel refused."""
    first = int(np.argmax(np.isnan(places.units)))
    index = ", ".join(str(i) for i in np.unravel_index(first, places.shape))
    where = f" (at index {index})" if places.shape else ""
    if not math.isfinite(values[first]):
        raise BattenError(f"a {name} must be finite; got {values[first]}{where}")
    raise BattenError(
        f"the {name} {values[first]}{where} is outside the curve, which runs from {low} to {high}; "
        'pass outside="clamp" or outside="extend" to allow that'
    )


def breakpoints(knots: Floats, degree: int) -> tuple[Floats, Ints]:
    """The distinct knots of the domain, and for each the index of the knot that starts its span."""
    breaks, intervals = np.empty(len(knots)), np.empty(len(knots), np.int64)
    count = find_breaks(knots, degree, breaks, intervals)
    return breaks[:count], intervals[:count]


def expand(knots: Floats, control: Floats, weights: Floats | None, closed: bool) -> Spans:
    """The span polynomials of a B-spline."""
    degree = len(knots) - len(control) - 1
    breaks, intervals = breakpoints(knots, degree)
    if degree > 3:  # The power basis loses (1 + 2 / parts) ** degree to cancellation.
        breaks, intervals = _cut(breaks, intervals, np.full(len(breaks) - 1, (degree + 1) // 2))
    while True:
        coefficients = np.empty((len(breaks), degree + 1, control.shape[1]))
        if weights is None:
            denominators, control_weights = NO_WEIGHTS, _NO_CONTROL_WEIGHTS
        else:
            denominators, control_weights = np.empty((len(breaks), degree + 1)), weights
        arrays = knots, control, control_weights, breaks, intervals, coefficients, denominators
        largest = max(in_chunks(partial(expand_rows, *arrays), len(breaks), SPAN_CHUNK))
        if weights is None or not (unsteady := _unsteady(denominators[:-1])).any():
            break
        count = len(breaks)
        breaks, intervals = _cut(breaks, intervals, 1 + unsteady)
        if len(breaks) == count:
            raise BattenError("the weights change too sharply for the digits of the knots")
    if closed:
        coefficients[-1, 0] = coefficients[0, 0]
    return Spans(breaks, coefficients, denominators, closed, largest)


def _unsteady(weights: Floats) -> Any:
    """Which spans have a denominator that would lose digits to cancellation, or that grows fast."""
    values = weights @ np.vander([0.0, 0.5, 1.0], weights.shape[1], increasing=True).T
    return np.abs(weights).sum(axis=1) > 8.0 * values.min(axis=1)


def _cut(breaks: Floats, intervals: Ints, parts: Ints) -> tuple[Floats, Ints]:
    """Cut each span into equal parts, as far as the digits of its ends allow."""
    owners = np.repeat(np.arange(len(parts)), parts)
    shares = (np.arange(len(owners)) - (np.cumsum(parts) - parts)[owners]) / parts[owners]
    finer = np.unique(np.append(breaks[owners] + shares * np.diff(breaks)[owners], breaks[-1]))
    return finer, intervals[np.searchsorted(breaks, finer, side="right") - 1]
