"""The same points through every method, measured side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Bools, Floats
from batten.errors import BattenError, check_choice
from batten.fitting.interpolation import interpolate
from batten.fitting.knots import check_knot_rule
from batten.fitting.oddities import quietly, warn_of_oddities
from batten.fitting.parameters.methods import ALL_METHODS, AUTO, METHODS, OWN_KNOTS
from batten.fitting.polygon import distinct_polygon
from batten.geometry.curve import Curve
from batten.geometry.length.energy import STRAIN_TIE
from batten.inputs import as_degree, as_points, as_sequence
from batten.messages import as_flag, named, option
from batten.quality.left_out import left_out_error
from batten.quality.measures import Measures, assess
from batten.quality.tabulating import as_html, as_text

Arguments = dict[str, Any]
"""Keyword arguments of `interpolate`, in the types that JSON has."""

_DEFAULT_METHOD = "centripetal"
_STRAIGHT = 1e-12  # No curve with less strain looks any straighter.


@dataclass(frozen=True, eq=False)
class Row:
    """One method's curve and measures, or else in `failure` the reason that it has none.

    `interpolate(points, **row.arguments)` gives the curve. `left_out` is the root mean square
    distance of points from the curve that the method draws without them.
    """

    arguments: Arguments
    curve: Curve | None = None
    measures: Measures | None = field(default=None, repr=False)
    failure: str | None = None
    left_out: float | None = None

    @property
    def method(self) -> str:
        return str(self.arguments["method"])

    @property
    def flags(self) -> str:
        """The options of the command line that give the curve."""
        return " ".join(as_flag(named(*pair)) for pair in self.arguments.items())

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "arguments": dict(self.arguments),
            "flags": self.flags,
            "measures": None if self.measures is None else self.measures.to_dict(),
            "left_out": self.left_out,
            "failure": self.failure,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """A row for each method. Iterate over it, index it by a method's name, or print it."""

    rows: tuple[Row, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, item: object) -> bool:
        return any(item in (row, row.method) for row in self.rows)

    def __getitem__(self, method: str) -> Row:
        by_method = {row.method: row for row in self.rows}
        check_choice(option("method"), method, by_method)
        return by_method[method]

    @property
    def best(self) -> Row | None:
        """Of the rows with the fewest loops, that of the lowest strain. None if all failed."""
        return best_of([row] for row in self.rows)

    @property
    def recommendation(self) -> str | None:
        """The name of the best method."""
        return None if self.best is None else self.best.method

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON."""
        best = self.best
        return {
            "recommendation": self.recommendation,
            "arguments": None if best is None else dict(best.arguments),
            "flags": None if best is None else best.flags,
            "methods": [row.to_dict() for row in self.rows],
        }

    def table(self, reword: Callable[[str], str] = str) -> str:
        """The measures in columns, with a star by the best. `reword` is applied to failures."""
        return as_text(self, reword)

    def _advice(self) -> str:
        if self.best is None:
            return ""
        words = ", ".join(f"{name}={value!r}" for name, value in self.best.arguments.items())
        return f"Recommended: batten.interpolate(points, {words})".replace("'", '"')

    def __repr__(self) -> str:
        return f"{self.table()}\n{self._advice()}".rstrip()

    def _repr_html_(self) -> str:
        return as_html(self, self._advice())


def compare(
    points: ArrayLike,
    *,
    methods: str | Iterable[str] | None = None,
    degree: int = 3,
    closed: bool = False,
    knots: str | ArrayLike | None = None,
) -> Comparison:
    """Interpolate the points by each method, and measure each curve.

    Args:
        points: As for `interpolate`, and so are `degree` and `closed`.
        methods: Those to try. By default all, but "auto" only with no degree or knots.
        knots: For the methods that bring none of their own.

    >>> import batten
    >>> comparison = compare(batten.example("haron-2"), methods=["uniform", "centripetal"])
    >>> [row.measures.loops for row in comparison], comparison.recommendation
    ([1, 0], 'centripetal')
    """
    trials = method_arguments(methods, degree, closed, knots)
    values, _, scalar = as_points(points)  # An iterator can be read only once.
    points = values[:, 0] if scalar else values
    warn_of_oddities(distinct_polygon(points, closed))  # Bad points are no fault of a method.

    def build(arguments: Arguments, rows: Bools) -> Curve:
        with quietly():
            return interpolate(np.asarray(points)[rows], **arguments)

    return Comparison(tuple(try_method(arguments, build, values) for arguments in trials))


def as_methods(methods: str | Iterable[str] | None) -> list[str]:
    """One name, several, or None for all."""
    if methods is None:
        return [*METHODS, AUTO]
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    names = list(methods)
    if not names:
        raise BattenError("methods is empty; name some, or leave it out to try them all")
    for name in names:
        check_choice(option("method"), name, ALL_METHODS)
    return list(dict.fromkeys(names))


def method_arguments(
    methods: str | Iterable[str] | None, degree: int, closed: bool, knots: Any
) -> list[Arguments]:
    """For each method, the arguments of `interpolate` that differ from its defaults."""
    check_knot_rule(knots)
    shared: Arguments = {} if as_degree(degree) == 3 else {"degree": int(degree)}
    if closed:
        shared["closed"] = True
    if knots is not None and not isinstance(knots, str):
        knots = as_sequence(knots, "knots").tolist()
    chosen = METHODS if methods is None and (degree != 3 or knots is not None) else methods
    return [
        {"method": name} | shared | ({} if knots is None or name in OWN_KNOTS else {"knots": knots})
        for name in as_methods(chosen)
    ]


def try_method(
    arguments: Arguments,
    build: Callable[[Arguments, Bools], Curve],
    points: Floats,
    measure: Callable[[Curve], Measures] = assess,
) -> Row:
    """`build` makes the curve through the rows of `points` that are marked."""
    try:
        curve = build(arguments, np.ones(len(points), bool))
        error = left_out_error(points, lambda rows: build(arguments, rows))
        return Row(arguments, curve, measure(curve), left_out=error)
    except BattenError as error:
        return Row(arguments, failure=error.message)


def best_of(candidates: Iterable[Sequence[Row]]) -> Row | None:
    """The first row of the best method, given each method's rows for the same curves.

    Loops are summed, and strains multiplied. In a tie the default method wins, or else the first.
    """
    scored = []
    for rows in candidates:
        measured = [row.measures for row in rows if row.measures is not None]
        if len(measured) == len(rows):
            strains = [math.inf if one.strain is None else one.strain for one in measured]
            loops = sum(one.loops or 0 for one in measured)
            scored.append(((loops, sum(math.log(max(s, _STRAIGHT)) for s in strains)), rows[0]))
    if not scored:
        return None
    loops, logarithm = min(score for score, _ in scored)
    tied = [row for score, row in scored if score <= (loops, logarithm + STRAIN_TIE)]
    return min(tied, key=lambda row: row.method != _DEFAULT_METHOD)
