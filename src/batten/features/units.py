"""Physical units of length, and features changed from one to another."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from batten.errors import BattenError, check_choice
from batten.features.feature import Feature
from batten.messages import option

_INCH = Fraction("25.4")

MILLIMETRES = {
    "nm": Fraction("1e-6"),
    "um": Fraction("1e-3"),
    "mm": Fraction(1),
    "cm": Fraction(10),
    "dm": Fraction(100),
    "m": Fraction(1000),
    "km": Fraction(10**6),
    "uin": _INCH / 10**6,
    "mil": _INCH / 1000,
    "px": _INCH / 96,
    "pt": _INCH / 72,
    "pc": _INCH / 6,
    "in": _INCH,
    "ft": _INCH * 12,
    "us-ft": Fraction(1_200_000, 3937),
    "yd": _INCH * 36,
    "mi": _INCH * 63_360,
}
"""The length of each unit. A pixel is that of CSS, and `us-ft` is the US survey foot."""


def check_unit(unit: object) -> None:
    check_choice(option("units", ...), unit, MILLIMETRES)


def millimetres(unit: str) -> Fraction:
    """The length of a `Feature.unit`: a name, or a multiple of one, as on a scaled page.

    >>> float(millimetres("in")), float(millimetres("0.1 mm"))
    (25.4, 0.1)
    """
    count, _, name = str(unit).rpartition(" ")
    try:
        if (length := Fraction(repr(float(count or 1))) * MILLIMETRES[name]) > 0:
            return length
    except (KeyError, ValueError):
        pass
    raise BattenError(f"{unit!r} is no unit of length; the units are {', '.join(MILLIMETRES)}")


def is_page_unit(unit: str) -> bool:
    """Whether it is a unit of a picture, in which nobody measures a part."""
    return " " in unit or unit in ("px", "pt", "pc")


def unit_of_length(length: float, preferred: str = "mm") -> str:
    """The unit that is so many millimetres long: by its name, or as a multiple of `preferred`.

    >>> unit_of_length(25.4), unit_of_length(0.1), unit_of_length(0.254, "in")
    ('in', '0.1 mm', '0.01 in')
    """
    for name, known in MILLIMETRES.items():
        # A page's size and its view box are each rounded, to about 7 digits.
        if abs(length / known - 1) < 1e-6:
            return name
    return f"{length / MILLIMETRES[preferred]:.15g} {preferred}"


def in_units(features: Sequence[Feature], unit: str | None) -> list[Feature]:
    """The features in a unit: converted if they have one, and else said to be in it already."""
    if unit is None:
        return list(features)
    check_unit(unit)
    return [in_unit(feature, unit) for feature in features]


def in_one_unit(features: Sequence[Feature]) -> list[Feature]:
    """The features that have a unit, all in that of the first of them; the others as they are."""
    unit = next((feature.unit for feature in features if feature.unit), "")
    return [one if one.unit in ("", unit) else in_unit(one, unit) for one in features]


def in_unit(feature: Feature, unit: str) -> Feature:
    """One feature, in any unit that a feature may have. Its columns stay as they are."""
    if feature.geographic:
        raise BattenError(
            f"{option('units', ...)} is for drawings and plain coordinates; "
            "these are longitude and latitude"
        )
    scale = float(millimetres(feature.unit or unit) / millimetres(unit))
    if scale == 1:
        return replace(feature, unit=unit)
    curve = feature.curve
    if curve is not None:
        curve = curve.transform(scale * np.eye(curve.dimension))
    # A reference system has a unit of its own, which the new numbers are not in.
    return replace(feature, points=feature.points * scale, curve=curve, unit=unit, crs="")
