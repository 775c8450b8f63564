"""Rules that give each point its parameter."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.fitting.knots import KnotRule, attainable_degree, check_knot_rule, choose_knots
from batten.fitting.parameters.foley import foley_sites
from batten.fitting.parameters.peaks import haron_sites, hybrid_sites, universal_sites
from batten.fitting.polygon import Polygon, distinct_polygon
from batten.fitting.solving import Tangents
from batten.inputs import as_degree, as_number
from batten.messages import option

EXPONENTS = {"uniform": 0.0, "chord": 1.0, "centripetal": 0.5, "exponential": 0.8}
"""Methods whose steps are the chords to a power."""

OWN_KNOTS = {"universal": universal_sites, "hybrid": hybrid_sites, "haron": haron_sites}
"""Methods that bring knots of their own."""

METHODS = (*EXPONENTS, *OWN_KNOTS, "foley", "fair")
"""The rules for parameters."""

AUTO = "auto"
ALL_METHODS = (AUTO, *METHODS)
"""Those of `interpolate`, whose "auto" chooses more than the parameters."""


@dataclass(frozen=True, eq=False)
class Parameterization:
    """What `interpolate` solves with. Passing both to it gives the same curve as the method does.

    Attributes:
        parameters: One for each point, from 0 to 1. Repeated points share one, and a closed curve
            ends with one for the return to its start.
        knots: The full knot vector.
    """

    parameters: Floats
    knots: Floats


def parameterize(
    points: ArrayLike,
    method: str = "centripetal",
    *,
    degree: int = 3,
    closed: bool = False,
    alpha: float | None = None,
    knots: str | ArrayLike | None = None,
) -> Parameterization:
    """The parameters and knots that `interpolate` would use. The arguments are the same.

    >>> parameterize([(0, 0), (1, 0), (1, 3)], "chord").parameters
    array([0.  , 0.25, 1.  ])
    """
    if isinstance(method, str) and method == AUTO:
        raise BattenError(
            f"{option('method', AUTO)} is more than parameters and knots; "
            'for its parameters alone, take interpolate(points, "auto").nodes'
        )
    degree = as_degree(degree)
    check_knot_rule(knots)
    polygon = distinct_polygon(points, closed)
    sites, rule = choose_sites(polygon, method, degree, alpha, knots)
    degree = attainable_degree(degree, rule, len(sites), polygon.closed)
    parameters = polygon.nodes(sites)
    if closed and parameters[-1] < sites[-1]:
        parameters = np.append(parameters, sites[-1])
    return Parameterization(
        parameters, choose_knots(rule, sites, degree, polygon.closed, (False, False))
    )


def choose_sites(
    polygon: Polygon,
    method: str,
    degree: int,
    alpha: float | None,
    knots: KnotRule | None,
    tangents: Tangents = (None, None),
) -> tuple[Floats, KnotRule]:
    """A method's sites, and the knots to go with them."""
    check_choice(option("method"), method, METHODS)
    rule: KnotRule = "natural"
    if method in EXPONENTS or alpha is not None:
        sites = polygon.power_sums(exponent(method, alpha), normalized=True)
    elif method in OWN_KNOTS:
        sites, rule = OWN_KNOTS[method](polygon, degree)
    elif method == "foley":
        sites = foley_sites(polygon)
    else:
        # Its measures are a dozen modules, which the other methods should not wait for.
        from batten.fitting.parameters.fair.choice import fair_sites

        sites = fair_sites(polygon, degree, rule if knots is None else knots, tangents)
    return sites, rule if knots is None else knots


def not_with_auto(name: str) -> BattenError:
    return BattenError(
        f"{option(name)} does not go with {option('method', AUTO)}, "
        "which chooses its own parameters, degree, knots and ends"
    )


def exponent(method: str, alpha: float | None) -> float:
    """The power of the chords for one of `EXPONENTS`."""
    if alpha is None:
        return EXPONENTS[method]
    if method != "exponential":
        raise BattenError(
            f"{option('alpha')} goes with {option('method', 'exponential')}; "
            f"the method is {method!r}"
        )
    return as_alpha(alpha)


def as_alpha(alpha: float) -> float:
    power = as_number(alpha, option("alpha"))
    if not 0.0 <= power <= 2.0:
        raise BattenError(f"{option('alpha')} must be from 0 to 2; got {alpha}")
    return power
